// Which format a file has, and the reader for it. A reader is loaded when it is needed, so a small job starts fast.
import { InputError } from '../../errors.js';
import { shapeOfTable } from '../formats/table-shape.js';
import { GRAPH_FORMATS, type GraphFormat } from '../graph-file.js';
import { readBytes, type InputFile } from '../text/bytes.js';
import { headLines } from '../text/lines.js';
import type { Reader } from './reader.js';
import type { Request } from './request.js';

const READERS: Record<GraphFormat, () => Promise<Reader<unknown>>> = {
  'edge-list': async () => (await import('../formats/edge-table.js')).edgeTable,
  csv: async () => (await import('../formats/edge-table.js')).edgeTable,
  'adjacency-list': async () => (await import('../formats/adjacency-list.js')).adjacencyList,
  'adjacency-matrix': async () => (await import('../formats/adjacency-matrix.js')).adjacencyMatrix,
  'matrix-market': async () => (await import('../formats/matrix-market.js')).matrixMarket,
  dimacs: async () => (await import('../formats/dimacs.js')).dimacs,
  'dimacs-binary': async () => (await import('../formats/dimacs-binary.js')).dimacsBinary,
  tntp: async () => (await import('../formats/tntp.js')).tntp,
  graphml: async () => (await import('../formats/graphml.js')).graphml,
  gexf: async () => (await import('../formats/gexf.js')).gexf,
  json: async () => (await import('../formats/json-graph.js')).jsonGraph,
  parquet: async () => (await import('../formats/parquet.js')).parquetEdges,
  osm: async () => (await import('../formats/osm-xml.js')).osmXml,
  'osm-pbf': async () => (await import('../formats/osm-pbf.js')).osmPbf,
};

const JSON_START = /^\s*(\{\s*["}]|\[\s*[[{\]])/;

const ALIASES: Partial<Record<GraphFormat, string[]>> = {
  'edge-list': ['edgelist', 'edges', 'snap', 'konect', 'txt', 'el'],
  csv: ['tsv', 'gephi'],
  'adjacency-list': ['adjacency', 'adjlist', 'adj'],
  'adjacency-matrix': ['matrix'],
  'matrix-market': ['matrixmarket', 'mtx', 'mm'],
  dimacs: ['max', 'gr', 'clq', 'wclq', 'col'],
  'dimacs-binary': ['clq.b', 'b'],
  json: ['graphology', 'node-link', 'jsonl'],
  osm: ['osm-xml'],
  'osm-pbf': ['pbf', 'osm.pbf'],
};

export function formatNamed(name: string): GraphFormat {
  const lower = name.toLowerCase().replace(/^\./, '');
  const format = GRAPH_FORMATS.find(format => format === lower || ALIASES[format]?.includes(lower));
  if (format) return format;
  throw new InputError(`there is no graph format "${name}"; the formats are ${GRAPH_FORMATS.join(', ')}`);
}

export function readerOf(format: GraphFormat): Promise<Reader<unknown>> {
  return READERS[format]();
}

export async function vertexReaderOf(file: InputFile): Promise<Reader<unknown>> {
  const head = readBytes(file, 256).toString('latin1');
  if (head.startsWith('PAR1')) return (await import('../formats/parquet.js')).parquetVertices;
  if (JSON_START.test(head)) return (await import('../formats/json-graph.js')).jsonVertices;
  return (await import('../formats/vertex-table.js')).vertexTable;
}

export function detectFormat(file: InputFile, request: Request, warnings: string[]): GraphFormat {
  const head = readBytes(file, 1 << 14).toString('latin1');
  if (head.startsWith('PAR1')) return 'parquet';
  if (head.startsWith('OSMHeader', 6)) return 'osm-pbf';
  if (/^\d+\r?\n(c.*\r?\n|\r?\n)*(p\s|c.*$)/.test(head) && /^\d+\r?\n(c\s|p\s)/.test(head)) return 'dimacs-binary';
  if (head.includes('\0'))
    throw new InputError(
      `${file.name}: it holds NUL bytes, so it is not text, and it is no binary format that can be read`,
    );
  if (JSON_START.test(head)) return 'json';
  if (/^\s*<(NUMBER OF|FIRST THRU|END OF METADATA)/im.test(head)) return 'tntp';
  if (/^\s*<([?!]|(\w+:)?(graphml|gexf|osm|html)[\s>])/i.test(head)) return xmlFormat(file, head);
  if (/^\s*%+\s*MatrixMarket/i.test(head)) return 'matrix-market';
  if (hasProblemLine(file)) return 'dimacs';
  const foreign = /^\s*(?:(\*vertices\s)|((?:creator .*\s+)?graph\s*\[)|(?:strict )?(?:di)?graph\b.*\{)/i.exec(head);
  if (foreign) {
    const name = foreign[1] ? 'Pajek' : foreign[2] ? 'GML' : 'DOT';
    throw new InputError(`${file.name}: this is ${name}, which cannot be read; export the graph as GraphML or CSV`);
  }
  return shapeOfTable(file, request, warnings);
}

function xmlFormat(file: InputFile, head: string): GraphFormat {
  const root = /<(?:\w+:)?(graphml|gexf|osm)[\s>/]/.exec(head.replace(/<!--[^]*?(-->|$)/g, ''))?.[1];
  if (root) return root as GraphFormat;
  const what = /<(!doctype )?html/i.test(head) ? 'a web page; fetch the raw file' : 'XML, but not GraphML, GEXF or OSM';
  throw new InputError(`${file.name}: this is ${what}`);
}

/** Whether the first line that is no comment is DIMACS's `p`. An edge list may have vertices called c and p. */
function hasProblemLine(file: InputFile): boolean {
  for (const { text } of headLines(file)) {
    if (!/^\s*([c#%]|$)/i.test(text))
      return /^\s*p\s+((max|min|sp|edges?|col|clq|aux)\b\s+\S|\w+\s+\d+\s+\d)/i.test(text);
    if (/^\s*c\S*[,;\t]\S/i.test(text) && !/^\s*c\s/i.test(text)) return false;
  }
  return false;
}
