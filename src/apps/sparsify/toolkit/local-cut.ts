// Andersen, Chung and Lang's local clustering: push a personalised PageRank out from the seeds, order the vertices
// that it reached by rank over degree, and take the best prefix.
import { presentRows, findLocal, type Coordinator, type Superstep } from '../../../advanced.js';
import { InputError, compareIds, type Graph, type VertexId, type ActionOptions } from '../../../core.js';
import { transposeEdges, type EdgeRows } from '../core/edges.js';
import { StateKey, type LocalGraph } from '../core/local-graph.js';
import { beginMirrorSum, finishMirrorSum } from '../core/mirror-sum.js';
import { spectralProgram, sum, sumEach } from '../core/program.js';
import { simplify } from '../core/simplify.js';
import { membership, requireVertices, type NamedVertices } from './measures.js';

export interface LocalCutOptions extends ActionOptions {
  /** The chance that the walk returns to the seeds at each step. Near the conductance sought is best. By default 0.05. */
  teleport?: number;
  /** The greatest volume of the set. It also bounds how far the search goes. By default, half the graph's. */
  maxVolume?: number;
}

export interface LocalCut {
  /** Those closest to the seeds first. */
  vertices: VertexId[];
  conductance: number;
  volume: number;
}

/**
 * A set of low conductance near the seeds. After a pass to index the edges, it reads only those of the vertices that
 * the walk reaches, and only those vertices come to the driver.
 * @example const { vertices, conductance } = await localCut(graph, [42], { maxVolume: 10_000 });
 */
export async function localCut<V>(
  graph: Graph<V, number>,
  seeds: Iterable<VertexId>,
  { teleport = 0.05, maxVolume = Infinity, signal }: LocalCutOptions = {},
): Promise<LocalCut> {
  const args = { name: 'localCut', ids: [...seeds], teleport, maxVolume };
  if (args.ids.length === 0) throw new InputError('localCut(): needs at least one seed');
  if (!(teleport > 0 && teleport < 1))
    throw new InputError(`localCut(): teleport must be between 0 and 1, not ${teleport}`);
  if (!(maxVolume > 0)) throw new InputError(`localCut(): maxVolume must be above 0, not ${maxVolume}`);
  return spectralProgram(graph, { name: 'localCut', args, drive: findCut }).result({ signal });
}

/** A vertex holds its mass back while that is below its degree over this many times the greatest volume. */
const REACH = 10;

/** Masses are kept over the degree, so that they can be compared. */
interface Walk {
  incoming: EdgeRows;
  rank: Float64Array;
  residual: Float64Array;
  /** The mass pushed in the last round. */
  arrivals: Float64Array;
}

interface Reached {
  id: VertexId;
  rank: number;
  degree: number;
}

const WALK = new StateKey<Walk>('walk');

async function findCut(
  coordinator: Coordinator<LocalGraph>,
  goal: NamedVertices & { teleport: number; maxVolume: number },
): Promise<LocalCut> {
  await requireVertices(coordinator, goal);
  await simplify(coordinator);
  const [seedVolume, totalVolume] = sumEach(await coordinator.step(beginWalk, goal.ids));
  if (seedVolume === 0) throw new InputError('localCut(): the seeds have no edges');
  const maxVolume = Math.min(goal.maxVolume, totalVolume / 2);
  // The seeds start with their degrees as mass, so the whole mass is their volume.
  const threshold = Math.min(1, seedVolume / (REACH * maxVolume));
  await coordinator.run(walk, { teleport: goal.teleport, threshold });

  const reached = (await coordinator.step(listReached))
    .flat()
    .sort((a, b) => b.rank - a.rank || compareIds(a.id, b.id));
  if (reached[0].degree > goal.maxVolume) {
    throw new InputError(
      `localCut(): vertex ${reached[0].id} alone has a volume of ${reached[0].degree}; raise maxVolume`,
    );
  }
  const order = reached.map(({ id }) => id);
  const closing = sumEach(await coordinator.step(weighClosingEdges, order));
  let best = { size: 1, conductance: 1, volume: reached[0].degree };
  for (let size = 1, volume = 0, inside = 0; size <= reached.length; size++) {
    volume += reached[size - 1].degree;
    inside += closing[size - 1];
    if (volume > maxVolume * (1 + 1e-12)) break;
    const conductance = Math.max(0, 1 - (2 * inside) / volume);
    if (conductance < best.conductance) best = { size, conductance, volume };
  }
  return { vertices: order.slice(0, best.size), conductance: best.conductance, volume: best.volume };
}

interface PushSettings {
  teleport: number;
  threshold: number;
}

async function walk(coordinator: Coordinator<LocalGraph>, settings: PushSettings): Promise<void> {
  for (let pushes = 1; pushes > 0; await finishMirrorSum(coordinator))
    pushes = sum(await coordinator.step(push, settings));
}

function beginWalk(local: LocalGraph, seeds: VertexId[]): Float64Array {
  const { size, degrees } = local;
  const residual = new Float64Array(membership(local, seeds));
  const [rank, arrivals] = [new Float64Array(size), new Float64Array(size)];
  WALK.set(local, { incoming: transposeEdges(local.edges), rank, residual, arrivals });
  const volumes = new Float64Array(2);
  for (const vertex of presentRows(local.vertices)) {
    volumes[0] += residual[vertex] * degrees[vertex];
    volumes[1] += degrees[vertex];
  }
  return volumes;
}

/** All copies of a vertex agree on its residual, so each pushes along the edges of its own partition. */
function push(local: LocalGraph, { teleport, threshold }: PushSettings, step: Superstep): number {
  const { degrees } = local;
  const { incoming, rank, residual, arrivals } = WALK.get(local);
  for (let vertex = 0; vertex < local.size; vertex++) {
    if (arrivals[vertex] > 0) residual[vertex] += arrivals[vertex] / degrees[vertex];
  }
  arrivals.fill(0);
  let pushes = 0;
  for (let vertex = 0; vertex < local.size; vertex++) {
    if (residual[vertex] < threshold || degrees[vertex] === 0) continue;
    pushes++;
    rank[vertex] += teleport * residual[vertex];
    const moving = (1 - teleport) * residual[vertex];
    residual[vertex] = 0;
    for (const { offsets, targets, weights } of [local.edges, incoming]) {
      for (let edge = offsets[vertex]; edge < offsets[vertex + 1]; edge++)
        arrivals[targets[edge]] += moving * weights[edge];
    }
  }
  beginMirrorSum(local, step, [arrivals]);
  return pushes;
}

function listReached(local: LocalGraph): Reached[] {
  const { rank } = WALK.get(local);
  const vertices = presentRows(local.vertices).filter(vertex => rank[vertex] > 0);
  return Array.from(vertices, vertex => ({
    id: local.layout.ids[vertex],
    rank: rank[vertex],
    degree: local.degrees[vertex],
  }));
}

/** For each place in the order, the weight of the edges from its vertex to earlier ones. */
function weighClosingEdges(local: LocalGraph, order: VertexId[]): Float64Array {
  const { offsets, targets, weights } = local.edges;
  const vertices = order.map(id => findLocal(local.layout, id));
  const places = new Int32Array(local.size).fill(-1);
  vertices.forEach((vertex, place) => vertex >= 0 && (places[vertex] = place));
  const closing = new Float64Array(order.length);
  for (const source of vertices.filter(vertex => vertex >= 0)) {
    for (let edge = offsets[source]; edge < offsets[source + 1]; edge++) {
      const place = places[targets[edge]];
      if (place >= 0) closing[Math.max(place, places[source])] += weights[edge];
    }
  }
  return closing;
}
