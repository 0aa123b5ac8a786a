import { figure, shortened } from '../format.js';
import { html } from '../html.js';
import { card, meter, table, type Column, type Tile, type Verdict } from '../widgets.js';
import type { Report } from './report.js';

const MOST_FIGURES = 7;

/** The report of a job that has none of its own: its JSON fields as figures and tables, and what it printed. */
export function generalReport(
  { json, text }: { json: object; text: string },
  verdict: Verdict = ['done', 'green'],
): Report {
  const fields = Object.entries(json).map(([name, value]): [string, unknown] => [inWords(name), value]);
  const figures = fields.flatMap(([name, value]): Tile[] => (typeof value === 'number' ? [[name, figure(value)]] : []));
  const lists = fields.filter((field): field is [string, Record<string, unknown>[]] => isRecords(field[1]));
  const width = lists.length === 1 && Object.keys(lists[0][1][0]).length <= 4 ? 'half' : 'full';
  return {
    verdict,
    figures: figures.slice(0, MOST_FIGURES),
    cards: [
      card({ title: 'Result', width }, html`<pre>${text}</pre>`),
      lists.map(([name, rows]) => {
        const columns = Object.keys(rows[0]).map((key): Column<Record<string, unknown>> => [
          inWords(key),
          row => cellOf(row[key]),
        ]);
        return card(
          { title: name[0].toUpperCase() + name.slice(1), width },
          table(rows, [...columns, ...barsOf(rows)]),
        );
      }),
    ],
  };
}

/** A list of pairs is a ranking, so its values get bars. */
function barsOf(rows: Record<string, unknown>[]): Column<Record<string, unknown>>[] {
  const [, key, third] = Object.keys(rows[0]);
  if (third !== undefined || !rows.every(row => Number.isFinite(row[key]))) return [];
  const greatest = rows.reduce((most, row) => Math.max(most, row[key] as number), 0);
  return [['', row => meter((row[key] as number) / greatest)]];
}

function inWords(name: string): string {
  return name.replace(/[A-Z]/g, capital => ` ${capital.toLowerCase()}`);
}

function isRecords(value: unknown): boolean {
  return Array.isArray(value) && typeof value[0] === 'object' && value[0] !== null && !Array.isArray(value[0]);
}

function cellOf(value: unknown): string {
  if (typeof value === 'number' && !Number.isInteger(value)) return figure(value, 6);
  return shortened(Array.isArray(value) ? value.join(', ') : String(value ?? ''), 200);
}
