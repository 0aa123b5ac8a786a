import { mix } from '../../random.js';
import { compareIds, lowerBound, packIds, type IdColumn, type VertexId } from '../storage/ids.js';

const SAMPLES = 2048;
/** Up to this many, a pass for each splitter beats a binary search, whose branches cannot be predicted. */
const FEW_SPLITTERS = 7;

/** Evenly spread mentions of ids, each standing for `weight` of them. */
export interface IdSample {
  ids: VertexId[];
  weight: number;
}

export function sampleIds(columns: IdColumn[]): IdSample {
  const total = columns.reduce((count, column) => count + column.length, 0);
  const stride = Math.max(1, Math.floor(total / SAMPLES));
  const ids: VertexId[] = [];
  let row = 0;
  for (const column of columns) {
    // An uneven step, so that a file with a regular pattern is not always sampled at the same point of it.
    for (; row < column.length; row += 1 + (mix(ids.length) % (2 * stride - 1))) ids.push(column[row]);
    row -= column.length;
  }
  return { ids, weight: total / Math.max(1, ids.length) };
}

/** The last id of each range but the last, such that all ranges are mentioned about equally often. */
export function chooseSplitters(samples: IdSample[], ranges: number): IdColumn {
  const weighted = samples
    .flatMap(({ ids, weight }) => ids.map(id => ({ id, weight })))
    .sort((a, b) => compareIds(a.id, b.id));
  const total = weighted.reduce((sum, { weight }) => sum + weight, 0);
  const splitters: VertexId[] = [];
  let seen = 0;
  for (const { id, weight } of weighted) {
    seen += weight;
    while (splitters.length < ranges - 1 && seen * ranges >= total * (splitters.length + 1)) splitters.push(id);
  }
  return packIds(splitters);
}

/** The range of each id. */
export function rangesOf(ids: IdColumn, splitters: IdColumn): Int32Array {
  const ranges = new Int32Array(ids.length);
  if (ids instanceof Int32Array && splitters instanceof Int32Array && splitters.length <= FEW_SPLITTERS) {
    for (const splitter of splitters) for (let row = 0; row < ids.length; row++) ranges[row] += +(ids[row] > splitter);
  } else for (let row = 0; row < ids.length; row++) ranges[row] = lowerBound(splitters, ids[row]);
  return ranges;
}
