// A real one-node Slurm, in a network namespace of its own.
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { CLI, run, temporaryFile } from '../run-command.js';
import { eventually, expectRestartedFleet, LAUNCHED_JOB, SECRET, until } from './launching.js';
import { addressOf, DRIVER, peerScript, Testbed } from './testbed.js';

peerScript('debian.sh', 'slurm-wlm', 'munge', 'procps');
const testbed = Testbed.create();
const home = mkdtempSync(join(tmpdir(), 'arcflow-slurm-'));
const env = { ...process.env, SLURM_CONF: `${home}/slurm.conf`, ARCFLOW_TOKEN: SECRET };
// Not by `ip netns exec`, which hides the control groups that slurmd looks for.
const inside = [`--net=/run/netns/${testbed.nameOf(DRIVER)}`];
const start = (args, options) => spawn('nsenter', [...inside, ...args], { env, cwd: home, ...options });
const execute = (...args) => run('nsenter', [...inside, ...args], { env, cwd: home });
const queue = async (format = '%i') => (await execute('squeue', '--noheader', '--array', `--format=${format}`)).stdout;
const advertise = addressOf(DRIVER);
const daemons = [];

beforeAll(async () => {
  const [machine] = hostname().split('.');
  for (const folder of ['state', 'spool']) mkdirSync(`${home}/${folder}`);
  writeFileSync(`${home}/key`, randomBytes(64), { mode: 0o600 });
  const settings = `ClusterName=test
    SlurmctldHost=${machine}(${advertise})
    SlurmUser=root
    AuthInfo=socket=${home}/munge
    StateSaveLocation=${home}/state
    SlurmdSpoolDir=${home}/spool
    SlurmctldPidFile=${home}/slurmctld.pid
    SlurmdPidFile=${home}/slurmd.pid
    ProctrackType=proctrack/linuxproc
    MpiDefault=none
    MailProg=/bin/true
    SelectType=select/cons_tres
    SelectTypeParameters=CR_CPU_Memory
    SchedulerParameters=batch_sched_delay=0,sched_interval=1
    SlurmdParameters=config_overrides
    NodeName=${machine} NodeAddr=${advertise} CPUs=4 RealMemory=8000
    PartitionName=usual Nodes=ALL Default=YES
    PartitionName=graphs Nodes=ALL\n`;
  writeFileSync(env.SLURM_CONF, settings.replace(/^ +/gm, ''));
  const files = ['pid', 'seed', 'log'].map(kind => `--${kind}-file=${home}/munge.${kind}`);
  const daemon = (...args) => daemons.push(start(args, { stdio: 'ignore', env: { ...env, ARCFLOW_TOKEN: '' } }));
  daemon('munged', '--foreground', '--force', `--key-file=${home}/key`, `--socket=${home}/munge`, ...files);
  await until(async () => existsSync(`${home}/munge`));
  daemon('slurmctld', '-D');
  daemon('slurmd', '-D');
  await until(async () => (await execute('sinfo', '--noheader', '--format=%T')).stdout.startsWith('idle\n'));
}, 180_000);

afterAll(async () => {
  await execute('scancel', '--name=arcflow');
  const running = daemons.filter(daemon => daemon.exitCode === null);
  await Promise.all(running.map(daemon => (daemon.kill('SIGKILL'), once(daemon, 'exit'))));
  testbed.remove();
  rmSync(home, { recursive: true });
});

const launch = cluster => start([process.execPath, LAUNCHED_JOB, JSON.stringify({ cluster, advertise })]);
const maxflow = (...flags) => {
  const file = temporaryFile('tiny.max', 'p max 3 2\nn 1 s\nn 3 t\na 1 2 5\na 2 3 4\n');
  return execute(
    process.execPath,
    CLI,
    'maxflow',
    file,
    '--json',
    '--cluster=slurm',
    `--advertise=${advertise}`,
    ...flags,
  );
};

test('executors run with the given partition, time and memory, are restarted, and are cancelled on close', async () => {
  const driver = launch({ manager: 'slurm', partition: 'graphs', time: '7:00' });
  const executorsEnd = await expectRestartedFleet(driver);
  expect(await queue('%P %l %m %T')).toBe('graphs 7:00 200M RUNNING\n'.repeat(2));
  const [job] = (await queue('%F')).split('\n');
  const script = (await execute('scontrol', 'write', 'batch_script', job, '-')).stdout;
  expect([script.includes('#!/bin/sh'), script.includes(SECRET)]).toEqual([true, false]);
  driver.stdin.end();
  expect(await once(driver, 'exit')).toEqual([0, null]);
  await executorsEnd();
  await eventually(queue).toBe('');
});

test('a driver that is killed leaves nothing in the queue, not even tasks that have not started', async () => {
  const driver = launch({ manager: 'slurm', args: ['--hold'] });
  await eventually(() => queue('%T')).toBe('PENDING\nPENDING\n');
  await eventually(async () => (await run('ps', ['--ppid', driver.pid, '-o', 'args'])).stdout).toMatch(/scancel/);
  driver.kill('SIGKILL');
  await eventually(queue).toBe('');
});

test('a command needs only --cluster', async () => {
  expect((await maxflow()).json.value).toBe(4);
});

test('a missing Node, an old Node and a wrong partition are clear errors', async () => {
  const disguise = temporaryFile('old.cjs', "Object.defineProperty(process.versions, 'node', { value: '18.0.0' })");
  writeFileSync(`${home}/old-node`, `#!/bin/sh\nexec ${process.execPath} -r ${disguise} "$@"`, { mode: 0o755 });
  const outcomes = await Promise.all([
    maxflow('--cluster-node=/no/node'),
    maxflow(`--cluster-node=${home}/old-node`),
    maxflow('--slurm-partition=nowhere'),
  ]);
  expect(outcomes.map(({ code, stderr }) => `${code} ${stderr}`)).toEqual([
    expect.stringMatching(/^1 .*no program "\/no\/node"; install Node/),
    expect.stringMatching(/^1 .*Node is 18\.0\.0, and Arcflow needs 20\.19/),
    expect.stringMatching(/^1 .*invalid partition/),
  ]);
});
