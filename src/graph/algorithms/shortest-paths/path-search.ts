// Shortest paths by delta-stepping, after Meyer and Sanders, "Δ-stepping: a parallelizable shortest path algorithm" (2003).
//
//   distance(v) = min(distance(u) + weight(u, v) for each edge u -> v), and 0 at a source
//
// Vertices whose distance has fallen wait in buckets of width Δ, and the nearest bucket relaxes its edges first.
import type { Superstep } from '../../../program/program.js';
import { WasmKernel } from '../../../program/wasm-kernel.js';
import { sharedArray } from '../../../wire/shared-memory.js';
import { Exchange } from '../../exchange/exchange.js';
import type { Fragment } from '../../storage/fragment.js';
import type { VertexId } from '../../storage/ids.js';
import { keepMemory, takeMemory, type MemoryKey } from '../kept-memory.js';
import { locateSources } from '../sources.js';
import { BucketQueue } from './bucket-queue.js';
import { PathMemory, VERTICES_PER_BATCH } from './path-memory.js';
import { leastAt, type Allowance, type Search, type SearchReport, type SeedReport } from './search.js';

/** One partition of a delta-stepping search. */
export class PathSearch implements Search {
  /** Views of the memory, so that a snapshot has their contents. */
  private distance: Float64Array = new Float64Array(0);
  private hasFallen: Uint8Array = new Uint8Array(0);
  /** What is left of the bucket that was taken last, and that bucket's distance. */
  private bucket: Int32Array = new Int32Array(0);
  private bucketDistance = Infinity;
  private readonly queue: BucketQueue;
  private readonly exchange: Exchange;

  constructor(readonly fragment: Fragment<unknown, unknown>) {
    this.exchange = new Exchange(fragment.layout);
    this.queue = new BucketQueue(this.memory().bucketWidth);
  }

  seed(_: Superstep, sources: VertexId[]): SeedReport {
    const { ids, owned } = this.fragment.layout;
    const located = locateSources(this.fragment, sources);
    const here = Int32Array.from(located).filter(vertex => vertex >= 0);
    const { distance } = this.memory();
    for (const vertex of here) distance[vertex] = 0;
    this.admit(here);
    return { located, width: this.queue.width, mirrors: ids.length - owned };
  }

  advance(step: Superstep, { horizon, budget }: Allowance): SearchReport {
    const memory = this.memory();
    const { distance, exchange, queue } = this;
    this.admit(exchange.receiveLeast(step, distance));

    memory.work = 0;
    while (memory.work < budget && this.nearest <= horizon) {
      queue.pushAll(memory.relax(this.nextBatch()), distance);
    }
    const mirrors = memory.takeMirrors();
    exchange.toOwners(step, distance, { only: mirrors });
    return { waiting: this.nearest, sent: leastAt(distance, mirrors), work: memory.work };
  }

  finish(): Float64Array {
    const memory = this.memory();
    const distances = sharedArray(Float64Array, this.fragment.layout.owned);
    distances.set(memory.distance.subarray(0, distances.length));
    keepMemory(this.key, memory);
    return distances;
  }

  private get key(): MemoryKey {
    return [this.fragment.adjacency, this.fragment.edges];
  }

  private memory(): PathMemory {
    return WasmKernel.resident(this, () => {
      const memory = takeMemory<PathMemory>(this.key) ?? new PathMemory(this.fragment);
      memory.distance.fill(Infinity).set(this.distance);
      memory.hasFallen.fill(0).set(this.hasFallen);
      ({ distance: this.distance, hasFallen: this.hasFallen } = memory);
      return memory;
    });
  }

  private get nearest(): number {
    return Math.min(this.queue.nearest, this.bucket.length > 0 ? this.bucketDistance : Infinity);
  }

  /** Queues vertices whose distance was lowered from outside, and so may lie behind the search. */
  private admit(vertices: Int32Array): void {
    const { queue, distance, hasFallen } = this;
    for (let index = 0; index < vertices.length; index++) hasFallen[vertices[index]] = 1;
    queue.reach(leastAt(distance, vertices), distance);
    queue.pushAll(vertices, distance);
  }

  private nextBatch(): Int32Array {
    if (this.bucket.length === 0) {
      this.bucketDistance = this.queue.nearest;
      this.bucket = this.queue.take();
    }
    const batch = this.bucket.subarray(0, VERTICES_PER_BATCH);
    this.bucket = this.bucket.subarray(batch.length);
    return batch;
  }
}
