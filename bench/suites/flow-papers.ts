// The two papers' programs, beside the same programs on GraphX. Each side warms up on a small network first.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createContext, maxFlow, readGraph } from 'arcflow';
import { randomNetwork } from '../../examples/push-relabel/network.js';
import { styleC } from '../../examples/push-relabel/style-c.js';
import { execute, prepared, requireAgreement, ROOT, timed, type Bench, type Row } from '../harness.js';
import { familyFile } from '../maxflow/families.js';

type Network = ReturnType<typeof randomNetwork>;

const WARM_UP = randomNetwork({ vertices: 10, edges: 24 });

function fileOf({ vertices, edges, source, sink }: Network): Promise<string> {
  const arcs = edges.map(({ src, dst, attr }) => `a ${src + 1} ${dst + 1} ${attr}\n`).join('');
  const text = `p max ${vertices} ${edges.length}\nn ${source + 1} s\nn ${sink + 1} t\n${arcs}`;
  return prepared(`paper-${vertices}.max`, path => writeFileSync(path, text));
}

async function againstGraphX(
  program: string,
  partitions: number,
  file: string,
  ours: { ms: number; value: number },
  timesFaster: number,
): Promise<Row> {
  const source = join(ROOT, 'bench/peers/maxflow/FlowPapers.scala');
  const printed = execute(join(ROOT, 'bench/peers/graph/graphx.sh'), [
    source,
    program,
    `${partitions}`,
    await fileOf(WARM_UP),
    file,
  ]);
  const [ms, flow, rounds] = printed.trim().split('\n').at(-1)!.split(' ').map(Number);
  requireAgreement(program, ours.value, flow);
  return {
    measure: `${rounds} rounds`,
    ours: ours.ms,
    unit: 'ms',
    peer: { name: 'GraphX', value: ms },
    atMost: 1 / timesFaster,
  };
}

export async function run(bench: Bench): Promise<void> {
  await bench.case('Edmonds-Karp, log-normal', async report => {
    const ctx = await createContext();
    const solve = async (path: string): Promise<{ ms: number; value: number }> => {
      const { graph, sources, sinks } = await readGraph(ctx, path, { partitions: 1 });
      return timed(async () => (await maxFlow(graph, { sources, sinks, algorithm: 'edmonds-karp' })).value);
    };
    const file = await familyFile('log-normal');
    await solve(await fileOf(WARM_UP));
    const ours = await solve(file);
    await ctx.close();
    report(await againstGraphX('edmonds-karp', 2, file, ours, 15));
  });

  await bench.case('style C, 100 vertices', async report => {
    const ctx = await createContext();
    const network = randomNetwork();
    await styleC(ctx, WARM_UP, { partitions: 1 });
    const ours = await timed<number>(() => styleC(ctx, network, { partitions: 1 }));
    await ctx.close();
    report(await againstGraphX('style-c', 1, await fileOf(network), ours, 30));
  });
}
