import { spawn } from 'node:child_process';
import type { Socket } from 'node:net';

export interface Janitor {
  /** There is nothing left for it to do. */
  dismiss(): void;
}

/**
 * Has a shell line run once this process has ended, however it ends. No handler runs in a process that is killed, but
 * its pipes close, and the janitor waits for that. `$0` in the line is `argument`.
 */
export function afterExit(line: string, argument: string): Janitor {
  return startJanitor('/bin/sh', ['-c', `read line; ${line}`, argument]);
}

/** It tries more than once, since executors may still be writing there. */
export function removeAfterExit(folder: string): Janitor {
  if (process.platform !== 'win32') return afterExit('rm -rf -- "$0" || { sleep 1; rm -rf -- "$0"; }', folder);
  const inNode =
    "process.stdin.resume().on('close', () => fs.rmSync(process.argv[1], { recursive: true, force: true, maxRetries: 5 }))";
  return startJanitor(process.execPath, ['-e', inNode, folder]);
}

function startJanitor(command: string, args: string[]): Janitor {
  const janitor = spawn(command, args, { stdio: ['pipe', 'ignore', 'ignore'], detached: true, windowsHide: true });
  // Without a shell there is no janitor, and a process that does not close its context leaves things behind.
  janitor.on('error', () => {});
  janitor.unref();
  (janitor.stdin as Socket).unref();
  return { dismiss: () => void janitor.kill('SIGKILL') };
}
