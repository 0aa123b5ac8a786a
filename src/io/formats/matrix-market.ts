// MatrixMarket: entry (i, j) is an edge from i to j. A symmetric matrix is an undirected graph.
import { InputError } from '../../errors.js';
import type { Collector } from '../reading/collector.js';
import { chooseColumn, locateFields } from '../reading/columns.js';
import { declaredCount } from '../reading/declared.js';
import type { PlainShape } from '../reading/plain-rows.js';
import type { Declaration, Reader } from '../reading/reader.js';
import { edgeWeight, forEachRow, numberedVertex, rowValues, wordsDialect } from '../reading/row-values.js';
import { noteForSymmetry } from '../reading/symmetry.js';
import type { InputFile } from '../text/bytes.js';
import { headLines, type HeadLine } from '../text/lines.js';
import type { Dialect } from '../text/rows.js';
import type { FileSplit } from '../text/splits.js';

interface MatrixMarketPlan {
  dialect: Dialect;
  plain?: PlainShape;
  order: number;
  width: number;
  weighted: boolean;
  attributes: number[];
  symmetry: string;
  /** Every value is listed, column by column, without its place. */
  isArray: boolean;
}

const BANNER = /^\s*%+\s*MatrixMarket\s+(.*)/i;
const ROWS_AHEAD = 100;

export const matrixMarket: Reader<MatrixMarketPlan> = {
  inferSchema(file, request, first) {
    const { banner, comments, rows, isWhole } = readHead(file);
    const dialect = wordsDialect('%#', request);
    if (first && !banner) return { plan: first.plan, rows: { start: 0, dialect } };
    const has = (word: string): boolean => banner?.includes(word) ?? false;
    if (has('complex') && !request.unit) throw new InputError(`${file.name}:1: complex entries cannot be weights`);
    const symmetry = ['symmetric', 'hermitian', 'skew-symmetric'].find(has) ?? 'general';
    const isArray = has('array');

    const hasSize = rows.length > 0 && (isArray || isSizeLine(rows.map(wordsOf), banner, isWhole));
    const sizeLine = hasSize ? rows[0] : comments.findLast(({ text }) => /^[%\s]+(\d+)\s+\1\s+\d+\s*$/.test(text));
    const declared = sizeLine && declarationOf(file, sizeLine, isArray, !hasSize);
    const entry = rows[hasSize ? 1 : 0];
    // Some files are called patterns and still have values, or the other way round.
    const width = entry ? wordsOf(entry).length : has('pattern') ? 2 : 3;
    const hasLaterValues = banner !== undefined && rows.slice(1).some(row => wordsOf(row).length > 2);
    const hasValues = isArray || width > 2 || hasLaterValues;
    const edgeColumns = hasValues ? ['row', 'column', 'weight'] : ['row', 'column'];
    const weighted = !request.unit && chooseColumn(file.name, edgeColumns, request.weightColumn, ['weight']) === 2;
    const columns: Record<string, string> = weighted ? { weight: 'weight' } : {};
    const attributes = locateFields(edgeColumns, 'edge', request.edgeFields, columns);

    const order = hasSize ? declared!.vertices! : Number.MAX_SAFE_INTEGER;
    const isPlain = !isArray && symmetry !== 'skew-symmetric' && attributes.every(field => field < 0);
    const shape = { tag: 0, weighted, unread: Math.max(0, width - (weighted ? 3 : 2)), greatestId: order };
    const plain = isPlain ? shape : undefined;
    const widest = Math.max(width, edgeColumns.length);
    return {
      plan: { dialect, plain, order, width: widest, weighted, attributes, symmetry, isArray },
      rows: isArray ? undefined : { start: hasSize ? rows[0].next : 0, dialect },
      declared,
      directed: banner && (symmetry === 'general' || symmetry === 'skew-symmetric'),
      mayListBothWays: isArray && symmetry === 'general',
      columns,
      edgeColumns,
    };
  },

  parse(split, plan, collector) {
    if (plan.isArray) return parseArray(split, plan, collector);
    const { request } = collector;
    forEachRow(split, plan, collector, rows => {
      const row = numberedVertex(rows, 0, plan.order);
      const column = numberedVertex(rows, 1, plan.order);
      if (rows.count > plan.width && !request.unit) {
        throw rows.error(`the entry has ${rows.count} fields, and the first has ${plan.width}; fix the row`);
      }
      const weight = plan.weighted ? edgeWeight(rows, 2, request) : 1;
      const values = rowValues(rows, plan.attributes, request.edgeFields);
      collector.edge(row, column, weight, values);
      if (plan.symmetry !== 'skew-symmetric') return;
      if (plan.weighted && request.nonNegative) throw rows.error('a skew-symmetric matrix has negative weights');
      collector.edge(column, row, plan.weighted ? -weight : 1, values);
      // The header counts the entry, not its mirror image.
      collector.summary.edges--;
    });
  },
};

