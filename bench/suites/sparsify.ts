// Sparsifies generated gene networks of the paper's sizes, and a small one beside PyGSP.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeGeneNetwork } from '../gene-network.js';
import { CLI, execute, prepared, requireAgreement, ROOT, timed, WORK, type Bench } from '../harness.js';

const METHODS = ['resistance', 'spielman-teng'];
const PAPER_SIZES = [
  [14_340, 9_041_364],
  [45_101, 14_506_196],
];
/** PyGSP's draw takes a byte for each pair of a sample and an edge, which is nearly 4 GB here. */
const PEER_SIZE = [2000, 150_000];
/** It decides only how many draws PyGSP makes. This value keeps about 15% of the edges. */
const PEER_EPSILON = 0.27;

const OUT = join(WORK, 'sparsified.csv');
const PEAK = join(WORK, 'sparsify-peak.txt');
const NOTE_PEAK = `import { writeFileSync } from 'node:fs';
import { peakMemory } from '${new URL('../peak-memory.js', import.meta.url)}';
process.on('exit', () => writeFileSync(${JSON.stringify(PEAK)}, String(peakMemory())));`;

interface Run {
  edgesBefore: number;
  edgesAfter: number;
  epsilon: number;
  seconds: number;
  gigabytes: number;
}

function geneNetwork([vertices, edges]: number[]): Promise<string> {
  return prepared(`genes-${vertices}.edges`, path => writeGeneNetwork(path, vertices, edges));
}

/** The whole command: starting, reading, sparsifying, measuring and writing. */
async function sparsify(path: string, ...flags: string[]): Promise<Run> {
  const node = ['--import', `data:text/javascript,${encodeURIComponent(NOTE_PEAK)}`];
  const { value, ms } = await timed(() =>
    execute(process.execPath, [...node, CLI, 'sparsify', path, ...flags, '--out', OUT, '--json']),
  );
  const gigabytes = Number(readFileSync(PEAK, 'utf8')) / 1e9;
  return { ...(JSON.parse(value) as Run), seconds: ms / 1000, gigabytes };
}

export async function run(bench: Bench): Promise<void> {
  for (const size of PAPER_SIZES) {
    for (const method of METHODS) {
      await bench.case(`${size[0]} vertices, ${method}`, async report => {
        const ours = await sparsify(await geneNetwork(size), '--epsilon', '0.5', '--method', method);
        const share = (100 * ours.edgesAfter) / ours.edgesBefore;
        report({ measure: `${ours.edgesAfter} of ${ours.edgesBefore} edges`, ours: share, unit: '%', atMost: 15 });
        report({ measure: 'error', ours: ours.epsilon, unit: '', atMost: 0.5 });
        report({ measure: 'time', ours: ours.seconds, unit: 's', atMost: 60 });
        report({ measure: 'peak memory', ours: ours.gigabytes, unit: 'GB', atMost: 3 });
      });
    }
  }

  await bench.case('beside PyGSP', async report => {
    const path = join(WORK, 'genes-component.edges');
    const environment = execute(join(ROOT, 'bench/peers/python.sh'), ['pygsp', 'numpy', 'scipy', 'pygsp']).trim();
    const python = (script: string, ...args: string[]): string =>
      execute(join(environment, 'bin/python'), [join(ROOT, script), ...args]);
    const denseMeasure = (): { edges: number; error: number } => {
      const [dense] = JSON.parse(python('test/data/dense-spectrum.py', path, OUT)) as Record<string, number>[];
      return { edges: dense.edges, error: Math.max(1 - dense.lambdaMin, dense.lambdaMax - 1) };
    };

    const printed = python(
      'bench/peers/sparsify/run_pygsp.py',
      await geneNetwork(PEER_SIZE),
      String(PEER_EPSILON),
      path,
      OUT,
    );
    const [seconds, resistanceSeconds] = printed.split(' ').map(Number);
    const theirs = denseMeasure();
    const keep = theirs.edges / (readFileSync(path, 'latin1').split('\n').length - 1);
    for (const method of METHODS) {
      const ours = await sparsify(path, '--keep', String(keep), '--method', method);
      const { edges, error } = denseMeasure();
      requireAgreement(`the error of ${method}`, ours.epsilon, error, 0.02);
      const row = (measure: string, value: number, unit: string, peer: number, atMost?: number): void =>
        report({
          measure: `${method}: ${measure}`,
          ours: value,
          unit,
          peer: { name: 'PyGSP, a connected draw', value: peer },
          atMost: method === 'resistance' ? atMost : undefined,
        });
      row('edges', edges, '', theirs.edges, 1);
      row('error, by a dense solver', error, '', theirs.error, 1);
      row('time', ours.seconds, 's', seconds, 0.1);
      row("time, against PyGSP's resistances alone", ours.seconds, 's', resistanceSeconds);
    }
  });
}
