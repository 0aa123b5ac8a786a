// What a caller asks of a graph file, and what it is told.
import type { Graph } from '../graph/graph.js';
import type { VertexId } from '../graph/storage/ids.js';

export const GRAPH_FORMATS = [
  'edge-list',
  'csv',
  'adjacency-list',
  'adjacency-matrix',
  'matrix-market',
  'dimacs',
  'dimacs-binary',
  'tntp',
  'graphml',
  'gexf',
  'json',
  'parquet',
  'osm',
  'osm-pbf',
] as const;

export type GraphFormat = (typeof GRAPH_FORMATS)[number];

export interface ReadGraphOptions {
  /** One of `GRAPH_FORMATS`, or a usual extension such as `mtx`. By default it is detected from the content. */
  format?: string;
  /** The graph's partition count. By default it follows from the size. Parsing is parallel whatever this says. */
  partitions?: number;
  /** Read the graph as undirected. An OSM segment is then one edge, whichever ways it may be driven. */
  undirected?: boolean;
  /** Give every edge the weight 1, without looking at the file's. */
  unit?: boolean;
  /** Give every vertex the weight 1, without looking at the file's. */
  unitVertices?: boolean;
  /** Refuse a negative edge weight. Infinity is allowed. */
  nonNegative?: boolean;
  /** What the weight stands for. It decides which column is taken if none is named, and what messages call it. */
  weightMeans?: 'weight' | 'capacity' | 'length';
  /** Columns or attributes, by name in any case, or by position from 1. By default they are found by their usual names. */
  sourceColumn?: string;
  targetColumn?: string;
  weightColumn?: string;
  /** A file of vertices: a table of ids with weights or coordinates, a TNTP node file, DIMACS `.co` or GeoJSON points. */
  vertexFile?: string;
  idColumn?: string;
  vertexWeightColumn?: string;
  /** Whether a table's first row names its columns. By default that is detected, and so are the next three. */
  header?: boolean;
  delimiter?: string;
  decimal?: '.' | ',';
  encoding?: string;
  signal?: AbortSignal;
}

/** A named attribute to read. A missing number is NaN, a missing text is empty, and a missing boolean is null. */
export type AttributeRequest =
  | 'number'
  | 'text'
  | 'boolean'
  | {
      type: 'number' | 'text' | 'boolean';
      /** Its names in the file, the best first. By default the name that it is asked for by. */
      columns?: readonly string[];
      /** Refuse a file that does not have it. */
      required?: boolean;
    };

export interface AttributeOptions {
  vertexAttributes?: Record<string, AttributeRequest>;
  edgeAttributes?: Record<string, AttributeRequest>;
  /** Give each vertex `x` and `y`. Without a `vertexFile`, one is looked for beside a TNTP or DIMACS file. */
  coordinates?: boolean;
}

/** A graph, and what its file says about it. */
export interface GraphFile<V = number, E = number> {
  /** An undirected edge is in it once. A weight that the file does not give is 1. */
  graph: Graph<V, E>;
  /** What messages call the input. */
  name: string;
  format: GraphFormat;
  /** False if `undirected` was asked for, and undefined if the file does not say. */
  directed: boolean | undefined;
  vertices: number;
  edges: number;
  /** Whether the edge weights, and the vertex weights, come from the file. */
  weighted: boolean;
  vertexWeighted: boolean;
  /** The column or attribute that was read for each purpose, such as `{ source: 'from', weight: 'column 3' }`. */
  columns: Record<string, string>;
  /** The names of all the columns or attributes that were seen. */
  edgeColumns: string[];
  vertexColumns: string[];
  /** The terminals of a DIMACS flow problem. */
  sources: VertexId[];
  sinks: VertexId[];
  /** TNTP: the nodes below it are zones, which carry no through traffic. */
  firstThruNode?: number;
  /** Present if coordinates were asked for and found. */
  coordinates?: {
    /** Whether `x` and `y` are longitude and latitude in degrees. */
    geographic: boolean;
    /** False if the file does not say, so that `geographic` only means that all values lie in the range of degrees. */
    stated: boolean;
  };
  /** Guesses and oddities that the user should hear of, each with its file and line. */
  warnings: string[];
}
