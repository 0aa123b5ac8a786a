// Gathers what a parser finds into batches of columns.
import { constantColumn, numberColumn, type Column } from '../../graph/storage/column.js';
import type { EdgeBatch, VertexBatch } from '../../graph/storage/fragment.js';
import type { IdColumn, VertexId } from '../../graph/storage/ids.js';
import { sharedArray } from '../../wire/shared-memory.js';
import { noMetadata, type Metadata, type RequestedField, type Request } from './request.js';

export const BATCH_ROWS = 1 << 16;

type Value = number | string | boolean | null;
export type Values = readonly Value[];

const MISSING: Record<RequestedField['type'], Value> = { number: NaN, text: '', boolean: null };

/** All that the driver learns of one split. */
export interface SplitSummary extends Metadata {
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
  { edges: EdgeBatch<unknown>; twoWay?: Uint8Array } | { vertices: VertexBatch<unknown> } | { summary: SplitSummary };

/** Ids that are not negative, as doubles and as far as they fit also as 32-bit integers, with their range. */
export interface IdRun {
  wide: Float64Array;
  narrow: Int32Array;
  least: number;
  greatest: number;
}

/** One column of ids in the making. It is narrow until an id comes that is not a 32-bit integer. */
class IdColumnBuilder {
  private readonly narrow = new Int32Array(BATCH_ROWS);
  private wide: VertexId[] | undefined;
  private least = Infinity;
  private greatest = -Infinity;

  set(row: number, id: VertexId): void {
    if (typeof id === 'number') {
      if (id < this.least) this.least = id;
      if (id > this.greatest) this.greatest = id;
    }
    if (!this.wide && typeof id === 'number' && (id | 0) === id) this.narrow[row] = id;
    else (this.wide ??= Array.from(this.narrow.subarray(0, row))).push(id);
  }

  setRun(first: number, { wide, narrow, least, greatest }: IdRun, count: number): void {
    this.least = Math.min(this.least, least);
    this.greatest = Math.max(this.greatest, greatest);
    if (!this.wide && greatest < 2 ** 31) return this.narrow.set(narrow.subarray(0, count), first);
    for (let row = 0; row < count; row++) this.set(first + row, wide[row]);
  }

  /** The first rows in the narrowest column that holds them. */
  take(length: number, seen: Pick<SplitSummary, 'leastId' | 'greatestId' | 'oddId'>): IdColumn {
    const { wide } = this;
    seen.leastId = Math.min(seen.leastId, this.least);
    seen.greatestId = Math.max(seen.greatestId, this.greatest);
    this.wide = undefined;
    if (wide?.some(id => typeof id !== 'number')) {
      seen.oddId ??= wide.find(id => typeof id === 'string' && ODD_ID.test(id)) as string | undefined;
      return wide;
    }
    const ids = sharedArray<Int32Array | Float64Array>(wide ? Float64Array : Int32Array, length);
    ids.set((wide as number[] | undefined) ?? this.narrow.subarray(0, length));
    return ids;
  }
}

const ODD_ID = /^(\+\d+|0\d+|-?\d+[.,]0*|\d([.,]\d+)?e\+?\d+)$/i;

/** The weights and named attributes of one batch in the making. */
class AttributeColumnBuilder {
  private readonly weights = new Float64Array(BATCH_ROWS).fill(1);
  /** Whether any weight is not 1. */
  private isWeighted = false;
  private readonly columns: Value[][];

  constructor(private readonly fields: RequestedField[] | undefined) {
    this.columns = (fields ?? []).map(() => []);
  }

  set(row: number, weight: number, values: Values | undefined): void {
    if (weight !== 1) {
      this.weights[row] = weight;
      this.isWeighted = true;
    }
    if (values) for (let field = 0; field < this.columns.length; field++) this.columns[field][row] = values[field];
  }

  setRun(first: number, weights: Float64Array, count: number): void {
    this.weights.set(weights.subarray(0, count), first);
    for (let row = 0; row < count && !this.isWeighted; row++) this.isWeighted = weights[row] !== 1;
  }

