import { inspect } from 'node:util';
import { InputError } from '../../errors.js';
import type { Superstep } from '../../fleet/operation.js';
import { shipByReference } from '../../wire/references.js';
import { sharedArray } from '../../wire/shared-memory.js';
import { columnReader, numbersOf } from '../column.js';
import { groupRows, ownerOf, type Fragment } from '../fragment.js';
import { lowerBound, type VertexId } from '../ids.js';
import { BucketQueue } from './bucket-queue.js';
import { locateSources } from './sources.js';

/** Shorter distances for some of the receiver's vertices. */
interface Offers {
  slots: Int32Array;
  distances: Float64Array;
}

export interface SearchReport {
  /** The least distance that is waiting here or has just been sent. */
  nearest: number;
  /** The vertices and edges that the step looked at. */
  work: number;
}

const SAMPLES = 255;
const UNBOUNDED = 255;
/** The memory of so many vertices is asked for at once, and is still at hand when their turn comes. */
const VERTICES_AT_A_TIME = 64;
/** A bucket of more vertices than this is worth sorting, so that their edges are read in the order of memory. */
const LARGE_BUCKET = 4096;

/** One partition of a delta-stepping search. Distances only fall, so working with stale ones is merely wasteful. */
export class PathSearch {
  readonly distance: Float64Array;
  /** Undefined if every edge counts 1. */
  private readonly weights: Float64Array | undefined;
  /** 1 for a vertex whose distance has fallen since its edges were relaxed, or a mirror's since its owner was told. */
  private readonly hasFallen: Uint8Array;
  /**
   * A vertex's distance is at most `bounds[rough[vertex]]`. A byte a vertex stays in the processor's cache, and where
   * edges lead all over a graph, its paths are short enough for a byte to turn most offers away.
   */
  private readonly rough: Uint8Array;
  private readonly bounds: Float64Array;
  private readonly fallenMirrors: Int32Array;
  private fallenCount = 0;
  /** What is left of the bucket that was taken last, and that bucket's distance. */
  private bucket: Int32Array = new Int32Array(0);
  private bucketDistance = Infinity;
  /** Nobody needs this. Writing it keeps the compiler from dropping the reads that fetch memory ahead. */
  touched = 0;
  private readonly queue: BucketQueue;

  constructor(
    readonly fragment: Fragment<unknown, unknown>,
    isWeighted: boolean,
  ) {
    const { layout, edges } = fragment;
    const isUnit = !isWeighted || (edges.kind === 'constant' && edges.value === 1);
    this.weights = isUnit ? undefined : numbersOf(edges);
    if (this.weights) requireWeights(fragment, this.weights);
    this.distance = sharedArray(Float64Array, layout.ids.length).fill(Infinity);
    this.hasFallen = new Uint8Array(layout.ids.length);
    this.fallenMirrors = new Int32Array(layout.ids.length - layout.owned);
    this.queue = new BucketQueue(this.weights ? bucketWidth(this.weights, layout.owned) : 1);
    this.rough = new Uint8Array(layout.ids.length).fill(UNBOUNDED);
    this.bounds = new Float64Array(UNBOUNDED + 1).map((_, level) => level * this.queue.width).fill(Infinity, UNBOUNDED);
  }

  seed(_: Superstep, sources: VertexId[]): { located: number[]; width: number; mirrors: number } {
    const located = locateSources(this.fragment, sources);
    for (const vertex of located) if (vertex >= 0) this.lower(vertex, 0);
    return { located, width: this.queue.width, mirrors: this.fallenMirrors.length };
  }

  /** Relaxes the edges of all vertices up to the distance `horizon`, or until its work has passed `budget`. */
  advance(step: Superstep<Offers>, { horizon, budget }: { horizon: number; budget: number }): SearchReport {
    for (const { from, message } of step.inbox) this.receive(this.fragment.layout.exports[from], message);
    let work = 0;
    while (work < budget && this.nearest <= horizon && this.nearest < Infinity) {
      if (this.bucket.length === 0) this.takeBucket();
      work += this.relaxSome();
    }
    return { nearest: Math.min(this.nearest, this.tellOwners(step)), work };
  }

  private get nearest(): number {
    return Math.min(this.queue.nearest, this.bucket.length > 0 ? this.bucketDistance : Infinity);
  }

  private receive(vertices: Int32Array, { slots, distances }: Offers): void {
    const { queue, distance } = this;
    for (let index = 0; index < slots.length; index++) {
      if (distances[index] >= distance[vertices[slots[index]]]) continue;
      queue.reach(distances[index], distance);
      this.lower(vertices[slots[index]], distances[index]);
    }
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

  private relaxSome(): number {
    const { distance, weights, bucket, rough, bounds } = this;
    const { offsets, targets } = this.fragment.adjacency;
    const count = Math.min(bucket.length, VERTICES_AT_A_TIME);
    this.fetchAhead(count);
    let work = count;
    for (let index = 0; index < count; index++) {
      const vertex = bucket[index];
      const reached = distance[vertex];
      const end = offsets[vertex + 1];
      work += end - offsets[vertex];
      for (let edge = offsets[vertex]; edge < end; edge++) {
        const offer = reached + (weights === undefined ? 1 : weights[edge]);
        const target = targets[edge];
        if (offer < bounds[rough[target]] && offer < distance[target]) this.lower(target, offer);
      }
    }
    this.bucket = bucket.subarray(count);
    return work;
  }

  /** A search spends most of its time waiting for the first edge of each vertex. In a loop this short, the waits overlap. */
  private fetchAhead(count: number): void {
    const { distance, weights, bucket } = this;
    const { offsets, targets } = this.fragment.adjacency;
    let touched = 0;
    for (let index = 0; index < count; index++) {
      const first = offsets[bucket[index]];
      const last = offsets[bucket[index] + 1] - 1;
      if (last < first) continue;
      touched += distance[bucket[index]] + targets[first] + targets[last];
      if (weights !== undefined) touched += weights[first] + weights[last];
    }
    this.touched = touched;
  }

  private lower(vertex: number, distance: number): void {
    this.distance[vertex] = distance;
    const level = Math.ceil(distance / this.queue.width);
    if (level < UNBOUNDED && this.bounds[level] >= distance) this.rough[vertex] = level;
    if (vertex < this.fragment.layout.owned) this.queue.push(vertex, distance);
    else if (!this.hasFallen[vertex]) this.fallenMirrors[this.fallenCount++] = vertex;
    this.hasFallen[vertex] = 1;
  }

  /** Returns the least distance that it sent. */
  private tellOwners(step: Superstep<Offers>): number {
    const { layout } = this.fragment;
    const mirrors = this.fallenMirrors.subarray(0, this.fallenCount);
    const owners = new Int32Array(mirrors.length);
    for (let index = 0; index < mirrors.length; index++) owners[index] = ownerOf(layout, mirrors[index]);
    let nearest = Infinity;
    groupRows(owners, layout.partitions).forEach((slots, owner) => {
      const distances = new Float64Array(slots.length);
      for (let index = 0; index < slots.length; index++) {
        const mirror = mirrors[slots[index]];
        this.hasFallen[mirror] = 0;
        slots[index] = mirror - layout.mirrorStart[owner];
        distances[index] = this.distance[mirror];
        nearest = Math.min(nearest, distances[index]);
      }
      if (slots.length > 0) step.send(owner, { slots, distances });
    });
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

shipByReference(import.meta.url, { PathSearch });
