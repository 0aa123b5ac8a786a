import type { Superstep } from '../../../program/program.js';
import { WasmKernel } from '../../../program/wasm-kernel.js';
import { sharedArray, type ColumnType } from '../../../wire/shared-memory.js';
import type { Adjacency, Fragment } from '../../storage/fragment.js';
import { countLinks, countTriangles } from './intersect.js';
import { DEGREE_CLASSES, degreeClass, runsOf, type Run } from './ranking.js';
import { UpwardLists, type ListBundle, type RankedEdges } from './upward-lists.js';

export type Measure = 'triangles' | 'clustering' | 'directed clustering';

/** What a partition found for some vertices. Neighbours are counted only for clustering. */
interface Credit {
  closed: Float64Array;
  neighbours: Int32Array;
}

/** One partition of a triangle count. It finds the triangles whose lowest corner it owns. */
export class TriangleCounter {
  /** For each owned vertex, the triangles or links found so far, and its distinct neighbours. */
  found: Credit = { closed: new Float64Array(0), neighbours: new Int32Array(0) };
  /** Of each local vertex: first its degree, and then its rank. */
  private readonly rank: Int32Array;
  private firstRank: Int32Array = new Int32Array(0);
  private foreignEdges: RankedEdges[] = [];
  /** By partition, the vertices whose lists this one asked for, and those that it was asked for. */
  private readonly asked: Int32Array[] = [];
  private served: Int32Array[] = [];

  constructor(
    readonly fragment: Fragment<unknown, unknown>,
    private readonly measure: Measure,
  ) {
    this.rank = degreesOf(fragment.adjacency);
  }

  shareDegrees(step: Superstep<Int32Array>): void {
    const { mirrorStart } = this.fragment.layout;
    for (let owner = 0; owner < step.partitions; owner++) {
      step.send(owner, this.rank.subarray(mirrorStart[owner], mirrorStart[owner + 1]));
    }
  }

  /** Returns how many owned vertices are in each class. */
  classifyDegrees({ inbox }: Superstep<Int32Array>): Int32Array {
    const { rank: degree } = this;
    const { owned, exports } = this.fragment.layout;
    for (const { from, message } of inbox) {
      for (let slot = 0; slot < message.length; slot++) degree[exports[from][slot]] += message[slot];
    }
    const histogram = new Int32Array(DEGREE_CLASSES);
    for (let vertex = 0; vertex < owned; vertex++) histogram[degreeClass(degree[vertex])]++;
    return histogram;
  }

  rankVertices(step: Superstep<Int32Array>, firstRank: Int32Array): void {
    const { rank } = this;
    const { owned, exports, partition, partitions } = this.fragment.layout;
    const next = (this.firstRank = firstRank).slice();
    for (let vertex = 0; vertex < owned; vertex++) {
      rank[vertex] = next[degreeClass(rank[vertex]) * partitions + partition]++;
    }
    exports.forEach((vertices, to) => step.send(to, gather(Int32Array, rank, vertices)));
  }

  /** Sends each edge whose lower end is a mirror to that end's owner. */
  orient(step: Superstep<Int32Array>): void {
    const { rank } = this;
    const { offsets, targets } = this.fragment.adjacency;
    const { owned, mirrorStart, partitions } = this.fragment.layout;
    const ownerOf = new Int32Array(rank.length - owned);
    const batches = step.inbox.map(({ from, message }) => {
      const degrees = rank.subarray(mirrorStart[from], mirrorStart[from + 1]);
      const edges = degrees.reduce((sum, degree) => sum + degree, 0);
      rank.set(message, mirrorStart[from]);
      ownerOf.fill(from, mirrorStart[from] - owned, mirrorStart[from + 1] - owned);
      return sharedArray(Int32Array, 2 * edges);
    });

    const filled = new Int32Array(partitions);
    for (let edge = 0, source = 0; edge < targets.length; edge++) {
      const target = targets[edge];
      if (target < owned) continue;
      while (offsets[source + 1] <= edge) source++;
      if (rank[target] > rank[source]) continue;
      const owner = ownerOf[target - owned];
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
    const creditOf = (ranks: Int32Array): Credit => ({
      closed: gather(Float64Array, closed, ranks),
      neighbours: neighbours ? gather(Int32Array, neighbours, ranks) : new Int32Array(0),
    });
    asked.forEach((ranks, owner) => step.send(owner, creditOf(ranks), { lend: true }));

    const ownRanks = this.rank.subarray(0, this.fragment.layout.owned);
    this.found = creditOf(ownRanks);
    const vertexOf = invert(ownRanks, lists.columns.marks);
    this.served = this.served.map(ranks => gather(Int32Array, vertexOf, ranks));
    this.foreignEdges = [];
    WasmKernel.releaseResident(this);
  }

  addUp({ inbox }: Superstep<Credit>): void {
    const { closed, neighbours } = this.found;
    for (const { from, message } of inbox) {
      const vertices = this.served[from];
      for (let index = 0; index < vertices.length; index++) closed[vertices[index]] += message.closed[index];
      message.neighbours.forEach((count, index) => (neighbours[vertices[index]] += count));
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

function gather<C extends Int32Array | Float64Array>(Type: ColumnType<C>, column: C, rows: Int32Array): C {
  const gathered = sharedArray(Type, rows.length);
  for (let row = 0; row < rows.length; row++) gathered[row] = column[rows[row]];
  return gathered;
}
