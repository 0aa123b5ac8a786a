// Brings a graph to the driver a slice at a time, so that one of any size can be written.
import { borderOf } from '../../graph/exchange/slots.js';
import type { Graph } from '../../graph/graph.js';
import { columnReader, gatherColumn, type Column } from '../../graph/storage/column.js';
import type { EdgeBatch, Fragment, VertexBatch } from '../../graph/storage/fragment.js';
import { gatherIds, lowerBound, type VertexId } from '../../graph/storage/ids.js';
import type { Batches } from '../../program/operation.js';
import { onlyRecord } from '../../rdd/operators/narrow.js';
import type { RDD } from '../../rdd/rdd.js';
import { isPlainObject } from '../../wire/columnar/members.js';

const SLICE_ROWS = 1 << 16;

/** The attributes of all vertices or all edges, as named columns. A bare value is the column `weight`. */
export type AttributeTypes = Map<string, AttributeType>;
type AttributeType = 'double' | 'boolean' | 'string';

interface PartitionStatistics {
  /** Rows of the vertex column, of which some may be absent. */
  owned: number;
  vertices: number;
  edges: number;
  isolated: number;
  /** Whether its vertices have values of their own, and not one default. */
  hasVertexValues: boolean;
  vertexTypes: AttributeTypes;
  edgeTypes: AttributeTypes;
  onlyBooleanWeights: { vertex: boolean; edge: boolean };
}

type AnyFragment = Fragment<unknown, unknown>;

export class GraphRows {
  readonly vertexCount: number;
  readonly edgeCount: number;
  readonly isolatedCount: number;
  /** Without `weight` if every weight is 1. */
  readonly vertexTypes: AttributeTypes;
  readonly edgeTypes: AttributeTypes;

  static async of<V, E>(graph: Graph<V, E>): Promise<GraphRows> {
    const fragments = graph.fragments as RDD<AnyFragment>;
    return new GraphRows(fragments, (await fragments.run('write', statisticsOf, undefined)).flat());
  }

  private constructor(
    private readonly fragments: RDD<AnyFragment>,
    private readonly partitions: PartitionStatistics[],
  ) {
    const total = (field: 'vertices' | 'edges' | 'isolated'): number =>
      partitions.reduce((sum, statistics) => sum + statistics[field], 0);
    this.vertexCount = total('vertices');
    this.edgeCount = total('edges');
    this.isolatedCount = total('isolated');
    this.vertexTypes = mergeTypes(partitions, 'vertex');
    this.edgeTypes = mergeTypes(partitions, 'edge');
  }

  /** The attributes that would be missed if the vertices were written without any. */
  get vertexData(): string[] {
    return this.partitions.some(statistics => statistics.hasVertexValues) ? [...this.vertexTypes.keys()] : [];
  }

  /** Rows of an id and the named attributes. */
  async *vertices(names: string[]): AsyncGenerator<[VertexId, ...unknown[]][], void> {
    for await (const { ids, attr } of this.slices('owned', sliceVertices)) {
      const read = columnReader(attr);
      yield Array.from({ length: ids.length }, (_, row) => withValues([ids[row]], read(row), names));
    }
  }

  /** Rows of a source, a target and the named attributes. */
  async *edges(names: string[]): AsyncGenerator<[VertexId, VertexId, ...unknown[]][], void> {
    for await (const { src, dst, attr } of this.slices('edges', sliceEdges)) {
      const read = columnReader(attr);
      yield Array.from({ length: src.length }, (_, row) => withValues([src[row], dst[row]], read(row), names));
    }
  }

  private async *slices<T>(
    field: 'owned' | 'edges',
    slice: (inputs: [Batches<AnyFragment>], first: number) => Batches<T>,
  ): AsyncGenerator<T, void> {
    for (const [partition, statistics] of this.partitions.entries()) {
      for (let first = 0; first < statistics[field]; first += SLICE_ROWS) {
        yield* (await this.fragments.run('write', slice, first, { partitions: [partition] })).flat();
      }
    }
  }
}

function withValues<Row extends unknown[]>(row: [...Row], attr: unknown, names: string[]): [...Row, ...unknown[]] {
  for (const name of names) {
    const value = isPlainObject(attr) ? attr[name] : name === 'weight' ? attr : undefined;
    row.push(name === 'weight' ? (value ?? 1) : Number.isNaN(value) ? undefined : value);
  }
  return row as never;
}

