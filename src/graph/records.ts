// The border between records, which users see, and columns, which partitions hold.
import { inspect } from 'node:util';
import { InputError } from '../errors.js';
import { BATCH_SIZE, type Batches } from '../fleet/operation.js';
import { onlyRecord } from '../rdd/narrow.js';
import { shipByReference } from '../wire/references.js';
import { columnReader, packColumn } from './column.js';
import type { Edge, EdgeBatch, Fragment, Layout, VertexBatch, VertexColumn } from './fragment.js';
import { packIds, type VertexId } from './ids.js';

export function* packEdges<E>([input]: [Batches<Edge<E>>]): Batches<EdgeBatch<E>> {
  for (const edges of input) {
    const stranger = edges.findIndex(edge => edge?.src === undefined || edge.dst === undefined);
    if (stranger >= 0) throw new InputError(`an edge must be { src, dst, attr }, not ${inspect(edges[stranger])}`);
    const src = packIds(edges.map(edge => edge.src));
    const dst = packIds(edges.map(edge => edge.dst));
    yield [{ src, dst, attr: packColumn(edges.map(edge => edge.attr)) }];
  }
}

export function* packVertices<V>([input]: [Batches<readonly [VertexId, V]>]): Batches<VertexBatch<V>> {
  for (const pairs of input)
    yield [{ ids: packIds(pairs.map(([id]) => id)), attr: packColumn(pairs.map(([, attr]) => attr)) }];
}

export function* listVertices<V>([layouts, columns]: [Batches<Layout>, Batches<VertexColumn<V>>]): Batches<
  [VertexId, V]
> {
  const { ids, owned } = onlyRecord(layouts);
  const { values, present } = onlyRecord(columns);
  const attrOf = columnReader(values);
  for (let first = 0; first < owned; first += BATCH_SIZE) {
    const batch: [VertexId, V][] = [];
    for (let vertex = first; vertex < Math.min(owned, first + BATCH_SIZE); vertex++) {
      if (!present || present[vertex]) batch.push([ids[vertex], attrOf(vertex)]);
    }
    yield batch;
  }
}

export function* listEdges<E>([fragments]: [Batches<Omit<Fragment<unknown, E>, 'vertices'>>]): Batches<Edge<E>> {
  const { layout, adjacency, edges } = onlyRecord(fragments);
  const { ids } = layout;
  const { offsets, targets } = adjacency;
  const attrOf = columnReader(edges);
  let source = 0;
  for (let first = 0; first < targets.length; first += BATCH_SIZE) {
    const batch: Edge<E>[] = [];
    for (let edge = first; edge < Math.min(targets.length, first + BATCH_SIZE); edge++) {
      while (offsets[source + 1] <= edge) source++;
      batch.push({ src: ids[source], dst: ids[targets[edge]], attr: attrOf(edge) });
    }
    yield batch;
  }
}

shipByReference(import.meta.url, { packEdges, packVertices, listVertices, listEdges });
