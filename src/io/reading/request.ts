// What the caller asks of a file, and what the file says about itself in return.
import type { VertexId } from '../../graph/storage/ids.js';
import type { ReadGraphOptions } from '../graph-file.js';

/** An attribute that the caller wants. */
export interface RequestedField {
  key: string;
  type: 'number' | 'text' | 'boolean';
  columns: readonly string[];
  required: boolean;
}

/** The caller's options, as plain data. */
export interface Request extends Omit<ReadGraphOptions, 'signal'> {
  /** Absent if the attribute of an edge, or a vertex, is its bare weight. */
  edgeFields?: RequestedField[];
  vertexFields?: RequestedField[];
  /** If so, the first two of `vertexFields` are `x` and `y`. */
  coordinates?: boolean;
}

/** What a file says about its graph. Some formats say it in their head, and others along the way. */
export interface Metadata {
  directed?: boolean;
  /** By purpose: `source`, `target`, `weight`, `id`, `vertexWeight`, `edge.KEY`, `vertex.KEY`. */
  columns: Record<string, string>;
  edgeColumns: string[];
  vertexColumns: string[];
  sources: VertexId[];
  sinks: VertexId[];
  firstThruNode?: number;
  geographic?: boolean;
  warnings: string[];
}

export function noMetadata(): Metadata {
  return { columns: {}, edgeColumns: [], vertexColumns: [], sources: [], sinks: [], warnings: [] };
}
