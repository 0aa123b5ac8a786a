// The dashboard's panels are drawn here, from a run, and its page only swaps them in.
import { PageServer } from '../fleet/sockets/page-server.js';
import type { Frame } from './frame.js';
import { html, type Html } from './html.js';
import { page } from './page.js';
import { panelsOf } from './panels/panels.js';
import type { Run } from './run/run.js';
import { badge, type Verdict } from './widgets.js';

export interface DashboardOptions {
  /** On loopback. By default any free one. */
  port?: number;
  /** Called with each link that lets one browser in. By default it is printed on stderr. */
  onLink?(link: string): void;
  /** Keeps the dashboard, and so the process, alive after the context has closed. */
  keepOpen?: boolean;
  /** What the heading says once the context has closed, in place of "finished", such as `['not converged', 'amber']`. */
  verdict?(): Verdict | undefined;
}

/** A moment of a run. */
export interface Snapshot extends Pick<Frame, 'isOver' | 'length'> {
  title: string;
  run: Run;
  now: number;
  verdict?: Verdict;
}

const BODY = html`<header id="heading"></header>
  <div class="controls" id="controls" hidden>
    <button class="primary" id="play">Play</button>
    <input type="range" id="time" min="0" step="any" aria-label="Time" />
    <select id="speed" aria-label="Speed">
      ${[0.01, 0.1, 1, 10, 100].map(speed => html`<option value="${speed}" ${speed === 1 && 'selected'}>${speed}×</option>`)}
    </select>
  </div>
  <main class="grid" id="panels"></main>
  <section class="card door" id="door" hidden>
    <h1>This dashboard is locked</h1>
    <p>Each link lets one browser in, within ten minutes. Have a new one printed where the job was started:</p>
    <p><button class="primary" id="invite">Print a new link</button></p>
    <p>Or, if the job was given a secret, enter that:</p>
    <form id="login">
      <input type="password" id="secret" aria-label="Secret" autocomplete="off" /><button>Enter</button>
    </form>
    <p class="amber" id="answer" role="status"></p>
  </section>`;

/** Serves what `snapshotAt` gives. Its argument is the time that the viewer of a replay has chosen. */
export function serveDashboard(
  { port, secret, onLink = link => console.error(`dashboard: ${link}`) }: DashboardOptions & { secret?: string },
  snapshotAt: (time: number) => Snapshot,
): Promise<PageServer> {
  return PageServer.start({
    port,
    secret,
    onLink,
    page: page({ title: 'Dashboard', kind: 'dashboard', body: BODY, script: 'dashboard' }),
    data(query): Frame {
      const snapshot = snapshotAt(Number(query.get('at') ?? Infinity));
      const { title, run, now, isOver, length } = snapshot;
      const heading = html`<h1>${title}</h1>
        ${stateOf(snapshot)}`.markup;
      return { heading, panels: panelsOf(run, now).map(({ markup }) => markup), isOver, length };
    },
  });
}

function stateOf({ run: { jobs }, isOver, length, verdict }: Snapshot): Html {
  if (length !== undefined) return badge('replay', 'violet');
  if (isOver && verdict) return badge(...verdict);
  if (isOver) return jobs.failed > 0 ? badge('ended, with a failed job', 'red') : badge('finished', 'green');
  return jobs.running.size > 0 ? badge('running', 'blue') : badge('idle', 'grey');
}
