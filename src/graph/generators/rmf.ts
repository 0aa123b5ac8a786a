import { requireInteger } from '../../errors.js';
import type { Random } from '../../random.js';
import type { Dataflow } from '../../rdd/dataflow.js';
import type { Graph } from '../graph.js';
import { consecutive, type EdgeBatch } from '../storage/fragment.js';
import {
  drawWeight,
  EdgeList,
  generate,
  requireRange,
  requireVertexCount,
  type GeneratorOptions,
  type WeightRange,
} from './blocks.js';

export interface RmfOptions extends GeneratorOptions {
  /** A frame is a square grid with this many vertices a side (genrmf's `a`). */
  side: number;
  /** The number of frames (`b`). */
  frames: number;
  /** Of the arcs between frames (`c1` and `c2`). The default is 1 to 10,000. */
  capacities?: WeightRange;
}

export interface RmfNetwork {
  /** The attribute of an edge is its capacity, and that of a vertex is 1. */
  graph: Graph<number, number>;
  source: number;
  sink: number;
}

type Shape = Required<Omit<RmfOptions, keyof GeneratorOptions>>;

/**
 * The flow network of genrmf: a stack of square frames, each joined to the next by a random matching.
 * Arcs within a frame are too wide to be cut. Vertices are numbered from 1, the source, to the sink.
 * @example const { graph, source, sink } = rmfNetwork(ctx, { side: 32, frames: 64, seed: 1 });
 */
export function rmfNetwork(ctx: Dataflow, options: RmfOptions): RmfNetwork {
  const name = 'rmfNetwork';
  const { side, frames, capacities = { min: 1, max: 10_000 } } = options;
  const sink = requireInteger(`${name}(): side`, side, 1) ** 2 * requireInteger(`${name}(): frames`, frames, 1);
  requireVertexCount(name, requireInteger(`${name}(): the number of vertices`, sink, 2));
  requireRange(`${name}(): capacities`, capacities);
  const recipe = { name, shape: { side, frames, capacities }, blocks: frames, expectedEdges: 5 * sink, edgesOf };
  return { graph: generate(ctx, recipe, options), source: 1, sink };
}

function edgesOf(frame: number, { side, frames, capacities }: Shape, random: Random): EdgeBatch<number> {
  const area = side * side;
  const first = 1 + frame * area;
  const partners = consecutive(first + area, area);
  for (let cell = area - 1; cell > 0; cell--) {
    const other = random.below(cell + 1);
    [partners[cell], partners[other]] = [partners[other], partners[cell]];
  }

  const wide = capacities.max * area;
  const edges = new EdgeList(5 * area);
  for (let cell = 0; cell < area; cell++) {
    const vertex = first + cell;
    if (frame + 1 < frames) edges.add(vertex, partners[cell], drawWeight(capacities, random));
    if ((cell + 1) % side > 0) edges.add(vertex, vertex + 1, wide);
    if (cell % side > 0) edges.add(vertex, vertex - 1, wide);
    if (cell + side < area) edges.add(vertex, vertex + side, wide);
    if (cell >= side) edges.add(vertex, vertex - side, wide);
  }
  return edges.toBatch();
}
