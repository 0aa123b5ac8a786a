// The parts that dashboards and reports are laid out with.
import { figure } from './format.js';
import { html, type Content, type Html } from './html.js';

/** A colour, by the name of its class in the style sheet. */
export type Tone = 'blue' | 'teal' | 'violet' | 'amber' | 'red' | 'green' | 'grey';

/** For things that only need telling apart. Red is left for what went wrong. */
export function toneAt(index: number): Tone {
  return (['blue', 'teal', 'violet', 'amber', 'green', 'grey'] as const)[index % 6];
}

export type Width = 'full' | 'half' | 'third';

export interface Heading {
  title: string;
  note?: string;
  width?: Width;
}

export function card({ title, note, width = 'full' }: Heading, ...content: Content[]): Html {
  return html`<section class="card ${width}" aria-label="${title}">
    <h2>${title}</h2>
    ${note && html`<p class="note">${note}</p>`} ${content}
  </section>`;
}

export type Tile = [label: string, value: string, tone?: Tone];

/** A row of figures. One that is false is left out. */
export function tiles(all: (Tile | false)[]): Html {
  const tile = ([label, value, tone]: Tile): Html =>
    html`<div>
      <dt>${label}</dt>
      <dd class="${tone}">${value}</dd>
    </div>`;
  return html`<dl class="tiles">${all.map(one => one && tile(one))}</dl>`;
}

/** How far an answer can be trusted, in a word or two. */
export type Verdict = [text: string, tone: Tone];

export function badge(text: string, tone: Tone): Html {
  return html`<span class="badge ${tone}">${text}</span>`;
}

export function legend(entries: [name: string, tone: Tone][]): Html {
  return html`<p class="legend">
    ${entries.map(([name, tone]) => html`<span><i class="${tone}"></i>${name}</span>`)}
  </p>`;
}

/** A bar that is filled to `share`. */
export function meter(share: number, tone: Tone = 'blue'): Html {
  const width = (100 * Math.max(0, Math.min(1, share || 0))).toFixed(1);
  return html`<span class="meter ${tone}"><i style="width:${width}%"></i></span>`;
}

export function nothing(text: string): Html {
  return html`<p class="nothing">${text}</p>`;
}

export type Column<Row> = [heading: string, cell: (row: Row) => Content, align?: 'right'];

const MOST_ROWS = 500;

/** The first rows, with a line that counts the rest. Numbers are printed as they are, since they may be ids. */
export function table<Row>(rows: readonly Row[], wanted: (Column<Row> | false)[], most = MOST_ROWS): Html {
  const columns = wanted.filter(column => column !== false);
  const headings = columns.map(([heading, , align]) => html`<th class="${align}">${heading}</th>`);
  const cells = (row: Row): Html[] => columns.map(([, cell, align]) => html`<td class="${align}">${cell(row)}</td>`);
  const lines = rows.slice(0, most).map(
    row =>
      html`<tr>
        ${cells(row)}
      </tr>`,
  );
  const rest = rows.length > most && html`<p class="rest">The first ${most} of ${figure(rows.length)} rows.</p>`;
  return html`<div class="scroll">
      <table>
        <thead>
          <tr>
            ${headings}
          </tr>
        </thead>
        <tbody>
          ${lines}
        </tbody>
      </table>
    </div>
    ${rest}`;
}
