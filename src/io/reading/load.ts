// From a path to a graph: infer the files' schemas, parse them in parallel, check what was found, and assemble.
import { Graph } from '../../graph/graph.js';
import type { Dataflow } from '../../rdd/dataflow.js';
import type { GraphFile } from '../graph-file.js';
import type { InputFile } from '../text/bytes.js';
import { blankAttribute, type SplitSummary } from './collector.js';
import { checkDeclared } from './declared.js';
import { checkColumns, listingOf, mergeMetadata, warnOfIds } from './facts.js';
import { resolveInputs, type FileWithSchema } from './inputs.js';
import { parseFiles, splitBytesFor } from './parse.js';
import type { Request } from './request.js';
import { pickEdges, pickVertices } from './tasks.js';

/** A partition with fewer edges costs more in messages than it saves in time. */
const LEAST_EDGES_PER_PARTITION = 250_000;
const MOST_EDGES_PER_PARTITION = 2 ** 27;

export interface LoadOptions {
  signal?: AbortSignal;
  /** By default it follows from the size of the input. */
  splitBytes?: number;
}

export async function loadGraph<V, E>(
  ctx: Dataflow,
  input: string | InputFile[],
  request: Request,
  { signal, splitBytes }: LoadOptions = {},
): Promise<GraphFile<V, E>> {
  const { sharedFolder } = ctx.planner.fleet;
  const { name, format, edgeFiles, vertexFiles, guesses } = await resolveInputs(input, request, sharedFolder);

  // A vertex keeps the first attribute that it is given, so a bare list of ids must not come before the graph's own.
  const leads = vertexFiles.some(({ schema }) => !schema.rows || Object.keys(schema.columns ?? {}).some(isVertexValue));
  const all = leads ? [...vertexFiles, ...edgeFiles] : [...edgeFiles, ...vertexFiles];
  splitBytes ??= splitBytesFor(all);
  const { pieces, summaries } = await parseFiles(ctx, all, request, { splitBytes, signal });
  const foundIn = (some: FileWithSchema[]): SplitSummary[] => some.flatMap(file => summaries[all.indexOf(file)]);
  const found = summaries.flat();
  all.forEach(({ reader, schema }, index) => reader.conclude?.(schema.plan, summaries[index]));

  const { geographic, ...facts } = mergeMetadata([...all.map(({ schema }) => schema), ...found], guesses);
  const { warnings } = facts;
  checkColumns(name, request, facts);
  const declarations = edgeFiles.flatMap(({ schema }) => schema.declared ?? []);
  const range = checkDeclared(declarations, foundIn(edgeFiles), warnings);
  const { listing, directed } = listingOf(name, edgeFiles[0].schema, found, request, facts);

  const blank = blankAttribute(request.vertexFields);
  const common = { name: 'read', inputs: [pieces] as [typeof pieces], cheap: true, readOnly: true };
  const hasVertices = range.count > 0 || found.some(({ vertices }) => vertices > 0);
  const graph = Graph.fromBatches({
    edges: ctx.derive({ ...common, operation: pickEdges, args: listing }),
    vertices: hasVertices ? ctx.derive({ ...common, operation: pickVertices, args: { ...range, blank } }) : undefined,
    defaultAttr: blank,
    partitions: request.partitions ?? partitionsFor(found, ctx.parallelism),
  }) as Graph<V, E>;
  const size = await graph.size({ signal });
  // The graph holds the edges now. Should a part of it be lost, the file is parsed again.
  pieces.unpersist();

  const [declared] = declarations;
  if (declared?.vertices !== undefined && declared.vertices !== size.vertices && declarations.length === 1) {
    warnings.push(
      `${declared.where}: it declares ${declared.vertices} vertices, but there are ${size.vertices}; all were kept`,
    );
  }
  const listers =
    vertexFiles.length > 0
      ? vertexFiles
      : edgeFiles.filter(file => file.schema.listsVertices && foundIn([file])[0].vertices > 0);
  warnOfIds(name, found, { name: listers[0]?.file.name, found: foundIn(listers), vertices: size.vertices }, warnings);
  const hasCoordinates = request.coordinates && 'vertex.x' in facts.columns && 'vertex.y' in facts.columns;
  const inDegrees = geographic !== false && !found.some(({ beyondDegrees }) => beyondDegrees);
  return {
    graph,
    name,
    format,
    ...size,
    ...facts,
    directed,
    weighted: 'weight' in facts.columns,
    vertexWeighted: 'vertexWeight' in facts.columns,
    coordinates: hasCoordinates ? { geographic: inDegrees, stated: geographic !== undefined } : undefined,
  };
}

function isVertexValue(purpose: string): boolean {
  return purpose.startsWith('vertex');
}

function partitionsFor(found: SplitSummary[], threads: number): number {
  const edges = found.reduce((sum, summary) => sum + summary.edges, 0);
  const useful = Math.min(threads, Math.floor(edges / LEAST_EDGES_PER_PARTITION));
  return Math.max(1, useful, Math.ceil(edges / MOST_EDGES_PER_PARTITION));
}
