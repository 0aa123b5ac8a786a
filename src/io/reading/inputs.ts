// Finds the files of a graph, and has the reader of their format infer the schema of each.
import { existsSync } from 'node:fs';
import { relative } from 'node:path';
import { InputError } from '../../errors.js';
import { resolveLocation } from '../../storage/location.js';
import type { GraphFormat } from '../graph-file.js';
import { readBytes, type InputFile } from '../text/bytes.js';
import { openFiles } from '../text/files.js';
import { detectFormat, formatNamed, readerOf, vertexReaderOf } from './detect.js';
import type { Reader, Schema } from './reader.js';
import type { Request } from './request.js';

export interface FileWithSchema {
  file: InputFile;
  reader: Reader<unknown>;
  schema: Schema<unknown>;
}

export interface Inputs {
  name: string;
  format: GraphFormat;
  edgeFiles: FileWithSchema[];
  vertexFiles: FileWithSchema[];
  /** Warnings about the choice of files and of their format. */
  guesses: string[];
}

/** The table of vertices in a folder or an archive, as Gephi, TNTP, DIMACS and Graphalytics name it. */
const VERTEX_FILE = /(^|[^a-z])(nodes?|vertices|vertex)([^a-z]|$)|\.(v|co)(\.gz)?$/i;

/** Formats that are known by their header alone, so that a later part of one looks like a bare table. */
const HEADED: GraphFormat[] = ['matrix-market', 'dimacs', 'tntp'];
const TABLES: GraphFormat[] = ['edge-list', 'csv', 'adjacency-list', 'adjacency-matrix'];

export async function resolveInputs(
  input: string | InputFile[],
  request: Request,
  spoolFolder?: string,
): Promise<Inputs> {
  if (typeof input === 'string') input = resolveLocation(input);
  const guesses: string[] = [];
  const options = { encoding: request.encoding, spoolFolder, onWarning: (text: string) => guesses.push(text) };
  const open = async (path: string | InputFile[]): Promise<InputFile[]> =>
    withoutEmpty(typeof path === 'string' ? await openFiles(path, options) : path);
  const stated = request.format === undefined ? undefined : formatNamed(request.format);
  const files = await open(input);
  const name = typeof input === 'string' && input !== '-' ? input : files[0].name;

  const isVertexFile = (file: InputFile): boolean =>
    VERTEX_FILE.test(typeof input === 'string' ? relative(input, file.name) : file.name);
  const parts = files.every(isVertexFile) ? files : files.filter(file => !isVertexFile(file));
  const format = stated ?? detectFormat(parts[0], request, guesses);
  if (!stated) for (const part of parts.slice(1)) requireSameFormat(part, format, request);

  const vertexPath = request.vertexFile ?? (request.coordinates ? coordinatesBeside(name) : undefined);
  const vertexParts =
    vertexPath === undefined ? (parts === files ? [] : files.filter(isVertexFile)) : await open(vertexPath);
  return {
    name,
    format,
    edgeFiles: withSchemas(parts, await readerOf(format), request),
    vertexFiles: vertexParts.length > 0 ? withSchemas(vertexParts, await vertexReaderOf(vertexParts[0]), request) : [],
    guesses,
  };
}

function withoutEmpty(files: InputFile[]): InputFile[] {
  const filled = files.filter(file => !/^\s{0,255}$/.test(readBytes(file, 256).toString('latin1')));
  if (filled.length > 0) return filled;
  throw new InputError(`${files[0]?.name ?? 'readGraph()'}: the file is empty`);
}

function requireSameFormat(part: InputFile, format: GraphFormat, request: Request): void {
  const own = detectFormat(part, request, []);
  if (own === format || (TABLES.includes(own) && [...TABLES, ...HEADED].includes(format))) return;
  throw new InputError(
    `${part.name}: this is ${own}, and the first part is ${format}; name one file, or move this one away`,
  );
}

function withSchemas(files: InputFile[], reader: Reader<unknown>, request: Request): FileWithSchema[] {
  const first = reader.inferSchema(files[0], request);
  return files.map((file, index) => ({
    file,
    reader,
    schema: index ? reader.inferSchema(file, request, first) : first,
  }));
}

/** `X_node.tntp` or `x_nodes.geojson` for `X_net.tntp`, and `X.co` for `X.gr`. */
export function coordinatesBeside(path: string): string | undefined {
  const [, folder, stem, kind] = /^(.*[\\/]|)([^\\/]*)(_net\.tntp|\.gr)(\.gz)?$/i.exec(path) ?? [];
  if (!kind) return undefined;
  const endings = kind.toLowerCase() === '.gr' ? ['.co'] : ['_node.tntp', '_nodes.tntp', '_nodes.geojson'];
  return [stem, stem.toLowerCase()]
    .flatMap(name => endings.flatMap(ending => [folder + name + ending, `${folder}${name}${ending}.gz`]))
    .find(candidate => existsSync(candidate));
}
