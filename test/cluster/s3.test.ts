// Moto's S3 server, behind a proxy that notes requests and can spoil them. Both are on loopback.
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, request as forward } from 'node:http';
import { S3 } from '@aws-sdk/client-s3';
import { afterAll, beforeEach, expect, test } from 'vitest';
import { listFiles, writeAtomically } from '../../src/index.js';
import { inParallel, ObjectStore } from '../../src/storage/object-store.js';
import { arcflow, run } from '../run-command.js';
import { sharedContext } from '../shared-context.js';
import { eventually, freePort, until } from './launching.js';
import { peerScript } from './testbed.js';

const python = peerScript('python.sh', 's3', 'moto[s3]==5.2.7', 'flask', 'flask-cors');
const port = await freePort();
const server = spawn(`${python}/bin/moto_server`, ['--host', '127.0.0.1', '--port', port], { stdio: 'ignore' });

const requests = [];
let spoil;
const proxy = createServer((request, response) => {
  const { method, url, headers } = request;
  requests.push(`${method} ${url}`);
  const fault = spoil?.(`${method} ${url}`);
  const fail = (status, code) => response.writeHead(status).end(`<Error><Code>${code}</Code></Error>`);
  if (fault === 'busy') return request.resume().on('end', () => fail(503, 'SlowDown'));
  if (fault === 'denied') return request.resume().on('end', () => fail(403, 'AccessDenied'));
  if (fault === 'reset') return request.socket.destroy();
  const onward = forward({ host: '127.0.0.1', port, method, path: url, headers }, answer => {
    response.writeHead(answer.statusCode, answer.headers);
    if (fault !== 'cut') return answer.pipe(response);
    answer.once('data', bytes => response.write(bytes.subarray(0, 5), () => response.destroy()));
  });
  request.pipe(onward.on('error', () => response.destroy()));
}).listen(0, '127.0.0.1');
await once(proxy, 'listening');
afterAll(() => void (server.kill(), proxy.close()));
beforeEach(() => void ((spoil = undefined), (requests.length = 0)));

for (const name of Object.keys(process.env)) if (name.startsWith('AWS_')) delete process.env[name];
Object.assign(process.env, {
  AWS_ENDPOINT_URL: `http://127.0.0.1:${port}`,
  AWS_REGION: 'us-east-1',
  AWS_ACCESS_KEY_ID: 'dummy',
  AWS_SECRET_ACCESS_KEY: 'dummy',
  AWS_EC2_METADATA_DISABLED: 'true',
  AWS_CONFIG_FILE: '/dev/null',
  AWS_SHARED_CREDENTIALS_FILE: '/dev/null',
});
// This thread blocks while it lists files, so only other processes can go through its proxy.
const proxied = { ...process.env, AWS_ENDPOINT_URL: `http://127.0.0.1:${proxy.address().port}` };
const s3 = new S3({ endpoint: process.env.AWS_ENDPOINT_URL, forcePathStyle: true });
const Bucket = 'data';
const put = (Key, Body) => s3.putObject({ Bucket, Key, Body });
const get = async Key => Buffer.from(await (await s3.getObject({ Bucket, Key })).Body.transformToByteArray());
const keys = async Prefix => (await s3.listObjectsV2({ Bucket, Prefix })).Contents?.map(({ Key }) => Key) ?? [];
await until(() => s3.createBucket({ Bucket }));
const ctx = await sharedContext({ executors: 2, threads: 1 });
const INDEX = JSON.stringify(new URL('../../dist/index.js', import.meta.url).href);
const script = code =>
  run(process.execPath, ['--input-type=module', '-e', `import * as arcflow from ${INDEX}; ${code}`], { env: proxied });

test('a command reads and writes objects, through refusals, resets and broken downloads', async () => {
  await put('in/roads ü.csv', 'src,dst,capacity\n1,2,5\n2,3,4\n');
  const tries = new Map();
  spoil = line => {
    tries.set(line, (tries.get(line) ?? 0) + 1);
    return ['busy', 'reset', line.startsWith('GET') && 'cut'][tries.get(line) - 1];
  };
  const args = ['maxflow', 's3://data/in/roads ü.csv', '--source=1', '--sink=3', '--out=s3://data/flow.csv', '--json'];
  const { json } = await arcflow(args, { env: proxied });
  expect(json.value).toBe(4);
  expect(String(await get('flow.csv'))).toMatch(/^2,3,4/m);
  expect(Math.min(...tries.values())).toBeGreaterThanOrEqual(3);
});

test('a listing of more than one page is whole', async () => {
  await inParallel([...Array(1003).keys()], n => put(`many/${n < 1000 ? `_mark-${n}` : `part-${n}`}`, `${n}\n`));
  const { json } = await script(`console.log(JSON.stringify(arcflow.listFiles('s3://data/many').map(f => f.name)))`);
  expect(json).toEqual([1000, 1001, 1002].map(n => `s3://data/many/part-${n}`));
  expect(requests.filter(line => line.includes('continuation-token'))).toHaveLength(1);
});

