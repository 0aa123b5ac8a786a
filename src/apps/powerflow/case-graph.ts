import { Graph, type GridCase, type Dataflow } from '../../core.js';
import { branchesInService, BUS_TYPE } from './model/topology.js';
import { findBranches, type BranchName } from './outages.js';

/**
 * The buses and branches in service as a graph, without those of `outage`. A vertex has its bus's number as its id and
 * its load in MW as its attribute. An edge has its branch's row, from 1.
 * @example await findIslands(caseGraph(ctx, grid, { outage: ['8-9'] }))
 */
export function caseGraph(
  ctx: Dataflow,
  grid: GridCase,
  { outage = [], partitions = ctx.parallelism }: { outage?: readonly BranchName[]; partitions?: number } = {},
): Graph<number, number> {
  const { id, type, pd } = grid.buses;
  const { fromRow, toRow } = grid.branches;
  const inService = branchesInService(grid);
  for (const index of findBranches(grid, outage)) inService[index - 1] = 0;
  const buses = Array.from(id, (bus, row) => [bus, pd[row]] as const).filter(
    (_, row) => type[row] !== BUS_TYPE.isolated,
  );
  const branches = Array.from(fromRow, (from, row) => ({ src: id[from], dst: id[toRow[row]], attr: row + 1 }));
  const edges = branches.filter((_, row) => inService[row]);
  return Graph.from(ctx.parallelize(buses, partitions), ctx.parallelize(edges, partitions), 0);
}
