import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { S3 } from '@aws-sdk/client-s3';
import { beforeEach, expect, onTestFinished, test } from 'vitest';
import { writeAtomically } from '../../src/index.js';
import { timeOutStalledBodies } from '../../src/storage/stalled-body.js';
import { arcflow, run } from '../run-command.js';
import { s3Server } from './s3-server.js';

const s3 = await s3Server();
const keys = () => [...s3.objects.keys()].sort();
const eventually = read => expect.poll(read, { timeout: 50_000, interval: 20 });

/** A driver blocks its thread while it lists objects, so it cannot share a process with the server. */
function driver(program) {
  const start = `
    import { createContext } from '${new URL('../../dist/index.js', import.meta.url).href}';
    const ctx = await createContext({ threads: 1 });`;
  return ['--input-type=module', '-e', start + program];
}

beforeEach(() => {
  s3.objects.clear();
  s3.intercept = undefined;
});

test.each([[[3e6, 7e6, 1, 18e6, 5]], [[16 << 20]]])('pieces of %j bytes go up in equal parts', async sizes => {
  const pieces = sizes.map(size => randomBytes(size));
  await writeAtomically('s3://bucket/big', pieces);
  expect(new Set(s3.parts.slice(0, -1).map(part => part.length))).toEqual(new Set([8 << 20]));
  expect(s3.parts.at(-1).length).toBeLessThanOrEqual(8 << 20);
  expect(s3.objects.get('big').equals(Buffer.concat(pieces))).toBe(true);
});

test('a body that stalls fails, and is asked for again, with no help from a timeout of the SDK', async () => {
  const client = new S3({ forcePathStyle: true });
  timeOutStalledBodies(client, 50);
  s3.objects.set('key', Buffer.from('data'));
  const stallOnce = () => {
    s3.intercept = (_, response) => {
      s3.intercept = undefined;
      response.writeHead(200, { 'content-length': 100 }).write('<');
      return true;
    };
  };
  stallOnce();
  const { Body } = await client.getObject({ Bucket: 'bucket', Key: 'key' });
  await expect(Body.transformToByteArray()).rejects.toThrow('stalled');
  stallOnce();
  expect((await client.listObjectsV2({ Bucket: 'bucket', Prefix: '' })).Contents).toMatchObject([{ Key: 'key' }]);
});

test('a save over its own source that fails while parts are replaced keeps all the new data', async () => {
  s3.objects.set('set/part-00000.txt', Buffer.from('a\n')).set('set/part-00001.txt', Buffer.from('b\n'));
  s3.intercept = ({ method, url }, response) =>
    method === 'PUT' && url.includes('part-00001') && response.writeHead(403).end();
  const program = `
    const upper = ctx.textFile('s3://bucket/set', { partitions: 2 }).map(line => line.toUpperCase());
    await upper.saveAsTextFile('s3://bucket/set', { overwrite: true }).catch(error => console.log(error.message));
    await ctx.close();`;
  const { stdout: message } = await run(process.execPath, driver(program));
  const [, folder] = /objects that s3:\/\/bucket\/(.*)KEPT.txt lists/.exec(message);
  const drafts = String(s3.objects.get(`${folder}KEPT.txt`)).match(/^\S+/gm);
  expect(drafts.map(draft => s3.objects.get(folder + draft)).join('')).toBe('A\nB\n');
});

test('a killed save leaves no drafts', async () => {
  const program = "await ctx.range(0, 2, { partitions: 2 }).saveAsTextFile('s3://bucket/set');";
  let isWaiting = false;
  s3.intercept = ({ method }) => method === 'PUT' && s3.objects.size > 0 && (isWaiting = true);
  const child = spawn(process.execPath, driver(program));
  onTestFinished(() => void child.kill('SIGKILL'));
  await eventually(() => isWaiting).toBe(true);
  expect(keys()).toEqual([expect.stringContaining('set/.saving-')]);
  child.kill('SIGKILL');
  await eventually(keys).toEqual([]);
});

test.each(['s3a://bucket/in/edges.csv', 's3://bucket/in'])('--out does not overwrite an object of %s', async input => {
  s3.objects.set('in/edges.csv', Buffer.from('1,2\n'));
  const { code, stderr } = await arcflow(['pagerank', input, '--out', 's3://bucket/in/edges.csv']);
  expect([code, stderr]).toEqual([2, expect.stringContaining('would overwrite')]);
});
