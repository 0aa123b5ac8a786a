import { addAt, gatherShared } from '../../../arrays/gather.js';
import type { Superstep } from '../../../program/program.js';
import { WasmKernel } from '../../../program/wasm-kernel.js';
import { sharedArray } from '../../../wire/shared-memory.js';
import { Exchange } from '../../exchange/exchange.js';
import { mirrorRange, ownersOf } from '../../exchange/slots.js';
import type { Adjacency, Fragment } from '../../storage/fragment.js';
import { countLinks, countTriangles } from './intersect.js';
import { DEGREE_CLASSES, degreeClass, runsOf, type Run } from './ranking.js';
import { UpwardLists, type ListBundle, type RankedEdges } from './upward-lists.js';

export type Measure = 'triangles' | 'clustering' | 'directed clustering';

/** What a partition found for some vertices. Neighbours are counted only for clustering. */
interface Counts {
  closed: Float64Array;
  neighbours: Int32Array;
}

/** One partition of a triangle count. It finds the triangles whose lowest corner it owns. */
export class TriangleCounter {
  /** For each owned vertex, the triangles or links found so far, and its distinct neighbours. */
  found: Counts = { closed: new Float64Array(0), neighbours: new Int32Array(0) };
  /** Of each local vertex: first its degree, and then its rank. */
  private readonly rank: Int32Array;
  private firstRank: Int32Array = new Int32Array(0);
  private foreignEdges: RankedEdges[] = [];
  /** By partition, the vertices whose lists this one asked for, and those that it was asked for. */
  private readonly asked: Int32Array[] = [];
  private served: Int32Array[] = [];
  private readonly exchange: Exchange;

  constructor(
    readonly fragment: Fragment<unknown, unknown>,
    private readonly measure: Measure,
  ) {
    this.rank = degreesOf(fragment.adjacency);
    this.exchange = new Exchange(fragment.layout);
  }

  shareDegrees(step: Superstep): void {
    this.exchange.toOwners(step, this.rank, { copy: false });
  }

  /** Returns how many owned vertices are in each class. */
  classifyDegrees(step: Superstep): Int32Array {
    const { rank: degree } = this;
    const { owned } = this.fragment.layout;
    this.exchange.receive(step, degree, 'sum');
    const histogram = new Int32Array(DEGREE_CLASSES);
    for (let vertex = 0; vertex < owned; vertex++) histogram[degreeClass(degree[vertex])]++;
    return histogram;
  }

  rankVertices(step: Superstep, firstRank: Int32Array): void {
    const { rank } = this;
    const { owned, partition, partitions } = this.fragment.layout;
    const next = (this.firstRank = firstRank).slice();
    for (let vertex = 0; vertex < owned; vertex++) {
      rank[vertex] = next[degreeClass(rank[vertex]) * partitions + partition]++;
    }
    this.exchange.toMirrors(step, rank);
  }

  /** Sends each edge whose lower end is a mirror to that end's owner. */
  orient(step: Superstep): void {
    const { rank } = this;
    const { offsets, targets } = this.fragment.adjacency;
    const { layout } = this.fragment;
    const { owned, partitions } = layout;
    const ownerOf = ownersOf(layout);
    // Until its rank is received, a mirror has its number of edges here.
    const batches = Array.from({ length: partitions }, (_, owner) => {
      const edges = rank.subarray(...mirrorRange(layout, owner)).reduce((sum, degree) => sum + degree, 0);
      return sharedArray(Int32Array, 2 * edges);
    });
    this.exchange.receive(step, rank);

    const filled = new Int32Array(partitions);
    for (let edge = 0, source = 0; edge < targets.length; edge++) {
      const target = targets[edge];
      if (target < owned) continue;
      while (offsets[source + 1] <= edge) source++;
      if (rank[target] > rank[source]) continue;
      const owner = ownerOf[target];
      batches[owner][filled[owner]++] = rank[source];
      batches[owner][filled[owner]++] = rank[target];
    }
    batches.forEach((batch, to) => step.send(to, batch.subarray(0, filled[to]), { lend: true }));
  }

