// Refuses, before a job starts, an output that cannot be written or that would replace an input or another output.
import { accessSync, constants, fstatSync } from 'node:fs';
import { basename, dirname, sep } from 'node:path';
import type { Command, Option } from 'commander';
import { InputError } from '../errors.js';
import { requireFileName, STANDARD_OUTPUT } from '../io/atomic-file.js';
import { isObjectPath } from '../storage/disk.js';
import { resolveLocation } from '../storage/location.js';
import { isSameFile, isSameInode, physicalPath, statsOf } from '../storage/same-file.js';

interface NamedPath {
  /** As the command line has it, such as `--out ranks.csv`. */
  label: string;
  path: string;
}

/** The flags that name a file to write. Every other flag whose value is a FILE, PATH or IDS names one to read. */
const OUTPUT_FLAG = /^--(out(-.+)?|report|geojson|event-log)$/;

/** Gives the warnings about outputs that are merely suspect. */
export async function checkOutputPaths(command: Command): Promise<string[]> {
  const outputs = pathsOf(command, ({ long }, value) => (OUTPUT_FLAG.test(long ?? '') ? value : undefined));
  if (outputs.length === 0) return [];
  const checkpoints = pathsOf(command, ({ long }, value) => (long === '--checkpoint-dir' ? value : undefined));
  const inputs = [
    ...command.args.map(path => ({ label: path, path: resolveLocation(path) })),
    ...pathsOf(command, inputPathOf),
  ];

  for (const [index, output] of outputs.entries()) {
    const twin = [...outputs.slice(0, index), ...checkpoints].find(other => isSameFile(other.path, output.path));
    if (twin) throw new InputError(`${twin.label} and ${output.label} name the same file; give each its own`);
    if (output.path === STANDARD_OUTPUT) {
      if (command.getOptionValue('json')) {
        throw new InputError(`${output.label} and --json would both write to standard output; name a file`);
      }
      continue;
    }
    for (const input of inputs) {
      if (await wouldReplace(output.path, input.path)) {
        throw new InputError(`${output.label} would overwrite a file that is read for ${input.label}; name another`);
      }
    }
    requireWritable(output.path);
  }
  return outputs.flatMap(output => inputs.flatMap(input => warningOfFolder(output, input) ?? []));
}

/** Fails at once if a local file could not be written, and not after a long job. */
function requireWritable(path: string): void {
  if (isObjectPath(path)) return;
  requireFileName(path);
  if (!statsOf(dirname(path))?.isDirectory()) {
    throw new InputError(`${path}: cannot write it, because the folder ${dirname(path)} does not exist`);
  }
  try {
    accessSync(statsOf(path) ? path : dirname(path), constants.W_OK);
  } catch {
    throw new InputError(`${path}: there is no permission to write it`);
  }
}

function warningOfFolder(output: NamedPath, input: NamedPath): string | undefined {
  const isPassedOver = /^[._]|\.html?$/i.test(basename(output.path));
  if (isPassedOver || output.path === STANDARD_OUTPUT || !isWithin(output.path, input.path)) return undefined;
  return `${output.label} is in the input folder ${input.label}, where the next run would take it for input`;
}

function pathsOf(command: Command, pathIn: (option: Option, value: string) => string | undefined): NamedPath[] {
  return command.options.flatMap(option =>
    [command.getOptionValue(option.attributeName()) as unknown].flat().flatMap(value => {
      const path = typeof value === 'string' ? pathIn(option, value) : undefined;
      return path ? [{ label: `${option.long} ${String(value)}`, path: resolveLocation(path) }] : [];
    }),
  );
}

/** Goes by the flag's placeholder, such as `<IDS>` or `<unit|PATH>`, so that a new flag is covered as it is declared. */
function inputPathOf({ long, flags }: Option, value: string): string | undefined {
  if (OUTPUT_FLAG.test(long ?? '')) return undefined;
  const choices = /<(.*)>/.exec(flags)?.[1].split('|') ?? [];
  if (choices.includes('IDS')) return value.startsWith('@') ? value.slice(1) : undefined;
  const isKeyword = choices.includes(value) && value === value.toLowerCase();
  return !isKeyword && choices.some(choice => /^(FILE|PATH|CASE)\b/.test(choice)) ? value : undefined;
}

async function wouldReplace(output: string, input: string): Promise<boolean> {
  const inS3 = isObjectPath(output);
  if (inS3 !== isObjectPath(input)) return false;
  if (inS3 && output === input) return true;
  if (inS3 && output.split('/')[2] !== input.split('/')[2]) return false;
  if (!inS3) {
    const existing = statsOf(output);
    if (!existing?.isFile()) return false;
    if (input === '-') return isSameInode(existing, fstatSync(0, { bigint: true }));
    if (isSameFile(output, input)) return true;
  }
  const files = (await import('./input-files.js')).filesReadFor(input);
  return files.some(file => isSameFile(output, file) || isWithin(output, file));
}

function isWithin(path: string, folder: string): boolean {
  if (isObjectPath(path) || !statsOf(folder)?.isDirectory()) return false;
  return physicalPath(path).startsWith(physicalPath(folder) + sep);
}
