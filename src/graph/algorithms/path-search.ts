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

/** One partition of a delta-stepping search. Distances only fall, so working with stale ones is merely wasteful. */
export class PathSearch {
  readonly distance: Float64Array;
  /** Undefined if every edge counts 1. */
  private readonly weights: Float64Array | undefined;
  /** 1 for a vertex whose distance has fallen since its edges were relaxed, or a mirror's since its owner was told. */
  private readonly hasFallen: Uint8Array;
  private readonly fallenMirrors: Int32Array;
  private fallenCount = 0;
  private improved = new Int32Array(0);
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
  }

  seed(_: Superstep, sources: VertexId[]): { located: number[]; width: number } {
    const located = locateSources(this.fragment, sources);
    for (const vertex of located) if (vertex >= 0) this.lower(vertex, 0);
    return { located, width: this.queue.width };
  }

  /** Relaxes the edges of all vertices up to the distance `horizon`, or until its work has passed `budget`. */
  advance(step: Superstep<Offers>, { horizon, budget }: { horizon: number; budget: number }): SearchReport {
    const { queue, distance } = this;
    for (const { from, message } of step.inbox) {
      const { slots, distances } = message;
      const vertices = this.fragment.layout.exports[from];
      for (let index = 0; index < slots.length; index++) {
        if (distances[index] >= distance[vertices[slots[index]]]) continue;
        queue.reach(distances[index], distance);
        this.lower(vertices[slots[index]], distances[index]);
      }
    }
    let work = 0;
    while (work < budget && queue.nearest <= horizon && queue.nearest < Infinity) work += this.relax(queue.take());
    return { nearest: Math.min(queue.nearest, this.tellOwners(step)), work };
  }

  /** In three passes, since a loop without calls lets the processor wait for many vertices' memory at once. */
  private relax(vertices: Int32Array): number {
    const { distance, hasFallen, weights } = this;
    const { offsets, targets } = this.fragment.adjacency;
    let count = 0;
    let edges = 0;
    for (let index = 0; index < vertices.length; index++) {
      const vertex = vertices[index];
      if (!hasFallen[vertex]) continue;
      hasFallen[vertex] = 0;
      vertices[count++] = vertex;
      edges += offsets[vertex + 1] - offsets[vertex];
    }

    if (this.improved.length < edges) this.improved = new Int32Array(2 * edges);
    const { improved } = this;
    let found = 0;
    for (let index = 0; index < count; index++) {
      const vertex = vertices[index];
      const reached = distance[vertex];
      for (let edge = offsets[vertex], end = offsets[vertex + 1]; edge < end; edge++) {
        const target = targets[edge];
        const offer = reached + (weights === undefined ? 1 : weights[edge]);
        if (offer >= distance[target]) continue;
        distance[target] = offer;
        improved[found++] = target;
      }
    }

    for (let index = 0; index < found; index++) this.lower(improved[index], distance[improved[index]]);
    return vertices.length + edges;
  }

  private lower(vertex: number, distance: number): void {
    this.distance[vertex] = distance;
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
