// Max-flow beside the native libraries, and in four partitions beside itself in one.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { CLI, execute, requireAgreement, ROOT, timed, WORK, type Bench, type Row } from '../harness.js';
import { familyFile, type FamilyName } from '../maxflow/families.js';

const MIB = 2 ** 20;
const LONGEST_PEER_MS = 60_000;
const NATIVE = join(WORK, 'maxflow-native');

/** Each family with its peers, the likely winner first, so that the others can be stopped early. */
const RACES: [FamilyName, string[]][] = [
  ['log-normal', ['boost-push-relabel', 'or-tools', 'lemon', 'boost-bk', 'igraph']],
  ['rmf', ['or-tools', 'boost-push-relabel', 'lemon', 'igraph', 'boost-bk']],
  ['ak', ['lemon', 'igraph', 'boost-push-relabel', 'boost-bk', 'or-tools']],
  ['grid', ['boost-bk', 'or-tools', 'boost-push-relabel', 'lemon', 'igraph']],
  ['roads', ['boost-bk', 'or-tools', 'boost-push-relabel', 'lemon', 'igraph']],
];

interface PeerRun {
  name: string;
  value: number;
  solveMs: number;
  /** Building its graph from a list of arcs, and solving. */
  callMs: number;
  processMs: number;
}

interface OwnRun {
  value: number;
  callMs: number;
  /** The growth of the peak resident memory of the driver, then of each executor. */
  growth: number[];
  /** The bytes of the graph that each executor holds. */
  stored: number[];
}

/** Undefined if it was stopped. A short run is repeated, and the best counts. */
async function runPeer(name: string, file: string, timeout = LONGEST_PEER_MS): Promise<PeerRun | undefined> {
  const python = execute(join(ROOT, 'bench/peers/maxflow/install.sh'), [NATIVE]).trim();
  const [command, first] =
    name === 'or-tools' ? [python, join(ROOT, 'bench/peers/maxflow/or_tools.py')] : [NATIVE, name];
  let best: PeerRun | undefined;
  for (let run = 0; run < 3 && (best?.processMs ?? 0) < 500; run++) {
    const { value: child, ms } = await timed(() => spawnSync(command, [first, file], { timeout: Math.ceil(timeout) }));
    if (child.error && child.signal) return best;
    if (child.status !== 0) throw new Error(`${name} failed: ${child.stderr}`);
    const { value, solveMs, callMs } = JSON.parse(String(child.stdout)) as PeerRun;
    best = {
      name,
      value,
      solveMs: Math.min(solveMs, best?.solveMs ?? Infinity),
      callMs: Math.min(callMs, best?.callMs ?? Infinity),
      processMs: Math.min(ms, best?.processMs ?? ms),
    };
  }
  return best;
}

function runOurs(file: string, { algorithm = 'auto', executors = 0, partitions = 1, runs = 2 } = {}): OwnRun {
  const args = [join(ROOT, 'bench/maxflow/solve.js'), file, algorithm, executors, partitions, runs].map(String);
  return JSON.parse(execute(process.execPath, args)) as OwnRun;
}

export async function run(bench: Bench): Promise<void> {
  for (const family of ['rmf', 'log-normal'] as const) {
    await bench.case(`igraph ${family}`, async report => {
      const file = await familyFile(family);
      const igraph = (await runPeer('igraph', file))!;
      for (const algorithm of ['push-relabel', 'auto']) {
        const { value, callMs } = runOurs(file, { algorithm });
        requireAgreement(family, value, igraph.value);
        const peer = { name: 'igraph', value: igraph.solveMs };
        report({ measure: `all of maxFlow(), ${algorithm}`, ours: callMs, unit: 'ms', peer, atMost: 1.5 });
      }
    });
  }

  const ratios: number[] = [];
  for (const [family, names] of RACES) {
    await bench.case(`native ${family}`, async report => {
      const file = await familyFile(family);
      const peers: PeerRun[] = [];
      for (const name of names) {
        // A peer that is this far behind can win neither measure: no peer needs 4 s to start and read.
        const limit = Math.min(LONGEST_PEER_MS, ...peers.map(peer => Math.max(peer.processMs, peer.callMs + 4000)));
        peers.push(...[await runPeer(name, file, limit)].filter(peer => peer !== undefined));
      }
      const fastest = (measure: 'callMs' | 'processMs'): { name: string; value: number } =>
        peers.map(peer => ({ name: peer.name, value: peer[measure] })).sort((a, b) => a.value - b.value)[0] ??
        ({ name: 'all stopped at', value: LONGEST_PEER_MS } as const);

      const { value, callMs } = runOurs(file, { runs: family === 'ak' || family === 'log-normal' ? 5 : 2 });
      const whole = await timed(() => execute(process.execPath, [CLI, 'maxflow', file, '--json']));
      for (const peer of peers) requireAgreement(`${family} on ${peer.name}`, value, peer.value);
      const call = fastest('callMs');
      ratios.push(callMs / call.value);
      report({
        measure: 'all of maxFlow(), against building and solving',
        ours: callMs,
        unit: 'ms',
        peer: call,
        atMost: 1.5,
      });
      const peer = fastest('processMs');
      report({ measure: 'file to answer', ours: whole.ms, unit: 'ms', peer, atMost: peer.value > 500 ? 1 : undefined });
    });
  }
  await bench.case('native mean', report => {
    const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
    report({ measure: `all of maxFlow(), geometric mean of ${ratios.length}`, ours: mean, unit: 'x', atMost: 1 });
  });

  for (const [family] of RACES) {
    for (const scrambled of [false, true]) {
      await bench.case(`fleet ${family}${scrambled ? ', shuffled ids' : ''}`, async report => {
        const file = await familyFile(family, scrambled);
        const [one, four] = [
          runOurs(file, { executors: 1, runs: 1 }),
          runOurs(file, { executors: 2, partitions: 4, runs: 1 }),
        ];
        requireAgreement(family, four.value, one.value);
        report({
          measure: 'maxFlow() in 4 partitions',
          ours: four.callMs,
          unit: 'ms',
          peer: { name: 'in 1', value: one.callMs },
          atMost: 3,
        });
        if (family === 'ak') return;
        const inMib = (ours: number[], alone: number): Pick<Row, 'ours' | 'unit' | 'peer'> => {
          return { ours: Math.max(...ours) / MIB, unit: 'MiB', peer: { name: 'alone', value: alone / MIB } };
        };
        report({ measure: 'graph held by an executor', ...inMib(four.stored, one.stored[0]), atMost: 0.65 });
        const measure = `peak resident growth of an executor; the driver's is ${Math.round(four.growth[0] / MIB)} MiB`;
        report({ measure, ...inMib(four.growth.slice(1), one.growth[1]) });
      });
    }
  }
}
