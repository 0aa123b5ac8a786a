// Finds the edges that have the ends of some records.
import { findLocal, type Adjacency, type Edge, type Layout } from '../storage/fragment.js';

/** The edges that were found, ascending, with the local numbers of their sources. */
export interface Matches {
  edges: Int32Array;
  sources: Int32Array;
  /** Match `m` has the records whose indexes stand from `offsets[m]` to `offsets[m + 1]`, in their order. */
  offsets: Int32Array;
  records: Int32Array;
}

const NONE = -1;

/** By local vertex, the first record that leads to it from the source at hand. All `NONE` between calls. */
let firstRecords = new Int32Array(0);

/** Scans the edges of each record's source once. A record matches every parallel edge. */
export function matchEdges(layout: Layout, adjacency: Adjacency, records: Edge<unknown>[]): Matches {
  const sourceOf = new Int32Array(records.length);
  const targetOf = new Int32Array(records.length);
  records.forEach(({ src, dst }, record) => {
    targetOf[record] = findLocal(layout, dst);
    sourceOf[record] = targetOf[record] === NONE ? NONE : findLocal(layout, src);
  });
  if (firstRecords.length < layout.ids.length) firstRecords = new Int32Array(layout.ids.length).fill(NONE);
  const [firstOfSource, nextOfSource] = listBySource(sourceOf);
  const nextOfTarget = new Int32Array(records.length);

  const [edges, sources, offsets, matched]: number[][] = [[], [], [0], []];
  for (const first of firstOfSource) {
    const source = sourceOf[first];
    // A source's list runs backwards, so a target's runs forwards.
    for (let record = first; record !== NONE; record = nextOfSource[record]) {
      nextOfTarget[record] = firstRecords[targetOf[record]];
      firstRecords[targetOf[record]] = record;
    }
    for (let edge = adjacency.offsets[source]; edge < adjacency.offsets[source + 1]; edge++) {
      let record = firstRecords[adjacency.targets[edge]];
      if (record === NONE) continue;
      for (; record !== NONE; record = nextOfTarget[record]) matched.push(record);
      edges.push(edge);
      sources.push(source);
      offsets.push(matched.length);
    }
    for (let record = first; record !== NONE; record = nextOfSource[record]) firstRecords[targetOf[record]] = NONE;
  }
  return {
    edges: new Int32Array(edges),
    sources: new Int32Array(sources),
    offsets: new Int32Array(offsets),
    records: new Int32Array(matched),
  };
}

/** A linked list of the records of each source, last first. The lists are in the order of their sources. */
function listBySource(sourceOf: Int32Array): [heads: Int32Array, next: Int32Array] {
  const next = new Int32Array(sourceOf.length);
  const sources: number[] = [];
  sourceOf.forEach((source, record) => {
    if (source === NONE) return;
    if (firstRecords[source] === NONE) sources.push(source);
    next[record] = firstRecords[source];
    firstRecords[source] = record;
  });
  const ascending = new Int32Array(sources).sort();
  const heads = ascending.map(source => firstRecords[source]);
  for (const source of sources) firstRecords[source] = NONE;
  return [heads, next];
}
