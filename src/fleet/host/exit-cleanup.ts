import { spawn, type ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import { parse, resolve } from 'node:path';

/** A process that waits for this one to end, and then removes or stops what it has left behind. */
export interface ExitCleanup {
  /** There is nothing left for it to do. */
  cancel(): void;
}

/** A folder that is about to be replaced, and the places where it and its successor lie until that is done. */
export interface Swap {
  target: string;
  replaced: string;
  successor: string;
}

const NO_CLEANUP: ExitCleanup = { cancel() {} };

/**
 * Has a shell line run once this process has ended, however it ends. No handler runs in a process that is killed, but
 * its pipes close, and the exit clean-up waits for that. `$0`, `$1` and so on in the line are `args`.
 */
export function afterExit(line: string, ...args: string[]): ExitCleanup {
  // A service manager or a cluster sends its signal to every process of a job at once.
  return startCleanup('/bin/sh', ['-c', `trap '' HUP INT TERM; read line; ${line}`, ...args]);
}

/** The same for a script of Node, on any platform. `process.argv[1]` and so on are `args`. */
export function nodeAfterExit(script: string, ...args: string[]): ExitCleanup {
  if (process.platform !== 'win32')
    return afterExit('NODE_OPTIONS= exec "$0" -e "$@"', process.execPath, script, ...args);
  // Windows cannot remove a folder that is the working directory of a process.
  const options = { cwd: parse(process.execPath).root, env: { ...process.env, NODE_OPTIONS: '' } };
  const waiting = `process.stdin.resume().on('close', () => { ${script} })`;
  return startCleanup(process.execPath, ['-e', waiting, ...args], options);
}

const REMOVE_IN_SHELL = `
  if [ -e "$2" ] && [ -e "$3" ]; then [ ! -e "$1" ] && mv -- "$2" "$1" || exit; fi
  rm -rf -- "$0" || { sleep 1; rm -rf -- "$0"; }`;

const REMOVE_IN_NODE = `
  const [, folder, target, replaced, successor] = process.argv;
  if (fs.existsSync(replaced ?? '') && fs.existsSync(successor)) fs.renameSync(replaced, target);
  fs.rmSync(folder, { recursive: true, force: true, maxRetries: 10 });`;

/**
 * It tries more than once, since executors may still be writing there. A `swap` in the folder that was left half done
 * is undone first, and if that fails, nothing is removed.
 */
export function removeAfterExit(folder: string, swap?: Swap): ExitCleanup {
  const paths = [folder, ...(swap ? [swap.target, swap.replaced, swap.successor] : [])].map(path => resolve(path));
  return process.platform === 'win32' ? nodeAfterExit(REMOVE_IN_NODE, ...paths) : afterExit(REMOVE_IN_SHELL, ...paths);
}

/** Where no process can be started there is no exit clean-up, and a process that is killed leaves things behind. */
function startCleanup(command: string, args: string[], options: object = {}): ExitCleanup {
  let exitCleanup: ChildProcess;
  try {
    exitCleanup = spawn(command, args, {
      ...options,
      stdio: ['pipe', 'ignore', 'ignore'],
      detached: true,
      windowsHide: true,
    });
  } catch {
    return NO_CLEANUP;
  }
  exitCleanup.on('error', () => {});
  if (exitCleanup.pid === undefined) return NO_CLEANUP;
  exitCleanup.unref();
  (exitCleanup.stdin as Socket).unref();
  return { cancel: () => void exitCleanup.kill('SIGKILL') };
}
