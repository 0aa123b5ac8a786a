// Brings each connected component to one partition, and reduces it there.
import {
  gather,
  gatherIds,
  groupRows,
  lowerBound,
  numbersOf,
  packIds,
  recordsOf,
  shufflePartitions,
  sourcesOf,
  type Batches,
  type Fragment,
  type IdColumn,
} from '../../../advanced.js';
import { compareIds, HashPartitioner, type Graph, type VertexId, type RDD } from '../../../core.js';
import { exactWeight } from '../scale.js';
import { estimate, type BoundedSolution } from './branch-and-reduce.js';
import { Reducer, type ReducedGraph } from './reducer.js';

/** One partition's components after reduction, with a first solution and bound for each piece. */
export interface ReducedPart {
  ids: IdColumn;
  weights: bigint[];
  reduced: ReducedGraph;
  solutions: BoundedSolution[];
}

/** The vertices of positive weight and the edges that one partition sends another. */
interface ShuffleBlock {
  ids: IdColumn;
  weights: Float64Array;
  src: IdColumn;
  dst: IdColumn;
}

function sendToOwners({ weighted, placed }: Record<'weighted' | 'placed', Fragment<unknown, unknown>>): ShuffleBlock[] {
  const { values, present } = weighted.vertices;
  const { layout, adjacency, vertices, edges } = placed;
  const { partitions } = layout;
  const weights = numbersOf(values);
  const isWanted = (vertex: number): boolean => weights[vertex] > 0 && present?.[vertex] !== 0;
  const owners = Int32Array.from(numbersOf(vertices.values), (owner, vertex) => (isWanted(vertex) ? owner : -1));
  const vertexRows = groupRows(owners, partitions);
  const sources = sourcesOf(adjacency);
  return groupRows(Int32Array.from(numbersOf(edges)), partitions).map((rows, bucket) => ({
    ids: gatherIds(layout.ids, vertexRows[bucket]),
    weights: gather(weights, vertexRows[bucket]),
    src: gatherIds(layout.ids, gather(sources, rows)),
    dst: gatherIds(layout.ids, gather(adjacency.targets, rows)),
  }));
}

function reducePart(
  [incoming]: [Batches<ShuffleBlock>],
  { decimals, seed }: { decimals: number; seed: number },
): Batches<ReducedPart> {
  const blocks = [...recordsOf(incoming)];
  const ids = packIds(blocks.flatMap(({ ids }) => Array.from<VertexId>(ids)).sort(compareIds));
  const numberOf = (id: VertexId): number => {
    const vertex = lowerBound(ids, id);
    return ids[vertex] === id ? vertex : -1;
  };
  const weights = Array.from(ids as ArrayLike<VertexId>, () => 0n);
  const rows = weights.map((): number[] => []);
  for (const { src, dst, ...vertices } of blocks) {
    vertices.weights.forEach((weight, row) => (weights[numberOf(vertices.ids[row])] = exactWeight(weight, decimals)));
    for (let edge = 0; edge < src.length; edge++) {
      const source = numberOf(src[edge]);
      const target = numberOf(dst[edge]);
      if (source < 0 || target < 0 || source === target) continue;
      rows[source].push(target);
      rows[target].push(source);
    }
  }
  // Turning the rows over sorts them, so the order in which edges arrived decides no tie.
  const simpleRows = rows.map((): number[] => []);
  rows.forEach((row, vertex) => {
    for (const other of row) if (simpleRows[other].at(-1) !== vertex) simpleRows[other].push(vertex);
  });
  const reduced = new Reducer({ rows: simpleRows, weights }).examineAll().reduce();
  return [[{ ids, weights, reduced, solutions: reduced.pieces.map(piece => estimate(piece, seed)) }]];
}

export function reduceComponents(graph: Graph<number, unknown>, decimals: number, seed: number): RDD<ReducedPart> {
  const { context, partitions } = graph;
  const owners = new HashPartitioner(partitions);
  const placed = graph
    .connectedComponents()
    .mapVertices((_, component) => owners.partitionOf(component))
    .mapTriplets(triplet => triplet.srcAttr);
  const inputs = { weighted: graph.fragments, placed: placed.fragments };
  const blocks = shufflePartitions('gatherComponents', sendToOwners, inputs, undefined).source;
  const args = { decimals, seed };
  return context.derive({ name: 'reduce', inputs: [blocks], operation: reducePart, args, readOnly: true }).cache();
}
