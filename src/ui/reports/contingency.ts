import type { ContingencyAnalysis, RankedOutage } from '../../apps/powerflow/contingency/analysis.js';
import type { OutageIslands } from '../../apps/powerflow/contingency/island-counts.js';
import type { GridCase } from '../../io/grid/grid-case.js';
import { chart, type Point, type Series } from '../charts/chart.js';
import { counted, figure } from '../format.js';
import { html, type Html } from '../html.js';
import { badge, card, nothing, table, type Tile, type Tone } from '../widgets.js';
import { stateCards } from './power-flow.js';
import type { Report } from './report.js';

/** The command's own words for an outage and for what it breaks, so that the page and the terminal agree. */
export interface Wording {
  name(outage: OutageIslands): string;
  violations(outage: RankedOutage): string;
}

/** From the worst to the mildest. An outage has the first that fits. */
const GRADES: { name: string; tone: Tone; fits(outage: RankedOutage): boolean }[] = [
  { name: 'no solution', tone: 'red', fits: ({ unsolvedIslands }) => unsolvedIslands > 0 },
  { name: 'unserved load', tone: 'violet', fits: ({ lostLoadMw, shortfallMw }) => lostLoadMw + shortfallMw > 0 },
  { name: 'violations', tone: 'amber', fits: ({ severity }) => severity > 0 },
  { name: 'harmless', tone: 'blue', fits: () => true },
];

const gradeOf = (outage: RankedOutage): (typeof GRADES)[number] => GRADES.find(({ fits }) => fits(outage))!;

/** The outages by rank, and then the base case. */
export function contingencyReport(
  grid: GridCase,
  { base, baseViolations, outages }: ContingencyAnalysis,
  words: Wording,
): Report {
  const harmful = outages.filter(outage => gradeOf(outage) !== GRADES.at(-1)).sort((a, b) => a.rank - b.rank);
  const fixed = (value: number | null, digits: number): string => value?.toFixed(digits) ?? '–';
  const counts = GRADES.map((grade): Tile => {
    const count = outages.filter(outage => gradeOf(outage) === grade).length;
    return [grade.name, figure(count), count > 0 ? grade.tone : undefined];
  });
  const ranking = table(harmful, [
    ['rank', ({ rank }) => rank, 'right'],
    ['outage', outage => html`<b>${words.name(outage)}</b>`, 'right'],
    ['result', outage => badge(gradeOf(outage).name, gradeOf(outage).tone), 'right'],
    ['islands', ({ islands }) => islands, 'right'],
    ['unserved MW', ({ lostLoadMw, shortfallMw }) => fixed(lostLoadMw + shortfallMw, 1), 'right'],
    ['lowest p.u.', ({ minVm }) => fixed(minVm, 3), 'right'],
    ['loading %', ({ maxLoading }) => fixed(maxLoading, 1), 'right'],
    ['new or worse violations', outage => html`<small>${words.violations(outage)}</small>`],
  ]);
  const isRated = outages.some(({ maxLoading }) => maxLoading !== null);
  return {
    verdict: harmful.length > 0 ? ['not secure', 'amber'] : ['secure', 'green'],
    summary: `${figure(harmful.length)} of ${counted(outages.length, 'outage')} leave the grid worse than its base case, which has ${counted(baseViolations.length, 'violation')}.`,
    figures: [
      ['outages', figure(outages.length)],
      ['leave several islands', figure(outages.filter(({ islands }) => islands > 1).length)],
      ...counts,
    ],
    cards: [
      card({ title: 'Ranked outages' }, harmful.length > 0 ? ranking : nothing('No outage does any harm.')),
      scatter('Lowest voltage after each outage', 'p.u.', outages, ({ minVm }) => minVm, words),
      isRated
        ? scatter(
            'Highest loading after each outage',
            '% of the rating',
            outages,
            ({ maxLoading }) => maxLoading,
            words,
          )
        : scatter('Largest flow after each outage', 'MVA', outages, ({ maxFlowMva }) => maxFlowMva, words),
      html`<h2 class="chapter">The base case</h2>`,
      stateCards(grid, base),
    ],
  };
}

function scatter(
  title: string,
  unit: string,
  outages: RankedOutage[],
  valueOf: (outage: RankedOutage) => number | null,
  words: Wording,
): Html {
  const series = GRADES.toReversed().map((grade): Series => {
    const graded = outages.filter(outage => gradeOf(outage) === grade && valueOf(outage) !== null);
    const points = graded.map((outage): Point => [
      outage.index,
      valueOf(outage)!,
      `${words.name(outage)}: ${figure(valueOf(outage)!)}`,
    ]);
    return { mark: 'dots', name: grade.name, tone: grade.tone, points };
  });
  const heading = { title, width: 'half' } as const;
  return card(
    heading,
    chart({
      ...heading,
      height: 260,
      x: { label: 'row of the branch', whole: true },
      y: { label: unit, include: [] },
      series,
    }),
  );
}
