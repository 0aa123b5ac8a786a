import { VERSION } from '../../package-files.js';
import { duration } from '../format.js';
import { html, type Content } from '../html.js';
import { page } from '../page.js';
import { panelsOf } from '../panels/panels.js';
import type { Run } from '../run/run.js';
import { badge, card, tiles, type Tile, type Verdict } from '../widgets.js';

/** What a job has to show of its result. */
export interface Report {
  verdict: Verdict;
  /** The answer in a sentence. */
  summary?: string;
  figures: (Tile | false)[];
  cards: Content[];
}

export interface RunDetails {
  title: string;
  /** The command line. */
  command: string;
  warnings: string[];
  run: Run;
  /** How long it took, in milliseconds. */
  ms: number;
}

const MOST_WARNINGS = 20;

/** One file that needs nothing else: the result, and then the run that found it. */
export function reportPage(
  { verdict, summary, figures, cards }: Report,
  { title, command, warnings, run, ms }: RunDetails,
): string {
  const remarks = warnings.slice(0, MOST_WARNINGS).map(warning => html`<div class="amber">${warning}</div>`);
  const body = html`<header>
      <h1>${title}</h1>
      ${badge(...verdict)} ${summary && html`<p>${summary}</p>`}
    </header>
    <main class="grid">
      ${figures.length > 0 && tiles(figures)} ${cards} ${remarks.length > 0 && card({ title: 'Warnings' }, remarks)}
    </main>
    ${
      run.jobs.jobs > 0 &&
      html`<h2 class="chapter">The run</h2>
        <div class="grid">${panelsOf(run, run.time)}</div>`
    }
    <footer>Made by Arcflow ${VERSION} in ${duration(ms)}, with <code>${command}</code></footer>`;
  return page({ title, kind: 'report', body, script: 'map' });
}