test('a large file goes up in parts, and one that fails leaves the old object and no upload', async () => {
  const pieces = Array.from({ length: 20 }, () => randomBytes(1 << 20));
  await writeAtomically('s3://data/large', pieces);
  expect((await s3.headObject({ Bucket, Key: 'large' })).ETag).toMatch(/-3"$/);
  const failing = function* () {
    yield* pieces.toReversed();
    throw new Error('no more');
  };
  await expect(writeAtomically('s3://data/large', failing())).rejects.toThrow('no more');
  expect((await get('large')).equals(Buffer.concat(pieces))).toBe(true);
  expect((await s3.listMultipartUploads({ Bucket })).Uploads ?? []).toEqual([]);
  const tail = await (await ObjectStore.open()).read('s3://data/large', 19 << 20, 1 << 20);
  expect(pieces[19].equals(tail)).toBe(true);
});

test('a dataset is saved, replaced, and read back by folder, by pattern and in splits', async () => {
  await ctx.range(0, 9, { partitions: 3 }).saveAsTextFile('s3://data/saved/n', { gzip: true });
  expect(await ctx.textFile('s3://data/saved/**/part-0000[02].*').map(Number).collect()).toEqual([0, 1, 2, 6, 7, 8]);
  const numbers = ctx.range(0, 100_000, { partitions: 2 });
  await expect(numbers.saveAsTextFile('s3://data/saved/n')).rejects.toThrow(/it exists/);
  await numbers.saveAsTextFile('s3://data/saved/n', { overwrite: true });
  expect(await keys('saved/')).toEqual(['_SUCCESS', 'part-00000.txt', 'part-00001.txt'].map(key => `saved/n/${key}`));
  expect(await ctx.textFile('s3://data/saved/n', 5).map(Number).sum()).toBe((99_999 * 100_000) / 2);
});

test('a missing object or bucket, denied access and an object that changes are errors that name the path', async () => {
  expect(() => listFiles('s3://data/nothing')).toThrow('s3://data/nothing: there is no such object');
  expect(() => listFiles('s3://absent/x')).toThrow(/s3:\/\/absent\/x.*no such bucket/);
  await put('changing', 'one\n');
  const lines = ctx.textFile('s3://data/changing');
  await put('changing', 'two\n');
  await expect(lines.collect()).rejects.toThrow('s3://data/changing: the object has changed');
  spoil = () => 'denied';
  const { code, stderr } = await arcflow(['info', 's3://data/changing'], { env: proxied });
  expect([code, stderr]).toEqual([2, expect.stringMatching(/changing: access is denied/)]);
});

test('an outage while a driver starts is no fault of the input, and costs no progress', async () => {
  const start = (prefix, work) => {
    const code = `import { createContext, savedState } from ${INDEX};
      const ctx = await createContext({ threads: 1, snapshotAfter: 0, checkpointDir: 's3://data/${prefix}' });
      const state = savedState('count', ctx.range(0, 1));
      ${work};
      await ctx.close();`;
    return run(process.execPath, ['--input-type=module', '-e', code], { env: proxied });
  };
  await start('outage', 'state.update(() => 41)');
  spoil = request => /^GET \/data\/outage\/resume|prefix=fresh/.test(request) && 'busy';
  for (const { stderr } of await Promise.all([start('outage', ''), start('fresh', '')])) {
    expect(stderr).toMatch(/^JobError: .*S3 failed/m);
    expect(stderr).not.toMatch(/^\w+: .*(damaged|empty)/m);
  }
  spoil = undefined;
  expect((await start('outage', 'console.log(state.restored), state.finish()')).json).toBe(41);
  expect(await keys('outage/')).toEqual([]);
}, 180_000);

test('a job whose driver is killed resumes from S3, and clears up after itself', async () => {
  const job = new URL('../fleet/resumed-job.js', import.meta.url).pathname;
  const options = JSON.stringify({
    checkpointDir: 's3://data/checkpoints',
    snapshotInterval: 20,
    snapshotAfter: 60_000,
  });
  const start = (variant, KILL_AT) =>
    run(process.execPath, [job, 'pregel', variant, options], { env: { ...process.env, KILL_AT } });
  expect((await start(1, 2)).code).toBe('SIGKILL');
  expect((await start(2)).stderr).toMatch(/belongs to other input/);
  const { answer, resumed } = (await start(1)).json;
  expect(resumed).toEqual(['pregel']);
  expect(answer[0].filter(([id, distance]) => id === (distance * 31) % 61)).toHaveLength(61);
  await eventually(() => keys('checkpoints/')).toEqual([]);
});
