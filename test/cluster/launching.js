// What every launcher must do.
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { createInterface } from 'node:readline';
import { expect, onTestFinished, vi } from 'vitest';
import { isAlive } from '../fleet/processes.js';

export const SECRET = randomBytes(16).toString('hex');
export const LAUNCHED_JOB = new URL('launched-job.js', import.meta.url).pathname;
const PATIENCE = { timeout: 90_000, interval: 200 };
export const eventually = read => expect.poll(read, PATIENCE);
/** For hooks, where `expect.poll` cannot be used. */
export const until = condition => vi.waitUntil(() => condition().catch(() => false), PATIENCE);

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Checks the report of a running `launched-job.js`. Returns the function that awaits the end of its executors. */
export async function expectRestartedFleet(driver) {
  onTestFinished(() => void driver.kill('SIGKILL'));
  driver.stderr.pipe(process.stderr);
  const { value: line } = await createInterface({ input: driver.stdout })[Symbol.asyncIterator]().next();
  const { url, before, after, answers, stack } = JSON.parse(line);
  expect(url).toMatch(/^wss:/);
  expect(answers.map(String)).toEqual(Array(3).fill('0,249500,1,250000'));
  expect(after).toContain(before[1]);
  expect(stack).toMatch(/arcflow-package-\w+\/dist/);
  expect(execFileSync('ps', ['-ww', '-eo', 'args'], { encoding: 'utf8' })).not.toContain(SECRET);
  return () => eventually(() => after.filter(isAlive)).toEqual([]);
}
