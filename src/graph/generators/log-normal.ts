import { InputError, requireInteger } from '../../errors.js';
import type { Random } from '../../random.js';
import type { Dataflow } from '../../rdd/dataflow.js';
import { sharedArray } from '../../wire/shared-memory.js';
import type { Graph } from '../graph.js';
import { numberColumn } from '../storage/column.js';
import { consecutive, type EdgeBatch, type VertexBatch } from '../storage/fragment.js';
import { drawWeights, generate, requireVertexCount, type ShapeOf, type WeightOptions } from './blocks.js';

export interface LogNormalOptions extends WeightOptions {
  vertices: number;
  /** The mean and the standard deviation of the logarithm of an out-degree. The defaults are 4 and 1.3. */
  mu?: number;
  sigma?: number;
}

type Shape = ShapeOf<LogNormalOptions>;

const BLOCK_VERTICES = 512;
/** A degree is drawn again until it is below the number of vertices, which this many deviations make hopeless. */
const MOST_DEVIATIONS = 4;

/**
 * GraphX's log-normal graph. The vertices are numbered from 0, and each has its out-degree as attribute.
 * Targets are drawn uniformly, so there are loops and parallel edges.
 * @example logNormalGraph(ctx, { vertices: 100, weights: { min: 1, max: 10 }, seed: 7 })
 */
export function logNormalGraph(ctx: Dataflow, options: LogNormalOptions): Graph<number, number> {
  const name = 'logNormalGraph';
  const { vertices, mu = 4, sigma = 1.3, weights } = options;
  requireVertexCount(name, requireInteger(`${name}(): vertices`, vertices, 1));
  if (!Number.isFinite(mu) || !Number.isFinite(sigma) || sigma < 0) {
    throw new InputError(`${name}(): mu must be finite and sigma at least 0, not ${mu} and ${sigma}`);
  }
  if (mu - MOST_DEVIATIONS * sigma >= Math.log(vertices)) {
    throw new InputError(`${name}(): with mu ${mu} and sigma ${sigma}, degrees are not below ${vertices}; lower mu`);
  }
  const blocks = Math.ceil(vertices / BLOCK_VERTICES);
  const expectedEdges = vertices * Math.min(vertices, Math.exp(mu + sigma ** 2 / 2));
  const shape = { vertices, mu, sigma, weights };
  return generate(ctx, { name, shape, blocks, expectedEdges, edgesOf, verticesOf }, options);
}

function drawDegrees(block: number, { vertices, mu, sigma }: Shape, random: Random): Float64Array {
  const degrees = new Float64Array(Math.min(BLOCK_VERTICES, vertices - block * BLOCK_VERTICES));
  for (let index = 0; index < degrees.length; index++) {
    do degrees[index] = Math.floor(Math.exp(mu + sigma * random.normal()));
    while (degrees[index] >= vertices);
  }
  return degrees;
}

function verticesOf(block: number, shape: Shape, random: Random): VertexBatch<number> {
  const degrees = drawDegrees(block, shape, random);
  return { ids: consecutive(block * BLOCK_VERTICES, degrees.length), attr: numberColumn(degrees) };
}

function edgesOf(block: number, shape: Shape, random: Random): EdgeBatch<number> {
  const degrees = drawDegrees(block, shape, random);
  const count = degrees.reduce((sum, degree) => sum + degree, 0);
  const src = sharedArray(Int32Array, count);
  const dst = sharedArray(Int32Array, count);
  for (let index = 0, edge = 0; index < degrees.length; edge += degrees[index++]) {
    src.fill(block * BLOCK_VERTICES + index, edge, edge + degrees[index]);
  }
  for (let edge = 0; edge < count; edge++) dst[edge] = random.below(shape.vertices);
  return { src, dst, attr: drawWeights(count, shape.weights, random) };
}
