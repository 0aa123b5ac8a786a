// MATPOWER cases, from the variables that a script leaves or that a MAT-file holds.
import { InputError } from '../../errors.js';
import { readAllBytes, type InputFile } from '../text/bytes.js';
import { readText } from '../text/files.js';
import { assembleCase, type CaseTable, type GridCase } from './grid-case.js';
import { variablesInMatFile } from './matlab/mat-file.js';
import { runScript } from './matlab/script.js';
import { asMatrix, asNumber, Matrix, NotUnderstood, type Struct, type Value } from './matlab/values.js';

/** Fields, of MATPOWER or its extensions, whose equipment would change the flows. */
const NOT_MODELLED = {
  dcline: 'DC lines',
  convdc: 'AC/DC converters',
  storage: 'storage units',
  switch: 'switches',
  bus3p: 'three-phase buses',
};
const DC_LINE_STATUS = 2;

export function readMatpowerScript(file: InputFile): GridCase {
  return located(file, () => {
    const { variables, results } = runScript(readText(file));
    return caseAmong(file.name, variables, results.length === 1 ? results[0] : 'mpc');
  });
}

export function readMatpowerBinary(file: InputFile): GridCase {
  return located(file, () => caseAmong(file.name, variablesInMatFile(readAllBytes(file)), 'mpc'));
}

function located(file: InputFile, read: () => GridCase): GridCase {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof NotUnderstood)) throw error;
    throw new InputError(`${file.name}${error.line ? `:${error.line}` : ''}: ${error.message}`);
  }
}

/** The case is a struct, by preference the one of the given name. In version 1 of the format it is loose variables. */
function caseAmong(file: string, variables: Struct, preferred: string): GridCase {
  const isCase = (value: Value): boolean => value instanceof Map && value.has('bus');
  const fields = variables.get(preferred) ?? [...variables.values()].find(isCase) ?? variables;
  if (fields instanceof NotUnderstood) throw fields;
  if (!(fields instanceof Map)) throw new NotUnderstood(`"${preferred}" is not a struct, so this is no MATPOWER case`);

  const field = (name: string): Value =>
    fields.get(name) ?? new NotUnderstood(`it sets no "${name}"; a MATPOWER case needs baseMVA, bus, gen and branch`);
  const table = (name: string): CaseTable => {
    const matrix = asMatrix(field(name));
    return { file, rows: rowsOf(matrix), lines: matrix.lines };
  };
  const baseMva = asNumber(field('baseMVA'));
  const tables = { bus: table('bus'), gen: table('gen'), branch: table('branch') };

  const warnings = Object.entries(NOT_MODELLED).flatMap(([name, equipment]) => {
    const value = fields.get(name);
    const isInUse = (row: Float64Array): boolean => name !== 'dcline' || row[DC_LINE_STATUS] !== 0;
    if (value === undefined || (value instanceof Matrix && !rowsOf(value).some(isInUse))) return [];
    return `${file}: ${equipment} are not modelled, so the ${name} table is ignored`;
  });
  return assembleCase(file, baseMva, tables, warnings);
}

function rowsOf(matrix: Matrix): Float64Array[] {
  return Array.from({ length: matrix.rows }, (_, row) => matrix.row(row));
}
