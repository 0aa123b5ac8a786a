// The text formats of the DIMACS challenges: flows, shortest paths, cliques and colourings.
import { InputError } from '../../errors.js';
import type { Collector } from '../reading/collector.js';
import { chooseColumn, locateFields } from '../reading/columns.js';
import { declaredCount } from '../reading/declared.js';
import type { PlainShape } from '../reading/plain-rows.js';
import type { Declaration, Reader, Schema } from '../reading/reader.js';
import type { Request } from '../reading/request.js';
import { edgeWeight, forEachRow, numberedVertex, rowValues, wordsDialect } from '../reading/row-values.js';
import type { InputFile } from '../text/bytes.js';
import { headLines, type HeadLine } from '../text/lines.js';
import { quoted, type Dialect, type RowReader } from '../text/rows.js';

interface DimacsPlan {
  dialect: Dialect;
  plain?: PlainShape;
  /** The word after `p`. */
  problem: string;
  vertices: number;
  /** False in the PACE challenges' variant, whose edges begin with no letter. */
  isLettered: boolean;
  /** How many fields an edge has after its letter, and which of them are read. */
  width: number;
  weight: number;
  attributes: number[];
}

/** What follows the two ends of an edge, by problem. Other problems may have a weight. */
const VALUES: Record<string, string[]> = { max: ['capacity'], min: ['low', 'capacity', 'cost'], sp: ['length'] };
const DIRECTED = ['max', 'min', 'sp', 'asn'];
/** How far to look for the first edge, which shows whether edges have weights. */
const MOST_LINES_AHEAD = 1 << 20;

export const dimacs: Reader<DimacsPlan> = {
  inferSchema(file, request, first) {
    let header: HeadLine | undefined;
    let edge: string[] | undefined;
    for (const line of headLines(file)) {
      const words = line.text.trim().split(/\s+/);
      if (/^([c#%]|$)/i.test(words[0])) continue;
      if (header === undefined && /^p$/i.test(words[0])) header = line;
      else if (header === undefined) break;
      else if (/^([ae]|\d+)$/i.test(words[0])) edge = words;
      if (edge || line.line > MOST_LINES_AHEAD) break;
    }
    if (header) return schemaOf(file, header, edge, request);
    if (first) return { plan: first.plan, rows: { start: 0, dialect: first.plan.dialect } };
    throw new InputError(`${file.name}: a DIMACS file must begin with a line such as "p max 100 400"; this has none`);
  },

  parse(split, plan, collector) {
    forEachRow(split, plan, collector, rows => {
      const letter = rows.text(0).toLowerCase();
      if (letter === 'a' || letter === 'e') readEdge(rows, 1, plan, collector);
      else if (letter === 'n' || letter === 'v') readVertex(rows, plan, collector);
      else if (!plan.isLettered && /^\d/.test(letter)) readEdge(rows, 0, plan, collector);
      else if (letter === 'p') throw rows.error('this is a second "p" line; a file holds one problem');
      // Lines that begin with d or x hold the parameters of a generator.
      else if (letter !== 'd' && letter !== 'x') {
        throw rows.error(`a DIMACS line cannot begin with ${quoted(rows.text(0))}; put "c " in front of a comment`);
      }
    });
  },
};

/** The problem and the sizes on a `p` line. */
export function problemLine(
  text: string,
  where: string,
): { problem: string; declared: Declaration & { vertices: number } } {
  const [, ...words] = text.trim().toLowerCase().split(/\s+/);
  const [problem, vertices, edges] = /^\d/.test(words[0]) ? ['edge', ...words] : words;
  if (problem === 'aux')
    throw new InputError(`${where}: this file has coordinates but no edges; pass it as --vertices`);
  if (problem === 'cnf') throw new InputError(`${where}: this is a formula, not a graph`);
  const counts = { vertices: declaredCount(vertices, 'vertices', where), edges: declaredCount(edges, 'edges', where) };
  return { problem, declared: { where, ...counts } };
}

function schemaOf(file: InputFile, header: HeadLine, edge: string[] | undefined, request: Request): Schema<DimacsPlan> {
  const where = `${file.name}:${header.line}`;
  const { problem, declared } = problemLine(header.text, where);
  const tag = edge && /^\d/.test(edge[0]) ? 0 : (edge?.[0] ?? 'a').charCodeAt(0);
  const found = edge ? edge.length - (tag ? 1 : 0) : 0;
  const values = Object.hasOwn(VALUES, problem) ? VALUES[problem] : found > 2 ? ['weight'] : [];
  const edgeColumns = ['source', 'target', ...values];
  const usual = request.weightMeans === 'length' ? ['cost', ...values] : ['capacity', ...values];
  const weight = request.unit ? -1 : chooseColumn(where, edgeColumns, request.weightColumn, usual);
  const columns: Record<string, string> = weight < 0 ? {} : { weight: edgeColumns[weight] };
  const attributes = locateFields(edgeColumns, 'edge', request.edgeFields, columns);

  const dialect = wordsDialect('cC#%', request);
  const width = edgeColumns.length;
  const isPlain = (weight < 0 || weight === 2) && attributes.every(field => field < 0);
  const shape = { tag, weighted: weight === 2, unread: width - (weight === 2 ? 3 : 2), greatestId: declared.vertices };
  const plain = isPlain ? shape : undefined;
  const directed = DIRECTED.includes(problem) || edge?.[0] === 'a';
  return {
    plan: { dialect, plain, problem, vertices: declared.vertices, isLettered: tag !== 0, width, weight, attributes },
    rows: { start: header.next, dialect },
    declared: { ...declared, mayCountTwice: !directed },
    directed,
    columns,
    edgeColumns,
  };
}

/** `first` is the field of the source. */
function readEdge(rows: RowReader, first: number, plan: DimacsPlan, collector: Collector): void {
  const { request } = collector;
  const source = numberedVertex(rows, first, plan.vertices);
  const target = numberedVertex(rows, first + 1, plan.vertices);
  const surplus = rows.text(first + plan.width);
  if (!request.unit && surplus !== '' && !/^[c#%]/.test(surplus)) {
    throw rows.error(
      `an edge has ${plan.width} numbers here, but this one goes on with ${quoted(surplus)}; fix the row`,
    );
  }
  const weight = plan.weight < 0 ? 1 : edgeWeight(rows, first + plan.weight, request);
  const places = plan.attributes.map(field => (field < 0 ? field : first + field));
  collector.edge(source, target, weight, rowValues(rows, places, request.edgeFields));
}

function readVertex(rows: RowReader, { problem, vertices }: DimacsPlan, collector: Collector): void {
  const { summary, request } = collector;
  const id = numberedVertex(rows, 1, vertices);
  if (problem === 'max') {
    const role = rows.text(2).toLowerCase();
    if (role !== 's' && role !== 't') throw rows.error(`a terminal is "s" or "t", not ${quoted(rows.text(2))}`);
    (role === 's' ? summary.sources : summary.sinks).push(id);
  } else if (!request.unitVertices && problem !== 'asn' && (rows.count === 3 || rows.text(0) === 'n')) {
    summary.columns.vertexWeight = problem === 'min' ? 'supply' : 'weight';
    collector.vertex(id, rows.requireNumber(2, 'vertex weight'));
  }
}
