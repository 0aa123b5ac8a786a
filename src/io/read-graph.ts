import { InputError, requireInteger } from '../errors.js';
import type { Dataflow } from '../rdd/dataflow.js';
import { checkOptions } from '../rdd/planning/unknown-options.js';
import type { AttributeOptions, AttributeRequest, GraphFile, ReadGraphOptions } from './graph-file.js';
import { USUAL_NAMES } from './reading/columns.js';
import { loadGraph } from './reading/load.js';
import type { RequestedField, Request } from './reading/request.js';
import type { InputFile } from './text/bytes.js';

const READ_GRAPH_OPTIONS = [
  ...([
    'format',
    'partitions',
    'undirected',
    'unit',
    'unitVertices',
    'nonNegative',
    'weightMeans',
    'sourceColumn',
  ] as const),
  ...(['targetColumn', 'weightColumn', 'vertexFile', 'idColumn', 'vertexWeightColumn', 'header', 'delimiter'] as const),
  ...(['decimal', 'encoding', 'signal'] as const),
];

/**
 * Reads a graph with a weight on every vertex and edge, in any of `GRAPH_FORMATS`. The path may name a file, a gzip
 * or zip file, a folder of parts, an `s3://` object or prefix, or `-` for standard input.
 * Executors parse the file in parallel, in one pass, and the driver holds none of its edges.
 * @example const { graph, directed, warnings } = await readGraph(ctx, 'roads.csv', { weightColumn: 'lanes' });
 */
export async function readGraph(
  ctx: Dataflow,
  path: string | InputFile[],
  given: ReadGraphOptions = {},
): Promise<GraphFile> {
  checkOptions('readGraph', given, READ_GRAPH_OPTIONS);
  const { signal, ...options } = given;
  return loadGraph(ctx, path, requestOf(options), { signal });
}

type ValueOf<Asked> = Asked extends 'text' | { type: 'text' }
  ? string
  : Asked extends 'boolean' | { type: 'boolean' }
    ? boolean | null
    : number;

/** The weight, and a value for each attribute that was asked for. */
export type AttributeRecord<Asked> = { weight: number } & { -readonly [Key in keyof Asked]: ValueOf<Asked[Key]> };

export type AttributedGraphFile<Options extends AttributeOptions> = GraphFile<
  AttributeRecord<Options['vertexAttributes'] & object> &
    (Options['coordinates'] extends true ? { x: number; y: number } : unknown),
  AttributeRecord<Options['edgeAttributes'] & object>
>;

const READ_ATTRIBUTED_GRAPH_OPTIONS = [
  ...([
    'format',
    'partitions',
    'undirected',
    'unit',
    'unitVertices',
    'nonNegative',
    'weightMeans',
    'sourceColumn',
  ] as const),
  ...(['targetColumn', 'weightColumn', 'vertexFile', 'idColumn', 'vertexWeightColumn', 'header', 'delimiter'] as const),
  ...(['decimal', 'encoding', 'signal', 'vertexAttributes', 'edgeAttributes', 'coordinates'] as const),
];

/**
 * Like `readGraph`, with named attributes beside the weights. Records of numbers stay in typed columns, while a text
 * attribute costs an object a row. `columns` of the result has `vertex.KEY` or `edge.KEY` for each that was found.
 * @example await readAttributedGraph(ctx, 'city.osm.pbf', { coordinates: true, edgeAttributes: { name: 'text' } });
 */
export async function readAttributedGraph<const Options extends AttributeOptions & ReadGraphOptions>(
  ctx: Dataflow,
  path: string | InputFile[],
  given: Options,
): Promise<AttributedGraphFile<Options>> {
  checkOptions('readAttributedGraph', given as AttributeOptions & ReadGraphOptions, READ_ATTRIBUTED_GRAPH_OPTIONS);
  const { signal, vertexAttributes, edgeAttributes, coordinates, ...options } = given;
  const place = {
    x: { type: 'number', columns: USUAL_NAMES.x },
    y: { type: 'number', columns: USUAL_NAMES.y },
  } as const;
  const vertexFields = wantedOf(coordinates ? { ...place, ...vertexAttributes } : vertexAttributes);
  const request = { ...requestOf(options), coordinates, vertexFields, edgeFields: wantedOf(edgeAttributes) };
  return loadGraph(ctx, path, request, { signal });
}

/** Only plain values, since the request travels to the executors. */
function requestOf(options: ReadGraphOptions): Request {
  if (options.partitions !== undefined) requireInteger('readGraph(): partitions', options.partitions, 1);
  const isPlain = ([, value]: [string, unknown]): boolean => ['string', 'number', 'boolean'].includes(typeof value);
  return Object.fromEntries(Object.entries(options).filter(isPlain));
}

function wantedOf(attributes: Record<string, AttributeRequest> = {}): RequestedField[] {
  return Object.entries(attributes).map(([key, asked]) => {
    const { type, columns = [key], required = false } = typeof asked === 'string' ? { type: asked } : asked;
    if (key === 'weight' || key === '__proto__')
      throw new InputError(`readAttributedGraph(): "${key}" is taken; use another key`);
    if (type === 'number' || type === 'text' || type === 'boolean') return { key, type, columns, required };
    throw new InputError(`readAttributedGraph(): the type of "${key}" must be "number", "text" or "boolean"`);
  });
}
