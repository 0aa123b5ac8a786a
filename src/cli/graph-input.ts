// What all graph commands share: the flags that say how to read the file, the reading, and lists of ids.
import { statSync } from 'node:fs';
import { InvalidArgumentError, type Command } from 'commander';
import { InputError } from '../errors.js';
import type { VertexId } from '../graph/storage/ids.js';
import type { GraphFile, ReadGraphOptions } from '../io/graph-file.js';
import { readGraph } from '../io/read-graph.js';
import { listFiles } from '../io/text/files.js';
import { readLines } from '../io/text/lines.js';
import { idFromText } from '../io/text/numbers.js';
import { unguardText } from '../io/text/spreadsheet.js';
import { resolveLocation } from '../storage/location.js';
import { decimalMark } from './flags.js';
import { readInput, type Job, type JobFlags } from './job.js';

type ColumnOption = `${'source' | 'target' | 'weight' | 'id' | 'vertexWeight'}Column`;
type DialectOption = 'header' | 'delimiter' | 'decimal' | 'encoding';

export interface GraphFlags extends JobFlags, Pick<ReadGraphOptions, 'undirected' | ColumnOption | DialectOption> {
  vertices?: string;
}

/** Adds the flags of every command that reads a graph. */
export function withGraphFlags(command: Command): Command {
  return command
    .optionsGroup('Reading the graph:')
    .option('--undirected', 'read every edge as undirected')
    .option('--source-column <NAME>', 'the column of the sources, by name or by position from 1')
    .option('--target-column <NAME>', 'the column of the targets')
    .option('--weight-column <NAME>', 'the column or attribute of the weights or capacities')
    .option('--vertices <FILE>', 'a table of vertices, with their weights or coordinates')
    .option('--id-column <NAME>', "the column of that table's ids")
    .option('--vertex-weight-column <NAME>', 'the column or attribute of the vertex weights')
    .option('--header', 'the first row names the columns (default: detected)')
    .option('--no-header', 'the first row is an edge')
    .option('--delimiter <CHARACTER>', 'what separates fields: a character, tab or space', delimiterNamed)
    .option('--decimal <MARK>', 'the decimal mark: point or comma', decimalMark)
    .option('--encoding <NAME>', 'a legacy encoding, such as windows-1250')
    .optionsGroup('Options:');
}

/**
 * Reads a command's graph as its flags say, and prints the warnings. `options` are the command's own, such as
 * `{ unit, nonNegative: true, weightMeans: 'capacity', partitions: 1 }`. A flag that was given overrides them.
 */
export function readJobGraph(
  job: Job,
  path: string,
  flags: GraphFlags,
  options: ReadGraphOptions = {},
): Promise<GraphFile> {
  return readInput(job, () => readGraph(job.ctx, path, { ...options, ...readOptionsOf(flags) }));
}

/**
 * The ids of an `IDS` argument, as the readers make them: a list with commas, or `@FILE` with commas or white space.
 * An id that holds a separator goes in double quotes. `flag` is for messages.
 */
export function parseIds(text: string, flag: string): VertexId[] {
  const ids: VertexId[] = [];
  const add = (line: string, pattern: RegExp): void => {
    for (const [, inQuotes, bare] of line.matchAll(pattern)) {
      ids.push(idFromText(unguardText(inQuotes?.replaceAll('""', '"') ?? bare.trim())));
    }
  };
  if (!text.startsWith('@')) add(text, /"((?:[^"]|"")*)"|([^,\s][^,]*)/g);
  for (const file of text.startsWith('@') ? listFiles(text.slice(1)) : []) {
    for (const line of readLines(file)) if (!/^\s*#/.test(line)) add(line, /"((?:[^"]|"")*)"|([^,\s]+)/g);
  }
  if (ids.length === 0) throw new InputError(`${flag} ${text}: there are no ids in it`);
  return ids;
}

/** Whether a path is standard input, a pipe or the like, which can be read only once. */
export function isPipe(path: string): boolean {
  const stats = statSync(resolveLocation(path), { throwIfNoEntry: false });
  return path === '-' || (stats !== undefined && !stats.isFile() && !stats.isDirectory());
}

/** The flags that were given, as a reader's options. */
export function readOptionsOf(flags: GraphFlags): ReadGraphOptions {
  const { format, partitions, undirected, sourceColumn, targetColumn, weightColumn, vertices: vertexFile } = flags;
  const { idColumn, vertexWeightColumn, header, delimiter, decimal, encoding } = flags;
  const options = {
    ...{ format, partitions, undirected, sourceColumn, targetColumn, weightColumn, vertexFile },
    ...{ idColumn, vertexWeightColumn, header, delimiter, decimal, encoding },
  };
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

function delimiterNamed(text: string): string {
  const names = new Map(Object.entries({ tab: '\t', '\\t': '\t', space: ' ', comma: ',', semicolon: ';' }));
  const delimiter = names.get(text.toLowerCase()) ?? text;
  if (delimiter.length === 1) return delimiter;
  throw new InvalidArgumentError('It must be one character, or tab or space.');
}
