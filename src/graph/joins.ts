// Updates of vertex and edge attributes from other datasets.
import type { Batches } from '../fleet/operation.js';
import { onlyRecord, recordsOf } from '../rdd/narrow.js';
import { shipByReference } from '../wire/references.js';
import { columnReader, packColumn, unpackColumn, type Column } from './column.js';
import { findLocal, findOwned, type Edge, type Fragment, type Layout, type VertexColumn } from './fragment.js';
import type { VertexId } from './ids.js';

export type VertexUpdate<V, U> = (id: VertexId, attr: V, update: U) => V;
export type EdgeUpdate<E, U> = (edge: Edge<E>, update: U) => E;

/** Joins with a column over the same layout, row by row. */
export function joinColumn<V, U>(
  [layouts, columns, updates]: [Batches<Layout>, Batches<VertexColumn<V>>, Batches<VertexColumn<U>>],
  apply: VertexUpdate<V, U>,
): Batches<VertexColumn<V>> {
  const { ids, owned } = onlyRecord(layouts);
  const { values, present } = onlyRecord(columns);
  const other = onlyRecord(updates);
  const attrs = unpackColumn(values);
  const updateOf = columnReader(other.values);
  for (let vertex = 0; vertex < owned; vertex++) {
    if ((present && !present[vertex]) || (other.present && !other.present[vertex])) continue;
    attrs[vertex] = apply(ids[vertex], attrs[vertex], updateOf(vertex));
  }
  return [[{ values: packColumn(attrs, present), present }]];
}

export function joinPairs<V, U>(
  [layouts, columns, updates]: [Batches<Layout>, Batches<VertexColumn<V>>, Batches<readonly [VertexId, U]>],
  apply: VertexUpdate<V, U>,
): Batches<VertexColumn<V>> {
  const layout = onlyRecord(layouts);
  const { values, present } = onlyRecord(columns);
  const attrs = unpackColumn(values);
  for (const [id, update] of recordsOf(updates)) {
    const vertex = findOwned(layout, id);
    if (vertex >= 0 && (!present || present[vertex])) attrs[vertex] = apply(id, attrs[vertex], update);
  }
  return [[{ values: packColumn(attrs, present), present }]];
}

/** Each source's edges are scanned once, however many updates it has. */
export function joinEdgeRecords<E, U>(
  [fragments, updates]: [Batches<Omit<Fragment<unknown, E>, 'vertices'>>, Batches<Edge<U>>],
  apply: EdgeUpdate<E, U>,
): Batches<Column<E>> {
  const { layout, adjacency, edges } = onlyRecord(fragments);
  const { offsets, targets } = adjacency;
  const located = Array.from(recordsOf(updates), ({ src, dst, attr }) => {
    return { source: findLocal(layout, src), target: findLocal(layout, dst), attr };
  })
    .filter(({ source, target }) => source >= 0 && target >= 0)
    .sort((a, b) => a.source - b.source || a.target - b.target);

  const attrs = unpackColumn(edges);
  // For the source in hand, where the updates of each target begin. Entries left by earlier sources do no harm.
  const firstUpdate = new Int32Array(layout.ids.length);
  for (let start = 0, end = 0; start < located.length; start = end) {
    const { source } = located[start];
    while (end < located.length && located[end].source === source) end++;
    for (let at = end - 1; at >= start; at--) firstUpdate[located[at].target] = at;
    for (let edge = offsets[source]; edge < offsets[source + 1]; edge++) {
      const target = targets[edge];
      for (let at = firstUpdate[target]; at >= start && at < end && located[at].target === target; at++) {
        attrs[edge] = apply({ src: layout.ids[source], dst: layout.ids[target], attr: attrs[edge] }, located[at].attr);
      }
    }
  }
  return [[packColumn(attrs)]];
}

shipByReference(import.meta.url, { joinColumn, joinPairs, joinEdgeRecords });
