// AC contingency analysis: solve the base case, study the outages across the fleet, and rank them. Each is a power flow
// from the base case's voltages, with Y' = Y - (the admittances of the branches that go out).
import { InputError, collectResumably, type GridCase, type Dataflow, type ActionOptions } from '../../../core.js';
import { rowsWhere } from '../../arrays.js';
import { BUS_TYPE } from '../model/topology.js';
import { powerFlow, type PowerFlowOptions } from '../power-flow.js';
import type { PowerFlow } from '../results.js';
import { islandsAfterOutages, type OutageIslands, type OutageList } from './island-counts.js';
import type { LimitViolation } from './limits.js';
import { OutageStudy, studyOutages, type OutageResult, type StudyOptions } from './study.js';

export interface ContingencyOptions extends StudyOptions, Pick<PowerFlowOptions, 'flatStart'>, ActionOptions {
  /** By default, each branch in service in turn. */
  outages?: OutageList;
  /** By default two dozen for each thread, or fewer for a small job. */
  partitions?: number;
}

export interface RankedOutage extends OutageResult {
  /** 1 for the worst. Outages that leave an island unsolved come first, then unserved load counts, then severity. */
  rank: number;
}

export interface ContingencyAnalysis {
  base: PowerFlow;
  baseViolations: LimitViolation[];
  /** In the order in which they were given. None are studied unless the base case has converged. */
  outages: RankedOutage[];
  partitions: number;
}

/** Outages differ in cost, and threads idle while the last task ends. A task's set-up costs about ten outages. */
const PARTITIONS_PER_THREAD = 24;
/** The least product of buses and outages that is worth a task of its own. */
const LEAST_WORK = 500_000;

/**
 * Takes branches out, finds the islands, solves the AC power flow of each that has generation, and reports lost load,
 * voltage violations and overloads. An outage costs a few passes over the base case's sparse factors.
 * @example const { outages } = await analyseContingencies(ctx, grid, { outages: ['8-9', ['42-49', '42-49']] });
 */
export async function analyseContingencies(
  ctx: Dataflow,
  grid: GridCase,
  options: ContingencyOptions = {},
): Promise<ContingencyAnalysis> {
  const { qLimits, tolerance, maxIterations, flatStart, signal } = options;
  const studyOptions = { qLimits, tolerance, maxIterations };
  const outages = islandsAfterOutages(grid, options.outages);
  const worthwhile = Math.min(outages.length, Math.ceil((outages.length * grid.buses.id.length) / LEAST_WORK));
  const partitions =
    options.partitions ?? Math.max(ctx.parallelism, Math.min(worthwhile, PARTITIONS_PER_THREAD * ctx.parallelism));

  const base = await powerFlow(grid, { ...studyOptions, flatStart });
  if (!base.converged) return { base, baseViolations: [], outages: [], partitions };
  const solved = withVoltages(grid, base);
  const cases = ctx.parallelize(outages, partitions);
  const studies = cases.transform('contingency', studyOutages, { grid: solved, options: studyOptions });
  const results = await collectResumably(studies, {
    signal,
    regroup: async saved => resultsByPartition(saved, await cases.glom().collect({ signal })),
  });
  return {
    base,
    baseViolations: new OutageStudy(solved, studyOptions).baseViolations(),
    outages: ranked(results),
    partitions,
  };
}

/** Finds each outage's result among those that another release saved, by the branches that it takes out. */
function resultsByPartition(saved: OutageResult[], partitions: OutageIslands[][]): (OutageResult[] | undefined)[] {
  const keyOf = ({ index, from, to, branches, islands }: OutageIslands): string =>
    [index, from, to, islands, branches].join();
  const wanted = new Set(partitions.flat().map(keyOf));
  const unknown = saved.find(result => !wanted.has(keyOf(result)));
  if (unknown) {
    throw new InputError(
      `the adopted checkpoint belongs to another job: its outage of ${unknown.from}-${unknown.to} is not one of ` +
        'these; run that job again, or choose another folder',
    );
  }
  const byKey = new Map(saved.map(result => [keyOf(result), result]));
  return partitions.map(outages =>
    // An outage may be listed twice, and each listing gets a rank of its own.
    outages.every(outage => byKey.has(keyOf(outage)))
      ? outages.map(outage => ({ ...byKey.get(keyOf(outage))! }))
      : undefined,
  );
}

function withVoltages(grid: GridCase, flow: PowerFlow): GridCase {
  const { type } = grid.buses;
  const [vm, va] = [grid.buses.vm.slice(), grid.buses.va.slice()];
  rowsWhere(type.length, bus => type[bus] !== BUS_TYPE.isolated).forEach((bus, place) => {
    ({ vm: vm[bus], va: va[bus] } = flow.buses[place]);
  });
  return { ...grid, buses: { ...grid.buses, vm, va } };
}

function ranked(results: OutageResult[]): RankedOutage[] {
  const outages = results.map(result => Object.assign(result, { rank: 0 }));
  const unserved = ({ lostLoadMw, shortfallMw }: OutageResult): number => lostLoadMw + shortfallMw;
  outages
    .toSorted((a, b) => b.unsolvedIslands - a.unsolvedIslands || unserved(b) - unserved(a) || b.severity - a.severity)
    .forEach((outage, place) => (outage.rank = place + 1));
  return outages;
}
