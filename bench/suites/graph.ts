// The graph algorithms beside plain C++, NetworKit and GraphX, which all read the same file and have two cores.
import { join } from 'node:path';
import type { Graph } from '../../src/index.js';
import { fileOf, hubOf, withGraph, type Timing } from '../graph/inputs.js';
import { writeLargeGraph } from '../graph/large-file.js';
import { operatorRounds, pregelRounds, ROUNDS, someVertices, TASKS, type Task, type TaskName } from '../graph/tasks.js';
import { execute, prepared, requireAgreement, ROOT, timed, WORK, type Bench, type Row } from '../harness.js';

const PEERS = join(ROOT, 'bench/peers');
const BUILT_IN: TaskName[] = ['pagerank', 'components', 'paths', 'triangles'];
/**
 * The tasks of each of GraphX's processes. The last task is stopped after so many seconds, or after `GRAPHX_SECONDS`,
 * and its time is then a lower bound. On the grid, components and paths need thousands of GraphX's rounds.
 */
const GRAPHX_RUNS: Record<'rmat' | 'grid', { tasks: TaskName[]; seconds: number }[]> = {
  rmat: [
    { tasks: ['pagerank', 'components'], seconds: 20 },
    { tasks: ['paths'], seconds: 20 },
    { tasks: ['triangles'], seconds: 100 },
    { tasks: ['closures'], seconds: 300 },
  ],
  grid: [
    { tasks: ['pagerank', 'triangles', 'components'], seconds: 10 },
    { tasks: ['paths'], seconds: 10 },
    { tasks: ['closures'], seconds: 300 },
  ],
};

/** The best of three runs, or a single one if it takes over a second, as the native peers do it. */
async function measure(task: Task, graph: Graph<number, number>, source: number): Promise<Timing> {
  let best = Infinity;
  for (let attempt = 1; ; attempt++) {
    const { value: vertices, ms } = await timed(async () => {
      const { vertices } = task.compute(graph, source);
      await vertices.count();
      return vertices;
    });
    best = Math.min(best, ms);
    if (attempt === 3 || best > 1000) return { ms: best, answer: await task.answer(vertices) };
  }
}

/** Reads lines of "task milliseconds answer". Of several for one task, the fastest counts. */
function timingsOf(output: string): Map<string, Timing> {
  const lines = output
    .trim()
    .split('\n')
    .map(line => line.split(' '));
  lines.sort((a, b) => Number(b[1]) - Number(a[1]));
  return new Map(lines.map(([task, ms, answer]) => [task, { ms: Number(ms), answer: Number(answer) }]));
}

interface Peer {
  name: string;
  /** The most that Arcflow may take of the peer's time. */
  bound(task: TaskName): number;
  /** How far the greatest PageRank may differ. */
  tolerance: number;
  run(args: string[], tasks: TaskName[]): string;
}

const PLAIN: Peer = {
  name: 'C++',
  bound: () => 1,
  tolerance: 1e-9,
  run(args, tasks) {
    execute(join(PEERS, 'debian.sh'), ['g++']);
    execute('g++', [
      '-O3',
      '-march=native',
      '-std=c++17',
      '-o',
      join(WORK, 'graph-plain'),
      join(PEERS, 'graph/plain.cpp'),
    ]);
    return execute(join(WORK, 'graph-plain'), [...args, ...tasks]);
  },
};

const NETWORKIT: Peer = {
  name: 'NetworKit',
  bound: () => 1.5,
  tolerance: 1e-6,
  run(args, tasks) {
    const environment = execute(join(PEERS, 'python.sh'), ['networkit', 'networkit']).trim();
    return execute(join(environment, 'bin/python'), [join(PEERS, 'graph/networkit_graph.py'), ...args, ...tasks]);
  },
};

const graphx = (seconds: number): Peer => ({
  name: 'GraphX',
  bound: () => 0.1,
  // It rescales at the end instead of passing on the rank of dead ends, which is the same only in the limit.
  tolerance: 0.01,
  run: (args, tasks) =>
    execute(join(PEERS, 'graph/graphx.sh'), [
      join(PEERS, 'graph/GraphXBench.scala'),
      ...args,
      process.env.GRAPHX_SECONDS ?? String(seconds),
      ...tasks,
    ]),
});

