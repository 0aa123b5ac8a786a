import { basename } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import type { Driver } from '../fleet/driver/driver.js';
import type { PageServer } from '../fleet/sockets/page-server.js';
import type { DashboardOptions } from './dashboard.js';
import { EventLogWriter } from './event-log.js';
import { follow } from './follow.js';
import { Run } from './run/run.js';

export interface ObserverOptions {
  /** Serves the live dashboard on loopback, and prints a link to it on stderr. */
  ui?: boolean | DashboardOptions;
  /** A file to which every event is written, for `arcflow replay`. */
  eventLog?: string;
  /** What the dashboard and the log call this run. By default the script's file name. */
  name?: string;
}

/** A page that has asked this recently is still open, and is worth waiting for at the end. */
const VIEWER_PATIENCE_MS = 1500;

/** The live dashboard and the event log of one context. */
export class Observers {
  private readonly run = new Run();
  private log: EventLogWriter | undefined;
  private server: PageServer | undefined;
  private stopFollowing = (): void => {};
  /** When the last event came and when a page last asked, by this process's clock. */
  private heardAt: number | undefined;
  private viewedAt = -Infinity;
  private isOver = false;
  private keepOpen = false;

  /** Comes before the fleet starts, so that a bad path or a busy port costs nothing. */
  static async open(options: ObserverOptions, secret: string | undefined): Promise<Observers> {
    const { ui, eventLog, name: title = basename(process.argv[1] ?? 'Arcflow') } = options;
    const observers = new Observers();
    if (eventLog !== undefined) observers.log = new EventLogWriter(eventLog, title);
    try {
      if (ui) await observers.serve({ ...(ui === true ? {} : ui), secret }, title);
    } catch (error) {
      await observers.close();
      throw error;
    }
    return observers;
  }

  watch(driver: Driver): void {
    this.stopFollowing = follow(driver, event => {
      this.log?.write(event);
      if (!this.server) return;
      this.run.observe(event);
      this.heardAt = performance.now();
    });
  }

  async close(): Promise<void> {
    this.stopFollowing();
    this.log?.close();
    this.isOver = true;
    if (this.keepOpen && this.heardAt !== undefined) return this.server!.hold();
    const { viewedAt } = this;
    while (this.viewedAt === viewedAt && performance.now() - viewedAt < VIEWER_PATIENCE_MS) await pause(20);
    this.server?.close();
  }

  private async serve(options: DashboardOptions & { secret?: string }, title: string): Promise<void> {
    const { serveDashboard } = await import('./dashboard.js');
    this.server = await serveDashboard(options, () => {
      const { run, isOver, heardAt } = this;
      this.viewedAt = performance.now();
      const now = run.time + (isOver || heardAt === undefined ? 0 : this.viewedAt - heardAt);
      return { title, run, now, isOver, verdict: options.verdict?.() };
    });
    this.keepOpen = options.keepOpen ?? false;
  }
}
