// A case as three delimited files: buses, branches and generators.
import { readdirSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { InputError } from '../../errors.js';
import type { InputFile } from '../text/bytes.js';
import { isNumeric, sampleTable, type DialectOptions } from '../text/dialect.js';
import { listFiles, readText, type FileOptions } from '../text/files.js';
import { RowReader } from '../text/rows.js';
import { wholeFile } from '../text/splits.js';
import { assembleCase, type CaseTable, type GridCase, type TableName } from './grid-case.js';

export interface CaseTableOptions extends FileOptions, Pick<DialectOptions, 'delimiter' | 'decimal'> {
  /** The base of the per-unit values in CSV tables, which may not state it. */
  baseMva?: number;
}

/** The names of a column, and its value where it is absent or blank. Without that value it is required. */
type Column = [names: string, fallback?: number];

/** In MATPOWER's order, which a table without a header must have. */
const COLUMNS: Record<TableName, Column[]> = {
  bus: [
    ['bus_i bus_id bus_number number id bus'],
    ['type bus_type'],
    ['pd pd_mw p_mw mw_load load_mw', 0],
    ['qd qd_mvar q_mvar mvar_load load_mvar', 0],
    ['gs mw_shunt_g', 0],
    ['bs mvar_shunt_b', 0],
    ['area bus_area', 1],
    ['vm vm_pu v_mag', 1],
    ['va va_deg va_degree v_angle', 0],
    ['base_kv kv vn_kv', 0],
    ['zone', 1],
    ['vmax max_vm_pu', 1.1],
    ['vmin min_vm_pu', 0.9],
  ],
  gen: [
    ['gen_bus bus_id bus_i bus'],
    ['pg pg_mw p_mw mw_inj'],
    ['qg qg_mvar q_mvar mvar_inj', 0],
    ['qmax qmax_mvar max_q_mvar', Infinity],
    ['qmin qmin_mvar min_q_mvar', -Infinity],
    ['vg vm_pu v_setpoint v_setpoint_pu', 1],
    ['mbase', 0],
    ['status gen_status in_service', 1],
    ['pmax pmax_mw max_p_mw', Infinity],
  ],
  branch: [
    ['fbus from_bus from'],
    ['tbus to_bus to'],
    ['r br_r r_pu', 0],
    ['x br_x x_pu'],
    ['b br_b b_pu', 0],
    ['rate_a rating rating_mva cont_rating', 0],
    ['rate_b', 0],
    ['rate_c', 0],
    ['ratio tap tr_ratio', 0],
    ['angle shift shift_deg shift_degree', 0],
    ['status br_status in_service', 1],
  ],
};

/** Columns that are known to mean nothing to a power flow: labels, results and data for optimisation. */
const UNUSED = /^(|index|u?id|.*name|bus|gen|branch|basemva|pmin.*|[pq]c[12].*|ramp.*|apf|angm..|mu.*|lam.|[pq][ft])$/;
/** Columns in which a blank plainly means that there is none. */
const OFTEN_BLANK = /^(rate_.|ratio|angle|area|zone|base_kv|mbase)$/;
const WORDS = new Map(Object.entries({ pq: 1, pv: 2, ref: 3, slack: 3, isolated: 4, none: 4 }));
const TRUTHS = new Map(Object.entries({ true: 1, false: 0, yes: 1, no: 0 }));
const FILE_WORDS: Record<TableName | 'base', RegExp> = {
  bus: /(?<![a-z])bus(es)?(?=([_-]?data)?\.(csv|tsv|txt)(\.gz)?$)/i,
  gen: /(?<![a-z])gen(s|erators?)?(?=([_-]?data)?\.(csv|tsv|txt)(\.gz)?$)/i,
  branch: /(?<![a-z])(branch(es)?|lines?)(?=([_-]?data)?\.(csv|tsv|txt)(\.gz)?$)/i,
  base: /(?<![a-z])base_?mva(?=\.(csv|tsv|txt)(\.gz)?$)/i,
};
const TABLES = ['bus', 'gen', 'branch'] as const;
const DEFAULT_BASE_MVA = 100;

const plain = (name: string): string => name.toLowerCase().replace(/[([].*|[^a-z\d]/g, '');
const isDcTable = ({ name }: InputFile): boolean => /dc.?(branch|line)/i.test(basename(name));

/** The files of a case among those given. One table alone brings along those beside it that are named alike. */
export function findCaseTables(files: InputFile[], options: FileOptions): Record<keyof typeof FILE_WORDS, InputFile[]> {
  const stem = (name: string): string =>
    Object.values(FILE_WORDS).reduce((rest, word) => rest.replace(word, '*'), name);
  const [{ name, store }] = files;
  const isPlainFile = typeof store === 'string' && isAbsolute(store) && basename(store) === basename(name);
  if (files.length === 1 && isPlainFile && stem(name) !== name) {
    const beside = readdirSync(dirname(store)).filter(other => stem(other) === stem(basename(name)));
    files = beside.flatMap(other => listFiles(join(dirname(name), other), options));
  }
  const named = (table: keyof typeof FILE_WORDS): InputFile[] =>
    files.filter(file => FILE_WORDS[table].test(file.name) && !isDcTable(file));
  return { bus: named('bus'), gen: named('gen'), branch: named('branch'), base: named('base') };
}

export function readCaseTables(name: string, files: InputFile[], options: CaseTableOptions): GridCase {
  const found = findCaseTables(files, options);
  for (const table of TABLES) {
    if (found[table].length === 1) continue;
    const cause = found[table].length === 0 ? `there is no ${table} table` : `there are several ${table} tables`;
    throw new InputError(`${name}: ${cause}; a case in CSV is one folder with bus.csv, branch.csv and gen.csv`);
  }
  const warnings = files
    .filter(isDcTable)
    .map(file => `${file.name}: DC lines are not modelled, so the table is ignored`);
  const [bus, gen, branch] = TABLES.map(table => readTable(table, found[table][0], options, warnings));
  const baseMva = options.baseMva ?? bus.baseMva ?? (found.base[0] && lastNumberIn(found.base[0]));
  if (baseMva === undefined)
    warnings.push(`${name}: no base is stated, so it is ${DEFAULT_BASE_MVA} MVA; pass --base-mva if not`);
  return assembleCase(name, baseMva ?? DEFAULT_BASE_MVA, { bus, gen, branch }, warnings);
}

function lastNumberIn(file: InputFile): number {
  const [, number] = /(?:^|[\s,;"])(\d+(?:\.\d+)?)[\s"]*$/.exec(readText(file).slice(-1000)) ?? [];
  if (number === undefined) throw new InputError(`${file.name}: it must end with the base in MVA, such as 100`);
  return Number(number);
}

function readTable(
  table: TableName,
  file: InputFile,
  options: CaseTableOptions,
  warnings: string[],
): CaseTable & { baseMva?: number } {
  const columns = COLUMNS[table];
  const { dialect, rows: sample } = sampleTable(file, { delimiter: options.delimiter, decimal: options.decimal });
  if (sample.length === 0)
    throw new InputError(`${file.name}: the file is empty; a table without rows needs its header`);
  const fieldsIn = (header: string[]): number[] =>
    columns.map(
      ([names]) =>
        names
          .split(' ')
          .map(name => header.map(plain).indexOf(plain(name)))
          .find(field => field >= 0) ?? -1,
    );
  // A title may stand above the header.
  const header = sample.find(({ fields }) => fieldsIn(fields).filter(field => field >= 0).length > 1);
  const fields = header ? fieldsIn(header.fields) : columns.map((_, field) => field);
  if (header) checkHeader(`${file.name}:${header.line}`, columns, header.fields, fields, warnings);
  else if (!isNumeric(sample[0].fields[0])) {
    checkHeader(`${file.name}:${sample[0].line}`, columns, sample[0].fields, fieldsIn(sample[0].fields), warnings);
  }

  const baseField = header?.fields.map(plain).indexOf('basemva') ?? -1;
  const rows: number[][] = [];
  const lines: number[] = [];
  let baseMva: number | undefined;
  const blankLines = new Map<Column, number>();
  using reader = new RowReader(wholeFile(file), dialect);
  while (reader.next()) {
    if (reader.line < (header ? header.line + 1 : sample[0].line) || reader.texts().join() === header?.fields.join())
      continue;
    if (header && reader.count > header.fields.length) {
      throw reader.error(`the row has ${reader.count} fields, and the header has ${header.fields.length}`);
    }
    if (baseField >= 0) baseMva ??= reader.requireNumber(baseField, 'baseMVA');
    rows.push(columns.map((column, index) => cellOf(reader, fields[index], column)));
    lines.push(reader.line);
    columns.forEach((column, index) => {
      if (fields[index] >= 0 && reader.isEmpty(fields[index]) && !blankLines.has(column))
        blankLines.set(column, reader.line);
    });
  }
  for (const [[names, fallback], line] of blankLines) {
    const [name] = names.split(' ');
    if (!OFTEN_BLANK.test(name))
      warnings.push(`${file.name}:${line}: ${name} is blank, and every blank ${name} is read as ${fallback}`);
  }
  return { file: file.name, rows, lines, baseMva };
}

function checkHeader(where: string, columns: Column[], header: string[], fields: number[], warnings: string[]): void {
  const missing = columns.find(([, fallback], index) => fallback === undefined && fields[index] < 0);
  if (missing)
    throw new InputError(`${where}: a column is missing; name it one of ${missing[0].replaceAll(' ', ', ')}`);
  const repeated = header.find(
    (name, field) => !fields.includes(field) && fields.includes(header.map(plain).indexOf(plain(name))),
  );
  if (repeated !== undefined) throw new InputError(`${where}: there are two columns "${repeated}"; remove one`);
  const ignored = header.filter((name, field) => !fields.includes(field) && !UNUSED.test(plain(name)));
  if (ignored.length > 0)
    warnings.push(`${where}: these columns are not known, and are ignored: ${ignored.join(', ')}`);
}

function cellOf(reader: RowReader, field: number, [names, fallback]: Column): number {
  const [name] = names.split(' ');
  const text = field < 0 ? '' : reader.text(field).trim().toLowerCase();
  if (text === '' && fallback !== undefined) return fallback;
  const words = name === 'type' ? WORDS : name === 'status' ? TRUTHS : undefined;
  return words?.get(text) ?? reader.requireNumber(field, name);
}
