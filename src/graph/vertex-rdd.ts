import { RDD } from '../rdd/rdd.js';
import { shipByReference } from '../wire/references.js';
import type { Layout, VertexColumn } from './fragment.js';
import type { VertexId } from './ids.js';
import { MutableColumn } from './mutable-column.js';
import { asPatch, type Patch } from './patch.js';
import { copyingReader } from './private-copy.js';
import { listVertices } from './records.js';
import { recordOf, stage } from './stage.js';

/** Pairs of id and value that are stored as a column of a graph, so joining them with it moves no data. */
export class VertexRDD<V> extends RDD<[VertexId, V]> {
  /** @param isSparse says that few vertices are expected to have a value, as after a scan of an active set */
  constructor(
    readonly layout: RDD<Layout>,
    readonly column: RDD<VertexColumn<V> | Patch<V>>,
    readonly isSparse = false,
  ) {
    const { context } = layout;
    const declaration = { name: 'vertices', inputs: [recordOf('vertices', { layout, column })], cheap: true };
    super(context, context.planner.declare(declaration, { kind: 'records' }, { operation: listVertices }));
  }
}

/** The same vertices with other values, still a column of their graph. */
export function mapEntries<V, W>(name: string, vertices: VertexRDD<V>, transform: (value: V) => W): VertexRDD<W> {
  const { layout, column, isSparse } = vertices;
  return new VertexRDD(layout, stage(name, mapPatch<V, W>, { column }, transform).cache(), isSparse);
}

function mapPatch<V, W>({ column }: { column: VertexColumn<V> | Patch<V> }, transform: (value: V) => W): Patch<W> {
  const { rows, values } = asPatch(column);
  const valueAt = copyingReader(values);
  const mapped = new MutableColumn<W>(rows.length);
  for (let index = 0; index < rows.length; index++) mapped.set(index, transform(valueAt(index)));
  return { rows, values: mapped.finish() };
}

shipByReference(import.meta.url, { mapPatch });
