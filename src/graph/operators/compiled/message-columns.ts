import { leavesOf, type Layout } from '../../../wire/compiler/values.js';
import { sharedArray } from '../../../wire/shared-memory.js';
import { compactColumn, numberColumn, type Column } from '../../storage/column.js';
import type { Patch } from '../../storage/patch.js';
import { inOrder, markedRows, type Inbox, type Messages } from '../messages/message-buffer.js';
import { columnOf } from './column-writes.js';

/** With messages for this share of the vertices, handing over the whole arrays is faster than picking them out. */
const DENSE_SHARE = 1 / 4;

/** How a generated loop keeps its messages. */
export interface MessageForm {
  layout: Layout;
  /** What each number is while there is no message. By default NaN, so that one look at memory mostly tells. */
  identities?: number[];
  /** Whether the loop lists the recipients. If not, only `present` has them. */
  lists: boolean;
}

let spare: MessageColumns | undefined;

/** One merged message for each local vertex, with an array for each of its fields. A thread reuses empty ones. */
export class MessageColumns implements Inbox<unknown> {
  readonly fields: (Float64Array | unknown[])[];
  /** 1 for a vertex that has a message. */
  readonly present: Uint8Array;
  /** The number of listed recipients, where a generated loop can change it. */
  readonly count = new Int32Array(1);
  private form!: MessageForm;
  private vertices = 0;
  /** The messages that have its arrays, if any have. */
  private handedOver: WeakRef<object> | undefined;

  /** @param blanks undefined for a field that is no number */
  private constructor(
    private readonly blanks: (number | undefined)[],
    private readonly capacity: number,
    readonly recipients: Int32Array,
  ) {
    this.fields = blanks.map(blank =>
      blank === undefined ? new Array<unknown>(capacity).fill(0) : sharedArray(Float64Array, capacity).fill(blank),
    );
    this.present = sharedArray(Uint8Array, Math.ceil(capacity / 4) * 4);
  }

  /** If a user's function throws they are never drained, and so never used again. */
  static open(form: MessageForm, vertices: number): MessageColumns {
    const blanks = form.identities ?? leavesOf(form.layout).map(({ kind }) => (kind === 'number' ? NaN : undefined));
    const old = spare && spare.capacity >= vertices ? spare : undefined;
    spare = undefined;
    const fits = old && !old.handedOver && old.blanks.join() === blanks.join();
    // Those for the owned vertices alone are made large enough to serve the next scan, which has mirrors too.
    const capacity = old && old.capacity <= 2 * vertices ? old.capacity : vertices;
    const columns = fits ? old : new MessageColumns(blanks, capacity, old?.recipients ?? new Int32Array(vertices + 1));
    return Object.assign(columns, { form, vertices });
  }

  /**
   * Says that the only reader of these messages is done with them. If they are the very object that `finish` gave, they
   * were computed in this task and never stored, so their arrays can serve again. Fresh pages cost as much as a scan.
   */
  static recycle(messages: object | undefined): void {
    if (!messages || spare?.handedOver?.deref() !== messages) return;
    for (const [at, field] of spare.fields.entries()) (field as Float64Array).fill(spare.blanks[at]!);
    spare.present.fill(0);
    spare.handedOver = undefined;
  }

  drain(isOrdered = true): Patch<unknown> {
    const { present, form } = this;
    const count = this.takeCount();
    const arrivals = this.recipients.subarray(0, count);
    const rows = !form.lists ? markedRows(present, count) : isOrdered ? inOrder(arrivals, present) : arrivals.slice();
    const values = columnOf(form.layout, count, (_, at) => take(this.fields[at], rows, this.blanks[at]!));
    for (let index = 0; index < count; index++) present[rows[index]] = 0;
    return { rows, values };
  }

  finish(): Messages<unknown> {
    const { form, vertices } = this;
    const count = this.takeCount();
    if (count < DENSE_SHARE * this.capacity || this.blanks.includes(undefined)) {
      this.count[0] = count;
      return this.drain();
    }
    const values = columnOf(form.layout, vertices, (_, at) =>
      numberColumn((this.fields[at] as Float64Array).subarray(0, vertices)),
    );
    const messages = count === vertices ? { values } : { values, present: this.present.subarray(0, vertices) };
    this.handedOver = new WeakRef(messages);
    return messages;
  }

  /** The number of recipients. With this, the arrays go back to the thread. */
  private takeCount(): number {
    let [count] = this.count;
    if (count === 0 && !this.form.lists) {
      const words = new Int32Array(this.present.buffer, 0, Math.ceil(this.vertices / 4));
      // The product gathers the sum of a word's four bytes in the highest.
      for (let word = 0; word < words.length; word++) count += Math.imul(words[word], 0x01010101) >>> 24;
    }
    this.count[0] = 0;
    spare = this as MessageColumns;
    return count;
  }
}

function take(field: Float64Array | unknown[], rows: Int32Array, blank: number): Column<unknown> {
  if (Array.isArray(field)) return compactColumn(Array.from(rows, row => field[row]));
  const values = sharedArray(Float64Array, rows.length);
  for (let index = 0; index < rows.length; index++) {
    values[index] = field[rows[index]];
    field[rows[index]] = blank;
  }
  return numberColumn(values);
}
