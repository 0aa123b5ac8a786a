// The two graphs that the graph suites run on.
import { createContext, readGraph, type Graph } from '../../src/index.js';
import { CLI, execute, prepared, timed } from '../harness.js';

export const INPUTS = {
  rmat: 'rmat --scale 20 --weights 1,100',
  grid: 'grid --rows 1420 --columns 1420 --two-way --keep 0.7 --weights 1,100',
};

export type Input = keyof typeof INPUTS;

export interface Timing {
  ms: number;
  answer: number;
}

export function fileOf(input: Input): Promise<string> {
  return prepared(`graph-${input}.txt`, path =>
    execute(process.execPath, [CLI, 'generate', ...INPUTS[input].split(' '), '--seed', '1', '--out', path]),
  );
}

export async function withGraph<T>(
  path: string,
  threads: number,
  work: (graph: Graph<number, number>, load: Timing) => Promise<T>,
): Promise<T> {
  const ctx = await createContext({ threads });
  try {
    const { value, ms } = await timed(() => readGraph(ctx, path, { partitions: threads }));
    return await work(value.graph, { ms, answer: value.edges });
  } finally {
    await ctx.close();
  }
}

/** The first vertex of the greatest degree, which is in the giant component. */
export async function hubOf(graph: Graph<number, number>): Promise<number> {
  const [hub] = await graph.outDegrees.reduce((a, b) => (b[1] > a[1] ? b : a));
  return Number(hub);
}
