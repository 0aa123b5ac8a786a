// Components, a spanning forest and the bridges. Each partition finds its own forest, and the root finds the forest of
// those: an edge that its own partition can spare, the whole graph can spare.
import { sourcesOf } from '../../../graph/storage/fragment.js';
import type { Coordinator, Superstep } from '../../../program/program.js';
import { renumber, selectEdges, type EdgeList, type EdgeRows } from './edges.js';
import { spanningForest, SPARE } from './forest.js';
import { ROOT, type LocalGraph } from './local-graph.js';
import type { GraphCounts } from './simplify.js';
import { UnionFind } from './union-find.js';

export interface Structure extends GraphCounts {
  /** The number of vertices, less one, of each component that has an edge: the rank of its Laplacian. */
  ranks: Int32Array;
  /** The number of edges in a spanning forest, which is the sum of the ranks. */
  forestEdges: number;
  /** The lightest and heaviest edge of the forest, in the component where they are furthest apart. */
  extremes: [number, number];
}

export async function findStructure(coordinator: Coordinator<LocalGraph>, counts: GraphCounts): Promise<Structure> {
  await coordinator.step(sendForest);
  const { ranks, extremes } = (await coordinator.step(mergeForests, counts.vertices))[ROOT]!;
  await coordinator.step(applyMergedRoles);
  return { ...counts, ranks, extremes, forestEdges: ranks.reduce((total, rank) => total + rank, 0) };
}

/** Whether the sample, which joins nothing that the graph does not, connects all that the graph does. */
export async function sampleSpans(
  coordinator: Coordinator<LocalGraph>,
  { vertices, forestEdges }: Structure,
): Promise<boolean> {
  await coordinator.step(sendLinks);
  return (await coordinator.step(countLinks, vertices))[ROOT] === forestEdges;
}

/** A partition's spanning forest and its vertices, by global index. */
interface LocalForest {
  forest: EdgeList;
  globalIndex: Int32Array;
}

/** The answer to it: the role of each of its edges in the whole graph, and the component of each vertex. */
interface MergedRoles {
  roles: Uint8Array;
  components: Int32Array;
}

function forestEdgesOf(roles: Uint8Array): Int32Array {
  const edges: number[] = [];
  for (let edge = 0; edge < roles.length; edge++) if (roles[edge] !== SPARE) edges.push(edge);
  return Int32Array.from(edges);
}

function sendForest(local: LocalGraph, _: undefined, step: Superstep<LocalForest>): void {
  local.roles = spanningForest(local.edges).roles;
  const rows = selectEdges(local.edges, forestEdgesOf(local.roles));
  const { globalIndex } = local;
  step.send(ROOT, { forest: renumber({ ...rows, sources: sourcesOf(rows) }, globalIndex), globalIndex });
}

function mergeForests(
  _local: LocalGraph,
  vertices: number,
  step: Superstep<LocalForest | MergedRoles>,
): Pick<Structure, 'ranks' | 'extremes'> | undefined {
  if (step.partition !== ROOT) return undefined;
  const forests = step.inbox.map(({ message }) => message as LocalForest);
  const { rows, places } = stackForests(forests, vertices);
  const { roles, roots } = spanningForest(rows);

  const sizes = new Int32Array(vertices);
  for (const root of roots) sizes[root]++;
  const ranks = sizes.filter(size => size > 1).map(size => size - 1);
  let count = 0;
  const componentOfRoot = sizes.map(size => (size > 1 ? count++ : ranks.length));
  forests.forEach(({ globalIndex }, partition) =>
    step.send(partition, {
      roles: new Uint8Array(places[partition].map(edge => roles[edge])),
      components: globalIndex.map(vertex => componentOfRoot[roots[vertex]]),
    }),
  );
  return { ranks, extremes: widestRange(rows, roles, roots) };
}

function widestRange({ targets, weights }: EdgeRows, roles: Uint8Array, roots: Int32Array): [number, number] {
  const lightest = new Float64Array(roots.length).fill(Infinity);
  const heaviest = new Float64Array(roots.length);
  let widest: [number, number] = [1, 1];
  for (const edge of forestEdgesOf(roles)) {
    const root = roots[targets[edge]];
    const least = (lightest[root] = Math.min(lightest[root], weights[edge]));
    const most = (heaviest[root] = Math.max(heaviest[root], weights[edge]));
    if (most / least > widest[1] / widest[0]) widest = [least, most];
  }
  return widest;
}

/** All the forests as one graph, and where each of their edges went. */
function stackForests(forests: LocalForest[], vertices: number): { rows: EdgeRows; places: Int32Array[] } {
  const offsets = new Int32Array(vertices + 1);
  for (const { forest } of forests) for (const source of forest.sources) offsets[source + 1]++;
  for (let vertex = 0; vertex < vertices; vertex++) offsets[vertex + 1] += offsets[vertex];
  const rows = { offsets, targets: new Int32Array(offsets[vertices]), weights: new Float64Array(offsets[vertices]) };
  const next = offsets.slice();
  const places = forests.map(({ forest }) =>
    forest.sources.map((source, edge) => {
      rows.targets[next[source]] = forest.targets[edge];
      rows.weights[next[source]] = forest.weights[edge];
      return next[source]++;
    }),
  );
  return { rows, places };
}

function applyMergedRoles(local: LocalGraph, _: undefined, { inbox: [{ message }] }: Superstep<MergedRoles>): void {
  const { roles } = local;
  forestEdgesOf(roles).forEach((edge, index) => (roles[edge] = Math.min(roles[edge], message.roles[index])));
  local.components = message.components.slice();
}

/** Links each vertex to the least member of its component within the local sample. */
function sendLinks(local: LocalGraph, _: undefined, step: Superstep<Int32Array[]>): void {
  const { offsets, targets } = local.sample;
  const { globalIndex, size } = local;
  const pieces = new UnionFind(size);
  for (let source = 0; source < size; source++) {
    for (let edge = offsets[source]; edge < offsets[source + 1]; edge++) pieces.join(source, targets[edge]);
  }
  step.send(ROOT, [globalIndex, globalIndex.map((_number, vertex) => globalIndex[pieces.find(vertex)])]);
}

function countLinks(_local: LocalGraph, vertices: number, { inbox }: Superstep<Int32Array[]>): number {
  const pieces = new UnionFind(inbox.length > 0 ? vertices : 0);
  let links = 0;
  for (const { message } of inbox) {
    const [members, roots] = message;
    for (let index = 0; index < members.length; index++) if (pieces.join(members[index], roots[index])) links++;
  }
  return links;
}
