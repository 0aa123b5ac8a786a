// A row for each edge: SNAP, KONECT and Network Repository lists, CSV and TSV.
import { InputError } from '../../errors.js';
import type { Collector } from '../reading/collector.js';
import { listed, locateFields, USUAL_NAMES } from '../reading/columns.js';
import type { PlainShape } from '../reading/plain-rows.js';
import type { Reader, Schema } from '../reading/reader.js';
import type { Request } from '../reading/request.js';
import { edgeWeight, forEachRow, rowValues } from '../reading/row-values.js';
import type { InputFile } from '../text/bytes.js';
import { sampleTable, type TableSample } from '../text/dialect.js';
import { numberFromText } from '../text/numbers.js';
import { quoted, type RowReader } from '../text/rows.js';
import { chooseBracedWeight, chooseEnds, chooseWeight, findDirection } from './edge-columns.js';
import { readHeaderComments, takeSizeLine, warnOfDoubts } from './edge-list-head.js';
import { findHeader, namesFor, sameFields, type TableHead } from './table-header.js';
import { idAt, isDataRow, styleOf, type TableStyle } from './table-ids.js';

interface EdgeTablePlan extends TableStyle {
  plain?: PlainShape;
  /** The fields that are read, or -1. */
  source: number;
  target: number;
  weight: number;
  direction: number;
  attributes: number[];
  bracedWeight?: string;
  /** The two ends are numbered apart, so the second gets a prefix. */
  isBipartite: boolean;
}

export const edgeTable: Reader<EdgeTablePlan> = {
  inferSchema(file, request, first) {
    const sample = sampleTable(file, request);
    const ends = [
      namesFor(request.sourceColumn, USUAL_NAMES.source),
      namesFor(request.targetColumn, USUAL_NAMES.target),
    ];
    const head = findHeader(file, sample, ends, request);
    if (!first || (head.header && head.isKnown)) return schemaOf(file, sample, head, request);

    const { plan } = first;
    const repeatsHeader = plan.header !== undefined && sameFields(plan.header, head.header);
    if (head.header && !repeatsHeader && !request.header) {
      throw new InputError(
        `${head.where}: ${listed(head.header)} are not the columns of the first part; move this file away`,
      );
    }
    return { plan, rows: { start: repeatsHeader ? head.start : 0, dialect: plan.dialect } };
  },

  parse(split, plan, collector) {
    forEachRow(split, plan, collector, rows => {
      if (isDataRow(rows, plan, collector)) readEdge(rows, plan, collector);
    });
  },
};

function schemaOf(file: InputFile, sample: TableSample, head: TableHead, request: Request): Schema<EdgeTablePlan> {
  const { isBipartite, isKonect, ...remarks } = readHeaderComments(file, sample.comments, head.warnings);
  const isBare = !head.header && !head.isKnown && !isKonect;
  const sizes = isBare ? takeSizeLine(head) : undefined;
  const { header, body, names, warnings } = head;
  const isBraced =
    sample.dialect.delimiter === ' ' && body.length > 0 && body.every(({ fields }) => fields[2]?.[0] === '{');
  // Without a header, a third field in some rows is a weight that the others lack.
  if (!header && names.length === 2 && body.some(({ fields }) => /^[^#%]/.test(fields[2] ?? '')))
    names.push('column 3');

  const [source, target] = chooseEnds(head, request);
  const weight = request.unit || isBraced ? -1 : chooseWeight(head, [source, target], request);
  const bracedWeight = isBraced && !request.unit ? chooseBracedWeight(head, request) : undefined;
  const direction = findDirection(head);
  const columns: Record<string, string> = { source: names[source] ?? 'column 1', target: names[target] ?? 'column 2' };
  if (weight >= 0 || bracedWeight) columns.weight = bracedWeight ?? names[weight];
  if (direction >= 0) columns.direction = names[direction];
  const attributes = locateFields(names, 'edge', request.edgeFields, columns);
  if (isBare && !isBraced && !sizes) warnOfDoubts(head, sample, request);

  const width = isBraced || isKonect ? Infinity : Math.max(names.length, request.unit && !header ? 3 : 2);
  const style = styleOf(head, sample.dialect, [source, target], width);
  const readsOthers = isBraced || isBipartite || direction >= 0 || attributes.some(field => field >= 0);
  const isPlain = source === 0 && target === 1 && (weight < 0 || weight === 2) && !readsOthers;
  const unread = Math.max(0, names.length - (weight < 0 ? 2 : 3));
  const plain = isPlain ? { tag: 0, weighted: weight === 2, unread, greatestId: Infinity } : undefined;
  return {
    plan: { ...style, plain, source, target, weight, direction, attributes, bracedWeight, isBipartite },
    rows: { start: head.start, dialect: style.dialect },
    declared: sizes,
    ...remarks,
    columns,
    edgeColumns: names,
    warnings,
  };
}

function readEdge(rows: RowReader, plan: EdgeTablePlan, collector: Collector): void {
  const { request } = collector;
  const source = idAt(rows, plan.source, plan);
  const target = idAt(rows, plan.target, plan);
  if (source === undefined || target === undefined) {
    const found = rows.count === 1 ? `only ${quoted(rows.text(0))}` : 'an empty one';
    throw rows.error(`an edge needs a source and a target, and this row has ${found}; fix the row`);
  }
  let weight = plan.weight < 0 ? 1 : edgeWeight(rows, plan.weight, request);
  if (plan.bracedWeight) weight = bracedWeightOf(rows, plan.bracedWeight, request);
  const values = rowValues(rows, plan.attributes, request.edgeFields);
  const directed = plan.direction < 0 ? undefined : directionOf(rows, plan.direction);
  collector.edge(source, plan.isBipartite ? `R${target}` : target, weight, values, directed);
}

function bracedWeightOf(rows: RowReader, name: string, { nonNegative }: Request): number {
  const text = new RegExp(`'${name}': (?:np\\.\\w+\\()?([^,})]*)`).exec(rows.texts().join(' '))?.[1];
  if (text === undefined) throw rows.error(`the edge has no '${name}', though others have; fix the row`);
  const weight = numberFromText(text);
  if (weight >= (nonNegative ? 0 : -Infinity)) return weight;
  throw rows.error(`${name} ${quoted(text)} is ${weight < 0 ? 'negative' : 'not a number'}; fix the row`);
}

function directionOf(rows: RowReader, field: number): boolean | undefined {
  const type = rows.text(field).toLowerCase();
  if (type === 'directed' || type === 'undirected' || type === 'mutual') return type === 'directed';
  if (type === '') return undefined;
  throw rows.error(`an edge's type is Directed or Undirected, not ${quoted(rows.text(field))}; fix the row`);
}
