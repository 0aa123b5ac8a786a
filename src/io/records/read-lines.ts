// Text and JSON Lines files, in which a line is a record.
import { isUtf8 } from 'node:buffer';
import { messageOf } from '../../errors.js';
import type { Batches } from '../../program/operation.js';
import type { Dataflow } from '../../rdd/dataflow.js';
import { onlyRecord } from '../../rdd/operators/narrow.js';
import type { RDD } from '../../rdd/rdd.js';
import { Batcher } from '../../rdd/records/batcher.js';
import { parseJson } from '../../rdd/records/record-text.js';
import { LineWindow } from '../text/lines.js';
import { splitFile, type FileSplit } from '../text/splits.js';
import { warnOfGuessedEncoding } from './guessed-encoding.js';
import { splitsOf, type RecordFileOptions, type RecordPaths } from './partitions.js';

class WatchedWindow extends LineWindow {
  override slide(): boolean {
    const hasMore = super.slide();
    // A split's first window may begin in the middle of a character, in a line that belongs to the split before.
    const start = hasMore && this.split.start > this.offset ? this.afterLine(this.position) : this.position;
    if (hasMore && !isUtf8(this.bytes.subarray(start, this.limit))) warnOfGuessedEncoding(this.split.file);
    return hasMore;
  }
}

function* readRecordLines<T>([splits]: [Batches<FileSplit[]>], format: 'text' | 'json'): Batches<T> {
  const records = new Batcher<T>();
  for (const split of onlyRecord(splits)) {
    using window = new WatchedWindow(split);
    for (let line = window.nextLine(); line !== undefined; line = window.nextLine()) {
      const record = format === 'text' ? line : parseLine(line, window);
      if (record !== undefined && records.add(record as T)) yield records.take();
    }
  }
  yield records.take();
}

/** Undefined for a blank line. */
function parseLine(line: string, window: LineWindow): unknown {
  // Trimming also takes off the byte-order mark of a file that was joined to the end of another.
  const text = line.trim();
  try {
    return text === '' ? undefined : parseJson(text);
  } catch (error) {
    throw window.error(`the line is not JSON (${messageOf(error)}); JSON Lines has one whole value on each line`);
  }
}

export function textFile(context: Dataflow, paths: RecordPaths, options: RecordFileOptions): RDD<string> {
  const name = 'textFile';
  return splitsOf(name, context, paths, options, splitFile).transform(name, readRecordLines<string>, 'text' as const);
}

export function jsonLinesFile<T>(context: Dataflow, paths: RecordPaths, options: RecordFileOptions): RDD<T> {
  const name = 'jsonLinesFile';
  return splitsOf(name, context, paths, options, splitFile).transform(name, readRecordLines<T>, 'json' as const);
}
