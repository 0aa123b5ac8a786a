// Folds the values of each key: in a hash table while that fits, and by sorting beyond it.
import { BATCH_SIZE, type TaskContext } from '../../program/operation.js';
import { specialise } from '../../wire/closures/specialise.js';
import { refusePromise, type Thenable } from '../operators/promises.js';
import { BATCH_BYTES, Batcher } from '../records/batcher.js';
import { sizeOfAll } from '../records/size-of.js';
import { chunkOf, sliceOf, valuesOf, type Chunk, type Chunks } from './chunk.js';
import { Cursor } from './cursor.js';
import { externalSort, onDisk } from './external-sort.js';
import { KeyTable } from './key-table.js';
import { Lease } from './lease.js';
import { GROUPING } from './orders.js';
import { Run } from './run.js';

/** Far below the length at which V8 can no longer grow an array. */
const MOST_KEYS = 1 << 25;

export interface Fold<V, C> {
  create(value: V): C;
  add(combined: C, value: V): C;
}

/** Adds `values[row]` to the total numbered `entries[row]`. */
function foldChunk<V, C>(
  totals: C[],
  entries: Int32Array,
  values: readonly V[],
  fold: Fold<V, C>,
  refuse: typeof refusePromise,
): void {
  for (let row = 0; row < entries.length; row++) {
    const entry = entries[row];
    const isNew = entry === totals.length;
    const total = isNew ? fold.create(values[row]) : fold.add(totals[entry], values[row]);
    if (typeof total === 'object' && typeof (total as Thenable)?.then === 'function') refuse(total);
    if (isNew) totals.push(total);
    else totals[entry] = total;
  }
}

/**
 * One pair for each key, whose values are folded in the order of their arrival. When the table is full it goes to
 * disk as it stands, the rest of the input is sorted, and each key's fold goes on from where it stopped. So even a
 * floating-point sum comes out the same with any amount of memory.
 * @param sorted whether the pairs must come in the grouping order, and so in the same order with any memory
 */
export function* aggregate<K, V, C>(
  input: Chunks<K, V>,
  fold: Fold<V, C>,
  sorted: boolean,
  task: TaskContext,
): Chunks<K, C> {
  const lease = new Lease(task);
  const chunks = input[Symbol.iterator]();
  try {
    let table: (Chunk<K, C> & { isWhole: boolean }) | undefined = fillTable(chunks, fold, lease);
    if (table.isWhole && lease.leavesRoom) return yield* sorted ? inOrder(table) : inSlices(table);
    const begun = onDisk(inOrder(table), task);
    table = undefined;
    lease.hold(0);
    const rest = externalSort({ [Symbol.iterator]: () => chunks }, GROUPING, task);
    yield* finishFolds(new Cursor(begun, GROUPING), new Cursor(rest, GROUPING), fold);
  } finally {
    lease.hold(0);
  }
}

function fillTable<K, V, C>(
  chunks: Iterator<Chunk<K, V>>,
  fold: Fold<V, C>,
  lease: Lease,
): Chunk<K, C> & { isWhole: boolean } {
  const loop = specialise(foldChunk, fold.create, fold.add);
  const table = new KeyTable<K>();
  const { keys } = table;
  const values: C[] = [];
  for (let next = chunks.next(); !next.done; next = chunks.next()) {
    loop(values, table.enterAll(next.value.keys), valuesOf(next.value), fold, refusePromise);
    const fits = lease.hold(table.bytes + sizeOfAll(keys, 8) + sizeOfAll(values));
    if (!fits || keys.length > MOST_KEYS) return { ...chunkOf(keys, values), isWhole: false };
  }
  return { ...chunkOf(keys, values), isWhole: true };
}

function inOrder<K, C>(table: Chunk<K, C>): Chunks<K, C> {
  return new Run<K, C>(GROUPING).add(table).sorted(BATCH_BYTES);
}

function* inSlices<K, C>(table: Chunk<K, C>): Chunks<K, C> {
  for (let start = 0; start < table.keys.length; start += BATCH_SIZE) yield sliceOf(table, start, start + BATCH_SIZE);
}

function* finishFolds<K, V, C>(begun: Cursor<K, C>, rest: Cursor<K, V>, fold: Fold<V, C>): Chunks<K, C> {
  const totals = new Batcher<C>();
  const keys: K[] = [];
  while (!begun.done || !rest.done) {
    const wasBegun = begun.compare(rest) <= 0;
    const { key, rank } = wasBegun ? begun : rest;
    let total = wasBegun ? begun.take() : refusePromise(fold.create(rest.take()));
    while (rest.isAt(key, rank)) total = refusePromise(fold.add(total, rest.take()));
    keys.push(key);
    if (totals.add(total)) yield chunkOf(keys.splice(0), totals.take());
  }
  if (keys.length > 0) yield chunkOf(keys, totals.take());
}
