import { inspect } from 'node:util';
import { InputError } from '../../../errors.js';
import type { Superstep } from '../../../program/program.js';
import { WasmKernel } from '../../../program/wasm-kernel.js';
import { sharedArray } from '../../../wire/shared-memory.js';
import { Exchange } from '../../exchange/exchange.js';
import { columnReader, numbersOf } from '../../storage/column.js';
import type { Fragment } from '../../storage/fragment.js';
import { lowerBound, type VertexId } from '../../storage/ids.js';
import { locateSources } from '../sources.js';
import { BucketQueue } from './bucket-queue.js';
import { PathMemory, VERTICES_PER_BATCH } from './path-memory.js';

export interface SearchReport {
  /** The least distance that is waiting here or has just been sent. */
  nearest: number;
  /** The vertices and edges that the step looked at. */
  work: number;
}

const SAMPLES = 255;
/** A bucket of more vertices than this is worth sorting, so that their edges are read in the order of memory. */
const LARGE_BUCKET = 4096;

/** One partition of a delta-stepping search. Distances only fall, so working with stale ones is merely wasteful. */
export class PathSearch {
  /** A view of the memory, so that a snapshot has its contents. */
  private distance: Float64Array = new Float64Array(0);
  /** Undefined if every edge counts 1. */
  private readonly weights: Float64Array | undefined;
  /** 1 for a vertex whose distance has fallen since its edges were relaxed, or a mirror's since its owner was told. */
  private readonly hasFallen: Uint8Array;
  private readonly fallenMirrors: Int32Array;
  private fallenCount = 0;
  /** What is left of the bucket that was taken last, and that bucket's distance. */
  private bucket: Int32Array = new Int32Array(0);
  private bucketDistance = Infinity;
  private readonly queue: BucketQueue;
  private readonly exchange: Exchange;

  constructor(
    readonly fragment: Fragment<unknown, unknown>,
    isWeighted: boolean,
  ) {
    const { layout, edges } = fragment;
    const isUnit = !isWeighted || (edges.kind === 'constant' && edges.value === 1);
    this.weights = isUnit ? undefined : numbersOf(edges);
    if (this.weights) requireWeights(fragment, this.weights);
    this.exchange = new Exchange(layout);
    this.hasFallen = new Uint8Array(layout.ids.length);
    this.fallenMirrors = new Int32Array(layout.ids.length - layout.owned);
    this.queue = new BucketQueue(this.weights ? bucketWidth(this.weights, layout.owned) : 1);
  }

  seed(_: Superstep, sources: VertexId[]): { located: number[]; width: number; mirrors: number } {
    const located = locateSources(this.fragment, sources);
    this.memory();
    for (const vertex of located) if (vertex >= 0) this.lower(vertex, 0);
    return { located, width: this.queue.width, mirrors: this.fallenMirrors.length };
  }

  /** Relaxes the edges of all vertices up to the distance `horizon`, or until its work has passed `budget`. */
  advance(step: Superstep, { horizon, budget }: { horizon: number; budget: number }): SearchReport {
    const memory = this.memory();
    this.exchange.receive(step, this.distance, (current, arrived, vertex) => {
      if (arrived >= current) return current;
      this.queue.reach(arrived, this.distance);
      this.lower(vertex, arrived);
      return arrived;
    });
    let work = 0;
    while (work < budget && this.nearest <= horizon && this.nearest < Infinity) {
      if (this.bucket.length === 0) this.takeBucket();
      work += this.relaxSome(memory);
    }
    return { nearest: Math.min(this.nearest, this.sendToOwners(step)), work };
  }

  /** The distances of the owned vertices. It ends the search. */
  finish(): Float64Array {
    const distances = sharedArray(Float64Array, this.fragment.layout.owned);
    distances.set(this.distance.subarray(0, distances.length));
    WasmKernel.releaseResident(this);
    return distances;
  }

  private memory(): PathMemory {
    return WasmKernel.resident(this, () => {
      const memory = new PathMemory(this.fragment.adjacency, this.weights);
      memory.distance.set(this.distance);
      this.distance = memory.distance;
      return memory;
    });
  }

  private get nearest(): number {
    return Math.min(this.queue.nearest, this.bucket.length > 0 ? this.bucketDistance : Infinity);
  }

  private takeBucket(): void {
    const { hasFallen } = this;
    this.bucketDistance = this.queue.nearest;
    const vertices = this.queue.take();
    let count = 0;
    for (let index = 0; index < vertices.length; index++) {
      const vertex = vertices[index];
      vertices[count] = vertex;
      count += hasFallen[vertex];
      hasFallen[vertex] = 0;
    }
    this.bucket = vertices.subarray(0, count);
    if (count > LARGE_BUCKET) this.bucket.sort();
  }

  private relaxSome(memory: PathMemory): number {
    const { distance, bucket } = this;
    const { offsets } = this.fragment.adjacency;
    const some = bucket.subarray(0, VERTICES_PER_BATCH);
    const fallen = memory.relax(some);
    for (let index = 0; index < fallen.length; index++) this.lower(fallen[index], distance[fallen[index]]);
    this.bucket = bucket.subarray(some.length);
    let work = some.length;
    for (let index = 0; index < some.length; index++) work += offsets[some[index] + 1] - offsets[some[index]];
    return work;
  }

  private lower(vertex: number, distance: number): void {
    this.distance[vertex] = distance;
    if (vertex < this.fragment.layout.owned) this.queue.push(vertex, distance);
    else if (!this.hasFallen[vertex]) this.fallenMirrors[this.fallenCount++] = vertex;
    this.hasFallen[vertex] = 1;
  }

  /** Returns the least distance that it sent. */
  private sendToOwners(step: Superstep): number {
    const mirrors = this.fallenMirrors.subarray(0, this.fallenCount);
    this.exchange.toOwners(step, this.distance, { only: mirrors });
    let nearest = Infinity;
    for (let index = 0; index < mirrors.length; index++) {
      this.hasFallen[mirrors[index]] = 0;
      nearest = Math.min(nearest, this.distance[mirrors[index]]);
    }
    this.fallenCount = 0;
    return nearest;
  }
}

function requireWeights({ layout, adjacency, edges }: Fragment<unknown, unknown>, weights: Float64Array): void {
  let edge = 0;
  while (edge < weights.length && weights[edge] >= 0) edge++;
  if (edge === weights.length) return;
  const ends = `from ${layout.ids[lowerBound(adjacency.offsets, edge + 1) - 1]} to ${layout.ids[adjacency.targets[edge]]}`;
  const weight = inspect(columnReader(edges)(edge));
  throw new InputError(`the edge ${ends} weighs ${weight}, but a shortest path needs numbers of at least 0`);
}

/** A typical weight over the mean degree, so that a vertex has about one edge that stays within its bucket. */
function bucketWidth(weights: Float64Array, vertices: number): number {
  const sample = Float64Array.from(
    { length: SAMPLES },
    (_, index) => weights[Math.floor((index * weights.length) / SAMPLES)],
  );
  const usable = sample.filter(weight => weight > 0 && weight < Infinity).sort();
  return usable[usable.length >> 1] / Math.max(1, weights.length / vertices) || 1;
}
