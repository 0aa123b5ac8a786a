import { sortDistinct } from '../../../arrays/sort-distinct.js';
import { refusePromise } from '../../../rdd/operators/promises.js';
import { sharedArray } from '../../../wire/shared-memory.js';
import { compactColumn, type Column } from '../../storage/column.js';
import type { VertexColumn } from '../../storage/fragment.js';
import type { Patch } from '../../storage/patch.js';
import { privateCopy } from '../../storage/private-copy.js';

/** Merged messages: for some vertices, or in a column with a row for every vertex. */
export type Messages<M> = Patch<M> | VertexColumn<M>;

/** Where a scan has left its messages. Taking them out gives the memory back to the thread. */
export interface Inbox<M> {
  /** @param isOrdered false allows the vertices to come in the order in which they got their first message */
  drain(isOrdered?: boolean): Patch<M>;
  /** In whichever form is cheaper. */
  finish(): Messages<M>;
}

/** With more recipients than this per byte of the marks, a pass over those is faster than sorting. */
const DENSE_SHARE = 1 / 16;

let spare: MessageBuffer<unknown> | undefined;

/**
 * One merged message for each local vertex. Draining costs only as much as there are messages, and a thread reuses
 * its buffer, so a few messages in a huge graph are cheap.
 */
export class MessageBuffer<M> implements Inbox<M> {
  /** The message if it is a number, and NaN if it is anything else or there is none. */
  readonly numbers: Float64Array;
  /** For each vertex 0, or from 1 its position in the order of arrival. */
  private readonly positions: Int32Array;
  private readonly recipients: Int32Array;
  private count = 0;
  /** By position: messages that are no numbers, and whether `merge` made them, so that it may write to them. */
  private others: M[] = [];
  private isPrivate: boolean[] = [];

  private constructor(capacity: number) {
    this.numbers = new Float64Array(capacity).fill(NaN);
    this.positions = new Int32Array(capacity);
    this.recipients = new Int32Array(capacity);
  }

  /** An empty buffer. If a user's function throws it is never drained, and so never used again. */
  static open<M>(vertices: number): MessageBuffer<M> {
    const buffer =
      spare && spare.numbers.length >= vertices ? (spare as MessageBuffer<M>) : new MessageBuffer<M>(vertices);
    spare = undefined;
    return buffer;
  }

  /** Takes a message for a vertex that holds no number. */
  deliver(vertex: number, message: M, merge: (a: M, b: M) => M): void {
    const position = this.positions[vertex] - 1;
    if (position < 0) {
      this.recipients[this.count++] = vertex;
      this.positions[vertex] = this.count;
      return this.replace(vertex, message);
    }
    // A message may be an attribute, or have been sent to several vertices.
    const held = this.isPrivate[position] ? this.others[position] : privateCopy(this.others[position]);
    const merged = merge(held, message);
    this.isPrivate[position] = merged !== message;
    this.replace(vertex, merged);
  }

  replace(vertex: number, message: M): void {
    if (typeof message === 'number' && message === message) this.numbers[vertex] = message;
    else {
      this.numbers[vertex] = NaN;
      this.others[this.positions[vertex] - 1] = refusePromise(message);
    }
  }

  drain(isOrdered = true): Patch<M> {
    const { count, numbers, positions, others } = this;
    const arrivals = this.recipients.subarray(0, count);
    const rows = isOrdered ? inOrder(arrivals, positions) : arrivals.slice();
    let values: Column<M>;
    if (others.length === 0) {
      const messages = sharedArray(Float64Array, count);
      for (let index = 0; index < count; index++) messages[index] = numbers[rows[index]];
      values = { kind: 'number', length: count, values: messages };
    } else {
      const messageOf = (row: number): M =>
        Number.isNaN(numbers[row]) ? others[positions[row] - 1] : (numbers[row] as M);
      values = compactColumn(Array.from(rows, messageOf));
      this.others = [];
      this.isPrivate = [];
    }
    for (let index = 0; index < count; index++) {
      numbers[rows[index]] = NaN;
      positions[rows[index]] = 0;
    }
    this.count = 0;
    spare = this as MessageBuffer<unknown>;
    return { rows, values };
  }

  finish(): Patch<M> {
    return this.drain();
  }
}

/**
 * The recipients in ascending order.
 * @param hasMessage by vertex, 0 for all others. Its length in bytes is a multiple of 4.
 */
export function inOrder(recipients: Int32Array, hasMessage: Uint8Array | Int32Array): Int32Array {
  if (recipients.length >= DENSE_SHARE * hasMessage.byteLength) return markedRows(hasMessage, recipients.length);
  return sortDistinct(recipients, hasMessage.length);
}

/** The first `count` rows whose mark is not 0. Marks of one byte are 0 or 1, and are read four at a time. */
export function markedRows(marks: Uint8Array | Int32Array, count: number): Int32Array {
  const rows = sharedArray(Int32Array, count);
  const words = new Int32Array(marks.buffer, 0, marks.byteLength / 4);
  if (marks instanceof Int32Array) {
    for (let row = 0, found = 0; found < count; row++) if (words[row] !== 0) rows[found++] = row;
    return rows;
  }
  for (let word = 0, found = 0; found < count; word++) {
    for (let bits = words[word]; bits !== 0; bits &= bits - 1)
      rows[found++] = 4 * word + ((31 - Math.clz32(bits & -bits)) >> 3);
  }
  return rows;
}
