// Components, a spanning forest and the bridges. Each shard finds its own forest, and the root finds the forest of
// those: an edge that its own shard can spare, the whole graph can spare.
import { sourcesOf } from '../../../graph/storage/fragment.js';
import type { Superstep } from '../../../program/program.js';
import type { Crew } from './crew.js';
import { renumber, selectEdges, type EdgeList, type EdgeRows } from './edges.js';
import { spanningForest, SPARE } from './forest.js';
import { ROOT, SAMPLE, Slot, type Shard } from './shard.js';
import type { Census } from './simplify.js';
import { UnionFind } from './union-find.js';

export interface Structure extends Census {
  /** The number of vertices, less one, of each component that has an edge: the rank of its Laplacian. */
  ranks: Int32Array;
  /** The number of edges in a spanning forest, which is the sum of the ranks. */
  forestEdges: number;
  /** The lightest and heaviest edge of the forest, in the component where they are furthest apart. */
  extremes: [number, number];
}

/** The role of each edge, as in forest.ts. */
export const ROLES = new Slot<Uint8Array>('roles');
/** The component of each vertex. All isolated vertices have the number after the last component's. */
export const COMPONENTS = new Slot<Int32Array>('components');

export async function findStructure(crew: Crew, census: Census): Promise<Structure> {
  await crew.each(offerForest);
  const { ranks, extremes } = (await crew.each(mergeForests, census.vertices))[ROOT]!;
  await crew.each(adoptVerdict);
  return { ...census, ranks, extremes, forestEdges: ranks.reduce((total, rank) => total + rank, 0) };
}

/** Whether the sample, which joins nothing that the graph does not, connects all that the graph does. */
export async function sampleSpans(crew: Crew, { vertices, forestEdges }: Structure): Promise<boolean> {
  await crew.each(offerLinks);
  return (await crew.each(countLinks, vertices))[ROOT] === forestEdges;
}

interface Offer {
  forest: EdgeList;
  numbers: Int32Array;
}

interface Verdict {
  roles: Uint8Array;
  components: Int32Array;
}

function forestEdgesOf(roles: Uint8Array): Int32Array {
  const edges: number[] = [];
  for (let edge = 0; edge < roles.length; edge++) if (roles[edge] !== SPARE) edges.push(edge);
  return Int32Array.from(edges);
}

function offerForest(shard: Shard, _: undefined, step: Superstep<Offer>): void {
  const roles = ROLES.set(shard, spanningForest(shard.edges).roles);
  const rows = selectEdges(shard.edges, forestEdgesOf(roles));
  const { numbers } = shard;
  step.send(ROOT, { forest: renumber({ ...rows, sources: sourcesOf(rows) }, numbers), numbers });
}

function mergeForests(
  _shard: Shard,
  vertices: number,
  step: Superstep<Offer | Verdict>,
): Pick<Structure, 'ranks' | 'extremes'> | undefined {
  if (step.partition !== ROOT) return undefined;
  const offers = step.inbox.map(({ message }) => message as Offer);
  const { rows, places } = stackForests(offers, vertices);
  const { roles, leaders } = spanningForest(rows);

  const sizes = new Int32Array(vertices);
  for (const leader of leaders) sizes[leader]++;
  const ranks = sizes.filter(size => size > 1).map(size => size - 1);
  let count = 0;
  const componentOfLeader = sizes.map(size => (size > 1 ? count++ : ranks.length));
  offers.forEach(({ numbers }, partition) =>
    step.send(partition, {
      roles: new Uint8Array(places[partition].map(edge => roles[edge])),
      components: numbers.map(vertex => componentOfLeader[leaders[vertex]]),
    }),
  );
  return { ranks, extremes: widestRange(rows, roles, leaders) };
}

function widestRange({ targets, weights }: EdgeRows, roles: Uint8Array, leaders: Int32Array): [number, number] {
  const lightest = new Float64Array(leaders.length).fill(Infinity);
  const heaviest = new Float64Array(leaders.length);
  let widest: [number, number] = [1, 1];
  for (const edge of forestEdgesOf(roles)) {
    const leader = leaders[targets[edge]];
    const least = (lightest[leader] = Math.min(lightest[leader], weights[edge]));
    const most = (heaviest[leader] = Math.max(heaviest[leader], weights[edge]));
    if (most / least > widest[1] / widest[0]) widest = [least, most];
  }
  return widest;
}

/** All the forests as one graph, and where each of their edges went. */
function stackForests(offers: Offer[], vertices: number): { rows: EdgeRows; places: Int32Array[] } {
  const offsets = new Int32Array(vertices + 1);
  for (const { forest } of offers) for (const source of forest.sources) offsets[source + 1]++;
  for (let vertex = 0; vertex < vertices; vertex++) offsets[vertex + 1] += offsets[vertex];
  const rows = { offsets, targets: new Int32Array(offsets[vertices]), weights: new Float64Array(offsets[vertices]) };
  const next = offsets.slice();
  const places = offers.map(({ forest }) =>
    forest.sources.map((source, edge) => {
      rows.targets[next[source]] = forest.targets[edge];
      rows.weights[next[source]] = forest.weights[edge];
      return next[source]++;
    }),
  );
  return { rows, places };
}

function adoptVerdict(shard: Shard, _: undefined, { inbox: [{ message }] }: Superstep<Verdict>): void {
  const roles = ROLES.of(shard);
  forestEdgesOf(roles).forEach((edge, index) => (roles[edge] = Math.min(roles[edge], message.roles[index])));
  COMPONENTS.set(shard, message.components.slice());
}

/** Links each vertex to the leader of its component within this shard's sample. */
function offerLinks(shard: Shard, _: undefined, step: Superstep<Int32Array[]>): void {
  const { offsets, targets } = SAMPLE.of(shard);
  const { numbers, size } = shard;
  const pieces = new UnionFind(size);
  for (let source = 0; source < size; source++) {
    for (let edge = offsets[source]; edge < offsets[source + 1]; edge++) pieces.join(source, targets[edge]);
  }
  step.send(ROOT, [numbers, numbers.map((_number, vertex) => numbers[pieces.find(vertex)])]);
}

function countLinks(_shard: Shard, vertices: number, { inbox }: Superstep<Int32Array[]>): number {
  const pieces = new UnionFind(inbox.length > 0 ? vertices : 0);
  let links = 0;
  for (const { message } of inbox) {
    const [members, leaders] = message;
    for (let index = 0; index < members.length; index++) if (pieces.join(members[index], leaders[index])) links++;
  }
  return links;
}
