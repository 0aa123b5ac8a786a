// A row for each vertex: CSV tables, TNTP node files, lists of ids and weights, and DIMACS coordinates.
import { chooseColumn, locateFields, namesDegrees, USUAL_NAMES } from '../reading/columns.js';
import type { Reader, Schema } from '../reading/reader.js';
import type { Request } from '../reading/request.js';
import { forEachRow, rowValues, wordsDialect } from '../reading/row-values.js';
import type { InputFile } from '../text/bytes.js';
import { isNumeric, sampleTable } from '../text/dialect.js';
import { headLines } from '../text/lines.js';
import { findHeader, namesFor } from './table-header.js';
import { idAt, isDataRow, styleOf, type TableStyle } from './table-ids.js';

interface VertexTablePlan extends TableStyle {
  /** The fields that are read, or -1. */
  id: number;
  weight: number;
  attributes: number[];
  /** The coordinates are in millionths of a degree. */
  inMicrodegrees?: boolean;
}

export const vertexTable: Reader<VertexTablePlan> = {
  inferSchema(file, request, first) {
    const lettered = letteredSchema(file, request);
    if (lettered) return lettered;
    // The flags that describe a table's layout are meant for the edges.
    const sample = sampleTable(file, {
      delimiter: hasOneColumn(file) ? ',' : undefined,
      decimal: request.decimal,
      comments: '#%~',
    });
    const head = findHeader(file, sample, [namesFor(request.idColumn, USUAL_NAMES.id)], {});
    const { where, header, isKnown, body, start, warnings } = head;
    if (first && !header) return { plan: first.plan, rows: { start: 0, dialect: first.plan.dialect } };

    const names = head.names.filter((name, index) => name !== ';' || index < head.names.length - 1);
    const isBare = !header && !isKnown && body.some(({ fields }) => isNumeric(fields[1] ?? ''));
    const width = names.length - (body[0]?.fields.at(-1) === ';' && isBare ? 1 : 0);
    if (isBare && width === 2) names[1] = 'weight';
    if (isBare && width === 3) names.splice(1, 2, 'x', 'y');
    const id = Math.max(0, chooseColumn(where, names, request.idColumn, USUAL_NAMES.id));
    const usual = width === 2 && isNumeric(body[0]?.fields[1 - id] ?? '') ? [names[1 - id]] : USUAL_NAMES.vertexWeight;
    const weight = request.unitVertices ? -1 : chooseColumn(where, names, request.vertexWeightColumn, usual);
    const columns: Record<string, string> = { id: names[id] ?? 'column 1' };
    if (weight >= 0) columns.vertexWeight = names[weight];
    const attributes = locateFields(names, 'vertex', request.vertexFields, columns);
    const style = styleOf(head, sample.dialect, [id], head.names.length);
    return {
      plan: { ...style, id, weight, attributes },
      rows: { start, dialect: style.dialect },
      listsVertices: true,
      geographic: namesDegrees(columns['vertex.x']),
      columns,
      vertexColumns: names,
      warnings,
    };
  },

  parse(split, plan, collector) {
    const { vertexFields, coordinates } = collector.request;
    forEachRow(split, plan, collector, rows => {
      if (!isDataRow(rows, plan, collector)) return;
      const id = idAt(rows, plan.id, plan);
      if (id === undefined) throw rows.error('the id of the vertex is missing; fix the row');
      const weight = plan.weight < 0 ? 1 : rows.requireNumber(plan.weight, 'vertex weight');
      let values = rowValues(rows, plan.attributes, vertexFields);
      if (plan.inMicrodegrees && coordinates)
        values = values!.map((value, at) => (at < 2 ? Number(value) / 1e6 : value));
      collector.vertex(id, weight, values);
    });
  },
};

/** Under a header that is just `id`, a space is part of a name. */
function hasOneColumn(file: InputFile): boolean {
  for (const { text } of headLines(file)) return USUAL_NAMES.id.includes(text.trim().toLowerCase());
  return false;
}

/** DIMACS lines: `v id x y`, or `n id weight`. */
function letteredSchema(file: InputFile, request: Request): Schema<VertexTablePlan> | undefined {
  let words: string[] = [];
  let hasProblemLine = false;
  for (const { text } of headLines(file)) {
    words = text.trim().split(/\s+/);
    hasProblemLine ||= words[0] === 'p' && words.length > 3;
    if (!['', 'c', 'p'].includes(words[0])) break;
  }
  if (!/^[nv] \d+ [\d+.-]/.test(words.join(' ')) || (words[0] === 'v' && words.length === 3 && !hasProblemLine))
    return undefined;

  const names = ['', 'id', ...(words.length > 3 ? ['x', 'y'] : ['weight'])];
  const weight = request.unitVertices ? -1 : names.indexOf('weight');
  const columns: Record<string, string> = weight < 0 ? {} : { vertexWeight: 'weight' };
  const attributes = locateFields(names, 'vertex', request.vertexFields, columns);
  // The challenge's road maps are in millionths of a degree. Nothing says so but their size.
  const [x, y] = words.slice(2).map(word => Math.abs(Number(word)));
  const inMicrodegrees = Number.isInteger(x + y) && x <= 180e6 && y <= 90e6 && Math.max(x, y) > 5e6;
  const dialect = wordsDialect('cpae', request);
  const plan = { dialect, id: 1, weight, attributes, width: words.length, floatColumns: [], inMicrodegrees };
  const geographic = weight < 0 ? inMicrodegrees : undefined;
  return { plan, rows: { start: 0, dialect }, listsVertices: true, geographic, columns, vertexColumns: names.slice(1) };
}
