import { InputError } from '../errors.js';
import type { Graph } from '../graph/graph.js';
import type { VertexId } from '../graph/storage/ids.js';
import { checkOptions } from '../rdd/planning/unknown-options.js';
import { resolveLocation } from '../storage/location.js';
import { isSameFile } from '../storage/same-file.js';
import { writeTogether, type FileContent } from './atomic-file.js';
import { formatNamed } from './reading/detect.js';
import { csvField } from './text/spreadsheet.js';
import { TABLE_FORMATS, tableContent, tableKindOf } from './write-table.js';
import { GRAPH_REMEDY, misleadingName, TABLE_REMEDY, type WrittenFormat } from './writing/extensions.js';
import { GraphRows } from './writing/graph-rows.js';
import { graphmlText } from './writing/graphml-text.js';
import { dimacsText, matrixMarketText, Numbering } from './writing/numbered.js';

export interface WriteGraphOptions {
  /** `csv`, `edge-list`, `matrix-market`, `dimacs`, `graphml` or `parquet`. By default the extension says, or it is CSV. */
  format?: string;
  /** By default true. An undirected graph has each of its edges once. */
  directed?: boolean;
  /** The terminals of a DIMACS flow problem. */
  sources?: readonly VertexId[];
  sinks?: readonly VertexId[];
  /** Also write a table of all vertices with their attributes, for which a table of edges has no place. */
  vertexFile?: string;
}

const EXTENSIONS: [RegExp, string][] = [
  [/\.(txt|edges|edgelist|el)$/, 'edge-list'],
  [/\.(mtx|mm)$/, 'matrix-market'],
  [/\.(dimacs|max|dmx|gr|w?clq|col)$/, 'dimacs'],
  [/\.graphml$/, 'graphml'],
  [/\.parquet$/, 'parquet'],
  [/\.gexf$/, 'gexf'],
  [/\.jsonl?$/, 'json'],
  [/\.tntp$/, 'tntp'],
  [/\.(osm|pbf)$/, 'osm'],
];

/**
 * Writes a graph atomically, a slice at a time, compressed if the path ends in `.gz`. An attribute is a weight, or a
 * record whose `weight` is. The warnings say what the format could not hold, such as isolated vertices in a table,
 * and that a name such as `.svg` promises another format than it got.
 * @example await writeGraph(sparse, 'sparse.mtx', { directed: false });
 */
export async function writeGraph<V, E>(
  graph: Graph<V, E>,
  path: string,
  options: WriteGraphOptions = {},
): Promise<{ warnings: string[] }> {
  checkOptions('writeGraph', options, ['format', 'directed', 'sources', 'sinks', 'vertexFile']);
  const { directed = true, vertexFile } = options;
  const plainPath = path.toLowerCase().replace(/\.gz$/, '');
  const format = formatNamed(options.format ?? EXTENSIONS.find(([pattern]) => pattern.test(plainPath))?.[1] ?? 'csv');
  if (vertexFile !== undefined && isSameFile(resolveLocation(path), resolveLocation(vertexFile))) {
    throw new InputError(`${vertexFile}: the edges are written to this file too; give the vertices another`);
  }
  const rows = await GraphRows.of(graph);
  const warnings: string[] = [];
  let lost = format === 'graphml' ? [] : rows.vertexData;
  let content: FileContent;
  let written: WrittenFormat;

  if (format === 'graphml') {
    content = graphmlText(rows, directed);
    written = 'GraphML';
  } else if (format === 'matrix-market' || format === 'dimacs') {
    const numbering = await Numbering.of(rows);
    if (!numbering.keepsIds)
      warnings.push(
        `${path}: the format numbers vertices from 1, so they were renumbered; its comments give their ids`,
      );
    const { sources = [], sinks = [] } = options;
    const isFlow = sources.length + sinks.length > 0 || /\.(max|dmx)$/.test(plainPath);
    const problem = !directed ? 'edge' : isFlow ? 'max' : 'sp';
    if (isFlow && !directed)
      warnings.push(`${path}: a flow problem is directed, so this was written as "p edge", without terminals`);
    if (format === 'dimacs' && problem !== 'max') lost = lost.filter(name => name !== 'weight');
    content =
      format === 'dimacs'
        ? dimacsText(rows, numbering, { problem, sources, sinks })
        : matrixMarketText(rows, numbering, directed);
    written = format === 'dimacs' ? 'DIMACS' : 'Matrix Market';
  } else if (format === 'csv' || format === 'parquet' || format === 'edge-list') {
    const kind = format === 'parquet' ? 'parquet' : plainPath.endsWith('.tsv') ? 'tsv' : 'csv';
    content = format === 'edge-list' ? snapText(rows, directed) : await edgeTable(rows, kind, directed);
    written = format === 'edge-list' ? 'an edge list' : TABLE_FORMATS[kind];
    if (rows.isolatedCount > 0 && vertexFile === undefined) {
      warnings.push(
        `${path}: a table of edges leaves out the ${rows.isolatedCount} isolated vertices; .graphml and .mtx keep them`,
      );
    }
  } else {
    throw new InputError(`${path}: ${format} cannot be written; use .csv, .txt, .mtx, .dimacs, .graphml or .parquet`);
  }

  const files = [{ path, content }];
  const misleading = [misleadingName(path, written, GRAPH_REMEDY)];
  if (vertexFile !== undefined) {
    const names = [...rows.vertexTypes.keys()];
    const kind = tableKindOf(vertexFile);
    files.push({ path: vertexFile, content: await tableContent(kind, ['id', ...names], rows.vertices(names)) });
    misleading.push(misleadingName(vertexFile, TABLE_FORMATS[kind], TABLE_REMEDY));
  } else if (lost.length > 0) {
    warnings.push(
      `${path}: the format has no place for the vertices' ${lost.join(', ')}; .graphml keeps every attribute`,
    );
  }
  await writeTogether(files);
  return { warnings: [...warnings, ...misleading.filter(warning => warning !== undefined)] };
}

function edgeTable(rows: GraphRows, kind: 'csv' | 'tsv' | 'parquet', directed: boolean): Promise<FileContent> {
  const names = ['weight', ...[...rows.edgeTypes.keys()].filter(name => name !== 'weight')];
  const notes = { 'arcflow.graph': JSON.stringify({ version: 1, directed }) };
  return tableContent(kind, ['src', 'dst', ...names], rows.edges(names), notes);
}

/** Tabs and comments, as the SNAP collection has them. */
async function* snapText(rows: GraphRows, directed: boolean): AsyncGenerator<string, void> {
  const names = rows.edgeTypes.has('weight') ? ['weight'] : [];
  yield `# ${directed ? 'Directed' : 'Undirected'} graph\n# Nodes: ${rows.vertexCount} Edges: ${rows.edgeCount}\n`;
  yield `# ${['src', 'dst', ...names].join('\t')}\n`;
  for await (const slice of rows.edges(names)) yield slice.map(row => `${row.map(csvField).join('\t')}\n`).join('');
}
