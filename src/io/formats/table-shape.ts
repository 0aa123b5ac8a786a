// What a delimited file stands for: edges, lists of neighbours, or a matrix.
import type { GraphFormat } from '../graph-file.js';
import { findColumn, USUAL_NAMES } from '../reading/columns.js';
import type { Request } from '../reading/request.js';
import type { InputFile } from '../text/bytes.js';
import { isNumeric, sampleTable, type SampleRow } from '../text/dialect.js';
import { isMatrix, matrixLayout } from './matrix-layout.js';
import { commentedNames, usualWidth } from './table-header.js';

export function shapeOfTable(file: InputFile, request: Request, warnings: string[]): GraphFormat {
  const sample = sampleTable(file, request);
  const { rows, comments, dialect } = sample;
  const isSpaced = /\s/.test(dialect.delimiter);
  const table = isSpaced ? 'edge-list' : 'csv';
  const isKonect = comments.some(({ text }) => /^\W+(sym|asym|bip)\s/.test(text));
  const namesColumns = (request.sourceColumn ?? request.targetColumn ?? request.weightColumn) !== undefined;
  const headers = [commentedNames(sample), ...rows.slice(0, 5).map(({ fields }) => fields)];
  const hasHeader = headers.some(
    (fields, index) => (index > 0 || fields.length === usualWidth(rows)) && namesEnds(fields),
  );
  if (rows.length === 0 || namesColumns || isKonect || hasHeader) return table;

  const guess = (format: GraphFormat, what: string): GraphFormat => {
    warnings.push(
      `${file.name}:${rows[0].line}: this was read as ${what}; pass --format ${format} to confirm, or --format ${table}`,
    );
    return format;
  };
  if (isSpaced && (/\.mtx(\.gz)?$/i.test(file.name) || hasMatrixMarketSizes(rows))) return 'matrix-market';
  if (/\.adj(list)?(\.gz)?$/i.test(file.name) || (rows.length > 1 && rows.every(hasColon))) return 'adjacency-list';
  const layout = matrixLayout(sample, request);
  if (isMatrix(layout, sample.isWhole)) {
    return layout.order > 4 || layout.labels ? 'adjacency-matrix' : guess('adjacency-matrix', 'an adjacency matrix');
  }
  return isRagged(rows.slice(titleLength(rows)))
    ? guess('adjacency-list', 'a vertex and its neighbours in each row')
    : table;
}

/** A single letter may as well label a row of a matrix. */
const SOURCE_WORDS = USUAL_NAMES.source.filter(name => name.length > 1);

function namesEnds(fields: string[]): boolean {
  if (fields.every(isWhole)) return false;
  return findColumn(fields, SOURCE_WORDS) >= 0 && findColumn(fields, USUAL_NAMES.target) >= 0;
}

/** `a: b c` or `a : b c`. */
function hasColon({ fields: [first, second = ''] }: SampleRow): boolean {
  return second === ':' || (/:( |$)/.test(first) && !second.includes(':'));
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
