// TSM_MWC and WLMC name the peers' binaries, if you have them. Each is given a weighted DIMACS file, takes
// (id mod 200) + 1 where it has no weights, and must print `max_weight N`. Both must be compiled with -DMaxSAT,
// as their sources say.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createContext, maximumWeightClique, mod200Weight, readGraph } from '../../dist/index.js';
import type { CliqueResult, Context } from '../../dist/index.js';
import { CLI, DATA, execute, median, prepared, requireAgreement, ROOT, timed, type Bench } from '../harness.js';
import { writeSocialGraph } from '../social-graph.js';

const CLIQUES = join(DATA, 'cliques');
/** An instance counts as hard if the best peer needs longer than this. */
const HARD_MS = 300;
const LONGEST_MS = 120_000;
const RUNS = 3;

interface Peer {
  name: string;
  command: string[];
  answer: RegExp;
  /** Its weights, or their sums as well, are 32-bit. */
  limits: 'heaviest' | 'total';
}

interface Instance {
  path: string;
  optimum: number;
  heaviest: number;
  total: number;
}

function peers(): Peer[] {
  execute('bash', [join(ROOT, 'bench/peers/debian.sh'), 'cliquer', 'time']);
  const { TSM_MWC, WLMC } = process.env;
  const answer = /max_weight (\d+)/;
  const all: (Peer | '' | undefined)[] = [
    TSM_MWC && { name: 'TSM-MWC', command: [TSM_MWC], answer, limits: 'heaviest' },
    WLMC && { name: 'WLMC', command: [WLMC], answer, limits: 'total' },
    { name: 'cliquer', command: ['cliquer', '-q', '-q'], answer: /weight=(\d+)/, limits: 'total' },
  ];
  return all.filter((peer): peer is Peer => Boolean(peer));
}

/** Infinity if the peer has not answered in time. */
async function timePeer(peer: Peer, path: string, optimum: number, timeout: number): Promise<number> {
  const [program, ...args] = peer.command;
  const { value, ms } = await timed(() => spawnSync(program, [...args, path], { timeout, maxBuffer: 1 << 30 }));
  if (value.signal === 'SIGTERM') return Infinity;
  requireAgreement(`${path}, ${peer.name}`, optimum, Number(peer.answer.exec(String(value.stdout))?.[1]));
  return ms;
}

/** A peer is stopped as soon as it is slower than an earlier one. */
async function bestPeer(all: Peer[], instance: Instance): Promise<{ name: string; value: number } | undefined> {
  let best: { name: string; value: number } | undefined;
  for (const peer of all.filter(({ limits }) => instance[limits] < 2 ** 31)) {
    const timeout = Math.ceil(best?.value ?? LONGEST_MS);
    const value = Math.min(timeout, await timePeer(peer, instance.path, instance.optimum, timeout));
    if (!best || value < best.value) best = { name: peer.name, value };
    if (best.value <= HARD_MS) break;
  }
  return best;
}

/** Every solver reads the same plain file, with vertices from 1 and each edge once. */
async function convert(ctx: Context, [file, rule, , , optimum]: string[]): Promise<Instance> {
  const path = await prepared(`${file}.${rule}.wclq`, async target => {
    const { graph } = await readGraph(ctx, join(CLIQUES, file), { unit: true, unitVertices: rule !== 'file' });
    const vertices = await (rule === 'mod200' ? graph.mapVertices(mod200Weight) : graph).vertices.collect();
    const numbers = new Map(vertices.map(([id], index) => [id, index + 1]));
    const ends = (await graph.edges.collect()).map(({ src, dst }) => [numbers.get(src)!, numbers.get(dst)!].sort());
    const edges = new Set(ends.filter(([a, b]) => a !== b).map(([a, b]) => `e ${a} ${b}\n`));
    const weights = vertices.map(([, weight], index) => `n ${index + 1} ${weight}\n`);
    writeFileSync(target, [`p edge ${vertices.length} ${edges.size}\n`, ...weights, ...edges].join(''));
  });
  const weights = Array.from(readFileSync(path, 'utf8').matchAll(/^n \d+ (\d+)/gm), ([, weight]) => Number(weight));
  const heaviest = weights.reduce((a, b) => Math.max(a, b));
  return { path, optimum: Number(optimum), heaviest, total: weights.reduce((a, b) => a + b) };
}

type Run = CliqueResult & { ms: number; peakBytes: number; stats: { readMs: number; computeMs: number } };

/** The whole command, from the start of its process to the proof. */
async function runCommand(path: string, ...flags: string[]): Promise<Run> {
  // Otherwise a lone thread would leave compiling and collecting garbage to the second core.
  const pinning = flags.includes('--threads=1') ? ['taskset', '--cpu-list', '0'] : [];
  const command = ['-f', 'peak %M', ...pinning, process.execPath, CLI, 'clique', path, '--json', ...flags];
  const { value, ms } = await timed(() => spawnSync('time', command, { encoding: 'utf8' }));
  if (value.status !== 0) throw new Error(`${path} was not proved: ${value.stderr}`);
  return { ...JSON.parse(value.stdout), ms, peakBytes: 1024 * Number(/peak (\d+)/.exec(value.stderr)![1]) };
}

