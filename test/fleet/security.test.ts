import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { FileServer, offerFile } from '../../src/fleet/files/file-server.js';
import { toSlices } from '../../src/fleet/sockets/framing.js';
import { shakeHands } from '../../src/fleet/sockets/handshake.js';
import { dial } from '../../src/fleet/sockets/socket-link.js';
import { clientTls } from '../../src/fleet/sockets/tls.js';
import { createContext } from '../../src/index.js';
import { MemoryDisk } from '../../src/testing/memory-disk.js';
import { arcflow } from '../run-command.js';
import { sharedContext } from '../shared-context.js';

const token = 'a secret for this test only';
const ctx = await sharedContext({ executors: 2, threads: 1, tls: true, token });
const members = () => [...ctx.planner.fleet.driver.registry.executors.values()];
const portOf = url => Number(new URL(url).port);
const closing = socket => new Promise(resolve => socket.on('error', () => {}).on('close', resolve));
const refusalOf = link => new Promise(resolve => (link.onClose = resolve));

async function opened(url) {
  const socket = new WebSocket(url, clientTls(token));
  await once(socket, 'open');
  return socket;
}

async function trusted(url) {
  const socket = await opened(url);
  expect(await new Promise(resolve => shakeHands(socket, token, 'caller', resolve))).toBeUndefined();
  return socket;
}

describe.each([
  ['the driver', () => ctx.url],
  ['an executor', () => members()[0].address],
])('while shuffles run, %s refuses', (_, url) => {
  const troubles = [];
  let running = true;
  let shuffles;
  beforeAll(() => {
    ctx.onEvent(event => /Lost|Failed/.test(event.type) && troubles.push(event));
    shuffles = (async () => {
      do {
        const pairs = ctx.range(0, 1000, { partitions: 4 }).map(x => [x % 2, x]);
        const sums = await pairs.reduceByKey((a, b) => a + b).collectAsMap();
        expect([sums.get(0), sums.get(1)]).toEqual([249_500, 250_000]);
      } while (running);
    })();
  });
  afterAll(async () => {
    running = false;
    await shuffles;
    expect([troubles, ctx.executors().length]).toEqual([[], 2]);
  });

  test('a wrong secret', async () => {
    expect(await refusalOf(dial(url(), 'another secret'))).toMatch(/is the secret the same/);
  });

  test('a link without TLS', async () => {
    expect(await refusalOf(dial(url().replace('wss:', 'ws:'), token))).toMatch(/wss:|ECONNRESET/);
  });

  test('a replayed handshake', async () => {
    const first = await opened(url());
    const recorded = [];
    const send = first.send.bind(first);
    first.send = bytes => (recorded.push(bytes), send(bytes));
    expect(await new Promise(resolve => shakeHands(first, token, 'caller', resolve))).toBeUndefined();
    first.terminate();

    const second = await opened(url());
    const heard = [];
    second.on('message', message => (heard.push(message), second.send(recorded[1])));
    second.send(recorded[0]);
    await closing(second);
    expect(heard).toHaveLength(1);
  });

  test('a browser origin', async () => {
    const [error] = await once(new WebSocket(url(), { ...clientTls(token), origin: 'http://127.0.0.1' }), 'error');
    expect(error.message).toMatch(/401/);
  });

  test('more than a handshake from a stranger, without waiting for the end of the frame', async () => {
    const socket = await opened(url());
    const startedAt = performance.now();
    socket.send(randomBytes(1000), { fin: false });
    await closing(socket);
    expect(performance.now() - startedAt).toBeLessThan(9000);
  });

  test.each([
    ['an oversized frame', Buffer.alloc(3 << 20)],
    ['a frame of no known kind', Buffer.of(9, 9, 9)],
    ['a frame that is cut short', Buffer.of(0, 0xdc, 0xff)],
    ['a frame that holds no message', toSlices([null])[0]],
  ])('%s', async (_, frame) => {
    const socket = await trusted(url());
    socket.send(frame);
    expect([1006, 1009]).toContain(await closing(socket));
  });

  test('a flood of silent connections, and still lets in a caller who knows the secret', async () => {
    const flood = [];
    let dropped = 0;
    onTestFinished(() => flood.forEach(socket => socket.destroy()));
    while (flood.length < 600) {
      const batch = Array.from({ length: 100 }, () => connect(portOf(url()), '127.0.0.1').resume());
      for (const socket of batch) void closing(socket).then(() => dropped++);
      flood.push(...batch);
      await Promise.all(batch.map(socket => once(socket, 'connect')));
    }
    (await trusted(url())).terminate();
    await expect.poll(() => dropped, { timeout: 5000 }).toBeGreaterThanOrEqual(600 - 512);
  });
});

test('with TLS, what passes on the wire shows neither the message nor the secret', async () => {
  const seen = [];
  const tap = createServer(near => {
    const far = connect(portOf(ctx.url), '127.0.0.1');
    for (const socket of [near, far]) socket.on('data', bytes => seen.push(bytes)).on('error', () => {});
    near.pipe(far).pipe(near);
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void tap.close());
  await once(tap, 'listening');
  const link = dial(`wss://127.0.0.1:${tap.address().port}`, token);
  link.send({ type: 'hello', version: 'a telltale version', host: 'h', pid: 1, threads: 1 });
  expect((await new Promise(resolve => (link.onMessage = resolve))).reason).toMatch(/telltale/);
  link.close('done');
  expect(Buffer.concat(seen).toString('latin1')).not.toMatch(/telltale|secret|websocket/i);
});

test('the secret is neither in the arguments of an executor nor in the environment of its tasks', async () => {
  const [{ pid }] = ctx.executors();
  if (process.platform === 'linux') expect(readFileSync(`/proc/${pid}/cmdline`, 'utf8')).not.toContain(token);
  const environments = ctx.range(0, 2).map(() => JSON.stringify(process.env));
  expect((await environments.collect()).join()).not.toContain(token);
});

test('nothing listens beyond loopback with a short secret, or without TLS unless that is waived', async () => {
  await expect(createContext({ listen: { host: '0.0.0.0' }, token: 'short' })).rejects.toThrow(/at least 16/);
  const env = { ...process.env, ARCFLOW_TOKEN: token };
  const { code, stderr } = await arcflow(['executor', '--connect', 'ws://127.0.0.1:1', '--listen', '0.0.0.0'], { env });
  expect([code, stderr]).toEqual([2, expect.stringMatching(/--no-tls/)]);
});

test("executors may read the driver's inputs and use its checkpoints, and no other file", () => {
  const disk = new MemoryDisk();
  for (const path of ['/input', '/private', '/run/x.a']) disk.append(path, [Uint8Array.of(7)]);
  offerFile('/input');
  const allows = request => !new FileServer(disk, ['/run']).answer({ id: 0, request }).error;
  const reads = path => allows({ action: 'read', path, offset: 0, length: 1 });
  expect(['/input', '/run/x.a', '/private'].map(reads)).toEqual([true, true, false]);
  expect(allows({ action: 'append', path: '/run/../private', bytes: Uint8Array.of(1) })).toBe(false);
  expect(allows({ action: 'remove', path: '/input' })).toBe(false);
  expect(allows({ action: 'rename', path: '/run/x.a', to: '/private' })).toBe(false);
});
