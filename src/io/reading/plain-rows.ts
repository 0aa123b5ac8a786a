// The hot loop of every line-based format. It reads the rows that need no judgement, and leaves the rest to the format.
import { WasmKernel } from '../../program/wasm-kernel.js';
import { WINDOW_BYTES } from '../text/lines.js';
import type { RowReader } from '../text/rows.js';
import { BATCH_ROWS, type Collector, type IdRun } from './collector.js';
import type { TextRowsExports } from './text-rows.exports.js';

/** A plain row is an optional letter, two ids in digits, perhaps a weight, and then fields that are not read. */
export interface PlainShape {
  /** The character code of the letter, or 0. */
  tag: number;
  weighted: boolean;
  /** How many fields follow those that are read. */
  unread: number;
  greatestId: number;
}

/** Few enough for the kernel's columns to stay in the processor's cache until they are copied. */
const ROWS_PER_SCAN = 2048;

/** The kernel with its memory laid out. A thread has one, which holds a copy of the window that it last scanned. */
class Scanner {
  private readonly kernel: TextRowsExports;
  private readonly text: Uint8Array;
  private readonly sources: IdRun;
  private readonly targets: IdRun;
  private readonly weights: Float64Array;
  private copied: { rows: WeakRef<RowReader>; slides: number } | undefined;

  constructor() {
    const kernel = new WasmKernel<TextRowsExports>('text-rows');
    const rows = ROWS_PER_SCAN + 1;
    // Memory that grows detaches its views, so all of it is allocated before the first is made.
    const [text, ...columns] = [WINDOW_BYTES + 16, 8 * rows, 8 * rows, 8 * rows, 4 * rows, 4 * rows].map(bytes =>
      kernel.allocate(bytes),
    );
    const { buffer } = kernel;
    const run = (wide: number, narrow: number): IdRun => ({
      wide: new Float64Array(buffer, wide, rows),
      narrow: new Int32Array(buffer, narrow, rows),
      least: 0,
      greatest: 0,
    });
    this.kernel = kernel.exports;
    this.text = new Uint8Array(buffer, text, WINDOW_BYTES + 16);
    this.sources = run(columns[0], columns[3]);
    this.targets = run(columns[1], columns[4]);
    this.weights = new Float64Array(buffer, columns[2], rows);
  }

  /** Moves up to `room` plain rows from the window to the collector, and gives their count. */
  scan(rows: RowReader, shape: PlainShape, collector: Collector, room: number): number {
    const { kernel, text, sources, targets, weights } = this;
    if (this.copied?.slides !== rows.slides || this.copied.rows.deref() !== rows) {
      text.set(rows.bytes.subarray(0, rows.limit + 1));
      this.copied = { rows: new WeakRef(rows), slides: rows.slides };
    }
    const count = kernel.scan(
      text.byteOffset + rows.position,
      text.byteOffset + rows.limit,
      room,
      sources.wide.byteOffset,
      targets.wide.byteOffset,
      shape.weighted ? weights.byteOffset : 0,
      shape.tag,
      rows.dialect.delimiter.charCodeAt(0),
      shape.unread,
      shape.greatestId,
      collector.request.nonNegative ? 0 : -Infinity,
      rows.dialect.decimal === '.',
    );
    if (count === 0) return 0;
    rows.position = kernel.position.value - text.byteOffset;
    rows.linesPassed += count;
    for (const run of [sources, targets]) {
      kernel.narrow(run.wide.byteOffset, count, run.narrow.byteOffset);
      run.least = kernel.least.value;
      run.greatest = kernel.greatest.value;
    }
    collector.edgeRun(sources, targets, shape.weighted ? weights : undefined, count);
    return count;
  }
}

let scanner: Scanner | undefined;

/** Reads rows until one is not plain or the split ends, and gives their count. `rows.next()` can go on from there. */
export function readPlainRows(rows: RowReader, shape: PlainShape, collector: Collector): number {
  scanner ??= new Scanner();
  let total = 0;
  // A window that has grown for a very long line does not fit the kernel's.
  while ((rows.position < rows.limit || rows.slide()) && rows.limit <= WINDOW_BYTES) {
    const room = Math.min(ROWS_PER_SCAN, BATCH_ROWS - collector.edgeRows);
    const count = scanner.scan(rows, shape, collector, room);
    total += count;
    if (count < room && rows.position < rows.limit) break;
  }
  return total;
}
