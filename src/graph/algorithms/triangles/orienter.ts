import { gatherShared } from '../../../arrays/gather.js';
import type { Superstep } from '../../../program/program.js';
import { WasmKernel } from '../../../program/wasm-kernel.js';
import { sharedArray } from '../../../wire/shared-memory.js';
import { Exchange } from '../../exchange/exchange.js';
import { mirrorRange, ownersOf } from '../../exchange/slots.js';
import type { Adjacency } from '../../storage/fragment.js';
import type { OrientedPartition } from './oriented-partition.js';
import { DEGREE_CLASSES, degreeClass, runsOf, type Run } from './ranking.js';
import { UpwardLists, type ListBundle, type RankedEdges, type Structure } from './upward-lists.js';

/** One partition, while the edges are turned towards their ends of higher rank. */
export class Orienter {
  oriented: OrientedPartition | undefined;
  /** Of each local vertex: first its degree, and then its rank. */
  private readonly rank: Int32Array;
  private firstRank: Int32Array = new Int32Array(0);
  private foreignEdges: RankedEdges[] = [];
  /** By partition, the vertices whose lists this one asked for, and those that it was asked for. */
  private readonly asked: Int32Array[] = [];
  private served: Int32Array[] = [];
  private readonly exchange: Exchange;

  constructor(
    private readonly structure: Structure,
    private readonly keepsWays: boolean,
  ) {
    this.rank = degreesOf(structure.adjacency);
    this.exchange = new Exchange(structure.layout);
  }

  shareDegrees(step: Superstep): void {
    this.exchange.toOwners(step, this.rank, { copy: false });
  }

  /** Returns how many owned vertices are in each class. */
  classifyDegrees(step: Superstep): Int32Array {
    const { rank: degree } = this;
    const { owned } = this.structure.layout;
    this.exchange.receive(step, degree, 'sum');
    const histogram = new Int32Array(DEGREE_CLASSES);
    for (let vertex = 0; vertex < owned; vertex++) histogram[degreeClass(degree[vertex])]++;
    return histogram;
  }

  rankVertices(step: Superstep, firstRank: Int32Array): void {
    const { rank } = this;
    const { owned, partition, partitions } = this.structure.layout;
    const next = (this.firstRank = firstRank).slice();
    for (let vertex = 0; vertex < owned; vertex++) {
      rank[vertex] = next[degreeClass(rank[vertex]) * partitions + partition]++;
    }
    this.exchange.toMirrors(step, rank);
  }

  /** Sends each edge whose lower end is a mirror to that end's owner. */
  orient(step: Superstep): void {
    const { rank } = this;
    const { offsets, targets } = this.structure.adjacency;
    const { layout } = this.structure;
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

  /** Takes in the foreign lists, and leaves out all the ranks that are neither owned nor were asked for. */
  assemble(step: Superstep): void {
    const { asked, served } = this;
    const lists = this.lists();
    for (const { from, message } of step.inbox) lists.add(asked[from], message as ListBundle);
    const runs = runsOf(this.firstRank, step.partition);
    const { rowOfRank, offsets, entries } = lists.compact(runs);
    const ownRanks = this.rank.subarray(0, this.structure.layout.owned);
    const vertexOfRank = invert(ownRanks, lists.columns.end);
    this.oriented = {
      offsets,
      entries,
      runs: runs.map(({ first, end }) => ({ first: rowOfRank[first], end: rowOfRank[end - 1] + 1 })),
      rowOfVertex: gatherShared(rowOfRank, ownRanks),
      borrowedRows: asked.map(ranks => gatherShared(rowOfRank, ranks)),
      lentVertices: served.map(ranks => gatherShared(vertexOfRank, ranks)),
    };
    this.foreignEdges = [];
    WasmKernel.releaseResident(this);
  }

  private lists(): UpwardLists {
    const { structure, rank, foreignEdges, firstRank, keepsWays } = this;
    const build = (): UpwardLists => new UpwardLists(structure, rank, foreignEdges, firstRank.at(-1)!, keepsWays);
    return WasmKernel.resident(this, build);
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

function invert(ranks: Int32Array, into: Int32Array): Int32Array {
  for (let vertex = 0; vertex < ranks.length; vertex++) into[ranks[vertex]] = vertex;
  return into;
}