  /** Builds the lists of the owned vertices, and asks for the list of every foreign vertex in them. */
  request(step: Superstep<Int32Array>): void {
    this.foreignEdges = step.inbox.map(({ message }) => message);
    const { marks } = this.lists().columns;
    for (let owner = 0; owner < step.partitions; owner++) {
      this.asked[owner] = markedIn(owner === step.partition ? [] : runsOf(this.firstRank, owner), marks);
      step.send(owner, this.asked[owner]);
    }
  }

  serve(step: Superstep): void {
    this.served = step.inbox.map(({ message }) => message as Int32Array);
    this.served.forEach((vertices, to) => step.send(to, this.lists().bundle(vertices), { lend: true }));
  }

  count(step: Superstep): void {
    const { asked, measure } = this;
    const lists = this.lists();
    const runs = runsOf(this.firstRank, step.partition);
    for (const { from, message } of step.inbox) lists.add(asked[from], message as ListBundle);
    const closed = measure === 'directed clustering' ? countLinks(lists, runs) : countTriangles(lists, runs);
    const neighbours = measure === 'triangles' ? undefined : neighboursIn(lists, runs, measure);
    const countsOf = (ranks: Int32Array): Counts => ({
      closed: gatherShared(closed, ranks),
      neighbours: neighbours ? gatherShared(neighbours, ranks) : new Int32Array(0),
    });
    asked.forEach((ranks, owner) => step.send(owner, countsOf(ranks), { lend: true }));

    const ownRanks = this.rank.subarray(0, this.fragment.layout.owned);
    this.found = countsOf(ownRanks);
    const vertexOf = invert(ownRanks, lists.columns.marks);
    this.served = this.served.map(ranks => gatherShared(vertexOf, ranks));
    this.foreignEdges = [];
    WasmKernel.releaseResident(this);
  }

  addUp({ inbox }: Superstep<Counts>): void {
    const { closed, neighbours } = this.found;
    for (const { from, message } of inbox) {
      addAt(closed, this.served[from], message.closed);
      addAt(neighbours, this.served[from], message.neighbours);
    }
  }

  private lists(): UpwardLists {
    const { fragment, rank, foreignEdges, firstRank, measure } = this;
    const keepsWays = measure === 'directed clustering';
    return WasmKernel.resident(this, () => new UpwardLists(fragment, rank, foreignEdges, firstRank.at(-1)!, keepsWays));
  }
}

function degreesOf({ offsets, targets }: Adjacency): Int32Array {
  const degree = new Int32Array(offsets.length - 1);
  for (let vertex = 0; vertex < degree.length; vertex++) degree[vertex] = offsets[vertex + 1] - offsets[vertex];
  for (let edge = 0; edge < targets.length; edge++) degree[targets[edge]]++;
  return degree;
}

function markedIn(runs: Run[], marks: Int32Array): Int32Array {
  const marked: number[] = [];
  for (const { first, end } of runs) for (let rank = first; rank < end; rank++) if (marks[rank] > 0) marked.push(rank);
  return new Int32Array(marked);
}

/** By rank, how many neighbours the partition's own lists give each vertex. */
function neighboursIn(lists: UpwardLists, runs: Run[], measure: Measure): Int32Array {
  const { start, end, entries } = lists.columns;
  const wayBits = measure === 'directed clustering' ? 2 : 0;
  const neighbours = new Int32Array(lists.vertices);
  for (let entry = 0; entry < lists.size; entry++) neighbours[entries[entry] >> wayBits]++;
  for (const run of runs)
    for (let rank = run.first; rank < run.end; rank++) neighbours[rank] += end[rank] - start[rank];
  return neighbours;
}

function invert(ranks: Int32Array, into: Int32Array): Int32Array {
  for (let vertex = 0; vertex < ranks.length; vertex++) into[ranks[vertex]] = vertex;
  return into;
}
