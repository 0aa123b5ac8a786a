import { RDD } from '../rdd/rdd.js';
import type { Layout, VertexColumn } from './fragment.js';
import type { VertexId } from './ids.js';
import { listVertices } from './records.js';

/** Pairs of id and value that are stored as a column of a graph, so joining them with it moves no data. */
export class VertexRDD<V> extends RDD<[VertexId, V]> {
  constructor(
    readonly layout: RDD<Layout>,
    readonly column: RDD<VertexColumn<V>>,
  ) {
    const { context } = layout;
    const declaration = { name: 'vertices', inputs: [layout, column], cheap: true };
    super(context, context.planner.declare(declaration, { kind: 'records' }, { operation: listVertices }));
  }
}
