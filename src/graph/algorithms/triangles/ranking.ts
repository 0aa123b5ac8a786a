// Numbers all vertices of the graph roughly by degree. A rank names a vertex in every partition, and puts the hubs,
// which are looked at most, side by side in memory.

/** Four classes to each doubling of the degree. */
export const DEGREE_CLASSES = 128;

export function degreeClass(degree: number): number {
  // Low degrees share a class, so that a road network keeps the order of its vertices and with it its locality.
  if (degree < 12) return 0;
  const exponent = 31 - Math.clz32(degree);
  return 4 * exponent + ((degree >> (exponent - 2)) & 3);
}

/**
 * Where each run of ranks begins, and last the number of vertices. Run `r` has the vertices of the class
 * `floor(r / partitions)` that partition `r % partitions` owns.
 */
export function firstRanks(histograms: Int32Array[]): Int32Array {
  const partitions = histograms.length;
  const first = new Int32Array(DEGREE_CLASSES * partitions + 1);
  for (let run = 0; run + 1 < first.length; run++) {
    first[run + 1] = first[run] + histograms[run % partitions][Math.floor(run / partitions)];
  }
  return first;
}

export interface Run {
  first: number;
  end: number;
}

/** The ranks of one owner's vertices. */
export function runsOf(firstRank: Int32Array, owner: number): Run[] {
  const partitions = (firstRank.length - 1) / DEGREE_CLASSES;
  const runs = Array.from({ length: DEGREE_CLASSES }, (_, degreeClass) => degreeClass * partitions + owner);
  return runs.map(run => ({ first: firstRank[run], end: firstRank[run + 1] })).filter(run => run.first < run.end);
}
