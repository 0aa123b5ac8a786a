// What the commands on power grids share: their flags, the reading of a case, and tables for people.
import type { Command } from 'commander';
import type { PowerFlow } from '../apps/powerflow/results.js';
import type { GridCase } from '../io/grid/grid-case.js';
import { readCase, type ReadCaseOptions } from '../io/grid/read-case.js';
import { decimalMark, positiveNumber, wholeNumber } from './flags.js';
import { readInput, type Job, type JobFlags } from './job.js';

type CaseFlags = JobFlags & ReadCaseOptions;

export interface SolutionFlags extends CaseFlags {
  flatStart?: boolean;
  qLimits?: boolean;
  tolerance?: number;
  maxIterations?: number;
}

/** Adds the flags of a command that reads a case and solves it. */
export function withSolutionFlags(command: Command): Command {
  return command
    .optionsGroup('Reading a case:')
    .option('--encoding <NAME>', 'a legacy encoding, such as windows-1250')
    .option('--decimal <MARK>', 'the decimal mark of CSV tables: point or comma', decimalMark)
    .option('--base-mva <MVA>', 'the base of their per-unit values (default: 100)', positiveNumber)
    .optionsGroup('Options:')
    .option('--flat-start', "start from 1 p.u. and equal angles, not from the case's voltages")
    .option('--q-limits', 'hold generators within their reactive limits')
    .option('--tolerance <T>', 'the largest mismatch to accept, in p.u. (default: 1e-8)', positiveNumber)
    .option('--max-iterations <N>', "the steps of Newton's method in one attempt (default: 30)", wholeNumber(1));
}

export function readJobCase(job: Job, path: string, flags: CaseFlags): Promise<GridCase> {
  return readInput(job, () => readCase(path, flags));
}

export function describeDivergence({ mismatch, worstBuses = [] }: PowerFlow): string {
  const worst = worstBuses.map(({ bus, p, q }) => `bus ${bus} (${p.toPrecision(3)} MW, ${q.toPrecision(3)} MVAr)`);
  return `did not converge: the mismatch is ${mismatch.toExponential(2)} p.u., worst at ${worst.join(', ') || 'no bus'}`;
}

/** Rows under their heading, in columns. All but the last are set to the right. */
export function aligned(rows: (string | number)[][]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map(row => String(row[column]).length)));
  const cell = (value: string | number, column: number): string =>
    String(value).padStart(column < widths.length - 1 ? widths[column] : 0);
  return rows.map(row => row.map(cell).join('  ').trimEnd()).join('\n');
}
