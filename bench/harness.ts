import { execFileSync, type ExecFileSyncOptions } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));
/** Generated inputs and installed peers. It is kept between runs, and never committed. */
export const WORK = process.env.ARCFLOW_BENCH_DIR ?? join(ROOT, 'bench/.work');
export const CLI = join(ROOT, 'dist/cli/main.js');
mkdirSync(WORK, { recursive: true });

// Node reads and parses this file at every start, which can take longer than a small job.
delete process.env.NODE_EXTRA_CA_CERTS;

export interface Row {
  measure: string;
  ours: number;
  unit: string;
  peer?: { name: string; value: number };
  /** A bound on `ours / peer.value`, or on `ours` itself if there is no peer. */
  atMost?: number;
  atLeast?: number;
}

const figure = (value: number): string =>
  Number(value.toPrecision(3)).toLocaleString('en', { maximumFractionDigits: 6 });

/** Runs the cases of one suite, and prints their rows as a Markdown table. A missed target is reported, not fatal. */
export class Bench {
  constructor(private readonly filter?: string) {}

  async case(name: string, measure: (report: (row: Row) => void) => Promise<void> | void): Promise<void> {
    if (this.filter !== undefined && !new RegExp(this.filter, 'i').test(name)) return;
    await measure(({ measure, ours, unit, peer, atMost, atLeast }) => {
      const judged = peer ? ours / peer.value : ours;
      const met = judged <= (atMost ?? Infinity) && judged >= (atLeast ?? -Infinity);
      const bound = atMost !== undefined ? `at most ${figure(atMost)}` : atLeast && `at least ${figure(atLeast)}`;
      const cells = [
        name,
        measure,
        `${figure(ours)} ${unit}`,
        peer ? `${peer.name} ${figure(peer.value)} ${unit}` : '',
        peer ? figure(judged) : '',
        bound ? `${bound}: ${met ? 'met' : 'MISSED'}` : '',
      ];
      console.log(`| ${cells.join(' | ')} |`);
    });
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