  take(length: number): Column<unknown> {
    const { fields, isWeighted } = this;
    if (!fields && !isWeighted) return constantColumn(1, length);
    const weights = sharedArray<Float64Array>(Float64Array, length);
    weights.set(this.weights.subarray(0, length));
    this.weights.fill(1, 0, length);
    this.isWeighted = false;
    if (!fields) return numberColumn(weights);

    const columns = this.columns.map(column => column.splice(0));
    if (fields.every(({ type }) => type === 'number')) {
      const numbers = columns.map(column => Float64Array.from({ length }, (_, row) => (column[row] as number) ?? NaN));
      const names = ['weight', ...fields.map(({ key }) => key)];
      return { kind: 'record', length, fields: names, values: [weights, ...numbers] };
    }
    const blank = blankAttribute(fields) as Record<string, Value>;
    const values = Array.from({ length }, (_, row) => {
      const record: typeof blank = { ...blank, weight: weights[row] };
      fields.forEach(({ key }, field) => (record[key] = columns[field][row] ?? blank[key]));
      return record;
    });
    return { kind: 'any', length, values };
  }
}

/** The attribute of a vertex or edge of which the file says nothing. */
export function blankAttribute(fields: RequestedField[] | undefined): unknown {
  if (!fields) return 1;
  return Object.fromEntries([['weight', 1], ...fields.map(({ key, type }) => [key, MISSING[type]])]);
}

export class Collector {
  readonly summary: SplitSummary = {
    ...noMetadata(),
    edges: 0,
    oneWay: 0,
    twoWay: 0,
    vertices: 0,
    leastId: Infinity,
    greatestId: -Infinity,
    asymmetry: { exact: 0, rounded: 0 },
    beyondDegrees: false,
  };

  /** The length of the open batch of edges. */
  edgeRows = 0;

  private readonly sources = new IdColumnBuilder();
  private readonly targets = new IdColumnBuilder();
  private readonly edgeAttributes: AttributeColumnBuilder;
  private twoWay: Uint8Array | undefined;
  private openVertices: { ids: IdColumnBuilder; attributes: AttributeColumnBuilder } | undefined;
  private vertexRows = 0;
  private readonly pieces: Piece[] = [];

  constructor(readonly request: Request) {
    this.edgeAttributes = new AttributeColumnBuilder(request.edgeFields);
  }

  /** `values` follow `request.edgeFields`. `directed` is for formats in which each edge has a direction of its own. */
  edge(src: VertexId, dst: VertexId, weight = 1, values?: Values, directed?: boolean): void {
    const row = this.edgeRows;
    this.sources.set(row, src);
    this.targets.set(row, dst);
    this.edgeAttributes.set(row, weight, values);
    if (directed) this.summary.oneWay++;
    else if (directed === false) {
      this.summary.twoWay++;
      (this.twoWay ??= new Uint8Array(BATCH_ROWS))[row] = 1;
    }
    if (++this.edgeRows === BATCH_ROWS) this.closeEdges();
  }

  /** The first `count` rows of some columns, which must fit the open batch. */
  edgeRun(src: IdRun, dst: IdRun, weights: Float64Array | undefined, count: number): void {
    this.sources.setRun(this.edgeRows, src, count);
    this.targets.setRun(this.edgeRows, dst, count);
    if (weights) this.edgeAttributes.setRun(this.edgeRows, weights, count);
    this.edgeRows += count;
    if (this.edgeRows === BATCH_ROWS) this.closeEdges();
  }

  vertex(id: VertexId, weight = 1, values?: Values): void {
    this.openVertices ??= {
      ids: new IdColumnBuilder(),
      attributes: new AttributeColumnBuilder(this.request.vertexFields),
    };
    this.openVertices.ids.set(this.vertexRows, id);
    this.openVertices.attributes.set(this.vertexRows, weight, values);
    if (this.request.coordinates && values) {
      this.summary.beyondDegrees ||= Math.abs(values[0] as number) > 180 || Math.abs(values[1] as number) > 90;
    }
    if (++this.vertexRows === BATCH_ROWS) this.closeVertices();
  }

  finish(): Piece[] {
    this.closeEdges();
    this.closeVertices();
    return [...this.pieces, { summary: this.summary }];
  }

  private closeEdges(): void {
    const { edgeRows: length, summary } = this;
    if (length === 0) return;
    const src = this.sources.take(length, summary);
    const dst = this.targets.take(length, summary);
    this.pieces.push({ edges: { src, dst, attr: this.edgeAttributes.take(length) }, twoWay: this.twoWay });
    summary.edges += length;
    this.twoWay = undefined;
    this.edgeRows = 0;
  }

  private closeVertices(): void {
    const { vertexRows: length, openVertices } = this;
    if (!openVertices || length === 0) return;
    const ids = openVertices.ids.take(length, { leastId: 0, greatestId: 0, oddId: '' });
    this.pieces.push({ vertices: { ids, attr: openVertices.attributes.take(length) } });
    this.summary.vertices += length;
    this.vertexRows = 0;
  }
}
