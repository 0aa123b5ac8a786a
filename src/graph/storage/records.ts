// The border between records, which users see, and columns, which partitions hold.
import { inspect } from 'node:util';
import { InputError } from '../../errors.js';
import { BATCH_SIZE, type Batches } from '../../program/operation.js';
import { requireDataset } from '../../rdd/dataset.js';
import { onlyRecord } from '../../rdd/operators/narrow.js';
import type { RDD } from '../../rdd/rdd.js';
import { withMirrors } from '../exchange/mirrors.js';
import { compactColumn } from './column.js';
import {
  countPresent,
  type Adjacency,
  type Edge,
  type EdgeBatch,
  type Fragment,
  type Layout,
  type Triplet,
  type VertexBatch,
  type VertexColumn,
} from './fragment.js';
import { packIds, type VertexId } from './ids.js';
import type { TripletSource } from './parts.js';
import { asPatch, type Patch } from './patch.js';
import { copyingReader, memoisingReader } from './private-copy.js';

export function edgeBatches<E>(name: string, edges: RDD<Edge<E>>): RDD<EdgeBatch<E>> {
  return requireDataset(`Graph.${name}`, edges).transform(name, packEdges<E>, undefined);
}

export function vertexBatches<V>(name: string, vertices: RDD<readonly [VertexId, V]>): RDD<VertexBatch<V>> {
  return requireDataset(`Graph.${name}`, vertices).transform(name, packVertices<V>, undefined);
}

function* packEdges<E>([input]: [Batches<Edge<E>>]): Batches<EdgeBatch<E>> {
  for (const edges of input) {
    requireEdges('Graph.fromEdges', edges);
    const src = packIds(edges.map(edge => edge.src));
    const dst = packIds(edges.map(edge => edge.dst));
    yield [{ src, dst, attr: compactColumn(edges.map(edge => edge.attr)) }];
  }
}

function* packVertices<V>([input]: [Batches<readonly [VertexId, V]>]): Batches<VertexBatch<V>> {
  for (const pairs of input) {
    requirePairs('Graph.from', pairs);
    yield [{ ids: packIds(pairs.map(([id]) => id)), attr: compactColumn(pairs.map(([, attr]) => attr)) }];
  }
}

export function requireEdges(operator: string, records: readonly Edge<unknown>[]): void {
  const malformed = records.findIndex(edge => edge?.src === undefined || edge.dst === undefined);
  if (malformed < 0) return;
  throw new InputError(`${operator}(): an edge must be { src, dst, attr }, not ${inspect(records[malformed])}`);
}

export function requirePairs(operator: string, records: readonly unknown[]): void {
  const malformed = records.findIndex(pair => !Array.isArray(pair));
  if (malformed < 0) return;
  throw new InputError(`${operator}(): a vertex must be a pair [id, value], not ${inspect(records[malformed])}`);
}

export function* listVertices<V>([layouts, columns]: [Batches<Layout>, Batches<VertexColumn<V> | Patch<V>>]): Batches<
  [VertexId, V]
> {
  const layout = onlyRecord(layouts);
  const { rows, values } = asPatch(onlyRecord(columns));
  const attrAt = copyingReader(values);
  for (let first = 0; first < rows.length; first += BATCH_SIZE) {
    const batch: [VertexId, V][] = [];
    for (let index = first; index < Math.min(rows.length, first + BATCH_SIZE); index++) {
      batch.push([layout.ids[rows[index]], attrAt(index)]);
    }
    yield batch;
  }
}

function* listByEdge<T>(
  { offsets, targets }: Adjacency,
  recordOf: (source: number, target: number, edge: number) => T,
): Batches<T> {
  let source = 0;
  for (let first = 0; first < targets.length; first += BATCH_SIZE) {
    const batch: T[] = [];
    for (let edge = first; edge < Math.min(targets.length, first + BATCH_SIZE); edge++) {
      while (offsets[source + 1] <= edge) source++;
      batch.push(recordOf(source, targets[edge], edge));
    }
    yield batch;
  }
}

export function listEdges<E>([input]: [Batches<Omit<Fragment<unknown, E>, 'vertices'>>]): Batches<Edge<E>> {
  const { layout, adjacency, edges } = onlyRecord(input);
  const { ids } = layout;
  const attrOf = copyingReader(edges);
  return listByEdge(adjacency, (source, target, edge) => ({ src: ids[source], dst: ids[target], attr: attrOf(edge) }));
}

export function listTriplets<V, E>([input]: [Batches<TripletSource<V, E>>]): Batches<Triplet<V, E>> {
  const { layout, adjacency, vertices, edges, shipped } = onlyRecord(input);
  const { ids } = layout;
  const vertexAttr = memoisingReader(withMirrors(vertices, shipped).values);
  const edgeAttr = copyingReader(edges);
  return listByEdge(adjacency, (source, target, edge) => ({
    src: ids[source],
    dst: ids[target],
    attr: edgeAttr(edge),
    srcAttr: vertexAttr(source),
    dstAttr: vertexAttr(target),
  }));
}

export function sizeOf<V, E>([input]: [Batches<Fragment<V, E>>]): Batches<{ vertices: number; edges: number }> {
  const { adjacency, vertices } = onlyRecord(input);
  return [[{ vertices: countPresent(vertices), edges: adjacency.targets.length }]];
}
