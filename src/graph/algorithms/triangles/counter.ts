import { addAt, gatherShared } from '../../../arrays/gather.js';
import type { Superstep } from '../../../program/program.js';
import { countLinks, countTriangles } from './intersect.js';
import type { OrientedPartition } from './oriented-partition.js';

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

  constructor(
    private readonly oriented: OrientedPartition,
    readonly present: Uint8Array | undefined,
    private readonly measure: Measure,
  ) {}

  count(step: Superstep): void {
    const { oriented, measure } = this;
    const closed = measure === 'directed clustering' ? countLinks(oriented) : countTriangles(oriented);
    const neighbours = measure === 'triangles' ? undefined : neighboursIn(oriented, measure);
    const countsOf = (rows: Int32Array): Counts => ({
      closed: gatherShared(closed, rows),
      neighbours: neighbours ? gatherShared(neighbours, rows) : new Int32Array(0),
    });
    oriented.borrowedRows.forEach((rows, owner) => step.send(owner, countsOf(rows), { lend: true }));
    this.found = countsOf(oriented.rowOfVertex);
  }

  addUp({ inbox }: Superstep<Counts>): void {
    const { closed, neighbours } = this.found;
    for (const { from, message } of inbox) {
      addAt(closed, this.oriented.lentVertices[from], message.closed);
      addAt(neighbours, this.oriented.lentVertices[from], message.neighbours);
    }
  }
}

/** By row, how many neighbours the lists of the owned vertices give each vertex. */
function neighboursIn({ offsets, entries, runs }: OrientedPartition, measure: Measure): Int32Array {
  const wayBits = measure === 'directed clustering' ? 2 : 0;
  const neighbours = new Int32Array(offsets.length - 1);
  for (const { first, end } of runs) {
    for (let entry = offsets[first]; entry < offsets[end]; entry++) neighbours[entries[entry] >> wayBits]++;
    for (let row = first; row < end; row++) neighbours[row] += offsets[row + 1] - offsets[row];
  }
  return neighbours;
}