function wordsOf({ text }: HeadLine): string[] {
  return text
    .replace(/^[%\s]+/, '')
    .trim()
    .split(/\s+/);
}

function readHead(file: InputFile): { banner?: string[]; comments: HeadLine[]; rows: HeadLine[]; isWhole: boolean } {
  let banner: string[] | undefined;
  let comments: HeadLine[] = [];
  const rows: HeadLine[] = [];
  for (const line of headLines(file)) {
    if (rows.length === ROWS_AHEAD) return { banner, comments, rows, isWhole: false };
    if (!/^\s*([%#]|$)/.test(line.text)) rows.push(line);
    else if (rows.length === 0) {
      banner ??= BANNER.exec(line.text)?.[1].toLowerCase().split(/\s+/);
      comments = [...comments.slice(-10), line];
    }
  }
  return { banner, comments, rows, isWhole: true };
}

/** Whether the first row gives the sizes. Among entries with values it has to be told by its numbers. */
function isSizeLine([first, ...entries]: string[][], banner: string[] | undefined, isWhole: boolean): boolean {
  if (first.length !== 3 || !first.every(word => /^\d+(e\+?\d+)?$/i.test(word))) return false;
  if (entries.length === 0 || entries[0].length !== 3) return true;
  const [rows, columns, count] = first.map(Number);
  if (rows === columns && banner) return true;
  const holdsAll = entries.every(([row, column]) => Number(row) <= rows && Number(column) <= columns);
  return holdsAll && (isWhole ? count === entries.length : count >= entries.length) && (rows === columns || !!banner);
}

function declarationOf(file: InputFile, sizeLine: HeadLine, isArray: boolean, isRemark: boolean): Declaration {
  const where = `${file.name}:${sizeLine.line}`;
  const [rows, columns, entries] = wordsOf(sizeLine);
  const vertices = declaredCount(rows, 'vertices', where);
  if (declaredCount(columns, 'vertices', where) !== vertices) {
    throw new InputError(`${where}: the matrix is ${rows} by ${columns}, and only a square one is a graph`);
  }
  return { where, vertices, edges: isArray ? undefined : declaredCount(entries, 'edges', where), isRemark };
}

function parseArray(split: FileSplit, plan: MatrixMarketPlan, collector: Collector): void {
  const { order, symmetry, weighted } = plan;
  const firstRowOf = (column: number): number =>
    symmetry === 'general' ? 1 : symmetry === 'skew-symmetric' ? column + 1 : column;
  let isSize = true;
  let column = 1;
  let row = firstRowOf(column);
  forEachRow(split, plan, collector, rows => {
    for (let field = 0; field < rows.count && !isSize; field++) {
      if (column > order || row > order) throw rows.error(`there are more values than a matrix of order ${order} has`);
      const value = weighted
        ? edgeWeight(rows, field, collector.request)
        : Number(rows.requireNumber(field, 'value') !== 0);
      if (value !== 0) {
        collector.edge(row, column, value);
        noteForSymmetry(collector.summary, row, column, value);
        if (symmetry === 'skew-symmetric') {
          if (weighted && collector.request.nonNegative)
            throw rows.error('a skew-symmetric matrix has negative weights');
          collector.edge(column, row, weighted ? -value : 1);
        }
      }
      if (++row > order) row = firstRowOf(++column);
    }
    isSize = false;
  });
  if (column <= order && row <= order) {
    throw new InputError(`${split.file.name}: the values end in column ${column} of ${order}; is the file cut short?`);
  }
}
