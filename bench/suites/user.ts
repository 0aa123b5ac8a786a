// Graph jobs that a user writes with operators, beside the same work as loops on typed arrays.
import { numbersOf } from '../../src/graph/storage/column.js';
import { incomingOf } from '../../src/graph/storage/fragment.js';
import { createContext, Graph, readGraph, shortestPaths, type VertexId } from '../../src/index.js';
import { fileOf } from '../graph/inputs.js';
import { requireAgreement, timed, type Bench } from '../harness.js';
import { HAND_LOOPS, type Csr } from '../user/hand-loops.js';
import { PROGRAMS, shortestPathsByPregel, totalOf, VARIANTS, type Input, type Program } from '../user/programs.js';

const TURNS = Number(process.env.ARCFLOW_BENCH_TURNS ?? 3);
/** Work that takes this long has one turn. */
const LONG_MS = 2000;

/** Does the timed work, and gives a function that sums up its answer. */
type Contender = () => Promise<() => Promise<number> | number> | (() => number);

/** The best time of each. They take turns, so that all meet the same moods of the machine, and must agree. */
async function race(what: string, contenders: Contender[]): Promise<number[]> {
  const best = contenders.map(() => Infinity);
  const answers: number[] = [];
  for (let turn = 0; turn < TURNS && (turn === 0 || Math.min(...best) < LONG_MS); turn++) {
    for (const [index, contender] of contenders.entries()) {
      const { value: answer, ms } = await timed(contender);
      best[index] = Math.min(best[index], ms);
      answers[index] ??= await answer();
    }
  }
  for (const answer of answers) requireAgreement(what, answers[0], answer, 1e-9);
  return best;
}

async function contenderOf<Start, V>(program: Program<Start, V>, graph: Input, source: VertexId): Promise<Contender> {
  const start = program.prepare(graph);
  await start.vertices.count();
  return async () => {
    const { vertices } = await program.run(start, source);
    await vertices.count();
    return () => totalOf(vertices, program.value);
  };
}

async function withGraph<T>(
  path: string,
  threads: number,
  work: (graph: Input, hub: VertexId) => Promise<T>,
): Promise<T> {
  const ctx = await createContext({ threads });
  try {
    const { graph } = await readGraph(ctx, path, { partitions: threads });
    const hubs = await graph.outDegrees.top(1, ([id, degree]) => [degree, -Number(id)]);
    return await work(graph, hubs[0][0]);
  } finally {
    await ctx.close();
  }
}

async function csrOf(graph: Input, hub: VertexId): Promise<Csr> {
  const [{ layout, adjacency, edges }] = await graph.fragments.collect({ maxBytes: 2 ** 32 });
  const ids = layout.ids as Int32Array;
  return {
    ids,
    ...adjacency,
    weights: numbersOf(edges),
    incoming: incomingOf(adjacency),
    source: ids.indexOf(hub as number),
  };
}

export async function run(bench: Bench): Promise<void> {
  const only = new RegExp(process.env.ARCFLOW_BENCH_PROGRAMS ?? '');
  const programs = (Object.entries(PROGRAMS) as [keyof typeof PROGRAMS, Program<unknown, unknown>][]).filter(([name]) =>
    only.test(name),
  );
  const ratios: number[] = [];
  for (const input of ['rmat', 'grid'] as const) {
    await bench.case(`${input} by hand`, async report =>
      withGraph(await fileOf(input), 1, async (graph, hub) => {
        const csr = await csrOf(graph, hub);
        for (const [name, program] of programs) {
          const [ours, value] = await race(name, [await contenderOf(program, graph, hub), HAND_LOOPS[name](csr)]);
          ratios.push(ours / value);
          report({ measure: `${name}, one thread`, ours, unit: 'ms', peer: { name: 'by hand', value }, atMost: 2 });
        }
      }),
    );

    await bench.case(`${input} threads`, async report => {
      const path = await fileOf(input);
      await withGraph(path, 1, (lone, hub) =>
        withGraph(path, 2, async pair => {
          for (const [name, program] of programs) {
            const [ours, value] = await race(name, [
              await contenderOf(program, lone, hub),
              await contenderOf(program, pair, hub),
            ]);
            report({ measure: `${name}, one thread`, ours, unit: 'ms', peer: { name: 'on two', value }, atLeast: 1.6 });
          }
        }),
      );
    });

    await bench.case(`${input} attributes`, async report =>
      withGraph(await fileOf(input), 1, async (graph, hub) => {
        const plain = await contenderOf(PROGRAMS.pagerank, graph, hub);
        const compare = async (name: string, contender: Contender, atMost: number): Promise<void> => {
          const [ours, value] = await race(name, [contender, plain]);
          report({ measure: `pagerank with ${name}`, ours, unit: 'ms', peer: { name: 'numbers only', value }, atMost });
        };
        for (const [name, program] of Object.entries(VARIANTS) as [string, Program<unknown, unknown>][]) {
          await compare(name, await contenderOf(program, graph, hub), name === 'a string field' ? 1.3 : 2.5);
        }
        // Padded, so that the vertices keep their order.
        const named = graph.edges.map(({ src, dst, attr }) => {
          const [from, to] = [src, dst].map(id => `v${String(id).padStart(7, '0')}`);
          return { src: from, dst: to, attr };
        });
        await compare('string ids', await contenderOf(PROGRAMS.pagerank, Graph.fromEdges(named, 0), hub), 1.3);
      }),
    );

    await bench.case(`${input} priority`, async report =>
      withGraph(await fileOf(input), 1, async (graph, hub) => {
        const priority = (_id: VertexId, distance: number): number => distance;
        const contenders = [
          (graph: Input) => shortestPathsByPregel(graph, hub, { priority }),
          (graph: Input) => shortestPaths(graph, hub),
        ];
        const [ours, value] = await race(
          'paths',
          await Promise.all(contenders.map(run => contenderOf({ ...PROGRAMS.paths, run }, graph, hub))),
        );
        report({ measure: 'shortest paths by pregel', ours, unit: 'ms', peer: { name: 'built-in', value }, atMost: 2 });
      }),
    );
  }

  await bench.case('by hand, mean', report => {
    if (ratios.length < 2 * Object.keys(PROGRAMS).length) return;
    const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
    report({ measure: 'geometric mean of the twelve ratios', ours: mean, unit: 'times', atMost: 1.5 });
  });
}
