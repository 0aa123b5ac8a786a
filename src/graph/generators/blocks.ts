// A generated graph is cut into blocks that are seeded one by one, so it is the same for any number of partitions.
import { InputError, requireInteger } from '../../errors.js';
import type { Batches, TaskContext } from '../../program/operation.js';
import { Random } from '../../random.js';
import type { Dataflow } from '../../rdd/dataflow.js';
import { sliceStart } from '../../rdd/operators/narrow.js';
import type { RDD } from '../../rdd/rdd.js';
import { sharedArray } from '../../wire/shared-memory.js';
import { Graph } from '../graph.js';
import { constantColumn, numberColumn, type Column } from '../storage/column.js';
import type { EdgeBatch, VertexBatch } from '../storage/fragment.js';

/** Whole numbers from `min` to `max`, both included and all equally likely. */
export interface WeightRange {
  min: number;
  max: number;
}

export interface GeneratorOptions {
  /** The same seed gives the same graph. The default is 0. */
  seed?: number;
  /** By default one for each million edges, up to the number of compute threads. */
  partitions?: number;
}

export interface WeightOptions extends GeneratorOptions {
  /** By default every edge weighs 1. */
  weights?: WeightRange;
}

/** A generator's own options, with their defaults filled in. */
export type ShapeOf<Options> = Required<Omit<Options, keyof WeightOptions>> & Pick<WeightOptions, 'weights'>;

/** About how many edges a block should have. */
export const BLOCK_EDGES = 1 << 16;
const EDGES_PER_PARTITION = 1 << 20;
const MOST_VERTICES = 2 ** 31 - 1;

export interface GraphModel<Shape> {
  name: string;
  shape: Shape;
  blocks: number;
  expectedEdges: number;
  edgesOf(block: number, shape: Shape, random: Random): EdgeBatch<number>;
  /** Without it, the vertices are the ends of the edges. */
  verticesOf?(block: number, shape: Shape, random: Random): VertexBatch<number>;
}

interface BlockPlan<Shape, Batch> {
  make(block: number, shape: Shape, random: Random): Batch;
  shape: Shape;
  blocks: number;
  seed: number;
}

function* makeBlocks<Shape, Batch>(_: [], plan: BlockPlan<Shape, Batch>, task: TaskContext): Batches<Batch> {
  const { make, shape, blocks, seed } = plan;
  const end = sliceStart(blocks, task.partition + 1, task.partitions);
  for (let block = sliceStart(blocks, task.partition, task.partitions); block < end; block++) {
    yield [make(block, shape, new Random(seed, block))];
  }
}

export function generate<Shape extends ShapeOf<unknown>>(
  ctx: Dataflow,
  model: GraphModel<Shape>,
  options: GeneratorOptions,
): Graph<number, number> {
  const { name, shape, blocks, expectedEdges, edgesOf, verticesOf } = model;
  requireRange(`${name}(): weights`, shape.weights);
  const seed = requireInteger(`${name}(): seed`, options.seed ?? 0, 0);
  const { partitions = Math.min(ctx.parallelism, Math.ceil((expectedEdges + 1) / EDGES_PER_PARTITION)) } = options;
  const batches = <Batch>(make: BlockPlan<Shape, Batch>['make']): RDD<Batch> =>
    ctx.derive({
      name,
      inputs: [],
      partitions,
      operation: makeBlocks<Shape, Batch>,
      args: { make, shape, blocks, seed },
    });
  return Graph.fromBatches({ edges: batches(edgesOf), vertices: verticesOf && batches(verticesOf), defaultAttr: 1 });
}

export function requireVertexCount(name: string, count: number): number {
  if (count <= MOST_VERTICES) return count;
  throw new InputError(`${name}(): ${count} vertices are too many; the most is ${MOST_VERTICES}`);
}

export function requireRange(what: string, range: WeightRange | undefined): void {
  if (!range) return;
  requireInteger(`${what}: min`, range.min, 0);
  requireInteger(`${what}: max`, range.max, range.min);
}

export function drawWeight({ min, max }: WeightRange, random: Random): number {
  return min + random.below(max - min + 1);
}

/** Without a range, every weight is 1. */
export function drawWeights(count: number, range: WeightRange | undefined, random: Random): Column<number> {
  if (!range) return constantColumn(1, count);
  const weights = sharedArray(Float64Array, count);
  for (let edge = 0; edge < count; edge++) weights[edge] = drawWeight(range, random);
  return numberColumn(weights);
}

/** Collects a block's edges, of which there are at most `capacity`. */
export class EdgeList {
  private readonly src: Int32Array;
  private readonly dst: Int32Array;
  private readonly weights: Float64Array;
  private count = 0;

  constructor(capacity: number) {
    this.src = sharedArray(Int32Array, capacity);
    this.dst = sharedArray(Int32Array, capacity);
    this.weights = sharedArray(Float64Array, capacity);
  }

  add(src: number, dst: number, weight: number): void {
    this.src[this.count] = src;
    this.dst[this.count] = dst;
    this.weights[this.count++] = weight;
  }

  toBatch(): EdgeBatch<number> {
    const { count } = this;
    const weights = this.weights.subarray(0, count);
    const attr = weights.every(weight => weight === 1) ? constantColumn(1, count) : numberColumn(weights);
    return { src: this.src.subarray(0, count), dst: this.dst.subarray(0, count), attr };
  }
}
