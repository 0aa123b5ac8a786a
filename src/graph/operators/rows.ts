// A user's function applied to the rows of a column, on whichever path serves. The general loops are here, and say
// what the generated ones in compiled/ must do. Each is copied by its text, so it may use nothing from outside.
import { refusePromise } from '../../rdd/operators/promises.js';
import { specialise } from '../../wire/closures/specialise.js';
import { sharedArray } from '../../wire/shared-memory.js';
import { columnReader, sliceColumn, type Column } from '../storage/column.js';
import { TAGGED_VALUES, TaggedColumn, type Reader } from '../storage/column-forms.js';
import type { Triplet } from '../storage/fragment.js';
import type { IdColumn } from '../storage/ids.js';
import { MutableColumn } from '../storage/mutable-column.js';
import { asPatch, emptyPatch } from '../storage/patch.js';
import { copyingReader, memoisingReader } from '../storage/private-copy.js';
import { compiledEdgeJoin, type EdgeJoin } from './compiled/edge-joins.js';
import { compiledEdgeMap, type EdgeMap } from './compiled/edge-loops.js';
import { onFasterPath } from './compiled/paths.js';
import { compiledMap, compiledUpdate, type RowMap, type Update } from './compiled/vertex-loops.js';

type AnyFunction = (...args: unknown[]) => unknown;

/** The results of a function over vertices, in the order of the rows. */
export function mapRows<W>(map: RowMap): Column<W> {
  const { fn, takes, old, rows, others } = map;
  const { length } = rows ?? old.values;
  const general = (): Column<W> => {
    const entries = others ? asPatch(others) : emptyPatch();
    const mapped = new MutableColumn<W>(length);
    const loop = specialise(eachRow<W>, fn, takes, old.values.kind, entries.values.kind);
    loop(map, copyingReader(old.values), entries.rows, copyingReader(entries.values), mapped, refusePromise);
    return mapped.finish(old.present);
  };
  return map.hasRepeats ? general() : onFasterPath(old.values.length, () => compiledMap<W>(map), general);
}

function eachRow<W>(
  map: RowMap,
  attrOf: Reader<unknown>,
  entries: Int32Array,
  otherAt: Reader<unknown>,
  mapped: MutableColumn<W>,
  refuse: typeof refusePromise,
): void {
  const { takes, isPredicate, keepsOthers, ids, rows } = map;
  const { present } = map.old;
  const fn = map.fn as AnyFunction;
  for (let row = 0, entry = 0; row < mapped.length; row++) {
    if (present !== undefined && !present[row]) continue;
    while (entry < entries.length && entries[entry] < row) entry++;
    const vertex = rows === undefined ? row : rows[row];
    let value = attrOf(vertex);
    if (keepsOthers)
      while (entry < entries.length && entries[entry] === row) value = refuse(fn(ids[vertex], value, otherAt(entry++)));
    else if (takes === 'vertex')
      value = fn(ids[vertex], value, entry < entries.length && entries[entry] === row ? otherAt(entry) : undefined);
    else value = fn(takes === 'pair' ? [ids[vertex], value] : value);
    mapped.set(row, (isPredicate ? !!refuse(value) : value) as W);
  }
}

/** Gives each vertex that has a message its new attribute, in place. */
export function updateRows(update: Update): void {
  const { fn, ids, values, messages, extra } = update;
  const progress = new Int32Array(1);
  const general = (): true => {
    // If the generated loop has thrown, the rows before are done.
    const [first] = progress;
    const rest = sliceColumn(messages.values, first, messages.rows.length);
    const loop = specialise(eachMessage, fn, values.view.kind, rest.kind);
    loop(
      fn as AnyFunction,
      ids,
      messages.rows.subarray(first),
      copyingReader(values.view),
      copyingReader(rest),
      extra,
      values,
    );
    return true;
  };
  onFasterPath(values.length, () => compiledUpdate(update, progress), general);
}

function eachMessage(
  fn: AnyFunction,
  ids: IdColumn,
  rows: Int32Array,
  attrOf: Reader<unknown>,
  messageAt: Reader<unknown>,
  extra: unknown,
  values: MutableColumn<unknown>,
): void {
  for (let entry = 0; entry < rows.length; entry++) {
    values.set(rows[entry], fn(ids[rows[entry]], attrOf(rows[entry]), messageAt(entry), extra));
  }
}

