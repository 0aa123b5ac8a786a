// A square table of weights, with or without labels. Zero or nothing is no edge.
import { InputError } from '../../errors.js';
import type { Reader } from '../reading/reader.js';
import { edgeWeight, forEachRow } from '../reading/row-values.js';
import { noteForSymmetry } from '../reading/symmetry.js';
import { sampleTable } from '../text/dialect.js';
import { LineWindow } from '../text/lines.js';
import { idFromText } from '../text/numbers.js';
import { quoted, type Dialect } from '../text/rows.js';
import type { FileSplit } from '../text/splits.js';
import { matrixLayout, UNDEFINED_CELL } from './matrix-layout.js';

interface MatrixPlan {
  dialect: Dialect;
  /** The file and its first row. */
  where: string;
  start: number;
  /** The vertex of each column. Without a header they count from 0. */
  ids: (number | string)[];
  hasRowLabels: boolean;
  /** Empty cells occur, so a row may be short. */
  hasGaps: boolean;
}

export const adjacencyMatrix: Reader<MatrixPlan> = {
  inferSchema(file, request, first) {
    if (first) throw new InputError(`${file.name}: an adjacency matrix must be one file; join the parts`);
    const sample = sampleTable(file, request);
    const { labels, hasRowLabels, body, order } = matrixLayout(sample, request);
    const where = `${file.name}:${sample.rows[0]?.line ?? 1}`;
    const ids = labels?.map(idFromText) ?? Array.from({ length: order }, (_, column) => column);
    if (new Set(ids).size < ids.length) throw new InputError(`${where}: two columns have the same label; rename one`);
    const { dialect } = sample;
    const start = body[0]?.start ?? sample.rows.at(-1)?.next ?? 0;
    const hasGaps = body.some(
      ({ fields }, row) =>
        fields.includes('') || (row < body.length - 1 && fields.length < order + Number(hasRowLabels)),
    );
    return {
      plan: { dialect, where, start, ids, hasRowLabels, hasGaps },
      rows: { start, dialect },
      directed: true,
      mayListBothWays: true,
      columns: request.unit ? undefined : { weight: 'the cells' },
    };
  },

  parse(split, plan, collector) {
    const { ids, hasRowLabels, hasGaps } = plan;
    const { request, summary } = collector;
    const labels = new Set(hasRowLabels ? ids : []);
    const first = Number(hasRowLabels);
    let row = hasRowLabels ? 0 : rowsBefore(split, plan);
    forEachRow(split, plan, collector, rows => {
      const cells = rows.count - first;
      if (cells > ids.length || (cells < ids.length && !hasGaps)) {
        throw rows.error(`the row has ${cells} cells, and the matrix has ${ids.length} columns; fix the row`);
      }
      const source = hasRowLabels ? rows.id(0) : ids[row++];
      if (source === undefined)
        throw rows.error(`the matrix has ${ids.length} columns, and more rows; it must be square`);
      if (hasRowLabels && !labels.has(source))
        throw rows.error(`no column is labelled ${quoted(String(source))}, as this row is`);
      collector.vertex(source);
      for (let column = 0; column < cells; column++) {
        let weight = rows.number(first + column);
        if (!(weight > 0)) {
          if (weight === 0 || rows.text(first + column) === '') continue;
          if (ids[column] === source && UNDEFINED_CELL.test(rows.text(first + column))) continue;
          weight = edgeWeight(rows, first + column, request.unit ? {} : request);
        }
        if (request.unit) weight = 1;
        collector.edge(source, ids[column], weight);
        noteForSymmetry(summary, source, ids[column], weight);
      }
    });
  },

  conclude({ where, ids }, found) {
    const rows = found.reduce((sum, { vertices }) => sum + vertices, 0);
    if (rows === ids.length) return;
    const remedy = 'if it is not a matrix, pass --format, and if it was cut short, fetch it again';
    throw new InputError(`${where}: the matrix has ${ids.length} columns but ${rows} rows; ${remedy}`);
  },
};

/** How many rows of numbers lie before a split. It looks at little more than the line endings. */
function rowsBefore({ file, start: end }: FileSplit, { start, dialect }: MatrixPlan): number {
  const window = new LineWindow({ file, start, end });
  const blanks = Buffer.from(` \t\x1a\ufeff${dialect.delimiter}`);
  const enders = Buffer.from(`\r\n${dialect.comments}`);
  let count = 0;
  while (window.position < window.limit || window.slide()) {
    while (blanks.includes(window.bytes[window.position])) window.position++;
    if (!enders.includes(window.bytes[window.position])) count++;
    window.position = window.afterLine(window.position);
  }
  return count;
}
