// The one table of results, as it is printed and as it stands in the docs.
import { readFileSync, writeFileSync } from 'node:fs';

export interface Row {
  measure: string;
  ours: number;
  unit: string;
  peer?: { name: string; value: number };
  /** A bound on `ours / peer.value`, or on `ours` itself if there is no peer. */
  atMost?: number;
  atLeast?: number;
}

export const HEADING = [
  '| Suite | Case | Measure | Arcflow | Compared with | Ratio | Target |',
  '| --- | --- | --- | --- | --- | --- | --- |',
];

const figure = (value: number): string =>
  Number(value.toPrecision(3)).toLocaleString('en', { maximumFractionDigits: 6 });

export function lineOf(suite: string, name: string, { measure, ours, unit, peer, atMost, atLeast }: Row): string {
  const judged = peer ? ours / peer.value : ours;
  const met = judged <= (atMost ?? Infinity) && judged >= (atLeast ?? -Infinity);
  const bound = atMost !== undefined ? `≤ ${figure(atMost)}` : atLeast && `≥ ${figure(atLeast)}`;
  const cells = [
    suite,
    name,
    measure,
    `${figure(ours)} ${unit}`,
    peer ? `${peer.name} ${figure(peer.value)} ${unit}` : '',
    peer ? figure(judged) : '',
    bound ? `${bound}: ${met ? 'met' : '**missed**'}` : '',
  ];
  return `| ${cells.join(' | ')} |`;
}

/** Puts the lines of one case into the table of a Markdown page, in place of those that it had. */
export function record(page: string, lines: string[]): void {
  const text = readFileSync(page, 'utf8').split('\n');
  const caseOf = (line: string): string => line.split(' | ', 2).join();
  const isOld = (line: string): boolean => caseOf(line) === caseOf(lines[0]);
  let place = text.findIndex(isOld);
  if (place < 0) place = text.indexOf('', text.indexOf(HEADING[0]));
  const after = text.slice(place).filter(line => !isOld(line));
  writeFileSync(page, [...text.slice(0, place), ...lines, ...after].join('\n'));
}
