// A row for each edge: SNAP, KONECT and Network Repository lists, CSV and TSV.
import { InputError } from '../../errors.js';
import { shipByReference } from '../../wire/references.js';
import type { Collector } from '../reading/collector.js';
import { chooseColumn, findColumn, listed, locateFields, USUAL_NAMES, weightNames } from '../reading/columns.js';
import type { PlainShape } from '../reading/plain-rows.js';
import type { Reader, Request, Survey } from '../reading/reader.js';
import { edgeWeight, forEachRow, rowValues } from '../reading/row-values.js';
import type { InputFile } from '../text/bytes.js';
import { isNumeric, sampleTable, type TableSample } from '../text/dialect.js';
import { numberFromText } from '../text/numbers.js';
import { quoted, type Dialect, type RowReader } from '../text/rows.js';
import { readRemarks } from './remarks.js';
import { findHeader, sameFields, type TableHead } from './table-header.js';

interface EdgeTablePlan {
  dialect: Dialect;
  plain?: PlainShape;
  header?: string[];
  /** The fields that are read, or -1. */
  source: number;
  target: number;
  weight: number;
  direction: number;
  attributes: number[];
  /** The most fields that a row may have. */
  width: number;
  /** The name of the weight in NetworkX's `1 2 {'weight': 3}`. */
  bracedWeight?: string;
  /** The two ends are numbered apart, so the second gets a prefix. */
  isBipartite: boolean;
}

export const edgeTable: Reader<EdgeTablePlan> = {
  survey(file, request, first) {
    const sample = sampleTable(file, request);
    const named = (name: string | undefined, usual: string[]): string[] =>
      name && !/^\d+$/.test(name) ? [name] : usual;
    const ends = [named(request.sourceColumn, USUAL_NAMES.source), named(request.targetColumn, USUAL_NAMES.target)];
    const head = findHeader(file, sample, ends, request);
    if (first && !head.isKnown) {
      const hasHeader = first.plan.header && sameFields(first.plan.header, head.header);
      return { plan: first.plan, rows: { start: hasHeader ? head.start : 0, dialect: first.plan.dialect } };
    }
    return surveyOf(file, sample, head, request);
  },

  parse(split, plan, collector) {
    forEachRow(split, plan, collector, rows => readEdge(rows, plan, collector));
  },
};

function surveyOf(file: InputFile, sample: TableSample, head: TableHead, request: Request): Survey<EdgeTablePlan> {
  const { dialect } = sample;
  const { where, header, body, warnings } = head;
  const isBraced = dialect.delimiter === ' ' && body.length > 0 && body.every(({ fields }) => fields[2]?.[0] === '{');
  const widest = Math.max(0, ...body.map(({ fields }) => fields.length));
  // Without a header, a third field in some rows is a weight that the others lack.
  const names = !header && head.names.length === 2 && widest > 2 ? [...head.names, 'column 3'] : head.names;
  const byPosition = (index: number, place: number): number => (index < 0 ? place : index);
  const source = byPosition(
    chooseColumn(where, names, request.sourceColumn, head.isKnown ? USUAL_NAMES.source : []),
    0,
  );
  const target = byPosition(
    chooseColumn(where, names, request.targetColumn, head.isKnown ? USUAL_NAMES.target : []),
    1,
  );
  if (source === target)
    throw new InputError(`${where}: source and target are both ${names[source]}; name both columns`);
  if (header && !head.isKnown && (request.sourceColumn ?? request.targetColumn) === undefined) checkEnds(head);

  const { isBipartite, isRagged, ...remarks } = readRemarks(file, sample.comments, warnings);
  const weight = request.unit || isBraced ? -1 : chooseWeight({ ...head, names }, [source, target], request);
  const bracedWeight = isBraced && !request.unit ? chooseBracedWeight(head, request) : undefined;
  const columns: Record<string, string> = { source: names[source] ?? 'column 1', target: names[target] ?? 'column 2' };
  if (weight >= 0 || bracedWeight) columns.weight = bracedWeight ?? names[weight];
  const direction = findDirection(head);
  if (direction >= 0) columns.direction = names[direction];
  const attributes = locateFields(names, 'edge', request.edgeFields, columns);
  if (!header && !head.isKnown && request.header === undefined) warnOfHiddenHeader(head, dialect);

  const width = isBraced || isRagged ? Infinity : Math.max(names.length, request.unit && !header ? 3 : 2);
  const readsOthers = isBraced || isBipartite || direction >= 0 || attributes.some(field => field >= 0);
  const isPlain = source === 0 && target === 1 && (weight < 0 || weight === 2) && !readsOthers;
  const unread = Math.max(0, names.length - (weight < 0 ? 2 : 3));
  const plain = isPlain ? { tag: 0, weighted: weight === 2, unread, greatestId: Infinity } : undefined;
  return {
    plan: { dialect, plain, header, source, target, weight, direction, attributes, width, bracedWeight, isBipartite },
    rows: { start: head.start, dialect },
    ...remarks,
    columns,
    edgeColumns: names,
    warnings,
  };
}

