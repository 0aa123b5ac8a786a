// Components, a spanning forest and the bridges. Each partition finds its own forest, and one finds the forest of
// those: an edge that its own partition can spare, the whole graph can spare.
import { CsrBuilder, gather, UnionFind, sourcesOf, type Coordinator, type Superstep } from '../../../advanced.js';
import { renumber, selectEdges, type EdgeList, type EdgeRows } from './edges.js';
import { spanningForest, SPARE } from './forest.js';
import { ROOT, type LocalGraph } from './local-graph.js';
import type { GraphCounts } from './simplify.js';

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
export async function sampleSpans(coordinator: Coordinator<LocalGraph>, structure: Structure): Promise<boolean> {
  await coordinator.step(sendLinks);
  return (await coordinator.step(countLinks, structure.vertices))[ROOT] === structure.forestEdges;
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
  const { edges, globalIndex } = local;
  local.roles = spanningForest(edges).roles;
  const rows = selectEdges(edges, forestEdgesOf(local.roles));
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
      roles: gather(roles, places[partition]),
      components: gather(componentOfRoot, gather(roots, globalIndex)),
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
  const csr = new CsrBuilder(vertices);
  for (const { forest } of forests) csr.countEach(forest.sources);
  const count = csr.allocate();
  const rows = { offsets: csr.offsets, targets: new Int32Array(count), weights: new Float64Array(count) };
  const places = forests.map(({ forest }) =>
    forest.sources.map((source, edge) => {
      const place = csr.place(source);
      rows.targets[place] = forest.targets[edge];
      rows.weights[place] = forest.weights[edge];
      return place;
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
  const sets = new UnionFind(size);
  for (let source = 0; source < size; source++) {
    for (let edge = offsets[source]; edge < offsets[source + 1]; edge++) sets.join(source, targets[edge]);
  }
  step.send(ROOT, [globalIndex, gather(globalIndex, sets.roots())]);
}

function countLinks(_local: LocalGraph, vertices: number, { inbox }: Superstep<Int32Array[]>): number {
  const sets = new UnionFind(inbox.length > 0 ? vertices : 0);
  let links = 0;
  for (const { message } of inbox) {
    const [members, roots] = message;
    for (let index = 0; index < members.length; index++) if (sets.join(members[index], roots[index])) links++;
  }
  return links;
}
