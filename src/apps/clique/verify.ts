// Checks an answer against the graph as it was given, using nothing that the search has built.
import { columnReader, findLocal, packIds, type Fragment, type IdColumn } from '../../advanced.js';
import { ArcflowError, compareIds, type Graph, type VertexId } from '../../core.js';
import { decimalText, nearestDouble } from '../decimals.js';
import { runTasks } from '../tasks.js';
import { exactWeight } from './scale.js';
import type { WeightedSet } from './solving/incumbent.js';

export type SetKind = 'clique' | 'independent set';

/** The best set that a search found, checked against its graph, and how good it is known to be. */
export interface BoundedSet {
  /** The double nearest to `exactWeight`. */
  weight: number;
  /** The sum of the weights in decimal notation, without rounding. */
  exactWeight: string;
  /** In the order of their ids. */
  vertices: VertexId[];
  /** The weight of each of `vertices`. */
  weights: number[];
  /** Whether it is proved that no set weighs more. */
  optimal: boolean;
  /** No set weighs more than this. */
  upperBound: number;
  /** Whether the time limit or the signal ended the search before it had a proof. */
  stopped: boolean;
}

/** How a search ended. */
export interface Ending {
  find: WeightedSet;
  /** An exact bound on the sets that it has not ruled out. */
  bound: bigint;
  decimals: number;
  isPassed: boolean;
}

/** What one fragment knows of the set. Members are positions in it. */
interface Evidence {
  members: number[];
  weights: number[];
  /** For a clique, a square of bits: the pairs that an edge joins. */
  joined: Uint8Array;
  /** For an independent set, an edge within it. */
  edge?: [number, number];
}

function inspect(fragment: Fragment<number, unknown>, { ids, kind }: { ids: IdColumn; kind: SetKind }): Evidence {
  const { layout, adjacency, vertices } = fragment;
  const weightOf = columnReader(vertices.values);
  const rowBytes = Math.ceil(ids.length / 8);
  const joined = new Uint8Array(kind === 'clique' ? ids.length * rowBytes : 0);
  const evidence: Evidence = { members: [], weights: [], joined };
  const locals = Int32Array.from(ids as ArrayLike<VertexId>, id => findLocal(layout, id));
  const memberAt = new Int32Array(layout.ids.length).fill(-1);
  locals.forEach((vertex, member) => vertex >= 0 && (memberAt[vertex] = member));

  locals.forEach((vertex, member) => {
    if (vertex < 0) return;
    if (vertex < layout.owned && vertices.present?.[vertex] !== 0) {
      evidence.members.push(member);
      evidence.weights.push(weightOf(vertex));
    }
    for (let edge = adjacency.offsets[vertex]; edge < adjacency.offsets[vertex + 1]; edge++) {
      const other = memberAt[adjacency.targets[edge]];
      if (other < 0 || other === member) continue;
      const [low, high] = other < member ? [other, member] : [member, other];
      if (kind === 'clique') joined[low * rowBytes + (high >>> 3)] |= 1 << (high & 7);
      else evidence.edge = [low, high];
    }
  });
  return evidence;
}

function missingEdge(size: number, evidence: Evidence[]): [number, number] | undefined {
  const rowBytes = Math.ceil(size / 8);
  const joined = new Uint8Array(size * rowBytes);
  for (const part of evidence) for (let at = 0; at < joined.length; at++) joined[at] |= part.joined[at];
  for (let low = 0; low < size; low++) {
    for (let high = low + 1; high < size; high++) {
      if ((joined[low * rowBytes + (high >>> 3)] & (1 << (high & 7))) === 0) return [low, high];
    }
  }
  return undefined;
}

/** Throws unless the set is of that kind, and weighs what it claims. Reads the edges of its members only. */
export async function verify(
  graph: Graph<number, unknown>,
  kind: SetKind,
  { find, bound, decimals, isPassed }: Ending,
): Promise<BoundedSet> {
  const fail = (fault: string): never => {
    throw new ArcflowError(`the ${kind} failed its check: ${fault}; this is a fault in Arcflow, please report it`);
  };
  const vertices = find.ids.toSorted(compareIds);
  const evidence = await runTasks('verify', graph.fragments, inspect, { ids: packIds(vertices), kind });

  const weights = new Array<number>(vertices.length).fill(NaN);
  for (const part of evidence) part.members.forEach((member, index) => (weights[member] = part.weights[index]));
  const invalid = weights.findIndex(
    (weight, member) => !(weight > 0) || (member > 0 && vertices[member] === vertices[member - 1]),
  );
  if (invalid >= 0) fail(`${vertices[invalid]} is listed twice, or is no vertex of positive weight`);
  const pair = kind === 'clique' ? missingEdge(vertices.length, evidence) : evidence.find(part => part.edge)?.edge;
  if (pair) fail(`${vertices[pair[0]]} and ${vertices[pair[1]]} are ${kind === 'clique' ? 'not ' : ''}adjacent`);
  const exact = weights.reduce((sum, weight) => sum + exactWeight(weight, decimals), 0n);
  const text = decimalText(exact, decimals);
  if (exact !== find.exact) fail(`it weighs ${text}, not ${decimalText(find.exact, decimals)}`);
  const optimal = bound <= exact;
  const upperBound = nearestDouble(optimal ? exact : bound, decimals);
  return {
    weight: Number(text),
    exactWeight: text,
    vertices,
    weights,
    optimal,
    upperBound,
    stopped: isPassed && !optimal,
  };
}
