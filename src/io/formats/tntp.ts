// The link tables of Transportation Networks for Research: metadata in angle brackets, then a row for each link.
import { InputError } from '../../errors.js';
import { chooseColumn, findColumn, locateFields, positions, USUAL_NAMES, weightNames } from '../reading/columns.js';
import { declaredCount } from '../reading/declared.js';
import type { PlainShape } from '../reading/plain-rows.js';
import type { Declaration, Reader } from '../reading/reader.js';
import { edgeWeight, forEachRow, rowValues, wordsDialect } from '../reading/row-values.js';
import type { InputFile } from '../text/bytes.js';
import { headLines } from '../text/lines.js';
import { quoted, type Dialect, type RowReader } from '../text/rows.js';

interface TntpPlan {
  dialect: Dialect;
  plain?: PlainShape;
  width: number;
  weight: number;
  attributes: number[];
}

interface Head {
  declared: Declaration;
  firstThruNode?: number;
  /** The column names of the last comment, and the number of fields in the first row. */
  names: string[];
  width: number;
  start: number;
}

const STANDARD_COLUMNS = 'init_node term_node capacity length free_flow_time b power speed toll link_type'.split(' ');

export const tntp: Reader<TntpPlan> = {
  inferSchema(file, request, first) {
    const { declared, firstThruNode, names, width, start } = readHead(file);
    const dialect = wordsDialect('~', request);
    if (first && declared.edges === undefined) return { plan: first.plan, rows: { start, dialect } };

    const isNamed = findColumn(names, USUAL_NAMES.source) === 0 && names.length >= width;
    const edgeColumns = isNamed ? names : positions(Math.max(3, width)).map((name, at) => STANDARD_COLUMNS[at] ?? name);
    const named = request.unit ? -1 : chooseColumn(file.name, edgeColumns, request.weightColumn, weightNames(request));
    const weight = named < 0 && !request.unit ? 2 : named;
    const columns: Record<string, string> = { source: edgeColumns[0], target: edgeColumns[1] };
    if (weight >= 0) columns.weight = edgeColumns[weight];
    const attributes = locateFields(edgeColumns, 'edge', request.edgeFields, columns);
    const isPlain = (weight < 0 || weight === 2) && attributes.every(field => field < 0);
    const unread = Math.max(0, edgeColumns.length - (weight < 0 ? 2 : 3));
    const plain = isPlain ? { tag: 0, weighted: weight === 2, unread, greatestId: Infinity } : undefined;
    const plan = { dialect, plain, width: edgeColumns.length, weight, attributes };
    return { plan, rows: { start, dialect }, declared, firstThruNode, directed: true, columns, edgeColumns };
  },

  parse(split, plan, collector) {
    const { request } = collector;
    forEachRow(split, plan, collector, rows => {
      if (rows.count < plan.width) rows.splitAtTabs();
      const [source, target] = [nodeOf(rows, 0), nodeOf(rows, 1)];
      const weight = plan.weight < 0 ? 1 : edgeWeight(rows, plan.weight, request);
      collector.edge(source, target, weight, rowValues(rows, plan.attributes, request.edgeFields));
    });
  },
};

function readHead(file: InputFile): Head {
  const head: Head = { declared: { where: file.name }, names: [], width: 0, start: 0 };
  for (const { text, line, next } of headLines(file)) {
    const where = `${file.name}:${line}`;
    const [, tag, value] = /^\s*<([^>]*)>\s*([^\s~]*)/.exec(text.toUpperCase()) ?? [];
    const fields = text
      .replace(/^\s*~|;\s*$/g, '')
      .trim()
      .split(/^\s*~.*\t/.test(text) ? / *\t\s*/ : /\s+/);
    if (tag === 'NUMBER OF NODES') head.declared.vertices = declaredCount(value, 'vertices', where);
    else if (tag === 'NUMBER OF LINKS')
      Object.assign(head.declared, { where, edges: declaredCount(value, 'edges', where) });
    else if (tag === 'FIRST THRU NODE') head.firstThruNode = declaredCount(value, 'vertices', where);
    else if (tag === 'TOTAL OD FLOW')
      throw new InputError(`${where}: this is a table of trips; pass the _net.tntp file`);
    else if (tag === undefined && /^\s*\d/.test(text)) return { ...head, width: fields.length };
    else if (tag === undefined && fields.length > 2) head.names = fields;
    head.start = next;
  }
  return head;
}

function nodeOf(rows: RowReader, field: number): number {
  const id = rows.number(field);
  if (Number.isSafeInteger(id) && id >= 0) return id + 0;
  if (rows.isEmpty(field)) throw rows.error('a node is missing from the row; is the file cut short?');
  throw rows.error(`node ${quoted(rows.text(field))} is not a whole number; fix the row, or put "~" in front of it`);
}
