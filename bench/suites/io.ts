// From an edge list on disk to a graph in memory, beside the faster of NetworKit's two readers.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { writeAtomically } from '../../src/io/atomic-file.js';
import { execute, median, prepared, requireAgreement, ROOT, type Bench } from '../harness.js';

const DEGREE = 16;
const VERTICES = 1_000_000;
const RUNS = 3;

interface Input {
  vertices: number;
  /** The rows come in no order, instead of by source. */
  shuffled?: boolean;
  /** Each edge has a weight of up to 17 digits. */
  weighted?: boolean;
}

interface Reading {
  ms: number;
  vertices: number;
  edges: number;
  weight: number;
}

export async function run(bench: Bench): Promise<void> {
  const cases: Record<string, Input> = {
    '16M edges, sorted': { vertices: VERTICES },
    '16M edges, shuffled': { vertices: VERTICES, shuffled: true },
    '16M edges, weighted': { vertices: VERTICES, weighted: true },
  };
  for (const [name, input] of Object.entries(cases)) {
    await bench.case(name, async report => {
      const path = await edgeList(input);
      const python = join(
        execute(join(ROOT, 'bench/peers/python.sh'), ['networkit', 'networkit', 'numpy']).trim(),
        'bin/python',
      );
      const peerArguments = [
        join(ROOT, 'bench/peers/networkit_read.py'),
        path,
        `${input.vertices}`,
        `${input.weighted}`,
      ];
      const peer = JSON.parse(execute(python, peerArguments)) as Reading & { name: string };
      for (const threads of [undefined, 1]) {
        const ours = Array.from({ length: RUNS }, () => readInFreshProcess(path, 1, threads)[0]);
        requireAgreement('vertices', ours[0].vertices, peer.vertices);
        requireAgreement('edges', ours[0].edges, peer.edges);
        requireAgreement('total weight', ours[0].weight, peer.weight, 1e-9);
        report({
          measure: `file to graph, ${threads ? 'one core' : 'all cores'}`,
          ours: median(ours.map(({ ms }) => ms)),
          unit: 'ms',
          peer: { name: `NetworKit ${peer.name}`, value: peer.ms },
          atMost: 1,
        });
      }
    });
  }

  await bench.case('scaling', async report => {
    const paths = [await edgeList({ vertices: VERTICES / 10 }), await edgeList({ vertices: VERTICES })];
    const [small, large] = paths.map(path => {
      const processes = Array.from({ length: RUNS }, () => readInFreshProcess(path, 3));
      return [0, 2].map(read => median(processes.map(readings => readings[read].ms)));
    });
    // A first read also compiles the code, which flatters the ratio, so a later one is held to the target as well.
    ['first read', 'third read'].forEach((when, index) => {
      const peer = { name: '1.6M edges', value: small[index] };
      report({ measure: `16M edges, ${when}`, ours: large[index], unit: 'ms', peer, atMost: 12 });
    });
  });
}

/** Times `readGraph` alone, as the peer's reader is timed alone. It returns once the graph is assembled. */
function readInFreshProcess(path: string, times: number, threads?: number): Reading[] {
  const program = `
    const { createContext, numbersOf, readGraph } = await import('${pathToFileURL(join(ROOT, 'dist/index.js'))}');
    const ctx = await createContext({ threads: ${threads} });
    const readings = [];
    for (let read = 0; read < ${times}; read++) {
      const start = performance.now();
      const { graph, vertices, edges } = await readGraph(ctx, ${JSON.stringify(path)});
      const ms = performance.now() - start;
      const sums = graph.fragments.map(fragment => numbersOf(fragment.edges).reduce((a, b) => a + b, 0));
      readings.push({ ms, vertices, edges, weight: ${times} === 1 ? await sums.reduce((a, b) => a + b) : 0 });
    }
    console.log(JSON.stringify(readings));
    await ctx.close();`;
  return JSON.parse(execute(process.execPath, ['-e', `(async () => {${program}})()`])) as Reading[];
}

/**
 * Every vertex has 16 edges to vertices all over the graph, and none is repeated. That suits the peer best, since
 * it searches a vertex's edges for a duplicate before it adds one.
 */
function edgeList({ vertices, shuffled, weighted }: Input): Promise<string> {
  const edges = vertices * DEGREE;
  const stride = vertices / DEGREE;
  function* lines(): Generator<string> {
    for (let first = 0; first < edges; first += 1000) {
      let text = '';
      for (let row = first; row < first + 1000; row++) {
        // The multiplier is prime, so this visits every edge once.
        const edge = shuffled ? (row * 7_368_787) % edges : row;
        const random = scrambled(edge);
        const target = (edge % DEGREE) * stride + (random % stride);
        text += `${Math.floor(edge / DEGREE)}\t${target}${weighted ? `\t${(random + 1e6) / 1234567891}` : ''}\n`;
      }
      yield text;
    }
  }
  const name = `io-${edges}${shuffled ? '-shuffled' : ''}${weighted ? '-weighted' : ''}.txt`;
  return prepared(name, path => writeAtomically(path, lines()));
}

function scrambled(value: number): number {
  let bits = Math.imul(value ^ (value >>> 15), 0x2c1b3c6d);
  bits = Math.imul(bits ^ (bits >>> 12), 0x297a2d39);
  return (bits ^ (bits >>> 15)) >>> 0;
}
