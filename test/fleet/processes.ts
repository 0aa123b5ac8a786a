import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';

/** A zombie has ended, though nobody has collected it. */
export function isAlive(pid) {
  try {
    process.kill(pid, 0);
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** Starts Node. `nextLine` gives the next line of one of its outputs. It is killed when the test ends. */
export function startNode(args, env = {}, output = 'stdout') {
  const child = spawn(process.execPath, args, { env: { ...process.env, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
  const lines = createInterface({ input: child[output] })[Symbol.asyncIterator]();
  onTestFinished(() => void child.kill('SIGKILL'));
  return { child, exit: once(child, 'exit'), nextLine: async () => (await lines.next()).value };
}

/** Kills an executor process at the `count`th event that `matches`. */
export function killAt(ctx, count, matches) {
  const stop = ctx.onEvent(event => {
    if (!matches(event) || --count > 0) return;
    stop();
    const victim = ctx.executors().find(({ id }) => id === event.executor) ?? ctx.executors()[0];
    process.kill(victim.pid, 'SIGKILL');
  });
}
