// Which outages are studied, and how many islands each leaves.
import { InputError, type GridCase } from '../../../core.js';
import { rowsWhere } from '../../arrays.js';
import { branchesInService, islandsOf } from '../model/topology.js';
import { branchFinder, type BranchName } from '../outages.js';
import { splittingOutages } from './bridges.js';

/** Each outage is a branch, or a list of branches that go out together. */
export type OutageList = readonly (BranchName | readonly BranchName[])[];

export interface OutageIslands {
  /** The row in the case, from 1, and the ends of the outage's first branch. */
  index: number;
  from: number;
  to: number;
  /** The rows of all its branches, if it has several. */
  branches?: number[];
  /** How many islands the whole grid has then. A lone bus is one. */
  islands: number;
}

/**
 * The number of islands after each outage, by default of each branch in service. All single outages together take
 * linear time, and so does each multiple one.
 * @example islandsAfterOutages(grid, ['8-9', ['42-49', '42-49']])
 */
export function islandsAfterOutages(grid: GridCase, outages?: OutageList): OutageIslands[] {
  const { buses, branches } = grid;
  const inService = branchesInService(grid);
  const before = islandsOf(grid, inService).sizes.length;
  const splits = new Uint8Array(inService.length);
  for (const { index } of splittingOutages(grid)) splits[index - 1] = 1;

  const single = (row: number): OutageIslands => ({
    index: row + 1,
    from: buses.id[branches.fromRow[row]],
    to: buses.id[branches.toRow[row]],
    islands: before + splits[row],
  });
  if (!outages) return rowsWhere(inService.length, row => inService[row]).map(single);

  const find = branchFinder(grid);
  return outages.map(outage => {
    const rows = find(typeof outage === 'object' ? outage : [outage]);
    if (rows.length === 0) throw new InputError('an outage needs at least one branch');
    if (rows.length === 1) return single(rows[0]);
    const left = inService.slice();
    for (const row of rows) left[row] = 0;
    return { ...single(rows[0]), branches: rows.map(row => row + 1), islands: islandsOf(grid, left).sizes.length };
  });
}
