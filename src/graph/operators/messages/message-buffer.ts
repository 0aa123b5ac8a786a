import { sharedArray } from '../../../wire/shared-memory.js';
import { packColumn, type Column } from '../../storage/column.js';
import type { Patch } from '../../storage/patch.js';
import { privateCopy } from '../../storage/private-copy.js';

/** With messages for more than this share of the vertices, a pass over all of them is faster than sorting. */
const DENSE_SHARE = 1 / 16;

let spare: MessageBuffer<unknown> | undefined;

/**
 * One merged message for each local vertex. Draining costs only as much as there are messages, and a thread reuses
 * its buffer, so a few messages in a huge graph are cheap.
 */
export class MessageBuffer<M> {
  /** The message if it is a number, and NaN if it is anything else or there is none. */
  readonly numbers: Float64Array;
  /** All 0 between scans. A scan may use it to mark vertices. */
  readonly marks: Uint8Array;
  /** For each vertex 0, or from 1 its position in the order of arrival. */
  private readonly positions: Int32Array;
  private readonly recipients: Int32Array;
  private count = 0;
  /** By position: messages that are no numbers, and whether `merge` made them, so that it may write to them. */
  private others: M[] = [];
  private isPrivate: boolean[] = [];

  private constructor(capacity: number) {
    this.numbers = new Float64Array(capacity).fill(NaN);
    this.marks = new Uint8Array(capacity);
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
      this.others[this.positions[vertex] - 1] = message;
    }
  }

  /** Hands over all the messages, and gives the buffer back to the thread. */
  drain(): Patch<M> {
    const { count, numbers, positions, others } = this;
    const rows = this.sortedRecipients();
    let values: Column<M>;
    if (others.length === 0) {
      const messages = sharedArray(Float64Array, count);
      for (let index = 0; index < count; index++) messages[index] = numbers[rows[index]];
      values = { kind: 'number', length: count, values: messages };
    } else {
      const messageOf = (row: number): M =>
        Number.isNaN(numbers[row]) ? others[positions[row] - 1] : (numbers[row] as M);
      values = packColumn(Array.from(rows, messageOf));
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

  private sortedRecipients(): Int32Array {
    const { count, positions, recipients } = this;
    const rows = sharedArray(Int32Array, count);
    if (count < DENSE_SHARE * positions.length) {
      for (let index = 0; index < count; index++) rows[index] = recipients[index];
      return rows.sort();
    }
    for (let vertex = 0, found = 0; found < count; vertex++) if (positions[vertex] > 0) rows[found++] = vertex;
    return rows;
  }
}
