// Brings the attributes of vertices to the partitions that mirror them.
import type { Batches, Routed } from '../fleet/operation.js';
import { onlyRecord, recordsOf } from '../rdd/narrow.js';
import type { Handle } from '../rdd/planner.js';
import type { RDD } from '../rdd/rdd.js';
import { analyseFunction } from '../wire/function-source.js';
import { shipByReference } from '../wire/references.js';
import { concatenateColumns, gatherColumn } from './column.js';
import type { Layout, VertexColumn } from './fragment.js';

/** Whether a function may read a field of its first parameter. It is told from the function's text. */
export function mayRead(fn: object, field: string): boolean {
  return analyseFunction(fn).parameterMembers?.includes(field) ?? true;
}

function exportValues<V>([layouts, columns]: [Batches<Layout>, Batches<VertexColumn<V>>]): Batches<
  Routed<VertexColumn<V>>
> {
  const { values, present } = onlyRecord(columns);
  const share = (vertices: Int32Array): VertexColumn<V> => ({
    values: gatherColumn(values, vertices),
    present: present && Uint8Array.from(vertices, vertex => present[vertex]),
  });
  return [onlyRecord(layouts).exports.map((vertices, bucket) => ({ bucket, records: [share(vertices)] }))];
}

/** The inputs that `withMirrors` needs beside a partition's own column. There are none for a single partition. */
export function mirrorInputs<V>(
  name: string,
  layout: RDD<Layout>,
  vertices: RDD<VertexColumn<V>>,
): Handle<VertexColumn<V>>[] {
  const buckets = layout.partitions;
  if (buckets === 1) return [];
  const operation = exportValues<V>;
  return [
    layout.context.shuffle({ name, inputs: [layout, vertices], buckets, operation, args: undefined, readOnly: true }),
  ];
}

/** The column of all local vertices. Shuffled pieces arrive in owner order, which is the order of the mirrors. */
export function withMirrors<V>(own: VertexColumn<V>, shipped: Batches<VertexColumn<V>> | undefined): VertexColumn<V> {
  if (!shipped) return own;
  const pieces = [own, ...recordsOf(shipped)];
  const values = concatenateColumns(pieces.map(piece => piece.values));
  if (pieces.every(piece => !piece.present)) return { values };
  const present = new Uint8Array(values.length).fill(1);
  pieces.reduce((start, piece) => (present.set(piece.present ?? [], start), start + piece.values.length), 0);
  return { values, present };
}

shipByReference(import.meta.url, { exportValues });
