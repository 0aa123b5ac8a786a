import { gather } from '../../../advanced.js';
import type { GridCase } from '../../../core.js';
import { rowsWhere } from '../../arrays.js';

type Column = Float64Array | Int32Array;

/** One island as a case of its own, with the row in the whole case of each of its buses and branches. */
export function islandCase(
  grid: GridCase,
  inService: Uint8Array,
  islandOf: Int32Array,
  island: number,
): { part: GridCase; busRows: number[]; branchRows: number[] } {
  const { buses, generators, branches } = grid;
  const busRows = rowsWhere(islandOf.length, bus => islandOf[bus] === island);
  const branchRows = rowsWhere(inService.length, row => inService[row] && islandOf[branches.fromRow[row]] === island);
  const generatorRows = rowsWhere(generators.busRow.length, row => islandOf[generators.busRow[row]] === island);
  const part = {
    ...grid,
    buses: gathered(buses, busRows),
    generators: gathered(generators, generatorRows),
    branches: gathered(branches, branchRows),
  };

  const newRow = new Int32Array(islandOf.length);
  busRows.forEach((bus, row) => (newRow[bus] = row));
  for (const column of [part.generators.busRow, part.branches.fromRow, part.branches.toRow]) {
    gather(newRow, column, column);
  }
  return { part, busRows, branchRows };
}

function gathered<Table extends object>(table: Table, rows: number[]): Table {
  const entries = Object.entries(table) as [string, Column | string][];
  return Object.fromEntries(
    entries.map(([name, value]) => [name, typeof value === 'string' ? value : gather(value, rows)]),
  ) as Table;
}