async function compare(
  input: 'rmat' | 'grid',
  peer: Peer,
  tasks: TaskName[],
  report: (row: Row) => void,
): Promise<void> {
  const path = await fileOf(input);
  const ours = new Map<TaskName | 'load', Timing>();
  const source = await withGraph(path, 2, async (graph, load) => {
    const hub = await hubOf(graph);
    ours.set('load', load);
    for (const task of tasks) ours.set(task, await measure(TASKS[task], graph, hub));
    return hub;
  });
  const theirs = timingsOf(peer.run([path, String(source), String(ROUNDS)], tasks));
  for (const [task, { ms, answer }] of ours) {
    const other = theirs.get(task);
    if (!other) throw new Error(`${peer.name} gave no time for ${task}`);
    const wasStopped = Number.isNaN(other.answer);
    const tolerance = task === 'pagerank' ? peer.tolerance : task === 'closures' ? 1e-9 : 0;
    if (!wasStopped) requireAgreement(`${input} ${task}`, answer, other.answer, tolerance);
    report({
      measure: task === 'load' ? task : TASKS[task].title,
      ours: ms,
      unit: 'ms',
      peer: { name: wasStopped ? `${peer.name}, stopped at` : peer.name, value: other.ms },
      atMost: task === 'load' ? undefined : peer.bound(task),
    });
  }
}

export async function run(bench: Bench): Promise<void> {
  for (const input of ['rmat', 'grid'] as const) {
    await bench.case(`${input} native`, report => compare(input, PLAIN, BUILT_IN, report));
    await bench.case(`${input} networkit`, report => compare(input, NETWORKIT, BUILT_IN, report));
    for (const [index, { tasks, seconds }] of GRAPHX_RUNS[input].entries()) {
      await bench.case(`${input} graphx ${index + 1}`, report => compare(input, graphx(seconds), tasks, report));
    }

    await bench.case(`${input} frontier`, async report =>
      withGraph(await fileOf(input), 2, async graph => {
        const ids = await someVertices(graph);
        // The difference of two runs leaves out what it costs to start one.
        const perRound = async (rounds: typeof pregelRounds, count: number): Promise<number> => {
          await rounds(graph, ids, 50);
          const short = await timed(() => rounds(graph, ids, 50));
          return ((await timed(() => rounds(graph, ids, 50 + count))).ms - short.ms) / count;
        };
        report({
          measure: 'a pregel round, 100 active',
          ours: await perRound(pregelRounds, 2000),
          unit: 'ms',
          atMost: 2,
        });
        report({ measure: 'the same with operators', ours: await perRound(operatorRounds, 500), unit: 'ms' });
      }),
    );

    await bench.case(`${input} cores`, async report => {
      const path = await fileOf(input);
      // The two take turns, so that both meet the same moods of the machine.
      const [one, two] = await withGraph(path, 1, lone =>
        withGraph(path, 2, async pair => {
          const turns: Timing[][] = [[], []];
          for (let turn = 0; turn < 6; turn++)
            turns[turn % 2].push(await measure(TASKS.pagerank, turn % 2 ? pair : lone, 0));
          return turns.map(timings => timings.sort((a, b) => a.ms - b.ms)[0]);
        }),
      );
      requireAgreement('PageRank on two cores', two.answer, one.answer, 1e-9);
      report({
        measure: 'PageRank on one core',
        ours: one.ms,
        unit: 'ms',
        peer: { name: 'on two', value: two.ms },
        atLeast: 1.6,
      });
    });
  }

  await bench.case('large', async report => {
    const output = execute(process.execPath, [
      join(ROOT, 'bench/graph/large.js'),
      await prepared('graph-large.txt', writeLargeGraph),
    ]);
    const { figures, edges, rankSum, peakBytes } = JSON.parse(output) as Record<
      'edges' | 'rankSum' | 'peakBytes',
      number
    > & { figures: Record<string, number> };
    requireAgreement('the number of edges', edges, 1e8);
    requireAgreement('the sum of the ranks', rankSum, 1, 1e-9);
    for (const [measure, ms] of Object.entries(figures)) report({ measure, ours: ms, unit: 'ms' });
    report({ measure: 'peak resident memory', ours: peakBytes / edges, unit: 'bytes an edge', atMost: 32 });
  });
}