function mergeTypes(partitions: PartitionStatistics[], owner: 'vertex' | 'edge'): AttributeTypes {
  const merged: AttributeTypes = new Map();
  for (const statistics of partitions)
    for (const [name, type] of statistics[`${owner}Types`]) widen(merged, name, type);
  // A weight that is missing is written as 1, which among booleans would be read as true.
  const isMixed =
    merged.get('weight') === 'boolean' && partitions.some(statistics => !statistics.onlyBooleanWeights[owner]);
  return isMixed ? merged.set('weight', 'string') : merged;
}

/** Only text holds values of several types. */
function widen(types: AttributeTypes, name: string, type: AttributeType): void {
  types.set(name, (types.get(name) ?? type) === type ? type : 'string');
}

function hasOnlyBooleanWeights(column: Column<unknown>, present?: Uint8Array): boolean {
  const read = columnReader(column);
  for (let row = 0; row < column.length; row++) {
    if (present && !present[row]) continue;
    const attr = read(row);
    if (typeof (isPlainObject(attr) ? attr.weight : attr) !== 'boolean') return false;
  }
  return true;
}

function typesOf(column: Column<unknown>, present?: Uint8Array): AttributeTypes {
  const types: AttributeTypes = new Map();
  const note = (name: string, value: unknown): void => {
    if (value === undefined || value === null || (name === 'weight' && value === 1)) return;
    widen(types, name, typeof value === 'number' ? 'double' : typeof value === 'boolean' ? 'boolean' : 'string');
  };
  const read = columnReader(column);
  for (let row = 0; row < column.length; row++) {
    if (present && !present[row]) continue;
    const attr = read(row);
    if (isPlainObject(attr)) for (const name in attr) note(name, attr[name]);
    else note('weight', attr);
    if (column.kind === 'constant' || (column.kind === 'number' && types.size > 0)) break;
  }
  return types;
}

function statisticsOf([fragments]: [Batches<AnyFragment>]): Batches<PartitionStatistics> {
  const { layout, adjacency, vertices, edges } = onlyRecord(fragments);
  const { offsets, targets } = adjacency;
  const { owned } = layout;
  const isTouched = borderOf(layout);
  for (let edge = 0; edge < targets.length; edge++) isTouched[targets[edge]] = 1;
  let count = 0;
  let isolated = 0;
  for (let vertex = 0; vertex < owned; vertex++) {
    if (vertices.present && !vertices.present[vertex]) continue;
    count++;
    if (!isTouched[vertex] && offsets[vertex] === offsets[vertex + 1]) isolated++;
  }
  const types = {
    hasVertexValues: vertices.values.kind !== 'constant' && vertices.values.length > 0,
    vertexTypes: typesOf(vertices.values, vertices.present),
    edgeTypes: typesOf(edges),
    onlyBooleanWeights: {
      vertex: hasOnlyBooleanWeights(vertices.values, vertices.present),
      edge: hasOnlyBooleanWeights(edges),
    },
  };
  return [[{ owned, vertices: count, edges: targets.length, isolated, ...types }]];
}

function rowsFrom(first: number, length: number): Int32Array {
  return new Int32Array(Math.min(SLICE_ROWS, length - first)).map((_, offset) => first + offset);
}

function sliceVertices([fragments]: [Batches<AnyFragment>], first: number): Batches<VertexBatch<unknown>> {
  const { layout, vertices } = onlyRecord(fragments);
  const rows = rowsFrom(first, layout.owned).filter(vertex => !vertices.present || vertices.present[vertex]);
  return [[{ ids: gatherIds(layout.ids, rows), attr: gatherColumn(vertices.values, rows) }]];
}

function sliceEdges([fragments]: [Batches<AnyFragment>], first: number): Batches<EdgeBatch<unknown>> {
  const { layout, adjacency, edges } = onlyRecord(fragments);
  const { offsets, targets } = adjacency;
  const rows = rowsFrom(first, targets.length);
  let source = lowerBound(offsets, first + 1) - 1;
  const sources = rows.map(edge => {
    while (offsets[source + 1] <= edge) source++;
    return source;
  });
  const dst = gatherIds(layout.ids, targets.subarray(first, first + rows.length));
  return [[{ src: gatherIds(layout.ids, sources), dst, attr: gatherColumn(edges, rows) }]];
}
