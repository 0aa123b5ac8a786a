import { InputError, requireInteger } from '../../errors.js';
import type { Random } from '../../random.js';
import type { Dataflow } from '../../rdd/dataflow.js';
import { sharedArray } from '../../wire/shared-memory.js';
import type { Graph } from '../graph.js';
import type { EdgeBatch } from '../storage/fragment.js';
import { BLOCK_EDGES, drawWeights, generate, requireVertexCount, type ShapeOf, type WeightOptions } from './blocks.js';

export interface RmatOptions extends WeightOptions {
  /** Ids are below 2 to this power. */
  scale: number;
  /** By default 16 for each possible id. */
  edges?: number;
  /** The chances of the upper left, upper right and lower left quadrant. The defaults are 0.57, 0.19 and 0.19. */
  a?: number;
  b?: number;
  c?: number;
  /** Whether ids are permuted, so that they say nothing about degrees. The default is true. */
  scramble?: boolean;
}

type Shape = ShapeOf<RmatOptions>;

/**
 * A power-law graph in which each edge falls into a quadrant of the adjacency matrix, `scale` times over.
 * Loops and parallel edges are kept. The vertices are the ends of the edges, with the attribute 1.
 * @example rmatGraph(ctx, { scale: 20, seed: 1 })
 */
export function rmatGraph(ctx: Dataflow, options: RmatOptions): Graph<number, number> {
  const name = 'rmatGraph';
  const { scale, edges = 16 * 2 ** scale, a = 0.57, b = 0.19, c = 0.19, scramble = true, weights } = options;
  requireVertexCount(name, 2 ** requireInteger(`${name}(): scale`, scale, 1));
  requireInteger(`${name}(): edges`, edges, 0);
  if (!(Math.min(a, b, c) >= 0 && a + b + c <= 1 + 1e-12)) {
    throw new InputError(`${name}(): a, b and c must be chances that add up to at most 1, not ${a}, ${b} and ${c}`);
  }
  const shape = { scale, edges, a, b, c, scramble, weights };
  return generate(ctx, { name, shape, blocks: Math.ceil(edges / BLOCK_EDGES), expectedEdges: edges, edgesOf }, options);
}

/** One to one on numbers of `bits` bits, as a product with an odd number and a shifted xor both are. */
function permute(id: number, bits: number): number {
  const mask = (1 << bits) - 1;
  const half = (bits + 1) >> 1;
  id = Math.imul(id + 1, 0x9e3779b1) & mask;
  id = Math.imul(id ^ (id >>> half), 0x85ebca6b) & mask;
  return id ^ (id >>> half);
}

function edgesOf(block: number, shape: Shape, random: Random): EdgeBatch<number> {
  const { scale, edges, a, b, c, scramble, weights } = shape;
  const count = Math.min(BLOCK_EDGES, edges - block * BLOCK_EDGES);
  const src = sharedArray(Int32Array, count);
  const dst = sharedArray(Int32Array, count);
  // The last 30-bit draw that falls into each quadrant.
  const [endOfA, endOfB, endOfC] = Int32Array.of(a * 2 ** 30 - 1, (a + b) * 2 ** 30 - 1, (a + b + c) * 2 ** 30 - 1);
  for (let edge = 0; edge < count; edge++) {
    let row = 0;
    let column = 0;
    for (let level = 0; level < scale; level++) {
      // Sign bits stand in for comparisons, which no processor could predict.
      const draw = random.bits() >>> 2;
      const isLower = (endOfB - draw) >>> 31;
      row = (row << 1) | isLower;
      column = (column << 1) | (((endOfA - draw) >>> 31) ^ isLower ^ ((endOfC - draw) >>> 31));
    }
    src[edge] = scramble ? permute(row, scale) : row;
    dst[edge] = scramble ? permute(column, scale) : column;
  }
  return { src, dst, attr: drawWeights(count, weights, random) };
}
