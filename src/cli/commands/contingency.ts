import type { Command } from 'commander';
import {
  analyseContingencies,
  type ContingencyAnalysis,
  type RankedOutage,
} from '../../apps/powerflow/contingency/analysis.js';
import { splittingOutages } from '../../apps/powerflow/contingency/bridges.js';
import { islandsAfterOutages, type OutageList } from '../../apps/powerflow/contingency/island-counts.js';
import { readOutages } from '../../apps/powerflow/outages.js';
import type { GridCase } from '../../io/grid/grid-case.js';
import { writeTable } from '../../io/write-table.js';
import { counted } from '../../ui/format.js';
import { nameOf, someViolations, violationsOf, violationText } from '../../ui/outage-text.js';
import { aligned, describeDivergence, readJobCase, withSolutionFlags, type SolutionFlags } from '../case-input.js';
import { repeated, wholeNumber } from '../flags.js';
import { jobCommand, runJob } from '../job.js';
import type { Outcome } from '../verdict.js';

interface Flags extends SolutionFlags {
  islandsOnly?: boolean;
  outage?: string[];
  outages?: string;
  top: number;
}

const NAME_COLUMNS = ['index', 'from', 'to', 'branches', 'islands'];
const STATE_COLUMNS = [
  'converged',
  'minVm',
  'maxVm',
  'maxLoading',
  'maxFlowMva',
  'lossMw',
  'lostLoadMw',
  'shortfallMw',
];

export function define(program: Command): void {
  const summary = 'take out each branch of a power grid in turn, and rank what follows';
  const example =
    'arcflow contingency samples/grid.m --out n-1.csv\narcflow contingency samples/grid.m --outage 8-9 --outage 1-3,1-3';
  withSolutionFlags(jobCommand(program, 'contingency <CASE>', summary, example))
    .option(
      '--outage <BRANCHES>',
      'study this outage: FROM-TO, FROM-TO:CIRCUIT or a row; commas join branches',
      repeated,
    )
    .option('--outages <FILE>', 'study the outages in this file, one a line')
    .option('--islands-only', 'only count the islands, and solve nothing')
    .option('--top <N>', 'how many outages to print', wholeNumber(0), 15)
    .action((path: string, flags: Flags) =>
      runJob(flags, async job => {
        const grid = await readJobCase(job, path, flags);
        const outages = outagesAskedFor(grid, flags);
        if (flags.islandsOnly) return islandsOutcome(grid, outages, flags.top);

        const analysis = await analyseContingencies(job.ctx, grid, { ...flags, outages });
        const { converged, iterations, mismatch, lossMw, warnings } = analysis.base;
        const base = { converged, iterations, mismatch, lossMw, violations: analysis.baseViolations };
        warnings.forEach(job.warn);
        if (!converged) {
          job.note(`arcflow: only islands are counted, since the base case ${describeDivergence(analysis.base)}`);
          const outcome = islandsOutcome(grid, outages, flags.top);
          return {
            ...outcome,
            json: { base, ...outcome.json },
            text: `base case not converged, so only islands are counted\n${outcome.text}`,
            caveat: 'base case not converged',
            unfinished: true,
          };
        }
        const ranking = analysis.outages.toSorted((a, b) => a.rank - b.rank);
        return {
          json: { base, outages: analysis.outages },
          text: describe(analysis, ranking, flags.top),
          write: out =>
            writeTable(out, ['rank', ...NAME_COLUMNS, ...STATE_COLUMNS, 'severity', 'violations'], ranking.map(rowOf)),
          report: async () => (await import('../../ui/reports/contingency.js')).contingencyReport(grid, analysis),
          partitions: analysis.partitions,
        };
      }),
    );
}

function outagesAskedFor(grid: GridCase, { outage, outages }: Flags): OutageList | undefined {
  if (outage === undefined && outages === undefined) return undefined;
  return [
    ...(outage ?? []).map(names => names.split(/[,+]/)),
    ...(outages === undefined ? [] : readOutages(outages, grid)),
  ];
}

function islandsOutcome(grid: GridCase, list: OutageList | undefined, top: number): Outcome {
  const cutOff = new Map(splittingOutages(grid).map(({ index, busesCutOff }) => [index, busesCutOff]));
  const outages = islandsAfterOutages(grid, list).map(outage => ({
    ...outage,
    busesCutOff: outage.branches ? undefined : (cutOff.get(outage.index) ?? 0),
  }));
  const worst = outages
    .filter(({ busesCutOff }) => busesCutOff !== 0)
    .sort((a, b) => b.islands - a.islands || (b.busesCutOff ?? 0) - (a.busesCutOff ?? 0));
  const rows = worst.slice(0, top).map(outage => [nameOf(outage), outage.islands, outage.busesCutOff ?? '']);
  const singles = worst.filter(({ branches }) => !branches).length;
  const splitting = counted(singles, 'single branch splits', 'single branches split');
  const table = rows.length > 0 ? `\n\n${aligned([['outage', 'islands', 'buses cut off'], ...rows])}` : '';
  return {
    json: { outages },
    text: `${counted(outages.length, 'outage')}; ${splitting} the grid${table}`,
    write: out => writeTable(out, [...NAME_COLUMNS, 'busesCutOff'], outages.map(withBranchText)),
    partitions: 1,
  };
}

function describe({ baseViolations }: ContingencyAnalysis, ranking: RankedOutage[], top: number): string {
  const count = (accepts: (outage: RankedOutage) => boolean): string =>
    ranking.filter(accepts).length.toLocaleString('en');
  const figure = (value: number | null, digits: number): string => value?.toFixed(digits) ?? '';
  const harmful = ranking.filter(
    outage => isUnsolved(outage) || outage.lostLoadMw + outage.shortfallMw + outage.severity > 0,
  );
  const rows = harmful.slice(0, top).map(outage => {
    const { rank, islands, lostLoadMw, shortfallMw, minVm, maxLoading } = outage;
    const findings = isUnsolved(outage) ? 'does not converge' : someViolations(violationsOf(outage));
    const unserved = figure(lostLoadMw + shortfallMw, 1);
    return [rank, nameOf(outage), islands, unserved, figure(minVm, 3), figure(maxLoading, 1), findings];
  });
  const lines = [
    `base case: ${someViolations(baseViolations) || 'no violations'}`,
    `${counted(ranking.length, 'outage')}: ${count(isUnsolved)} without a solution, ${count(outage => outage.lostLoadMw > 0)} with lost load, ` +
      `${count(outage => outage.severity > 0)} with new or worse violations`,
  ];
  if (rows.length > 0)
    lines.push('', aligned([['rank', 'outage', 'islands', 'unserved MW', 'min vm', 'max %', 'violations'], ...rows]));
  return lines.join('\n');
}

function isUnsolved({ unsolvedIslands }: RankedOutage): boolean {
  return unsolvedIslands > 0;
}

function withBranchText(outage: { branches?: number[] }): object {
  return { ...outage, branches: outage.branches?.join(' ') };
}

function rowOf(outage: RankedOutage): object {
  return { ...withBranchText(outage), violations: violationsOf(outage).map(violationText).join('; ') };
}
