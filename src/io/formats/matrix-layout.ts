// Whether a table is a square matrix, and where its labels are.
import type { Request } from '../reading/request.js';
import { isNumeric, type SampleRow, type TableSample } from '../text/dialect.js';

/** No edge list without a header has this many columns. */
const SURELY_MATRIX = 12;

/** How tables of correlations fill their diagonal. */
export const UNDEFINED_CELL = /^(-|n\/?a|nan)$/i;

export interface MatrixLayout {
  order: number;
  /** The labels of the columns. */
  labels?: string[];
  hasRowLabels: boolean;
  body: SampleRow[];
}

/** Where the labels and the cells are, if the table is a matrix. */
export function matrixLayout({ rows, isWhole: isComplete }: TableSample, { header }: Request): MatrixLayout {
  const widest = rows.reduce((most, { fields }) => Math.max(most, fields.length), 0);
  const isTitle = ({ fields }: SampleRow): boolean =>
    fields.length < widest - 1 && fields[0] !== '' && !isNumeric(fields[0]);
  const titles = rows.findIndex(row => !isTitle(row));
  const all = rows.slice(Math.max(0, titles));
  const [{ fields: top } = { fields: [] }, ...rest] = all;
  const bare = { order: widest, hasRowLabels: false, body: all };
  if (header === false || rest.length === 0) return bare;

  const hasCorner = top.length === widest;
  const labels = top.slice(Number(hasCorner));
  const known = new Set(labels);
  const rowLabels = new Set(rest.map(({ fields }) => fields[0]));
  const isLabelled = rowLabels.size === rest.length && [...rowLabels].every(label => known.has(label));
  const mayBeHeader = header || !isNumeric(top[0]) || (!hasCorner && labels.length > 2);
  if (isLabelled && mayBeHeader) return { order: labels.length, labels, hasRowLabels: true, body: rest };

  const counts = top.every((label, index) => Number(label) === Number(top[0]) + index) && /^[01]$/.test(top[0]);
  const isCountingHeader = counts && (isComplete ? rest.length === top.length : top.length > SURELY_MATRIX);
  const isHeader = header || isCountingHeader || top.every(label => label !== '' && !isNumeric(label));
  return isHeader ? { order: top.length, labels: top, hasRowLabels: false, body: rest } : bare;
}

export function isMatrix({ order, labels, hasRowLabels, body }: MatrixLayout, isComplete: boolean): boolean {
  const cells = body.map(({ fields }) => fields.slice(Number(hasRowLabels)));
  const isCell = (text: string): boolean => isNumeric(text) || text === '' || UNDEFINED_CELL.test(text);
  const odd = cells.flat().filter(text => !isCell(text)).length;
  if (odd > Math.max(order > 3 || hasRowLabels ? 1 : 0, 0.01 * order * body.length) || body.length === 0) return false;
  if (hasRowLabels) return order > 1 && (body.length === order || order > 2);
  const full = cells.filter(row => row.length === order).length;
  if (order > SURELY_MATRIX && 2 * full > body.length) return body.length <= order || !labels;
  if (order < 3 || !isComplete || body.length !== order || full < order) return false;
  // Three or four short rows are more often edges, unless they could hardly be.
  const hasZeroDiagonal = cells.every((row, index) => Number(row[index]) === 0);
  const hasFractionalEnds = cells.some(row => row.slice(0, 2).some(cell => Number(cell.replace(',', '.')) % 1 > 0));
  return order > 4 || hasZeroDiagonal || hasFractionalEnds;
}
