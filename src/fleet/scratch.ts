import { spawn, type ChildProcess } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import type { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A temporary folder that goes when its process does, however that ends. */
export class Scratch {
  readonly folder: string;
  private readonly janitor: ChildProcess;

  constructor(parent = tmpdir()) {
    this.folder = mkdtempSync(join(parent, 'arcflow-'));
    this.janitor = startJanitor(this.folder);
  }

  remove(): void {
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
    this.janitor.stdin!.destroy();
  }
}

/**
 * No handler runs in a process that is killed, but its pipes close. The janitor waits for that, then removes the
 * folder. It tries more than once, since executors may still be writing there.
 */
function startJanitor(folder: string): ChildProcess {
  const inShell = 'read line; rm -rf -- "$0" || { sleep 1; rm -rf -- "$0"; }';
  const inNode =
    "process.stdin.resume().on('close', () => fs.rmSync(process.argv[1], { recursive: true, force: true, maxRetries: 5 }))";
  const [command, ...args] =
    process.platform === 'win32' ? [process.execPath, '-e', inNode] : ['/bin/sh', '-c', inShell];
  const janitor = spawn(command, [...args, folder], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
    windowsHide: true,
  });
  // Without a shell there is no janitor, and only a killed process leaves its folder behind.
  janitor.on('error', () => process.once('exit', () => rmSync(folder, { recursive: true, force: true })));
  janitor.unref();
  (janitor.stdin as Socket).unref();
  return janitor;
}
