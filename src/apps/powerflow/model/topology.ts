// Which elements of a grid are connected, and to what.
import { UnionFind } from '../../../advanced.js';
import type { GridCase } from '../../../core.js';

/** The values of the bus table's `type` column. */
export const BUS_TYPE = { pq: 1, pv: 2, reference: 3, isolated: 4 } as const;

export const NO_ISLAND = -1;

export interface Islands {
  /** For each bus, the number of its island, or `NO_ISLAND` if its type is isolated. */
  islandOf: Int32Array;
  /** The number of buses of each. */
  sizes: number[];
}

/** 1 for each branch that is switched on and has no end at an isolated bus. */
export function branchesInService({ buses, branches }: GridCase): Uint8Array {
  const { status, fromRow, toRow } = branches;
  const inService = new Uint8Array(status.length);
  for (let branch = 0; branch < status.length; branch++) {
    const hasEnds =
      buses.type[fromRow[branch]] !== BUS_TYPE.isolated && buses.type[toRow[branch]] !== BUS_TYPE.isolated;
    if (status[branch] !== 0 && hasEnds) inService[branch] = 1;
  }
  return inService;
}

/** The rows of the generators that are switched on and not at an isolated bus. */
export function runningGenerators({ buses, generators }: GridCase): number[] {
  const { status, busRow } = generators;
  return Array.from(status.keys()).filter(row => status[row] > 0 && buses.type[busRow[row]] !== BUS_TYPE.isolated);
}

/** Islands by union-find, numbered in the order of their first buses. */
export function islandsOf({ buses, branches }: GridCase, inService: Uint8Array): Islands {
  const { fromRow, toRow } = branches;
  const sets = new UnionFind(buses.type.length);
  for (let branch = 0; branch < inService.length; branch++) {
    if (inService[branch]) sets.join(fromRow[branch], toRow[branch]);
  }
  // A bus's parent is never a later bus, so one pass in order can replace parents by island numbers.
  const { parent } = sets;
  const sizes: number[] = [];
  const islandOf = parent;
  for (let bus = 0; bus < parent.length; bus++) {
    if (buses.type[bus] === BUS_TYPE.isolated) islandOf[bus] = NO_ISLAND;
    else if (parent[bus] === bus) islandOf[bus] = sizes.push(1) - 1;
    else sizes[(islandOf[bus] = islandOf[parent[bus]])]++;
  }
  return { islandOf, sizes };
}

/** For each bus, a linked list of the ends of branches in service there. End `e` is of branch `e >> 1`. */
export function endsByBus(grid: GridCase, inService: Uint8Array): { firstEnd: Int32Array; nextEnd: Int32Array } {
  const { fromRow, toRow } = grid.branches;
  const firstEnd = new Int32Array(grid.buses.id.length).fill(-1);
  const nextEnd = new Int32Array(2 * inService.length);
  for (let end = 0; end < nextEnd.length; end++) {
    if (!inService[end >> 1]) continue;
    const bus = end & 1 ? toRow[end >> 1] : fromRow[end >> 1];
    nextEnd[end] = firstEnd[bus];
    firstEnd[bus] = end;
  }
  return { firstEnd, nextEnd };
}
