// Runs the GAP benchmark suite, whose programs are in the folder GAPBS.
import { closeSync, existsSync, openSync, renameSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { numbersOf, type Graph } from '../../../src/index.js';
import { execute, WORK } from '../../harness.js';

const LINES_PER_WRITE = 100_000;

/** The forms of a graph that GAP's kernels read, with the flags of its converter. */
const FORMS = {
  directed: { extension: 'sg', flags: [] },
  weighted: { extension: 'wsg', flags: ['-w'] },
  symmetric: { extension: 'sg', flags: ['-s'] },
};

export type Form = keyof typeof FORMS;

/** Runs one of its programs on two threads, and gives what it printed. */
export function runGap(program: string, args: string[]): string {
  const path = join(process.env.GAPBS ?? '', program);
  if (!process.env.GAPBS || !existsSync(path)) {
    throw new Error(`there is no GAP program "${program}"; set GAPBS to a folder in which sbeamer/gapbs was built`);
  }
  return execute(path, args, { env: { ...process.env, OMP_NUM_THREADS: '2', OMP_PROC_BIND: 'true' } });
}

/** Every time that it printed under a label, such as `Trial Time`, in milliseconds. */
export function timesIn(output: string, label: string): number[] {
  return Array.from(output.matchAll(new RegExp(`${label}:\\s+(\\S+)`, 'g')), ([, seconds]) => 1000 * Number(seconds));
}

/** A graph in GAP's files. GAP has a vertex for every number up to the greatest, so it is given ids without holes. */
export class GapGraph {
  private constructor(
    private readonly stem: string,
    /** Arcflow's id for each of GAP's. */
    readonly ids: Float64Array,
  ) {}

  static async of(name: string, graph: Graph<number, number>): Promise<GapGraph> {
    const ids = Float64Array.from(await graph.vertices.keys().collect(), Number).sort();
    const copy = new GapGraph(join(WORK, `gap-${name}`), ids);
    if (!existsSync(`${copy.stem}.wel`)) await copy.writeEdges(graph);
    return copy;
  }

  /** Writes the file of one form, and says how long GAP took to build that from the edges in memory. */
  convert(form: Form): { path: string; buildMs: number } {
    const { extension, flags } = FORMS[form];
    const path = `${this.stem}-${form}.${extension}`;
    const output = runGap('converter', ['-f', `${this.stem}.wel`, '-b', path, ...flags]);
    return { path, buildMs: timesIn(output, 'Build Time')[0] };
  }

  private async writeEdges(graph: Graph<number, number>): Promise<void> {
    const dense = new Int32Array(this.ids.at(-1)! + 1);
    this.ids.forEach((id, position) => (dense[id] = position));
    const file = openSync(`${this.stem}.part`, 'w');
    const lines: string[] = [];
    for (const { layout, adjacency, edges } of await graph.fragments.collect()) {
      const { offsets, targets } = adjacency;
      const weights = numbersOf(edges);
      const idOf = (vertex: number): number => dense[Number(layout.ids[vertex])];
      for (let source = 0; source < layout.owned; source++) {
        for (let edge = offsets[source]; edge < offsets[source + 1]; edge++) {
          lines.push(`${idOf(source)} ${idOf(targets[edge])} ${weights[edge]}\n`);
        }
        if (lines.length >= LINES_PER_WRITE) writeSync(file, lines.splice(0).join(''));
      }
    }
    writeSync(file, lines.join(''));
    closeSync(file);
    renameSync(`${this.stem}.part`, `${this.stem}.wel`);
  }
}
