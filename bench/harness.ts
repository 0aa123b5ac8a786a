import { execFileSync, type ExecFileSyncOptions } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { lineOf, record, type Row } from './table.js';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));
/** Generated inputs and installed peers. It is kept between runs, and never committed. */
export const WORK = process.env.ARCFLOW_BENCH_DIR ?? join(ROOT, 'bench/.work');
/** The reference data. */
export const DATA = process.env.ARCFLOW_DATA ?? join(ROOT, '../shared/data');
export const CLI = join(ROOT, 'dist/cli/main.js');
mkdirSync(WORK, { recursive: true });

// Node reads and parses this file at every start, which can take longer than a small job.
delete process.env.NODE_EXTRA_CA_CERTS;

export type { Row };

/** Runs the cases of one suite, and prints their rows. A missed target is only reported; a failed case sets the exit code. */
export class Bench {
  /** @param page where the results are recorded */
  constructor(
    private readonly suite: string,
    private readonly filter?: string,
    private readonly page?: string,
  ) {}

  async case(name: string, measure: (report: (row: Row) => void) => Promise<void> | void): Promise<void> {
    if (this.filter !== undefined && !new RegExp(this.filter, 'i').test(name)) return;
    const lines: string[] = [];
    try {
      await measure(row => console.log(lines[lines.push(lineOf(this.suite, name, row)) - 1]));
      if (this.page !== undefined && lines.length > 0) record(this.page, lines);
    } catch (error) {
      console.error(`${this.suite}, ${name}: failed`, error);
      process.exitCode = 1;
    }
  }
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export async function timed<T>(work: () => T | Promise<T>): Promise<{ value: T; ms: number }> {
  const start = performance.now();
  const value = await work();
  return { value, ms: performance.now() - start };
}

/** Runs a program to its end, and gives what it printed. */
export function execute(command: string, args: string[], options: ExecFileSyncOptions = {}): string {
  return String(execFileSync(command, args, { stdio: ['ignore', 'pipe', 'inherit'], maxBuffer: 1 << 30, ...options }));
}

/** The path of a file in the work folder, made by `make` if it is not there yet. */
export async function prepared(name: string, make: (path: string) => unknown): Promise<string> {
  const path = join(WORK, name);
  if (!existsSync(path)) await make(path);
  return path;
}

/** A benchmark whose answers differ has measured nothing. */
export function requireAgreement(what: string, ours: number, theirs: number, tolerance = 0): void {
  if (Math.abs(ours - theirs) <= tolerance * Math.abs(theirs)) return;
  throw new Error(`${what}: Arcflow says ${ours}, and the peer says ${theirs}`);
}
