// What a solution asks of each generator, and what happens when that is more than it can give.
import { PQ, PV, REFERENCE, type Schedule } from './schedule.js';

/** In MVAr. A smaller excess over a reactive limit is rounding. */
const LIMIT_TOLERANCE = 5e-6;

/** The first generator of each reference bus makes up the balance. `power` is what the buses inject, in p.u. */
export function shareActivePower({ grid, generatorsAt, role, pg }: Schedule, power: Float64Array): void {
  for (const [bus, generators] of generatorsAt) {
    if (role[bus] !== REFERENCE) continue;
    const others = generators.slice(1).reduce((sum, generator) => sum + pg[generator], 0);
    pg[generators[0]] = power[2 * bus] * grid.baseMva + grid.buses.pd[bus] - others;
  }
}

/** The generators that hold a bus's voltage all stand at the same fraction of their reactive ranges. */
export function shareReactivePower({ grid, generatorsAt, role, qg }: Schedule, power: Float64Array): void {
  const { qMin, qMax } = grid.generators;
  const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);
  for (const [bus, generators] of generatorsAt) {
    if (role[bus] === PQ) continue;
    const total = power[2 * bus + 1] * grid.baseMva + grid.buses.qd[bus];
    qg[generators[0]] = total;
    if (generators.length === 1) continue;

    // An infinite limit counts as one that is wide enough for everything on the bus.
    const limits = generators.flatMap(generator => [qMin[generator], qMax[generator]]);
    const wide = Math.abs(total) + sum(limits.filter(Number.isFinite).map(Math.abs));
    const finite = (limit: number): number => Math.min(wide, Math.max(-wide, limit));
    const lows = generators.map(generator => finite(qMin[generator]));
    const ranges = generators.map((generator, place) => finite(qMax[generator]) - lows[place]);
    generators.forEach((generator, place) => {
      const share = Math.abs(sum(ranges)) > 1e-12 ? ranges[place] / sum(ranges) : 1 / generators.length;
      qg[generator] = lows[place] + share * (total - sum(lows));
    });
  }
}

/**
 * Fixes each generator that is beyond a reactive limit at that limit, and makes its bus PQ for good. A reference bus
 * hands over to the first PV bus of its island. If an island has none left, that is `exhausted`, and no role changes.
 */
export function enforceReactiveLimits(schedule: Schedule): 'within' | 'limited' | 'exhausted' {
  const { grid, generatorsAt, role, qg, islands } = schedule;
  const { qMin, qMax, busRow } = grid.generators;
  const allowed = (generator: number): number => Math.max(qMin[generator], Math.min(qMax[generator], qg[generator]));
  const beyond = [...generatorsAt.values()]
    .flat()
    .filter(generator => Math.abs(qg[generator] - allowed(generator)) > LIMIT_TOLERANCE);
  if (beyond.length === 0) return 'within';

  const released = new Set(beyond.map(generator => busRow[generator]));
  const holding = [...generatorsAt.keys()].filter(bus => role[bus] !== PQ && !released.has(bus));
  const held = new Set(holding.map(bus => islands.islandOf[bus]));
  if ([...released].some(bus => !held.has(islands.islandOf[bus]))) return 'exhausted';

  for (const generator of beyond) qg[generator] = allowed(generator);
  for (const bus of released) role[bus] = PQ;
  schedule.promote(REFERENCE);
  schedule.promote(PV);
  schedule.updateInjections();
  return 'limited';
}
