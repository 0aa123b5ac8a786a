// A real standalone master with two workers, on loopback.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { eventually, expectRestartedFleet, freePort, LAUNCHED_JOB, SECRET, until } from '../cluster/launching.js';
import { peerScript } from '../cluster/testbed.js';
import { arcflow, run, temporaryFile } from '../run-command.js';

const SPARK_HOME = peerScript('spark.sh');
const home = mkdtempSync(join(tmpdir(), 'arcflow-spark-'));
const sparkEnv = {
  ...process.env,
  SPARK_HOME,
  SPARK_LOCAL_IP: '127.0.0.1',
  SPARK_LOCAL_DIRS: home,
  SPARK_MASTER_OPTS: '-Dspark.master.rest.enabled=false',
  JAVA_TOOL_OPTIONS: '-XX:TieredStopAtLevel=1',
};
const env = { ...sparkEnv, ARCFLOW_TOKEN: SECRET };
const [port, pagePort] = [await freePort(), await freePort()];
const manager = `spark://127.0.0.1:${port}`;
const settings = ['spark.driver.host=127.0.0.1', 'spark.driver.bindAddress=127.0.0.1', 'spark.ui.enabled=false'];
const args = settings.flatMap(setting => ['--conf', setting]);
const daemons = [];
let log = '';

const status = async () => (await fetch(`http://127.0.0.1:${pagePort}/json/`)).json();

function startDaemon(type, ...flags) {
  const command = [`org.apache.spark.deploy.${type}`, '--host', '127.0.0.1', ...flags.map(String)];
  const daemon = spawn(`${SPARK_HOME}/bin/spark-class`, command, { env: sparkEnv });
  for (const output of [daemon.stdout, daemon.stderr]) output.on('data', text => (log += text));
  daemons.push(daemon);
}

beforeAll(async () => {
  startDaemon('master.Master', '--port', port, '--webui-port', pagePort);
  await until(async () => (await status()).status === 'ALIVE');
  for (const name of ['a', 'b']) {
    startDaemon(
      'worker.Worker',
      '--cores',
      1,
      '--memory',
      '2g',
      '--webui-port',
      0,
      '--work-dir',
      `${home}/${name}`,
      manager,
    );
  }
  await until(async () => (await status()).aliveworkers === 2);
}, 180_000);

afterAll(async () => {
  const running = daemons.filter(daemon => daemon.exitCode === null);
  await Promise.all(running.map(daemon => (daemon.kill(), once(daemon, 'exit'))));
  rmSync(home, { recursive: true });
});

test('Spark runs the executors, restarts one that dies without ending the other, and lets go on close', async () => {
  const options = { cluster: { manager, args }, listen: { host: '127.0.0.1' } };
  const driver = spawn(process.execPath, [LAUNCHED_JOB, JSON.stringify(options)], { env });
  const executorsEnd = await expectRestartedFleet(driver);
  expect((await status()).workers.map(worker => worker.coresused)).toEqual([1, 1]);
  driver.stdin.end();
  expect(await once(driver, 'exit')).toEqual([0, null]);
  await executorsEnd();
  await eventually(status).toMatchObject({ activeapps: [] });
  expect(log).not.toContain(SECRET);
  expect((await run('grep', ['-r', '-f', '-', home], { input: SECRET })).code).toBe(1);
});

test('a missing Node on the workers, and a missing Spark, are clear errors', async () => {
  const file = temporaryFile('tiny.max', 'p max 2 1\nn 1 s\nn 2 t\na 1 2 5\n');
  const flags = ['--cluster', manager, '--listen=127.0.0.1', ...args.map(arg => `--cluster-arg=${arg}`)];
  expect(await arcflow(['maxflow', file, ...flags, '--cluster-node=/no/node'], { env })).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/a Spark task failed on .*no program "\/no\/node"; install Node/),
  });
  const { stderr } = await arcflow(['maxflow', file, ...flags], { env: { ...env, SPARK_HOME: '/no/spark' } });
  expect(stderr).toMatch(/set SPARK_HOME/);
});
