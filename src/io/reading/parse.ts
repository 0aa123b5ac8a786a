// Deals the splits of some files out to executors, and hears what they found.
import { InputError } from '../../errors.js';
import type { Dataflow } from '../../rdd/dataflow.js';
import type { RDD } from '../../rdd/rdd.js';
import { splitRows } from '../text/rows.js';
import { estimatedBytes, splitFile, wholeFile, type FileSplit } from '../text/splits.js';
import type { SplitSummary, Piece } from './collector.js';
import type { FileWithSchema } from './inputs.js';
import type { Request } from './request.js';
import { parseSplits, pickSummaries, type Assignment } from './tasks.js';

export interface Parsed {
  pieces: RDD<Piece>;
  /** For each file, those of its splits. */
  summaries: SplitSummary[][];
}

/** Below this, a second thread costs more to warm up than it saves. */
const LEAST_SPLIT_BYTES = 1 << 20;
const MOST_SPLIT_BYTES = 128 << 20;

/**
 * Where the splits fall decides which partition gets a vertex, and so the order in which sums are rounded. They must
 * therefore follow from the input alone, and never from the fleet. Their number and their size both grow as the square
 * root of the input (16 of 1 MiB, 256 of 16 MiB), and the number is a power of two, which most fleets share evenly.
 */
export function splitBytesFor(files: FileWithSchema[]): number {
  const total = files.reduce((sum, { file }) => sum + estimatedBytes(file), 1);
  const wanted = Math.min(MOST_SPLIT_BYTES, Math.max(LEAST_SPLIT_BYTES, 256 * Math.sqrt(total)));
  return Math.max(LEAST_SPLIT_BYTES, total / 2 ** Math.ceil(Math.log2(total / wanted)));
}

/**
 * Parses the files in one job, and keeps the pieces on the executors. Splits are first placed in the hope that no
 * quoted field spans them. The split before such a field notices, and then they are placed with care.
 */
export async function parseFiles(
  ctx: Dataflow,
  files: FileWithSchema[],
  request: Request,
  { splitBytes, signal }: { splitBytes: number; signal?: AbortSignal },
): Promise<Parsed> {
  for (let withCare = false; ; withCare = true) {
    const splits = files.map(({ file, schema: { rows } }) => {
      if (!rows) return [wholeFile(file)];
      const { start, dialect } = rows;
      return withCare && dialect ? splitRows(file, dialect, splitBytes, start) : splitFile(file, splitBytes, start);
    });
    const assignments = files.flatMap(({ reader, schema: { plan } }, index) =>
      splits[index].map(split => ({ split, reader, plan })),
    );
    const shares = shareOut(assignments, splitBytes);
    const declaration = { name: 'parse', partitions: shares.length, args: { shares, request }, readOnly: true };
    const pieces = ctx.derive({ ...declaration, inputs: [], operation: parseSplits }).cache();
    const summaries = (await pieces.run('parse', pickSummaries, undefined, { signal })).flat();
    const fault = summaries.find(({ fault }) => fault)?.fault;
    if (!fault) return { pieces, summaries: splits.map(({ length }) => summaries.splice(0, length)) };
    if (withCare || !fault.isOpenQuote) throw new InputError(fault.message);
  }
}

/** Small files share a task. */
function shareOut(assignments: Assignment[], splitBytes: number): Assignment[][] {
  const shares: Assignment[][] = [];
  let bytes = Infinity;
  for (const assignment of assignments) {
    const more = bytesOf(assignment.split);
    if (bytes + more / 2 > splitBytes) {
      shares.push([]);
      bytes = 0;
    }
    shares.at(-1)!.push(assignment);
    bytes += more;
  }
  return shares;
}

function bytesOf({ file, start, end }: FileSplit): number {
  return Math.max(0, Math.min(end, estimatedBytes(file)) - start);
}
