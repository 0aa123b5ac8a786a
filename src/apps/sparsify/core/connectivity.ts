// Components, a spanning forest and the bridges. Each partition finds its own forest, and one finds the forest of
// those: an edge that its own partition can spare, the whole graph can spare.
import { gather, sourcesOf, UnionFind, type Coordinator, type Superstep } from '../../../advanced.js';
import { rowsWhere } from '../../arrays.js';
import { renumber, selectEdges, sortIntoRows, type EdgeList, type EdgeRows } from './edges.js';
import { spanningForest, SPARE } from './forest.js';
import { ROOT, type LocalGraph } from './local-graph.js';
import { simplify, type GraphCounts } from './simplify.js';

export interface Structure extends GraphCounts {
  /** The number of vertices, less one, of each component that has an edge: the rank of its Laplacian. */
  ranks: Int32Array;
  /** The number of edges in a spanning forest, which is the sum of the ranks. */
  forestEdges: number;
  /** The lightest and heaviest edge of the forest, in the component where they are furthest apart. */
  extremes: [number, number];
}

/** Makes the graph simple first. */
export async function findStructure(coordinator: Coordinator<LocalGraph>): Promise<Structure> {
  const counts = await simplify(coordinator);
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
  return Int32Array.from(rowsWhere(roles.length, edge => roles[edge] !== SPARE));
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
  const rows = sortIntoRows(vertices, onEdge => {
    for (const { forest } of forests) {
      forest.sources.forEach((source, edge) => onEdge(source, forest.targets[edge], forest.weights[edge]));
    }
  });
  const next = rows.offsets.slice();
  return { rows, places: forests.map(({ forest }) => forest.sources.map(source => next[source]++)) };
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
