import { spawn, type ChildProcess } from 'node:child_process';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { entryPoint } from '../../package-files.js';
import { explainAbort } from '../host/heap-limit.js';
import type { Launcher, LaunchRequest } from './launcher.js';

const FAILED_STARTS_ALLOWED = 5;
const STOP_GRACE_MS = 1000;

/** Executor processes on this machine. One that dies is replaced. */
export class LocalProcesses implements Launcher {
  private readonly children = new Set<ChildProcess>();
  /** By process id, how each child will have ended. Its link may close before it exits, or after. */
  private readonly crashes = new Map<number | undefined, Promise<string | undefined>>();
  private failedStarts = 0;
  private stopping = false;

  constructor(
    private readonly request: LaunchRequest,
    private readonly hasJoined: (pid: number) => boolean,
  ) {
    for (let started = 0; started < request.count; started++) this.start();
  }

  dismiss({ host, pid }: { host: string; pid: number }): void {
    if (host !== hostname()) return;
    for (const child of this.children) if (child.pid === pid && !this.stopping) child.kill('SIGKILL');
  }

  diagnose(executor: { host: string; pid: number }): Promise<string | undefined> | undefined {
    const crash = executor.host === hostname() ? this.crashes.get(executor.pid) : undefined;
    if (!crash) return undefined;
    this.crashes.delete(executor.pid);
    this.dismiss(executor);
    return Promise.race([crash, sleep(STOP_GRACE_MS, undefined, { ref: false })]);
  }

  /** Executors leave by themselves when their link to the driver closes. One that does not is killed. */
  async stop(): Promise<void> {
    this.stopping = true;
    const timer = setTimeout(() => this.children.forEach(child => child.kill('SIGKILL')), STOP_GRACE_MS);
    await Promise.all([...this.children].map(child => new Promise(resolve => child.once('exit', resolve))));
    clearTimeout(timer);
  }

  private start(): void {
    const { url, secret, threads, memory, heap } = this.request;
    const script = fileURLToPath(entryPoint('fleet/executor/main.js'));
    const child = spawn(process.execPath, [script, JSON.stringify({ url, threads, memory, heap })], {
      env: { ...process.env, ARCFLOW_TOKEN: secret },
      stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
      // Ctrl-C is the driver's to handle: it may want its executors for a last answer.
      detached: true,
      windowsHide: true,
    });
    let errorText = '';
    child.on('message', message => (errorText = String(message)));
    child.once('error', error => this.ended(child, error.message));
    child.once('exit', (code, signal) => this.ended(child, errorText || `it ended with ${signal ?? `code ${code}`}`));
    this.crashes.set(child.pid, new Promise(resolve => child.once('exit', (...end) => resolve(explainAbort(...end)))));
    child.unref();
    child.channel?.unref();
    this.children.add(child);
  }

  private ended(child: ChildProcess, reason: string): void {
    if (!this.children.delete(child) || this.stopping) return;
    this.failedStarts = this.hasJoined(child.pid!) ? 0 : this.failedStarts + 1;
    if (this.failedStarts < FAILED_STARTS_ALLOWED) this.start();
    else this.request.onFailure(`executor processes keep failing to start: ${reason}`);
  }
}
