// A power grid in MATPOWER's model, and the checks that every reader's tables go through.
import { InputError } from '../../errors.js';

/** Where the rows of a table came from. A line of 0 is unknown. */
export interface CaseOrigin {
  file: string;
  line: Int32Array;
}

/** `type` is 1 for PQ, 2 for PV, 3 for a reference and 4 for an isolated bus. */
export type BusColumns = CaseOrigin & Record<keyof typeof CASE_LAYOUT.bus, Float64Array>;

/** `busRow` is a row of the bus table, counted from 0. A generator runs if its `status` is above 0. */
export type GeneratorColumns = CaseOrigin & Record<keyof typeof CASE_LAYOUT.gen, Float64Array> & { busRow: Int32Array };

/** A `tap` of 0 means 1, and a `rating` of 0 means none. */
export type BranchColumns = CaseOrigin &
  Record<keyof typeof CASE_LAYOUT.branch, Float64Array> & { fromRow: Int32Array; toRow: Int32Array };

/** A grid as columns, in the order of its file. Units are MW, MVAr, MVA, degrees, and p.u. on `baseMva`. */
export interface GridCase {
  name: string;
  baseMva: number;
  buses: BusColumns;
  generators: GeneratorColumns;
  branches: BranchColumns;
  /** What the file holds that is not modelled. */
  warnings: string[];
}

/** The columns that are used, and their places in MATPOWER's matrices. */
export const CASE_LAYOUT = {
  bus: { id: 0, type: 1, pd: 2, qd: 3, gs: 4, bs: 5, vm: 7, va: 8, baseKv: 9, vMax: 11, vMin: 12 },
  gen: { pg: 1, qg: 2, qMax: 3, qMin: 4, vg: 5, status: 7, pMax: 8 },
  branch: { r: 2, x: 3, b: 4, rating: 5, tap: 8, shift: 9, status: 10 },
} as const;

export type TableName = keyof typeof CASE_LAYOUT;

/** Rows in MATPOWER's layout. */
export interface CaseTable {
  file: string;
  rows: readonly ArrayLike<number>[];
  lines?: readonly number[];
}

const MAY_BE_INFINITE = new Set(['vMax', 'vMin', 'qMax', 'qMin', 'pMax', 'rating']);

/**
 * A case from rows in the layout of MATPOWER's `bus`, `gen` and `branch` matrices.
 * @example gridCase({ baseMva: 100, bus: [[1, 3, 0, 0, 0, 0, 1, 1, 0, 110, 1, 1.1, 0.9]], gen, branch })
 */
export function gridCase(
  source: { name?: string; baseMva: number } & Record<TableName, readonly ArrayLike<number>[]>,
): GridCase {
  const { name: file = 'gridCase()', baseMva, bus, gen, branch } = source;
  const tables = { bus: { file, rows: bus }, gen: { file, rows: gen }, branch: { file, rows: branch } };
  return assembleCase(file, baseMva, tables, []);
}

export function assembleCase(
  name: string,
  baseMva: number,
  tables: Record<TableName, CaseTable>,
  warnings: string[],
): GridCase {
  if (!(baseMva > 0 && baseMva < Infinity))
    throw new InputError(`${name}: the base MVA must be above 0, not ${baseMva}`);
  if (tables.bus.rows.length === 0) throw new InputError(`${tables.bus.file}: the case has no buses`);
  const buses = columnsOf('bus', tables.bus, CASE_LAYOUT.bus);
  const generators = columnsOf('generator', tables.gen, CASE_LAYOUT.gen);
  const branches = columnsOf('branch', tables.branch, CASE_LAYOUT.branch);

  const rowOfBus = new Map<number, number>();
  buses.id.forEach((id, row) => {
    const fault = (cause: string): InputError => new InputError(`${placeInCase(buses, row)}: ${cause}`);
    if (!Number.isSafeInteger(id) || id < 0) throw fault(`the bus number ${id} must be a whole number of at least 0`);
    if (rowOfBus.has(id)) throw fault(`bus ${id} is listed twice, first at ${placeInCase(buses, rowOfBus.get(id)!)}`);
    if (![1, 2, 3, 4].includes(buses.type[row])) {
      throw fault(`bus ${id} has type ${buses.type[row]}; use 1 (PQ), 2 (PV), 3 (reference) or 4 (isolated)`);
    }
    rowOfBus.set(id, row);
  });

  const busRows = (what: string, origin: CaseOrigin, { rows }: CaseTable, column: number): Int32Array =>
    Int32Array.from(rows, (cells, row) => {
      const found = rowOfBus.get(cells[column]);
      if (found !== undefined) return found;
      throw new InputError(
        `${placeInCase(origin, row)}: ${what} ${row + 1} names bus ${cells[column]}, which is not in the bus table`,
      );
    });
  return {
    name,
    baseMva,
    buses,
    generators: { ...generators, busRow: busRows('generator', generators, tables.gen, 0) },
    branches: {
      ...branches,
      fromRow: busRows('branch', branches, tables.branch, 0),
      toRow: busRows('branch', branches, tables.branch, 1),
    },
    warnings,
  };
}

/**
 * The file and line of a row of one of a case's tables, for a message.
 * @example `${placeInCase(grid.branches, 7)}: the rating is too low`
 */
export function placeInCase({ file, line }: CaseOrigin, row: number): string {
  return line[row] > 0 ? `${file}:${line[row]}` : `${file} (row ${row + 1})`;
}

function columnsOf<Name extends string>(
  what: string,
  { file, rows, lines }: CaseTable,
  layout: Record<Name, number>,
): CaseOrigin & Record<Name, Float64Array> {
  const origin = { file, line: lines ? Int32Array.from(lines) : new Int32Array(rows.length) };
  const places = Object.entries<number>(layout);
  const width = Math.max(...Object.values<number>(layout)) + 1;
  const columns = places.map(() => new Float64Array(rows.length));
  rows.forEach((cells, row) => {
    if (cells.length < width) {
      throw new InputError(
        `${placeInCase(origin, row)}: a ${what} needs ${width} columns, and this row has ${cells.length}`,
      );
    }
    for (let index = 0; index < places.length; index++) {
      const value = (columns[index][row] = cells[places[index][1]]);
      if (Number.isFinite(value)) continue;
      const [name, column] = places[index];
      if (Math.abs(value) === Infinity && MAY_BE_INFINITE.has(name)) continue;
      throw new InputError(
        `${placeInCase(origin, row)}: ${name} (column ${column + 1}) of this ${what} is ${value}, not a finite number`,
      );
    }
  });
  return {
    ...origin,
    ...(Object.fromEntries(places.map(([name], index) => [name, columns[index]])) as Record<Name, Float64Array>),
  };
}
