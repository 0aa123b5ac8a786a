import { InputError, requireInteger } from '../../errors.js';
import type { Random } from '../../random.js';
import type { Dataflow } from '../../rdd/dataflow.js';
import type { Graph } from '../graph.js';
import { constantColumn } from '../storage/column.js';
import { consecutive, type EdgeBatch, type VertexBatch } from '../storage/fragment.js';
import {
  BLOCK_EDGES,
  drawWeight,
  EdgeList,
  generate,
  requireVertexCount,
  type ShapeOf,
  type WeightOptions,
} from './blocks.js';

export interface GridOptions extends WeightOptions {
  rows: number;
  columns: number;
  /** Whether each edge has a twin of the same weight that runs the other way. The default is false. */
  twoWay?: boolean;
  /** The chance that two neighbours are linked. The default is 1; about 0.7 gives the degrees of a road network. */
  keep?: number;
}

type Shape = ShapeOf<GridOptions>;

const BLOCK_VERTICES = BLOCK_EDGES / 2;

/**
 * A grid in which vertex `row * columns + column` has an edge to the right and one down. Vertices have the attribute 1.
 * @example gridGraph(ctx, { rows: 1000, columns: 1000, twoWay: true, keep: 0.7, weights: { min: 1, max: 100 } })
 */
export function gridGraph(ctx: Dataflow, options: GridOptions): Graph<number, number> {
  const name = 'gridGraph';
  const { rows, columns, twoWay = false, keep = 1, weights } = options;
  const vertices = requireInteger(`${name}(): rows`, rows, 1) * requireInteger(`${name}(): columns`, columns, 1);
  requireVertexCount(name, vertices);
  if (!(keep >= 0 && keep <= 1)) throw new InputError(`${name}(): keep must be from 0 to 1, not ${keep}`);
  const shape = { rows, columns, twoWay, keep, weights };
  const blocks = Math.ceil(vertices / BLOCK_VERTICES);
  const expectedEdges = vertices * keep * (twoWay ? 4 : 2);
  return generate(ctx, { name, shape, blocks, expectedEdges, edgesOf, verticesOf }, options);
}

function verticesOf(block: number, { rows, columns }: Shape): VertexBatch<number> {
  const count = Math.min(BLOCK_VERTICES, rows * columns - block * BLOCK_VERTICES);
  return { ids: consecutive(block * BLOCK_VERTICES, count), attr: constantColumn(1, count) };
}

function edgesOf(block: number, { rows, columns, twoWay, keep, weights }: Shape, random: Random): EdgeBatch<number> {
  const first = block * BLOCK_VERTICES;
  const end = Math.min(first + BLOCK_VERTICES, rows * columns);
  const edges = new EdgeList((end - first) * (twoWay ? 4 : 2));
  const link = (from: number, to: number): void => {
    if (random.next() >= keep) return;
    const weight = weights ? drawWeight(weights, random) : 1;
    edges.add(from, to, weight);
    if (twoWay) edges.add(to, from, weight);
  };
  for (let vertex = first; vertex < end; vertex++) {
    if ((vertex + 1) % columns > 0) link(vertex, vertex + 1);
    if (vertex + columns < rows * columns) link(vertex, vertex + columns);
  }
  return edges.toBatch();
}
