// Exit codes, environment variables and the spellings of values. Codes 0 and 3 are among the recorded runs.
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../run-command.js';
import { today } from './package.js';
import { copyInputs } from './runs.js';

const SECRET = 'a secret for the tests of the release';
const FLOW = 'maxflow roads.csv --source 1 --sink 10';

function start(line, env, cwd = copyInputs(temporaryFolder())) {
  const started = today.start(line.split(' '), { cwd, env });
  onTestFinished(() => void started.child.kill('SIGKILL'));
  return started;
}

test('--version prints the version', async () => {
  expect(await start('--version').ended).toMatchObject({ code: 0, stdout: `${today.manifest.version}\n` });
});

// The help lists no choices for these flags. Each value is parsed, and the last one counts.
test.each([
  ['clique friends.txt', '--strategy', 'degree whole id fixed-bound 0 1 2 3'],
  ['info roads.csv', '--decimal', 'comma , dot . point'],
  ['info roads.csv', '--memory', '1073741824 65536K 512m 1.5G 1T 64MiB 64MB'],
  ['sensors city.osm --centre 10,50 --inner 200 --outer 500', '--coordinates', 'planar degrees'],
])('arcflow %s %s takes %s', async (line, flag, values) => {
  const { code, stderr } = await start(`${line} ${values.replace(/\S+/g, `${flag} $&`)}`).ended;
  expect(code, stderr).toBe(0);
});

test('a job that fails exits with 1', async () => {
  const { code, stdout } = await start(`${FLOW} --json --listen 127.0.0.1:0 --executor-wait 0.1`, {
    ARCFLOW_TOKEN: SECRET,
  }).ended;
  expect([code, stdout]).toEqual([1, '']);
});

test.each([
  ['an unknown command', 'no-such-command'],
  ['an unknown flag', `${FLOW} --no-such-flag`],
  ['a bad value', `${FLOW} --partitions many`],
  ['a missing file', 'info missing.csv'],
  ['a file of another kind', 'powerflow roads.csv'],
  ['an unknown vertex', 'maxflow roads.csv --source 1 --sink 99'],
])('%s exits with 2', async (_, line) => {
  const { code, stdout, stderr } = await start(`${line} --json`).ended;
  expect([code, stdout]).toEqual([2, '']);
  expect(stderr).not.toBe('');
});

test('Ctrl-C exits with 130', async () => {
  const cwd = copyInputs(temporaryFolder());
  const job = start('pagerank links.csv --partitions 2 --iterations 1000000000 --event-log run.jsonl', {}, cwd);
  await expect.poll(() => readFileSync(join(cwd, 'run.jsonl'), 'utf8'), { timeout: 500_000 }).toContain('"superstep"');
  job.child.kill('SIGINT');
  expect((await job.ended).code).toBe(130);
});

test('an executor joins by hand, with ARCFLOW_TOKEN on one side and --token-file on the other', async () => {
  const cwd = copyInputs(temporaryFolder());
  writeFileSync(join(cwd, 'token'), `${SECRET}\n`);
  for (const byFile of ['driver', 'executor']) {
    const side = (name, line) =>
      name === byFile ? start(`${line} --token-file token`, {}, cwd) : start(line, { ARCFLOW_TOKEN: SECRET }, cwd);
    const driver = side('driver', `${FLOW} --json --listen 127.0.0.1:0 --executor-wait 500`);
    const url = await driver.says(/ws:\/\/127\.0\.0\.1:\d+(?=\s)/);
    const executor = side('executor', `executor --connect ${url} --threads 1 --memory 64M --wait 5 --patience 0`);
    expect(await executor.ended).toMatchObject({ code: 0 });
    expect(JSON.parse((await driver.ended).stdout).value).toBe(22);
  }
});

test('SPARK_HOME says where spark-submit is', async () => {
  const home = temporaryFolder();
  mkdirSync(join(home, 'bin'));
  writeFileSync(join(home, 'bin/spark-submit'), '#!/bin/sh\necho "$@" > "$SPARK_HOME/called"\nexit 1\n', {
    mode: 0o755,
  });
  const cluster = '--cluster local --cluster-arg=--verbose --executors 1 --listen 127.0.0.1:0 --advertise 127.0.0.1';
  await start(`${FLOW} ${cluster}`, { SPARK_HOME: home }).ended;
  expect(readFileSync(join(home, 'called'), 'utf8')).toMatch(/--master local .*--verbose .*spark_job\.py/);
});

test.each(['AWS_ENDPOINT_URL', 'AWS_ENDPOINT_URL_S3'])('%s names a store whose buckets are in the path', async name => {
  const paths = [];
  const store = createServer((request, response) => {
    paths.push(request.url);
    response.writeHead(403).end();
  });
  await once(store.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void store.close());
  await start('info s3://bucket/roads.csv', {
    [name]: `http://127.0.0.1:${store.address().port}`,
    AWS_REGION: 'us-east-1',
    AWS_ACCESS_KEY_ID: 'test',
    AWS_SECRET_ACCESS_KEY: 'test',
    AWS_EC2_METADATA_DISABLED: 'true',
  }).ended;
  expect(paths).toContainEqual(expect.stringMatching(/^\/bucket\b/));
});
