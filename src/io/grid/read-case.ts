import { basename } from 'node:path';
import { InputError } from '../../errors.js';
import { checkOptions } from '../../rdd/planning/unknown-options.js';
import { readBytes, type InputFile } from '../text/bytes.js';
import { openFiles } from '../text/files.js';
import type { GridCase } from './grid-case.js';
import { readMatpowerBinary, readMatpowerScript } from './matpower.js';
import { readRaw } from './psse/raw.js';
import { findCaseTables, readCaseTables, type CaseTableOptions } from './tables.js';

/** The formats, each with its other names. */
const FORMAT_NAMES = {
  matpower: ['m'],
  mat: [],
  psse: ['raw', 'pss/e'],
  'grid-csv': [],
} satisfies Record<string, string[]>;

export type CaseFormat = keyof typeof FORMAT_NAMES;

export interface ReadCaseOptions extends CaseTableOptions {
  /** `matpower`, `mat`, `psse` or `grid-csv`. By default it is detected from the content and the name. */
  format?: string;
}

const HEAD_BYTES = 1 << 16;

/**
 * Reads a grid from a MATPOWER `.m` or `.mat` file, a PSS/E RAW file of version 33, or a folder or zip file of CSV
 * tables. It may be gzipped, and `-` is standard input. No code in the file is ever run. Linear time, on the driver.
 * @example const grid = await readCase('case9241pegase.m'); grid.warnings.forEach(console.warn);
 */
export async function readCase(source: string | InputFile[], options: ReadCaseOptions = {}): Promise<GridCase> {
  checkOptions('readCase', options, ['format', 'baseMva', 'encoding', 'delimiter', 'decimal']);
  const warnings: string[] = [];
  const onWarning = (text: string): void => void warnings.push(text);
  const files = typeof source === 'string' ? await openFiles(source, { ...options, onWarning }) : source;
  const grid = caseIn(typeof source === 'string' && files.length > 1 ? source : files[0].name, files, options);
  grid.warnings.push(...warnings);
  return grid;
}

function caseIn(name: string, files: InputFile[], options: ReadCaseOptions): GridCase {
  const format = /^[ct]sv$/i.test(options.format ?? '') ? 'grid-csv' : caseFormatOf(files, options);
  if (
    format === 'grid-csv' ||
    (!format && !options.format && files.every(file => /\.[ct]sv(\.gz)?$/i.test(file.name)))
  ) {
    return readCaseTables(name, files, options);
  }
  if (!format) {
    const cause = options.format
      ? `there is no case format "${options.format}"`
      : 'this is not a grid case of a known format';
    throw new InputError(`${name}: ${cause}; --format takes ${Object.keys(FORMAT_NAMES).join(', ')}`);
  }
  if (files.length > 1) throw new InputError(`${name}: it holds ${files.length} files; name the one with the case`);
  return { matpower: readMatpowerScript, mat: readMatpowerBinary, psse: readRaw }[format](files[0]);
}

/**
 * The case format that `options` names or that the files have, or undefined if they are something else.
 * @example if (caseFormatOf(files)) grid = await readCase(files);
 */
export function caseFormatOf(files: InputFile[], options: ReadCaseOptions = {}): CaseFormat | undefined {
  checkOptions('caseFormatOf', options, ['format', 'baseMva', 'encoding', 'delimiter', 'decimal']);
  if (options.format !== undefined || files.length === 0) return formatNamed(options.format ?? '');
  const tables = findCaseTables(files, options);
  if (tables.bus.length > 0 && tables.branch.length > 0 && tables.gen.length > 0) return 'grid-csv';

  const head = readBytes(files[0], HEAD_BYTES).toString('latin1');
  if (/^MATLAB \d\.\d MAT-file/.test(head)) return 'mat';
  if (/^\s*(function\b[^\n\r]*=|\w+\.(baseMVA|bus|version)\s*=)/m.test(head)) return 'matpower';
  if (
    /^(\s*@!.*)*\s*[01] *,\s*[\d.]+ *,\s*[23]\d *,[^/\r\n]*\//.test(head) ||
    /^\s*0\s*\/\s*end of bus data/im.test(head)
  )
    return 'psse';
  return formatNamed(/\.(m|mat|raw)(\.gz)?$/i.exec(basename(files[0].name))?.[1] ?? '');
}

function formatNamed(name: string): CaseFormat | undefined {
  const wanted = name.toLowerCase().replace(/^\./, '');
  const formats = Object.entries<string[]>(FORMAT_NAMES);
  return formats.find(([format, others]) => format === wanted || others.includes(wanted))?.[0] as
    CaseFormat | undefined;
}
