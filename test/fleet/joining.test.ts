import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { dial } from '../../src/fleet/sockets/socket-link.js';
import { createContext } from '../../src/index.js';
import { arcflow, CLI, temporaryFile } from '../run-command.js';
import { sharedContext } from '../shared-context.js';
import { startNode } from './processes.js';

const token = 'a secret for this test';
const ctx = await sharedContext({ listen: {}, token });
const join = (url, secret) =>
  arcflow(['executor', '--connect', url], { env: { ...process.env, ARCFLOW_TOKEN: secret } });

test('the driver listens on loopback unless told otherwise', () => {
  expect(ctx.url).toMatch(/^ws:\/\/127\.0\.0\.1:\d+$/);
});

test('an executor joins by hand, takes the job that was waiting, and leaves with its driver', async () => {
  const own = await createContext({ listen: {}, token });
  const pids = own
    .range(0, 1)
    .map(() => process.pid)
    .collect();
  const executor = startNode([
    CLI,
    'executor',
    '--connect',
    own.url,
    '--token-file',
    temporaryFile('token', `${token}\n`),
  ]);
  expect(await pids).toEqual([executor.child.pid]);
  await own.close();
  expect(await executor.exit).toEqual([0, null]);
});

test('a command waits for executors that join by hand', async () => {
  const file = temporaryFile('tiny.max', 'p max 2 1\nn 1 s\nn 2 t\na 1 2 5\n');
  const env = { ARCFLOW_TOKEN: token };
  const driver = startNode([CLI, 'maxflow', file, '--listen', '0', '--json'], env, 'stderr');
  const [url] = /ws:\S+/.exec(await driver.nextLine());
  const printed = once(driver.child.stdout, 'data');
  expect((await join(url, token)).code).toBe(0);
  expect(JSON.parse((await printed)[0]).value).toBe(5);
});

test('an executor with the wrong secret, or none, is refused', async () => {
  expect(await join(ctx.url, 'wrong')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/is the secret the same/),
  });
  expect(await join(ctx.url, '')).toMatchObject({ code: 2, stderr: expect.stringMatching(/ARCFLOW_TOKEN/) });
  expect(ctx.executors()).toEqual([]);
});

test('an executor refuses a driver that does not know the secret', async () => {
  const impostor = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  onTestFinished(() => impostor.close());
  impostor.on('connection', socket => socket.on('message', () => socket.send(randomBytes(32))));
  await once(impostor, 'listening');
  const { code, stderr } = await join(`ws://127.0.0.1:${impostor.address().port}`, token);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/does not know the secret/)]);
});

test('a connection from a web page is refused', async () => {
  const [error] = await once(new WebSocket(ctx.url, { origin: 'http://127.0.0.1' }), 'error');
  expect(error.message).toMatch(/401/);
});

test('an executor of another release is told so', async () => {
  const link = dial(ctx.url, token);
  link.send({ type: 'hello', version: '0.0.0', host: 'old', pid: 1, threads: 1 });
  const answer = await new Promise(resolve => (link.onMessage = resolve));
  link.close('done');
  expect(answer).toEqual({ type: 'refused', reason: expect.stringMatching(/this is 0\.0\.0/) });
});