async function medianOf(measure: () => Promise<number>): Promise<number> {
  const times: number[] = [];
  for (let run = 0; run < RUNS; run++) times.push(await measure());
  return median(times);
}

function commandMs({ path, optimum }: Instance, threads: number): Promise<number> {
  return medianOf(async () => {
    const { weight, ms } = await runCommand(path, `--threads=${threads}`);
    requireAgreement(path, weight, optimum);
    return ms;
  });
}

/** The library call alone, in a running context. */
async function searchMs(ctx: Context, { path, optimum }: Instance): Promise<number> {
  const { graph } = await readGraph(ctx, path);
  return medianOf(async () => {
    const { value, ms } = await timed(() => maximumWeightClique(graph));
    requireAgreement(path, value.weight, optimum);
    return ms;
  });
}

const geometricMean = (values: number[]): number => values.reduce((a, b) => a * b, 1) ** (1 / values.length);

export async function run(bench: Bench): Promise<void> {
  await bench.case('hard instances', async report => {
    const [, ...lines] = readFileSync(join(CLIQUES, 'expected.csv'), 'utf8').trim().split('\n');
    const [one, two] = [await createContext({ threads: 1 }), await createContext({ threads: 2 })];
    const all = peers();
    const rows: { ours: number; peer: number; command: number; search: number }[] = [];
    try {
      for (const fields of lines.map(line => line.split(','))) {
        const instance = await convert(two, fields);
        const peer = await bestPeer(all, instance);
        if (!peer || peer.value <= HARD_MS) continue;
        const ours = await commandMs(instance, 1);
        const twoThreads = await commandMs(instance, 2);
        const command = ours / twoThreads;
        const search = (await searchMs(one, instance)) / (await searchMs(two, instance));
        report({ measure: `${fields[0]}, file to proof, one thread`, ours, unit: 'ms', peer });
        report({ measure: `${fields[0]}, file to proof, two threads`, ours: twoThreads, unit: 'ms' });
        report({ measure: `${fields[0]}, second core, whole command`, ours: command, unit: 'x' });
        report({ measure: `${fields[0]}, second core, search alone`, ours: search, unit: 'x' });
        rows.push({ ours, peer: peer.value, command, search });
      }
    } finally {
      await Promise.all([one.close(), two.close()]);
    }
    const mean = (field: keyof (typeof rows)[0]): number => geometricMean(rows.map(row => row[field]));
    const peer = { name: 'best peer', value: mean('peer') };
    const measure = `geometric mean of ${rows.length}, file to proof, one thread`;
    report({ measure, ours: mean('ours'), unit: 'ms', peer, atMost: 1 });
    report({ measure: 'geometric mean, second core, whole command', ours: mean('command'), unit: 'x', atLeast: 1.7 });
    report({ measure: 'geometric mean, second core, search alone', ours: mean('search'), unit: 'x', atLeast: 1.7 });
  });

  await bench.case('social 10M', async report => {
    const path = await prepared('social-10M.clq', target => writeSocialGraph(target, 500_000, 10e6));
    const { weight } = await runCommand(path, '--weights', 'mod200');
    const timeOn = (threads: number): Promise<number> =>
      medianOf(async () => (await runCommand(path, '--weights', 'mod200', `--threads=${threads}`)).ms);
    const wlmc = peers().find(({ name }) => name === 'WLMC');
    const peer = wlmc && { name: wlmc.name, value: await timePeer(wlmc, path, weight, 10 * LONGEST_MS) };
    report({ measure: 'file to proof, one thread', ours: await timeOn(1), unit: 'ms', peer, atMost: peer && 1 });
    report({ measure: 'file to proof, two threads', ours: await timeOn(2), unit: 'ms' });
  });

  await bench.case('strategies', async report => {
    const path = await prepared('social-2M.clq', target => writeSocialGraph(target, 100_000, 2e6));
    let optimum: number | undefined;
    for (const strategy of ['degree', 'whole', 'id', 'fixed-bound']) {
      const { weight, stats } = await runCommand(path, '--weights', 'mod200', '--strategy', strategy);
      requireAgreement(strategy, weight, (optimum ??= weight));
      report({ measure: `${strategy}, after reading 2M edges`, ours: stats.computeMs, unit: 'ms' });
    }
  });

  await bench.case('social 117M', async report => {
    peers();
    const path = await prepared('social-117M.clq', target => writeSocialGraph(target, 3_000_000, 117e6));
    const { ms, peakBytes, stats, graph, subproblems } = await runCommand(path, '--weights', 'mod200');
    report({
      measure: `file to proof, ${graph!.edges} edges, degrees to ${graph!.maxDegree}`,
      ours: ms / 1000,
      unit: 's',
    });
    report({ measure: 'of which reading', ours: stats.readMs / 1000, unit: 's' });
    report({ measure: 'peak memory', ours: peakBytes / 1e9, unit: 'GB', atMost: 8 });
    report({ measure: 'pruned before solving', ours: (100 * subproblems.prunedBefore) / subproblems.total, unit: '%' });
    report({
      measure: `solved, of ${subproblems.total.toLocaleString('en')}; the rest were pruned`,
      ours: subproblems.solved,
      unit: 'sub-problems',
    });
  });
}
