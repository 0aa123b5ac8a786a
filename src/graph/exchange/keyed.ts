// Values by vertex id as an input of an operator, whether they are a column of the same graph or any pairs.
import { requireDataset } from '../../rdd/dataset.js';
import type { RDD } from '../../rdd/rdd.js';
import { compactColumn } from '../storage/column.js';
import { findOwned, type Layout, type VertexColumn } from '../storage/fragment.js';
import type { VertexId } from '../storage/ids.js';
import { asPatch, type Patch } from '../storage/patch.js';
import { requirePairs } from '../storage/records.js';
import type { ZipInputs } from '../storage/zip-partitions.js';
import { VertexRDD } from '../vertex-rdd.js';
import { toOwners } from './directory.js';

export type Pairs<U> = RDD<readonly [VertexId, U]>;

export interface Keyed<U> {
  column?: VertexColumn<U> | Patch<U>;
  pairs?: (readonly [VertexId, U])[];
}

/** Whether the pairs are a column whose rows are those of `owners`. */
export function isAligned<U>(pairs: Pairs<U>, owners: RDD<Layout>): pairs is VertexRDD<U> {
  return pairs instanceof VertexRDD && pairs.layout === owners;
}

export function keyedInputs<U>(
  name: string,
  pairs: Pairs<U>,
  owners: RDD<Layout>,
): ZipInputs<Keyed<U>> & { column?: RDD<unknown> } {
  requireDataset(name, pairs);
  return isAligned(pairs, owners) ? { column: pairs.column } : { pairs: toOwners(name, pairs, 0, owners) };
}

/** The entries by row. Those of one vertex keep their order, and those of unknown vertices are dropped. */
export function entriesOf<U>(name: string, layout: Layout, { column, pairs = [] }: Keyed<U>): Patch<U> {
  if (column) return asPatch(column);
  requirePairs(name, pairs);
  const rowOf = pairs.map(([id]) => findOwned(layout, id));
  const order = [...pairs.keys()].filter(index => rowOf[index] >= 0).sort((a, b) => rowOf[a] - rowOf[b]);
  return {
    rows: new Int32Array(order.map(index => rowOf[index])),
    values: compactColumn(order.map(index => pairs[index][1])),
  };
}

/** Each row that has an entry, once. */
export function keysOf(name: string, layout: Layout, keyed: Keyed<unknown>): Int32Array {
  const { rows } = entriesOf(name, layout, keyed);
  return keyed.column ? rows : rows.filter((row, index) => index === 0 || row !== rows[index - 1]);
}

export function hasRepeats(entries: VertexColumn<unknown> | Patch<unknown>): boolean {
  return 'rows' in entries && entries.rows.some((row, index, rows) => index > 0 && row === rows[index - 1]);
}
