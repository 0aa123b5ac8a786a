// Gathers what a parser finds into batches of columns.
import { constantColumn, numberColumn, type Column } from '../../graph/column.js';
import type { EdgeBatch, VertexBatch } from '../../graph/fragment.js';
import type { IdColumn, VertexId } from '../../graph/ids.js';
import { sharedArray } from '../../wire/shared-memory.js';
import { noStatements, type Request, type Statements, type Wanted } from './reader.js';

export const BATCH_ROWS = 1 << 16;

export type Values = readonly (number | string)[];

/** All that the driver learns of one split. */
export interface Findings extends Statements {
  edges: number;
  /** How many of the edges say of themselves that they are directed, and that they are not. */
  oneWay: number;
  twoWay: number;
  /** How many vertices are listed as such. */
  vertices: number;
  /** The range of the numeric ids in edges. */
  leastId: number;
  greatestId: number;
  /** An id such as `1.0` or `007`, which is text but may have been meant as a number. */
  oddId?: string;
  /** The sum of a signed hash of each edge. Two opposite edges cancel. Only formats that need it keep it. */
  asymmetry: { exact: number; rounded: number };
  beyondDegrees: boolean;
  fault?: { message: string; isOpenQuote: boolean };
}

export type Piece =
  { edges: EdgeBatch<unknown>; twoWay?: Uint8Array } | { vertices: VertexBatch<unknown> } | { findings: Findings };

/** One column of ids in the making. A row with a text id holds NaN among the numbers. */
class IdDraft {
  readonly numbers = new Float64Array(BATCH_ROWS);
  private texts: VertexId[] | undefined;

  set(row: number, id: VertexId): void {
    this.numbers[row] = typeof id === 'number' ? id : NaN;
    if (typeof id !== 'number') (this.texts ??= new Array<VertexId>(BATCH_ROWS))[row] = id;
  }

  /** The first rows in the narrowest column that holds them. */
  take(length: number, seen: Pick<Findings, 'leastId' | 'greatestId' | 'oddId'>): IdColumn {
    const { numbers, texts } = this;
    const narrow = sharedArray<Int32Array>(Int32Array, texts ? 0 : length);
    let least = Infinity;
    let greatest = -Infinity;
    for (let row = 0; row < length; row++) {
      const id = numbers[row];
      if (id < least) least = id;
      if (id > greatest) greatest = id;
      if (!texts) narrow[row] = id;
    }
    seen.leastId = Math.min(seen.leastId, least);
    seen.greatestId = Math.max(seen.greatestId, greatest);
    if (!texts) return least >= -(2 ** 31) && greatest < 2 ** 31 ? narrow : copyOf(numbers, length);

    this.texts = undefined;
    const ids: VertexId[] = [];
    for (let row = 0; row < length; row++) ids.push(texts[row] ?? numbers[row]);
    seen.oddId ??= ids.find(id => typeof id === 'string' && ODD_ID.test(id)) as string | undefined;
    return ids;
  }
}

const ODD_ID = /^(\+\d+|0\d+|-?\d+[.,]0*|\d([.,]\d+)?e\+?\d+)$/i;

/** The weights and named attributes of one batch in the making. */
class AttributeDraft {
  readonly weights = new Float64Array(BATCH_ROWS);
  private readonly columns: (number | string)[][];

  constructor(private readonly fields: Wanted[] | undefined) {
    this.columns = (fields ?? []).map(() => []);
  }

  set(row: number, weight: number, values: Values | undefined): void {
    this.weights[row] = weight;
    if (values) for (let field = 0; field < this.columns.length; field++) this.columns[field][row] = values[field];
  }

  take(length: number): Column<unknown> {
    const { weights, fields } = this;
    if (!fields) {
      for (let row = 0; row < length; row++) if (weights[row] !== 1) return numberColumn(copyOf(weights, length));
      return constantColumn(1, length);
    }
    const columns = this.columns.map(column => column.splice(0));
    if (fields.every(({ type }) => type === 'number')) {
      const numbers = columns.map(column => Float64Array.from({ length }, (_, row) => (column[row] as number) ?? NaN));
      const names = ['weight', ...fields.map(({ key }) => key)];
      return { kind: 'record', length, fields: names, values: [copyOf(weights, length), ...numbers] };
    }
    const blank = blankAttribute(fields) as Record<string, number | string>;
    const values = Array.from({ length }, (_, row) => {
      const record: typeof blank = { ...blank, weight: weights[row] };
      fields.forEach(({ key }, field) => (record[key] = columns[field][row] ?? blank[key]));
      return record;
    });
    return { kind: 'any', length, values };
  }
}

