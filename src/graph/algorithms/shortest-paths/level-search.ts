// Breadth-first search that switches direction, after Beamer, Asanović and Patterson, "Direction-optimizing
// breadth-first search" (2012).
//
//   depth(v) = min(depth(u) + 1 for each edge u -> v), and 0 at a source
//
// A small frontier follows its edges, top-down. When it has a good share of all edges, it is cheaper for each vertex
// that is not reached yet to look for one edge from it, bottom-up. Both reach the same vertices, so each partition
// chooses for itself, and nothing that it reports depends on the choice.
import type { Superstep } from '../../../program/program.js';
import { WasmKernel } from '../../../program/wasm-kernel.js';
import { sharedArray } from '../../../wire/shared-memory.js';
import { Exchange } from '../../exchange/exchange.js';
import type { Fragment } from '../../storage/fragment.js';
import type { VertexId } from '../../storage/ids.js';
import { keepMemory, takeMemory } from '../kept-memory.js';
import { locateSources } from '../sources.js';
import { BucketQueue } from './bucket-queue.js';
import { LevelMemory, UNREACHED } from './level-memory.js';
import { leastAt, type Allowance, type Search, type SearchReport, type SeedReport } from './search.js';

/** Bottom-up pays once the frontier has one in so many of the edges that have not been followed. */
const BOTTOM_UP_RATIO = 15;

/** One partition of a breadth-first search. It may run ahead, and goes back when another finds a shorter way in. */
export class LevelSearch implements Search {
  /** Views of the memory between steps, so that a snapshot has their contents. */
  private depth: Int32Array = new Int32Array(0);
  private frontier: Int32Array = new Int32Array(0);
  /** The depth of the frontier. */
  private level = 0;
  /** Owned vertices that wait for their level, and a 1 for each. */
  private readonly queue = new BucketQueue(1);
  private readonly isWaiting: Uint8Array;
  private followedEdges = 0;
  /** Transposing costs more than one search saves, so it is left to the second search of a graph. */
  private isRepeated = false;
  private readonly exchange: Exchange;

  constructor(readonly fragment: Fragment<unknown, unknown>) {
    this.isWaiting = new Uint8Array(fragment.layout.owned);
    this.exchange = new Exchange(fragment.layout);
  }

  seed(_: Superstep, sources: VertexId[]): SeedReport {
    const { ids, owned } = this.fragment.layout;
    const located = locateSources(this.fragment, sources);
    this.memory();
    for (const vertex of located) if (vertex >= 0) this.enqueue(vertex, 0);
    return { located, width: 1, mirrors: ids.length - owned };
  }

  advance(step: Superstep, { horizon, budget }: Allowance): SearchReport {
    const memory = this.memory();
    const { depth, exchange } = this;
    const fallen = exchange.receiveLeast(step, depth);
    this.queue.reach(leastAt(depth, fallen), depth);
    for (let index = 0; index < fallen.length; index++) this.enqueue(fallen[index], depth[fallen[index]]);

    let work = 0;
    while (work < budget && this.nearest(memory) <= horizon) {
      this.gatherFrontier(memory);
      work += this.expand(memory);
    }
    this.frontier = memory.frontier.subarray(0, memory.frontierSize);
    const mirrors = memory.takeMirrors();
    exchange.toOwners(step, depth, { only: mirrors });
    return { waiting: this.nearest(memory), sent: leastAt(depth, mirrors), work };
  }

  finish(): Float64Array {
    const memory = this.memory();
    const distances = asDistances(memory.depth, this.fragment.layout.owned);
    keepMemory([this.fragment.adjacency, LevelMemory], memory);
    return distances;
  }

  private memory(): LevelMemory {
    return WasmKernel.resident(this, () => {
      const kept = takeMemory<LevelMemory>([this.fragment.adjacency, LevelMemory]);
      const memory = kept ?? new LevelMemory(this.fragment);
      this.isRepeated = kept !== undefined;
      memory.depth.fill(UNREACHED).set(this.depth);
      memory.frontier.set(this.frontier);
      memory.frontierSize = this.frontier.length;
      this.depth = memory.depth;
      return memory;
    });
  }

  private nearest({ frontierSize }: LevelMemory): number {
    return Math.min(this.queue.nearest, frontierSize > 0 ? this.level : Infinity);
  }

  private enqueue(vertex: number, depth: number): void {
    this.depth[vertex] = depth;
    this.isWaiting[vertex] = 1;
    this.queue.push(vertex, depth);
  }

  /** Makes the frontier all the vertices of the least depth that have yet to be expanded. */
  private gatherFrontier(memory: LevelMemory): void {
    const { queue, depth, isWaiting } = this;
    const { frontier } = memory;
    const level = this.nearest(memory);
    if (level < this.level) {
      while (memory.frontierSize > 0) {
        const vertex = frontier[--memory.frontierSize];
        if (depth[vertex] === this.level) this.enqueue(vertex, this.level);
      }
    }
    this.level = level;
    if (queue.nearest > level) return;
    const waiting = queue.take();
    for (let index = 0; index < waiting.length; index++) {
      const vertex = waiting[index];
      if (depth[vertex] !== level || !isWaiting[vertex]) continue;
      isWaiting[vertex] = 0;
      frontier[memory.frontierSize++] = vertex;
    }
  }

  /** Goes one level on, and returns the number of vertices and edges in the level that it left. */
  private expand(memory: LevelMemory): number {
    const edges = memory.countFrontierEdges();
    const work = memory.frontierSize + edges;
    const edgesLeft = this.fragment.adjacency.targets.length - this.followedEdges;
    const isLarge = edges > this.depth.length && edges * BOTTOM_UP_RATIO > edgesLeft;
    this.level++;
    if (isLarge && this.isRepeated) memory.expandBottomUp(this.level);
    else memory.expandTopDown(this.level);
    this.followedEdges += edges;
    return work;
  }
}

function asDistances(depth: Int32Array, count: number): Float64Array {
  const distances = sharedArray(Float64Array, count);
  for (let vertex = 0; vertex < count; vertex++) {
    distances[vertex] = depth[vertex] === UNREACHED ? Infinity : depth[vertex];
  }
  return distances;
}
