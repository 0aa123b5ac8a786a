// What the top of an edge list says about the graph, and what it leaves in doubt.
import { positions } from '../reading/columns.js';
import { declaredCount } from '../reading/declared.js';
import type { Declaration } from '../reading/reader.js';
import type { Request } from '../reading/request.js';
import type { InputFile } from '../text/bytes.js';
import { isNumeric, type SampleRow, type TableSample } from '../text/dialect.js';
import type { HeadLine } from '../text/lines.js';
import type { TableHead } from './table-header.js';

export interface HeaderComments {
  directed?: boolean;
  declared?: Declaration;
  isBipartite: boolean;
  /** KONECT's rows may leave out their last fields. */
  isKonect: boolean;
}

/** The comments of SNAP and KONECT. */
export function readHeaderComments(file: InputFile, comments: HeadLine[], warnings: string[]): HeaderComments {
  const remarks: HeaderComments = { isBipartite: false, isKonect: false };
  for (const { text, line } of comments) {
    const where = `${file.name}:${line}`;
    const remark = text.replace(/^[\s#%]+/, '').trim();
    const konect = /^(sym|asym|bip)\s+\w+$/.exec(remark)?.[1];
    const snap = /^(un)?directed (multi)?graph\b/i.exec(remark);
    if (konect) Object.assign(remarks, { directed: konect === 'asym', isBipartite: konect === 'bip', isKonect: true });
    if (konect === 'bip')
      warnings.push(`${where}: the two sides are numbered apart, so the second is R1, R2 and so on`);
    if (snap) remarks.directed = !snap[1];
    const edges = (remarks.isKonect ? /^(\d+)\s+\d+\s+\d+$/ : /^Nodes:\s*\d+,?\s+Edges:\s*(\d+)/i).exec(remark)?.[1];
    if (edges) remarks.declared = { where, edges: Number(edges), isRemark: true };
  }
  return remarks;
}

/** Whether the first row could be `n m` or `n n m`, the counts of the vertices and of the rows below it. */
function mayBeSizes([first, ...rest]: SampleRow[]): boolean {
  if (rest.length === 0 || !first.fields.every(field => /^\d+$/.test(field))) return false;
  const [vertices, second, third] = first.fields.map(Number);
  const fits = rest.every(({ fields }) => Number(fields[0]) <= vertices && Number(fields[1]) <= vertices);
  return fits && (third === undefined ? second : vertices === second ? third : -1) >= rest.length;
}

/** Takes `n m` off the top of a weighted list, where its lack of a weight shows that it is no edge. */
export function takeSizeLine(head: TableHead): Declaration | undefined {
  const { body, where } = head;
  if (!mayBeSizes(body) || !body.every(({ fields }, row) => fields.length === (row === 0 ? 2 : 3))) return undefined;
  const [{ fields, next }] = body.splice(0, 1);
  Object.assign(head, { start: next, names: positions(3) });
  return {
    where,
    vertices: declaredCount(fields[0], 'vertices', where),
    edges: declaredCount(fields[1], 'edges', where),
  };
}

/** Warns where a table without a header could well be meant otherwise than it is read. */
export function warnOfDoubts({ where, body, names, warnings }: TableHead, sample: TableSample, request: Request): void {
  const [first, ...rest] = body;
  if (names.length > 3 && (request.format ?? request.weightColumn ?? request.sourceColumn) === undefined) {
    const remedy = 'if the rows are lists of neighbours or a matrix, pass --format';
    warnings.push(`${where}: each row was read as one edge, without its columns from the fourth on; ${remedy}`);
  }
  if (rest.length === 0 || request.header !== undefined) return;

  const counted = Number(first.fields.at(-1));
  const later = rest.flatMap(({ fields }) => fields.slice(0, 2));
  const isSizes = rest.length > 2 && mayBeSizes(body) && (!sample.isWhole || counted === rest.length);
  // Where all is text, a header of unusual names looks like an edge between two vertices that have no other.
  const isApart = !first.fields.slice(0, 2).some(isNumeric) && !first.fields.some(field => later.includes(field));
  const isNames = later.every(isNumeric) || (sample.dialect.delimiter !== ' ' && !first.fields.some(isNumeric));
  if (isSizes || (isApart && isNames)) {
    const what = isSizes ? 'gives the sizes' : 'is a title or names the columns';
    warnings.push(`${where}: this line was read as an edge; pass --header if it ${what}`);
  }
}
