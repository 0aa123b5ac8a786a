import { onlyRecord, type Batches, type Coordinator } from '../../../advanced.js';
import { JobError } from '../../../core.js';
import { SINK, SOURCE, type NetworkPart, type Problem, type SolutionPart, type Terminal } from '../network.js';
import type { Pass } from './exact-flow.js';
import { Region, type Method } from './region.js';

type Regions = Coordinator<Region>;
type Args = Problem & { method: Method };

/** Maximum flow as a partition program. With one partition it is the plain sequential algorithm. */
export const flowProgram = {
  start([parts]: [Batches<NetworkPart>], { undirected, method }: Args): Region {
    return new Region(onlyRecord(parts), undirected, method);
  },

  async drive(regions: Regions, { scale, edges }: Args): Promise<void> {
    if (regions.partitions > 1) await regions.step('shareRoles');
    if (!scale.wide) return void (await solve(regions, { unit: 1n, limit: Infinity }));

    // With no edge above `limit`, no sum leaves the range in which doubles are exact. After a pass, each edge of its
    // cut has less than a unit of residual capacity, which bounds the flow that is still missing.
    const limit = Math.floor(2 ** 51 / (edges + 1));
    for (let missing = scale.ceiling; ;) {
      const unit = missing / BigInt(limit) + 1n;
      const cutEdges = await solve(regions, { unit, limit });
      if (unit === 1n) return;
      if (2 * cutEdges > limit) throw new JobError('a cut this large needs capacities with fewer digits; round them');
      missing = BigInt(cutEdges) * unit;
    }
  },

  finish: (region: Region): SolutionPart[] => [region.solution],
};

/** One pass: saturate, discharge, send back what did not get through, and find the cut. Returns the size of the cut. */
async function solve(regions: Regions, pass: Pass): Promise<number> {
  const capacities = await regions.step('connect', pass);
  // Excess that cannot get through is the expensive part, so the preflow starts at the narrower end.
  const surplusAtSources = capacities.reduce((sum, [atSources, atSinks]) => sum + atSources - atSinks, 0);
  const [from, to]: Terminal[] = surplusAtSources > 0 ? [SINK, SOURCE] : [SOURCE, SINK];
  await regions.step('build', from === SINK);
  await regions.step('flood', from);
  regions.progress('pushing flow');
  await discharge(regions, to);
  regions.progress('returning excess');
  await discharge(regions, from);

  regions.progress('finding the cut');
  for (let tier = 0, spreads = true; spreads; tier++) {
    const reports = await regions.step('findTier', { terminal: SOURCE, tier, outwards: from === SOURCE });
    spreads = reports.some(report => report.spreads);
  }
  return (await regions.step('settle', pass)).reduce((sum, edges) => sum + edges, 0);
}

/**
 * Moves all the excess that can get there to the terminals of one kind. A sweep finds the tiers, then discharges them
 * from the farthest to the nearest. Whatever is left behind is farther away in the next sweep, so the sweeps end.
 */
async function discharge(regions: Regions, terminal: Terminal): Promise<void> {
  if (regions.partitions === 1) return void (await regions.step('drainAll', terminal));
  // Vertices whose excess has no way out. They never get one, nor any more excess.
  let stranded = 0;
  for (;;) {
    const active: number[] = [];
    let unfound = -stranded;
    for (let spreads = true; spreads && (active.length === 0 || unfound > 0);) {
      const reports = await regions.step('findTier', { terminal, tier: active.length, outwards: false });
      active.push(reports.reduce((sum, report) => sum + report.active, 0));
      unfound += reports.reduce((sum, report) => sum + report.activeInRegion - report.active, 0);
      spreads = reports.some(report => report.spreads);
    }
    stranded += unfound;
    regions.active(active.reduce((sum, count) => sum + count, 0));
    if (active.every(count => count === 0)) return;

    for (let tier = active.length - 1, arriving = false; tier >= 0; tier--) {
      if (arriving || active[tier] > 0) arriving = (await regions.step('drainTier', tier)).includes(true);
    }
  }
}
