import type { GridCase } from '../../../core.js';
import { branchesInService, BUS_TYPE, endsByBus } from '../model/topology.js';

/** A branch whose loss splits its island in two. `index` is its row in the case, from 1. */
export interface SplittingOutage {
  index: number;
  from: number;
  to: number;
  /** The buses that stay with the island's reference bus, or with its first bus if it has none. */
  busesKept: number;
  busesCutOff: number;
}

/**
 * Every single outage that splits a grid, from one depth-first search. A parallel branch is never one.
 * @example splittingOutages(grid).filter(outage => outage.busesCutOff > 10)
 */
export function splittingOutages(grid: GridCase): SplittingOutage[] {
  const { id, type } = grid.buses;
  const { fromRow, toRow } = grid.branches;
  const { firstEnd, nextEnd } = endsByBus(grid, branchesInService(grid));
  /** Tarjan's numbers: each bus's turn in the search from 1, and the earliest that its subtree has a back edge to. */
  const preorder = new Int32Array(id.length);
  const lowLink = new Int32Array(id.length);
  const enteredBy = new Int32Array(id.length).fill(-1);
  const outages: SplittingOutage[] = [];
  let visited = 0;

  const searchFrom = (root: number): void => {
    const [firstFound, visitedBefore] = [outages.length, visited];
    const path = [root];
    preorder[root] = lowLink[root] = ++visited;
    while (path.length > 0) {
      const bus = path[path.length - 1];
      const end = firstEnd[bus];
      if (end >= 0) {
        firstEnd[bus] = nextEnd[end];
        const branch = end >> 1;
        const other = fromRow[branch] + toRow[branch] - bus;
        if (preorder[other] === 0) {
          preorder[other] = lowLink[other] = ++visited;
          enteredBy[other] = branch;
          path.push(other);
        } else if (branch !== enteredBy[bus]) {
          lowLink[bus] = Math.min(lowLink[bus], preorder[other]);
        }
        continue;
      }
      path.pop();
      if (bus === root) break;
      const parent = path[path.length - 1];
      const branch = enteredBy[bus];
      lowLink[parent] = Math.min(lowLink[parent], lowLink[bus]);
      if (lowLink[bus] < preorder[bus]) continue;
      const busesCutOff = visited - preorder[bus] + 1;
      outages.push({ index: branch + 1, from: id[fromRow[branch]], to: id[toRow[branch]], busesKept: 0, busesCutOff });
    }
    for (const outage of outages.slice(firstFound)) outage.busesKept = visited - visitedBefore - outage.busesCutOff;
  };

  for (let bus = 0; bus < id.length; bus++)
    if (preorder[bus] === 0 && type[bus] === BUS_TYPE.reference) searchFrom(bus);
  for (let bus = 0; bus < id.length; bus++) if (preorder[bus] === 0) searchFrom(bus);
  return outages.sort((a, b) => a.index - b.index);
}
