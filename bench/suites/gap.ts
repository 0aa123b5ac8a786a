// The built-in graph algorithms beside the GAP benchmark suite, with two threads each.
import { breadthFirstSearch, type Graph, type VertexId } from '../../src/index.js';
import { fileOf, hubOf, withGraph, type Input } from '../graph/inputs.js';
import { ROUNDS, TASKS, type Task } from '../graph/tasks.js';
import { requireAgreement, timed, type Bench, type Row } from '../harness.js';
import { GapGraph, runGap, timesIn, type Form } from '../peers/graph/gap.js';

const TRIALS = 10;
/** Counting the triangles of `rmat` takes seconds. */
const LONG_TRIALS = 2;
/** GAP's shortest paths need a bucket width. Each of these is tried. */
const DELTAS: Record<Input, number[]> = { rmat: [1, 2, 4], grid: [32, 64, 128, 256] };

type Vertices = Graph<VertexId, number>['vertices'];

interface Kernel extends Pick<Task, 'title' | 'compute'> {
  form: Form;
  /** The ways to run it in GAP, of which the fastest counts. */
  commands(input: Input, source: number): string[];
  /** Finds the answer in what GAP printed. */
  printed: RegExp;
  answer(vertices: Vertices, ids: Float64Array): Promise<number>;
}

const reached = (vertices: Vertices): Promise<number> => vertices.filter(([, value]) => value !== Infinity).count();

const KERNELS: Kernel[] = [
  {
    ...TASKS.pagerank,
    form: 'directed',
    commands: () => ['pr', 'pr_spmv'].map(program => `${program} -i ${ROUNDS} -t 0`),
    // GAP drops parallel edges and the rank of dead ends, so only the vertex with the greatest rank is the same.
    printed: /^(\d+):\S+$/m,
    answer: async (vertices, ids) => ids.indexOf(Number((await vertices.reduce((a, b) => (b[1] > a[1] ? b : a)))[0])),
  },
  { ...TASKS.components, form: 'directed', commands: () => ['cc'], printed: /There are (\d+) components/ },
  {
    title: 'breadth-first search',
    compute: breadthFirstSearch,
    form: 'directed',
    commands: (_, source) => [`bfs -r ${source}`],
    printed: /Tree has (\d+) nodes/,
    answer: reached,
  },
  {
    ...TASKS.paths,
    form: 'weighted',
    commands: (input, source) => DELTAS[input].map(delta => `sssp -r ${source} -d ${delta}`),
    printed: /Tree reaches (\d+) nodes/,
    answer: reached,
  },
  { ...TASKS.triangles, form: 'symmetric', commands: () => ['tc'], printed: /(\d+) triangles/ },
];

/** Reports each kernel, and gives Arcflow's times over GAP's. */
async function compare(input: Input, report: (row: Row) => void): Promise<number[]> {
  const path = await fileOf(input);
  const [copy, hub] = await withGraph(path, 2, graph => Promise.all([GapGraph.of(input, graph), hubOf(graph)]));
  const files = {
    directed: copy.convert('directed'),
    weighted: copy.convert('weighted'),
    symmetric: copy.convert('symmetric'),
  };
  const ratios: number[] = [];
  for (const kernel of KERNELS) {
    const { title, form, commands, printed } = kernel;
    const trials = input === 'rmat' && form === 'symmetric' ? LONG_TRIALS : TRIALS;
    const { calls, answer } = await withGraph(path, 2, graph => callRepeatedly(kernel, graph, hub, copy.ids, trials));

    const { path: file, buildMs } = files[form];
    const outputs = commands(input, copy.ids.indexOf(hub)).map(command => {
      const [program, ...flags] = command.split(' ');
      return runGap(program, ['-f', file, '-n', String(trials), '-a', ...flags]);
    });
    requireAgreement(`${input} ${title}`, answer, Number(printed.exec(outputs.at(-1)!)?.[1]));

    const ours = Math.min(...calls);
    const theirs = Math.min(...outputs.flatMap(output => timesIn(output, 'Trial Time')));
    report({ measure: title, ours, unit: 'ms', peer: { name: 'GAP', value: theirs }, atMost: 3 });
    report({
      measure: `${title}: preparing`,
      ours: calls[0] + calls[1] - 2 * ours,
      unit: 'ms',
      peer: { name: `GAP's ${form} graph`, value: buildMs },
    });
    ratios.push(ours / theirs);
  }
  return ratios;
}

/** The time of each call, on a graph that has not been used before. */
async function callRepeatedly(
  kernel: Kernel,
  graph: Graph<number, number>,
  source: number,
  ids: Float64Array,
  trials: number,
): Promise<{ calls: number[]; answer: number }> {
  const calls: number[] = [];
  for (;;) {
    const { value: vertices, ms } = await timed(async () => {
      const { vertices } = kernel.compute(graph, source);
      await vertices.count();
      return vertices;
    });
    if (calls.push(ms) === trials) return { calls, answer: await kernel.answer(vertices, ids) };
  }
}

export async function run(bench: Bench): Promise<void> {
  const ratios: number[] = [];
  for (const input of ['rmat', 'grid'] as const) {
    await bench.case(input, async report => void ratios.push(...(await compare(input, report))));
  }
  if (ratios.length < 2 * KERNELS.length) return;
  await bench.case('both', report => {
    const mean = ratios.reduce((product, ratio) => product * ratio) ** (1 / ratios.length);
    report({ measure: 'geometric mean of the ten ratios', ours: mean, unit: 'times', atMost: 1.5 });
  });
}