/** The results of a function over edges or triplets, by edge. */
export function mapEdgeRows<F>(map: EdgeMap): Column<F> {
  const { fn, vertices, edges } = map;
  const general = (): Column<F> => {
    const mapped = new MutableColumn<F>(edges.length);
    const loop = specialise(eachEdge<F>, fn, String(vertices?.kind), edges.kind);
    loop(map, vertices && memoisingReader(vertices), copyingReader(edges), mapped, refusePromise);
    return mapped.finish();
  };
  return onFasterPath(edges.length, () => compiledEdgeMap<F>(map), general);
}

function eachEdge<F>(
  map: EdgeMap,
  vertexAttr: Reader<unknown> | undefined,
  edgeAttr: Reader<unknown>,
  mapped: MutableColumn<F>,
  refuse: typeof refusePromise,
): void {
  const { isPredicate, ids, present } = map;
  const { offsets, targets } = map.adjacency;
  const fn = map.fn as (edge: Partial<Triplet<unknown, unknown>>) => unknown;
  const known = map.vertices?.length ?? 0;
  for (let source = 0; source < ids.length; source++) {
    for (let edge = offsets[source]; edge < offsets[source + 1]; edge++) {
      const target = targets[edge];
      let value: unknown = false;
      if (vertexAttr === undefined) value = fn({ src: ids[source], dst: ids[target], attr: edgeAttr(edge) });
      else if (present === undefined || (present[source] && present[target])) {
        // Mirrors that were not shipped are never looked at.
        const srcAttr = source < known ? vertexAttr(source) : undefined;
        const dstAttr = target < known ? vertexAttr(target) : undefined;
        value = fn({ src: ids[source], dst: ids[target], attr: edgeAttr(edge), srcAttr, dstAttr });
      }
      mapped.set(edge, (isPredicate ? !!refuse(value) : value) as F);
    }
  }
}

/** The attributes of some edges, after the function has been applied to each of their updates in turn. */
export function joinEdgeRows<E>(join: EdgeJoin): Column<E> {
  const { fn, old, updates } = join;
  const general = (): Column<E> => {
    const joined = new MutableColumn<E>(old.length);
    const loop = specialise(eachMatch<E>, fn, old.kind, updates.kind);
    loop(join, copyingReader(old), copyingReader(updates), joined);
    return joined.finish();
  };
  const hasRepeats = updates.length > old.length;
  return hasRepeats ? general() : onFasterPath(old.length, () => compiledEdgeJoin<E>(join), general);
}

function eachMatch<E>(
  join: EdgeJoin,
  attrOf: Reader<unknown>,
  updateAt: Reader<unknown>,
  joined: MutableColumn<E>,
): void {
  const { sources, targets, offsets } = join;
  const fn = join.fn as AnyFunction;
  for (let row = 0; row < joined.length; row++) {
    let attr = attrOf(row);
    for (let entry = offsets[row]; entry < offsets[row + 1]; entry++) {
      attr = fn({ src: sources[row], dst: targets[row], attr }, updateAt(entry));
    }
    joined.set(row, attr as E);
  }
}

/** 1 for each row in which a predicate's result is true, and which is `present`. */
export function truthsOf(results: Column<boolean>, present?: Uint8Array): Uint8Array {
  const truths = sharedArray<Uint8Array>(Uint8Array, results.length);
  if (results instanceof TaggedColumn) {
    const [{ tags }, yes] = [results, TAGGED_VALUES.indexOf(true)];
    for (let row = 0; row < truths.length; row++) truths[row] = tags[row] === yes ? 1 : 0;
  } else if (results.length > 0 && columnReader(results)(0)) truths.fill(1);
  if (present) for (let row = 0; row < truths.length; row++) truths[row] &= present[row];
  return truths;
}

/** The numbers of the rows that `truthsOf` has marked. */
export function trueRows(truths: Uint8Array): Int32Array {
  let count = 0;
  for (let row = 0; row < truths.length; row++) count += truths[row];
  const rows = sharedArray(Int32Array, count);
  for (let row = 0, found = 0; found < count; row++) if (truths[row]) rows[found++] = row;
  return rows;
}
