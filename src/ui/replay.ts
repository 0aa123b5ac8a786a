import type { PageServer } from '../fleet/sockets/page-server.js';
import { serveDashboard, type Snapshot } from './dashboard.js';
import { readEventLog, type EventLog } from './event-log.js';
import { Run } from './run/run.js';

/** Shows an event log in the dashboard. The process lives until the server is closed. */
export async function serveReplay(
  path: string,
  { onWarning, ...options }: { port?: number; secret?: string; onWarning(text: string): void },
): Promise<PageServer> {
  const log = readEventLog(path);
  log.warnings.forEach(onWarning);
  const replay = new Replay(log);
  const server = await serveDashboard(options, time => replay.snapshotAt(time));
  server.hold();
  return server;
}

/** A saved run at any of its moments. Going on costs the events between; going back, all those before. */
export class Replay {
  readonly length: number;
  private run = new Run();
  private played = 0;

  constructor(private readonly log: EventLog) {
    this.length = log.events.reduce((latest, { time }) => Math.max(latest, time), 0);
  }

  snapshotAt(time: number): Snapshot {
    const { events, title } = this.log;
    const now = time < this.length ? Math.max(0, time) : this.length;
    if (now < this.run.time) [this.run, this.played] = [new Run(), 0];
    while (this.played < events.length && events[this.played].time <= now) this.run.observe(events[this.played++]);
    return { title, run: this.run, now, isOver: true, length: this.length };
  }
}
