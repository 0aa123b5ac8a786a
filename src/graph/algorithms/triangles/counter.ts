import type { Superstep } from '../../../fleet/operation.js';
import { shipByReference } from '../../../wire/references.js';
import { sharedArray } from '../../../wire/shared-memory.js';
import type { Fragment } from '../../fragment.js';
import { countLinks, countTriangles } from './intersect.js';
import { DEGREE_CLASSES, degreeClass, runsOf } from './ranking.js';
import {
  bundleLists,
  listUpward,
  withBundles,
  type ListBundle,
  type RankedEdges,
  type UpwardLists,
} from './upward-lists.js';

export type Measure = 'triangles' | 'clustering' | 'directed clustering';

/** What a partition found for the vertices whose lists it asked for, in that order. */
interface Credit {
  closed: Float64Array;
  neighbours: Int32Array;
}

/** One partition of a triangle count. It finds the triangles whose lowest corner it owns. */
export class TriangleCounter {
  /** Of each local vertex: first its degree, and then its rank. */
  readonly rank: Int32Array;
  /** By rank: the triangles or links found so far, and for clustering the distinct neighbours. */
  closed: Float64Array = new Float64Array(0);
  neighbours = new Int32Array(0);
  private firstRank: Int32Array = new Int32Array(0);
  private kept: RankedEdges = new Int32Array(0);
  private lists: UpwardLists | undefined;
  /** By partition, the ranks whose lists this one asked for, and those that it was asked for. */
  private asked: Int32Array[] = [];
  private served: Int32Array[] = [];

  constructor(
    readonly fragment: Fragment<unknown, unknown>,
    private readonly measure: Measure,
  ) {
    this.rank = new Int32Array(fragment.layout.ids.length);
  }

  private get vertexCount(): number {
    return this.firstRank[this.firstRank.length - 1];
  }

  countDegrees(step: Superstep<Int32Array>): void {
    const { rank: degree } = this;
    const { offsets, targets } = this.fragment.adjacency;
    const { mirrorStart } = this.fragment.layout;
    for (let vertex = 0; vertex < degree.length; vertex++) degree[vertex] = offsets[vertex + 1] - offsets[vertex];
    for (let edge = 0; edge < targets.length; edge++) degree[targets[edge]]++;
    for (let owner = 0; owner < step.partitions; owner++)
      step.send(owner, degree.subarray(mirrorStart[owner], mirrorStart[owner + 1]));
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
    for (let vertex = 0; vertex < owned; vertex++)
      rank[vertex] = next[degreeClass(rank[vertex]) * partitions + partition]++;
    exports.forEach((vertices, to) =>
      step.send(
        to,
        vertices.map(vertex => rank[vertex]),
      ),
    );
  }

  /** Sends each edge but the loops to the owner of its lower end. */
  orient(step: Superstep<Int32Array>): void {
    const { rank } = this;
    const { layout, adjacency } = this.fragment;
    const { offsets, targets } = adjacency;
    const { owned, mirrorStart, partition, partitions } = layout;
    const ownerOf = new Int32Array(rank.length).fill(partition);
    for (const { from, message } of step.inbox) {
      rank.set(message, mirrorStart[from]);
      ownerOf.fill(from, mirrorStart[from], mirrorStart[from + 1]);
    }

    const room = new Int32Array(partitions);
    for (let edge = 0; edge < targets.length; edge++) room[ownerOf[targets[edge]]] += 2;
    room[partition] = 2 * targets.length;
    const batches = Array.from(room, length => sharedArray(Int32Array, length));
    const filled = new Int32Array(partitions);
    for (let source = 0; source < owned; source++) {
      for (let edge = offsets[source], end = offsets[source + 1]; edge < end; edge++) {
        const target = targets[edge];
        if (target === source) continue;
        const home = target >= owned && rank[target] < rank[source] ? ownerOf[target] : partition;
        batches[home][filled[home]++] = rank[source];
        batches[home][filled[home]++] = rank[target];
      }
    }
    batches.forEach((batch, to) => {
      if (to === partition) this.kept = batch.subarray(0, filled[to]);
      else step.send(to, batch.subarray(0, filled[to]), { lend: true });
    });
  }

  /** Builds the lists of the owned vertices, and asks for the list of every foreign vertex in them. */
  request(step: Superstep<Int32Array>): void {
    const batches = [this.kept, ...step.inbox.map(({ message }) => message)];
    const { higher } = (this.lists = listUpward(batches, this.vertexCount, this.measure === 'directed clustering'));
    this.kept = new Int32Array(0);
    const mentions = (this.neighbours = new Int32Array(this.vertexCount));
    for (let entry = 0; entry < higher.length; entry++) mentions[higher[entry]]++;
    for (let owner = 0; owner < step.partitions; owner++) {
      const wanted: number[] = [];
      for (const { first, end } of owner === step.partition ? [] : runsOf(this.firstRank, owner)) {
        for (let vertex = first; vertex < end; vertex++) if (mentions[vertex] > 0) wanted.push(vertex);
      }
      step.send(owner, (this.asked[owner] = new Int32Array(wanted)));
    }
  }

  serve(step: Superstep): void {
    this.served = step.inbox.map(({ message }) => message as Int32Array);
    this.served.forEach((vertices, to) => {
      step.send(to, bundleLists(this.lists!, vertices, this.measure === 'directed clustering'), { lend: true });
    });
  }

  count(step: Superstep): void {
    const { neighbours, asked } = this;
    const lists = withBundles(
      this.lists!,
      asked,
      step.inbox.map(({ message }) => message as ListBundle),
    );
    const runs = runsOf(this.firstRank, step.partition);
    const intersect = this.measure === 'directed clustering' ? countLinks : countTriangles;
    const closed = (this.closed = intersect(lists, runs, this.vertexCount));
    for (const { first, end } of this.measure === 'triangles' ? [] : runs) {
      for (let vertex = first; vertex < end; vertex++) neighbours[vertex] += lists.end[vertex] - lists.start[vertex];
    }
    this.lists = undefined;
    asked.forEach((vertices, owner) => {
      const credit = {
        closed: new Float64Array(vertices.length),
        neighbours: vertices.map(vertex => neighbours[vertex]),
      };
      for (let index = 0; index < vertices.length; index++) credit.closed[index] = closed[vertices[index]];
      step.send(owner, credit);
    });
  }

  addUp({ inbox }: Superstep<Credit>): void {
    for (const { from, message } of inbox) {
      this.served[from].forEach((vertex, index) => {
        this.closed[vertex] += message.closed[index];
        this.neighbours[vertex] += message.neighbours[index];
      });
    }
  }
}

shipByReference(import.meta.url, { TriangleCounter });
