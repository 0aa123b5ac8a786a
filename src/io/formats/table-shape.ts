// What a delimited file stands for: edges, lists of neighbours, or a matrix.
import type { GraphFormat } from '../graph-file.js';
import { findColumn, USUAL_NAMES } from '../reading/columns.js';
import type { Request } from '../reading/reader.js';
import type { InputFile } from '../text/bytes.js';
import { isNumeric, sampleTable, type SampleRow, type TableSample } from '../text/dialect.js';
import { usualWidth } from './table-header.js';

/** No edge list without a header has this many columns. */
const SURELY_MATRIX = 12;

/** How tables of correlations fill their diagonal. */
export const UNDEFINED_CELL = /^(-|n\/?a|nan)$/i;

export function shapeOfTable(file: InputFile, request: Request, warnings: string[]): GraphFormat {
  const sample = sampleTable(file, request);
  const { rows, comments, dialect } = sample;
  const isSpaced = /\s/.test(dialect.delimiter);
  const table = isSpaced ? 'edge-list' : 'csv';
  const namesEnds = ({ fields }: SampleRow): boolean =>
    !fields.every(isWhole) &&
    findColumn(
      fields,
      USUAL_NAMES.source.filter(name => name.length > 1),
    ) >= 0 &&
    findColumn(fields, USUAL_NAMES.target) >= 0;
  const isKonect = comments.some(({ text }) => /^\W+(sym|asym|bip)\s/.test(text));
  const namesColumns = (request.sourceColumn ?? request.targetColumn ?? request.weightColumn) !== undefined;
  if (rows.length === 0 || namesColumns || isKonect || rows.slice(0, 5).some(namesEnds)) return table;

  const guess = (format: GraphFormat, what: string): GraphFormat => {
    warnings.push(
      `${file.name}:${rows[0].line}: this was read as ${what}; pass --format ${format} to confirm, or --format ${table}`,
    );
    return format;
  };
  if (isSpaced && (/\.mtx(\.gz)?$/i.test(file.name) || hasMatrixMarketSizes(rows))) return 'matrix-market';
  if (
    /\.adj(list)?(\.gz)?$/i.test(file.name) ||
    rows.every(
      ({ fields }) => (/:( |$)/.test(fields[0]) && rows.length > 1 && !fields[1]?.includes(':')) || fields[1] === ':',
    )
  ) {
    return 'adjacency-list';
  }
  const layout = matrixLayout(sample, request);
  if (isMatrix(layout, sample.isWhole)) {
    return layout.order > 4 || layout.labels ? 'adjacency-matrix' : guess('adjacency-matrix', 'an adjacency matrix');
  }
  return isRagged(rows.slice(titleLength(rows)))
    ? guess('adjacency-list', 'a vertex and its neighbours in each row')
    : table;
}

/** `n n m` above rows of two. */
function hasMatrixMarketSizes([{ fields: sizes }, ...entries]: SampleRow[]): boolean {
  const isSquare = sizes.length === 3 && sizes.every(isWhole) && sizes[0] === sizes[1];
  return isSquare && entries.length > 0 && entries.every(({ fields }) => fields.length === 2 && fields.every(isWhole));
}

function isWhole(text: string): boolean {
  return /^\d+$/.test(text);
}

/** How many rows of text stand above rows that all begin with a number. */
export function titleLength(rows: SampleRow[]): number {
  const startsWithNumber = ({ fields }: SampleRow): boolean => /^\d+:?$/.test(fields[0]);
  const first = rows.findIndex(startsWithNumber);
  return first > 0 && 2 * first <= rows.length && rows.slice(first).every(startsWithNumber) ? first : 0;
}

/** Rows of many lengths, each for another vertex, with ids of one kind. One odd row is a fault in an edge list. */
function isRagged(rows: SampleRow[]): boolean {
  const width = usualWidth(rows);
  const odd = rows.filter(({ fields }) => fields.length !== width).length;
  const words = rows.flatMap(({ fields }) => fields);
  const areIds = words.every(isWhole) || !words.some(word => isNumeric(word) || /^[#%{]|^$/.test(word));
  // Rows of two and three may be edges of which some lack a weight.
  const isBeyondEdges = rows.some(({ fields }) => fields.length === 1 || fields.length > 3);
  const areDistinct = new Set(rows.map(({ fields }) => fields[0])).size === rows.length;
  return areIds && isBeyondEdges && areDistinct && odd >= Math.max(2, 0.15 * rows.length);
}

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
  const all = rows.slice(
    Math.max(
      0,
      rows.findIndex(row => !isTitle(row)),
    ),
  );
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

function isMatrix({ order, labels, hasRowLabels, body }: MatrixLayout, isComplete: boolean): boolean {
  const cells = body.map(({ fields }) => fields.slice(Number(hasRowLabels)));
  const isCell = (text: string): boolean => isNumeric(text) || text === '' || UNDEFINED_CELL.test(text);
  const odd = cells.flat().filter(text => !isCell(text)).length;
  if (odd > Math.max(order > 3 || hasRowLabels ? 1 : 0, 0.01 * order * body.length) || body.length === 0) return false;
  if (hasRowLabels) return order > 1 && (body.length === order || order > 2);
  const full = cells.filter(row => row.length === order).length;
  if (order > SURELY_MATRIX && 2 * full > body.length) return body.length <= order || !labels;
  if (order < 3 || !isComplete || body.length !== order || full < order) return false;
  const hasZeroDiagonal = cells.every((row, index) => Number(row[index]) === 0);
  const isSymmetric = cells.every((row, index) => row.every((cell, other) => cell === cells[other][index]));
  return order > 4 || hasZeroDiagonal || isSymmetric;
}
