// The driver of the fault suite. It runs on the testbed: node fault-runs.js FOLDER GRID FIRST_SEED RUNS
import { deepStrictEqual } from 'node:assert';
import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import * as arcflow from '../../dist/index.js';
import { Random } from '../../dist/index.js';
import { addressOf, DRIVER, HOSTS, Testbed } from './testbed.js';

const CLI = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const HEARTBEAT_TIMEOUT_MS = 500;
const HANG_MS = 90_000;

const [folder, gridPath, firstSeed, runs] = process.argv.slice(2);
const testbed = new Testbed(folder);
const grid = arcflow.gridCase(JSON.parse(readFileSync(gridPath)));

/** The inputs lie in the driver's own folder, which no executor can see. */
function edgeFile(name, vertices, share) {
  const random = new Random(vertices);
  const lines = ['src,dst,weight'];
  for (let src = 0; src < vertices; src++) {
    for (let dst = src + 1; dst < vertices; dst++) {
      if (random.next() < share) lines.push(`${src},${dst},${1 + random.below(50)}`);
    }
  }
  writeFileSync(`${folder}/${name}`, lines.join('\n'));
  return `${folder}/${name}`;
}
const [network, dense] = [edgeFile('network.csv', 600, 0.05), edgeFile('dense.csv', 110, 0.8)];
const read = async (ctx, path) => (await arcflow.readGraph(ctx, path, { partitions: 3 })).graph;

const JOBS = {
  shuffle: ctx =>
    ctx
      .textFile(network, 6)
      .flatMap(line => line.split(',').map(word => [word, 1]))
      .reduceByKey((a, b) => a + b, 6)
      .map(([word, count]) => [count, word.length])
      .reduceByKey((a, b) => a + b, 6)
      .sortByKey()
      .collect(),
  async maxflow(ctx) {
    const { value, cut } = await arcflow.maxFlow(await read(ctx, network), { sources: [0, 1, 2], sinks: [598, 599] });
    return { value, cut };
  },
  async clique(ctx) {
    const graph = (await read(ctx, dense)).mapVertices(id => 1 + ((id * 37) % 50));
    const { weight, optimal } = await arcflow.maximumWeightClique(graph, { splitAfter: 0.5 });
    return { weight, optimal };
  },
  contingency: async ctx => (await arcflow.analyseContingencies(ctx, grid, { partitions: 18 })).outages,
};

const expected = {};
const embedded = await arcflow.createContext({ threads: 1 });
for (const [name, job] of Object.entries(JOBS)) expected[name] = await job(embedded);
await embedded.close();

const token = randomBytes(32).toString('hex');
const ctx = await arcflow.createContext({
  listen: { host: addressOf(DRIVER) },
  token,
  heartbeatTimeout: HEARTBEAT_TIMEOUT_MS,
  snapshotInterval: 8,
  speculateAfter: 200,
});
const processes = new Map();
const isMember = host => ctx.executors().some(({ pid }) => pid === processes.get(host).pid);
function restart(host) {
  processes.get(host)?.kill('SIGKILL');
  const args = [CLI, 'executor', '--connect', ctx.url, '--threads', '1', '--patience', process.env.VANISH ? '1' : '30'];
  const options = { env: { ARCFLOW_TOKEN: token }, stdio: ['ignore', 'ignore', 'inherit'] };
  processes.set(host, testbed.start(host, process.execPath, args, options));
}
process.on('exit', () => processes.forEach(child => child.kill('SIGKILL')));
process.on('SIGTERM', () => process.exit(1));

/** Each fault, and what ends it. A killed executor is replaced; any other must rejoin by itself. */
const FAULTS = {
  kill: [host => processes.get(host).kill('SIGKILL'), restart],
  freeze: [host => processes.get(host).kill('SIGSTOP'), host => processes.get(host).kill('SIGCONT')],
  cutFromDriver: [host => testbed.cut(host, [DRIVER]), host => testbed.cut(host, [])],
  cutFromPeers: [host => testbed.cut(host, HOSTS), host => testbed.cut(host, [])],
};

const isWork = ({ type }) => type === 'taskStarted' || type === 'superstep';
const wholeFleet = async () => {
  while (!HOSTS.every(isMember)) await sleep(20);
};

/** Runs a job, with each fault striking at its own count of tasks and supersteps. */
async function disturbed(name, plan) {
  const story = { work: 0, struck: [], losses: 0 };
  const mendings = [];
  const stop = ctx.onEvent(event => {
    if (event.type === 'executorLost') story.losses++;
    if (!isWork(event)) return;
    for (const { kind, host, ms } of plan.filter(({ at }) => at === story.work)) {
      FAULTS[kind][0](host);
      story.struck.push(kind);
      mendings.push(sleep(ms).then(() => FAULTS[kind][1](host)));
    }
    story.work++;
  });
  deepStrictEqual(await JOBS[name](ctx), expected[name]);
  await Promise.all(mendings);
  await wholeFleet();
  stop();
  return story;
}

const watchdog = setTimeout(() => {
  throw new Error('the run hangs');
}, HANG_MS);
HOSTS.forEach(restart);
await wholeFleet();
const lengths = {};
for (const name of Object.keys(JOBS)) lengths[name] = (await disturbed(name, [])).work;

const kinds = Object.keys(FAULTS);
for (let seed = Number(firstSeed); seed < Number(firstSeed) + Number(runs); seed++) {
  const random = new Random(seed);
  const job = Object.keys(JOBS)[seed % 4];
  // Any 16 seeds in a row pair every job with every fault. Half the runs have a second fault, on another host.
  const firstHost = random.below(3);
  const plan = Array.from({ length: 1 + random.below(2) }, (_, index) => ({
    kind: kinds[index === 0 ? (seed >> 2) % 4 : random.below(4)],
    host: HOSTS[(firstHost + index) % 3],
    at: random.below(0.7 * lengths[job]),
    ms: random.scale(0.6, 5) * HEARTBEAT_TIMEOUT_MS,
  }));
  watchdog.refresh();
  const { struck, losses } = await disturbed(job, plan).catch(error => {
    throw new Error(`seed ${seed}, ${job}, ${JSON.stringify(plan)}`, { cause: error });
  });
  console.log(JSON.stringify({ seed, job, struck, losses }));
  // A ban is twice as long each time, so bans must not add up over the runs.
  if (struck.includes('cutFromPeers') && losses > 0) restart(plan.find(({ kind }) => kind === 'cutFromPeers').host);
  await wholeFleet();
}

// The driver's machine vanishes without a word, and every executor must notice and leave.
watchdog.refresh();
if (process.env.VANISH) {
  for (const host of HOSTS) testbed.cut(host, [DRIVER]);
  while ([...processes.values()].some(child => child.exitCode === null)) await sleep(100);
}
await ctx.close();
clearTimeout(watchdog);