/** The attribute of a vertex or edge of which the file says nothing. */
export function blankAttribute(fields: Wanted[] | undefined): unknown {
  if (!fields) return 1;
  return Object.fromEntries([['weight', 1], ...fields.map(({ key, type }) => [key, type === 'number' ? NaN : ''])]);
}

function copyOf(numbers: Float64Array, length: number): Float64Array {
  const copy = sharedArray<Float64Array>(Float64Array, length);
  copy.set(numbers.subarray(0, length));
  return copy;
}

export class Collector {
  readonly findings: Findings = {
    ...noStatements(),
    edges: 0,
    oneWay: 0,
    twoWay: 0,
    vertices: 0,
    leastId: Infinity,
    greatestId: -Infinity,
    asymmetry: { exact: 0, rounded: 0 },
    beyondDegrees: false,
  };

  /** The open batch of edges. A hot loop may write rows itself, and then call `filled`. */
  readonly sources = new IdDraft();
  readonly targets = new IdDraft();
  readonly edgeAttributes: AttributeDraft;
  edgeRows = 0;

  private twoWay: Uint8Array | undefined;
  private openVertices: { ids: IdDraft; attributes: AttributeDraft } | undefined;
  private vertexRows = 0;
  private readonly pieces: Piece[] = [];

  constructor(readonly request: Request) {
    this.edgeAttributes = new AttributeDraft(request.edgeFields);
  }

  /** `values` follow `request.edgeFields`. `directed` is for formats in which each edge has a direction of its own. */
  edge(src: VertexId, dst: VertexId, weight = 1, values?: Values, directed?: boolean): void {
    const row = this.edgeRows;
    this.sources.set(row, src);
    this.targets.set(row, dst);
    this.edgeAttributes.set(row, weight, values);
    if (directed) this.findings.oneWay++;
    else if (directed === false) {
      this.findings.twoWay++;
      (this.twoWay ??= new Uint8Array(BATCH_ROWS))[row] = 1;
    }
    this.filled(row + 1);
  }

  /** Says how many rows the open batch of edges has now. */
  filled(rows: number): void {
    this.edgeRows = rows;
    if (rows === BATCH_ROWS) this.closeEdges();
  }

  vertex(id: VertexId, weight = 1, values?: Values): void {
    this.openVertices ??= { ids: new IdDraft(), attributes: new AttributeDraft(this.request.vertexFields) };
    this.openVertices.ids.set(this.vertexRows, id);
    this.openVertices.attributes.set(this.vertexRows, weight, values);
    if (this.request.coordinates && values) {
      this.findings.beyondDegrees ||= Math.abs(values[0] as number) > 180 || Math.abs(values[1] as number) > 90;
    }
    if (++this.vertexRows === BATCH_ROWS) this.closeVertices();
  }

  finish(): Piece[] {
    this.closeEdges();
    this.closeVertices();
    return [...this.pieces, { findings: this.findings }];
  }

  private closeEdges(): void {
    const { edgeRows: length, findings } = this;
    if (length === 0) return;
    const src = this.sources.take(length, findings);
    const dst = this.targets.take(length, findings);
    this.pieces.push({ edges: { src, dst, attr: this.edgeAttributes.take(length) }, twoWay: this.twoWay });
    findings.edges += length;
    this.twoWay = undefined;
    this.edgeRows = 0;
  }

  private closeVertices(): void {
    const { vertexRows: length, openVertices } = this;
    if (!openVertices || length === 0) return;
    const ids = openVertices.ids.take(length, { leastId: 0, greatestId: 0, oddId: '' });
    this.pieces.push({ vertices: { ids, attr: openVertices.attributes.take(length) } });
    this.findings.vertices += length;
    this.vertexRows = 0;
  }
}
