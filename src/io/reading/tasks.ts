// What executors run to read a graph.
import { InputError } from '../../errors.js';
import { constantColumn, gatherColumn } from '../../graph/storage/column.js';
import type { EdgeBatch, VertexBatch } from '../../graph/storage/fragment.js';
import { compareIds, gatherIds } from '../../graph/storage/ids.js';
import type { Batches, TaskContext } from '../../program/operation.js';
import { recordsOf } from '../../rdd/operators/narrow.js';
import { sharedArray } from '../../wire/shared-memory.js';
import { UnreadableError } from '../text/bytes.js';
import { OpenQuoteError } from '../text/rows.js';
import type { FileSplit } from '../text/splits.js';
import { Collector, type SplitSummary, type Piece } from './collector.js';
import type { Reader } from './reader.js';
import type { Request } from './request.js';

/** One split, with the means to parse it. */
export interface Assignment {
  split: FileSplit;
  reader: Reader<unknown>;
  plan: unknown;
}

/** A fault is reported and not thrown, so that the driver can name the first in the file, whichever task ends first. */
export function parseSplits(
  _: [],
  { shares, request }: { shares: Assignment[][]; request: Request },
  task: TaskContext,
): Batches<Piece> {
  const batches: Piece[][] = [];
  for (const { split, reader, plan } of shares[task.partition]) {
    const collector = new Collector(request);
    try {
      reader.parse(split, plan, collector);
    } catch (error) {
      // A report is stored in place of the split's records, so only what the bytes themselves say is reported.
      if (!(error instanceof InputError) || error instanceof UnreadableError) throw error;
      const fault = { message: error.message, isOpenQuote: error instanceof OpenQuoteError && split.end < Infinity };
      return [[{ summary: { ...collector.summary, fault } }]];
    }
    for (const piece of collector.finish()) batches.push([piece]);
  }
  return batches;
}

export function* pickSummaries([pieces]: [Batches<Piece>]): Batches<SplitSummary> {
  for (const piece of recordsOf(pieces)) if ('summary' in piece) yield [piece.summary];
}

/** The driver hears only the first parse. A fault in one that follows a loss must not pass for an empty split. */
function* soundPieces(pieces: Batches<Piece>): Iterable<Piece> {
  for (const piece of recordsOf(pieces)) {
    if ('summary' in piece && piece.summary.fault) throw new InputError(piece.summary.fault.message);
    yield piece;
  }
}

/** `once` keeps one of each pair of opposite edges. `mixed` adds the opposite of each undirected edge. */
export type Listing = 'plain' | 'once' | 'mixed';

export function* pickEdges([pieces]: [Batches<Piece>], listing: Listing): Batches<EdgeBatch<unknown>> {
  for (const piece of soundPieces(pieces)) {
    if (!('edges' in piece)) continue;
    const { edges, twoWay } = piece;
    const { src, dst, attr } = edges;
    yield [listing === 'once' ? edgesWhere(edges, row => compareIds(src[row], dst[row]) <= 0) : edges];
    if (listing === 'mixed' && twoWay) {
      yield [edgesWhere({ src: dst, dst: src, attr }, row => twoWay[row] === 1 && src[row] !== dst[row])];
    }
  }
}

function edgesWhere<E>({ src, dst, attr }: EdgeBatch<E>, keeps: (row: number) => boolean): EdgeBatch<E> {
  const kept = new Int32Array(src.length);
  let count = 0;
  for (let row = 0; row < src.length; row++) if (keeps(row)) kept[count++] = row;
  const rows = kept.subarray(0, count);
  return { src: gatherIds(src, rows), dst: gatherIds(dst, rows), attr: gatherColumn(attr, rows) };
}

/** The vertices that a header declares. */
export interface DeclaredRange {
  first: number;
  count: number;
}

/** The declared vertices come after all others, since a vertex keeps the first attribute that it is given. */
export function* pickVertices(
  [pieces]: [Batches<Piece>],
  { first, count, blank }: DeclaredRange & { blank: unknown },
  task: TaskContext,
): Batches<VertexBatch<unknown>> {
  for (const piece of soundPieces(pieces)) if ('vertices' in piece) yield [piece.vertices];
  if (count === 0 || task.partition < task.partitions - 1) return;
  const ids = sharedArray<Int32Array>(Int32Array, count);
  for (let row = 0; row < count; row++) ids[row] = first + row;
  yield [{ ids, attr: constantColumn(blank, count) }];
}