/** The first two columns of an unknown header are the ends, unless their names say otherwise. */
function checkEnds({ where, names, warnings }: TableHead): void {
  const firstTwo = names.slice(0, 2);
  const isMisplaced =
    findColumn(names, USUAL_NAMES.source) > 0 || ![-1, 1].includes(findColumn(names, USUAL_NAMES.target));
  const remedy = 'name them with --source-column and --target-column';
  if (
    isMisplaced ||
    firstTwo.includes('') ||
    findColumn(firstTwo, ['id', 'edgeid', 'linkid', 'index', 'weight']) >= 0
  ) {
    throw new InputError(`${where}: which of ${listed(names)} are the ends of an edge? ${remedy}`);
  }
  if (names.length > 2)
    warnings.push(`${where}: ${listed(firstTwo)} were taken for the ends; if they are not, ${remedy}`);
}

function chooseWeight({ where, names, isKnown, body, warnings }: TableHead, ends: number[], request: Request): number {
  const named = chooseColumn(where, names, request.weightColumn, weightNames(request));
  if (named >= 0) return named;
  const hasNumbers = (column: number): boolean =>
    !ends.includes(column) && body.some(({ fields }) => isNumeric(fields[column] ?? ''));
  if (!isKnown && hasNumbers(2)) return 2;
  const others = names.filter((name, column) =>
    isKnown ? hasNumbers(column) && !/^(id|key|)$/i.test(name) : column === 2,
  );
  if (others.length > 0 && (isKnown || !ends.includes(2))) {
    const what = request.weightMeans ?? 'weight';
    warnings.push(`${where}: no ${what} was found in ${listed(others)}, so each is 1; --weight-column names a column`);
  }
  return -1;
}

function chooseBracedWeight({ where, body }: TableHead, request: Request): string | undefined {
  const keys = body.flatMap(({ fields }) => fields.flatMap(field => /^\{?'(\w+)':$/.exec(field)?.[1] ?? []));
  const names = [...new Set(keys)];
  return names[chooseColumn(where, names, request.weightColumn, weightNames(request))];
}

/** Gephi's column `Type`. */
function findDirection({ names, body }: TableHead): number {
  const column = findColumn(names, ['type']);
  const values = body.map(({ fields }) => fields[column] ?? '');
  return values.some(value => value !== '') && values.every(value => /^((un)?directed|mutual|)$/i.test(value))
    ? column
    : -1;
}

/** Where all is text, a header of unusual names looks like an edge between two vertices that have no other. */
function warnOfHiddenHeader({ where, body: [first, ...rest], warnings }: TableHead, { delimiter }: Dialect): void {
  if (rest.length === 0 || first.fields.slice(0, 2).some(isNumeric)) return;
  const later = rest.flatMap(({ fields }) => fields.slice(0, 2));
  if (first.fields.some(field => later.includes(field))) return;
  if (later.every(isNumeric) || (delimiter !== ' ' && !first.fields.some(isNumeric))) {
    warnings.push(`${where}: this line was read as an edge; pass --header if it is a title or names the columns`);
  }
}

function readEdge(rows: RowReader, plan: EdgeTablePlan, collector: Collector): void {
  const { request } = collector;
  const source = rows.id(plan.source);
  const target = rows.id(plan.target);
  if (plan.header && source === plan.header[plan.source] && sameFields(rows.texts(), plan.header)) return;
  if ((source === '' && !rows.isQuoted(plan.source)) || (target === '' && !rows.isQuoted(plan.target))) {
    if (rows.texts().every(text => text === '')) return;
    const [first] = rows.texts();
    throw rows.error(
      `an edge needs a source and a target, and this row has ${rows.count === 1 ? `only ${quoted(first)}` : 'an empty one'}; fix the row`,
    );
  }
  if (
    rows.count > plan.width &&
    !/^[#%]/.test(rows.text(plan.width)) &&
    rows.texts().slice(plan.width).join('') !== ''
  ) {
    const remedy = 'quote a field that holds the delimiter, or pass --delimiter or --format';
    throw rows.error(`the row has ${rows.count} fields, and the first rows have ${plan.width}; ${remedy}`);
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

shipByReference(import.meta.url, { edgeTable });
