import type { ContingencyAnalysis, RankedOutage } from '../../apps/powerflow/contingency/analysis.js';
import type { GridCase } from '../../io/grid/grid-case.js';
import { chartCard, type Point, type Series } from '../charts/chart.js';
import { counted, figure } from '../format.js';
import { html, type Html } from '../html.js';
import { nameOf, someViolations, violationsOf } from '../outage-text.js';
import { badge, card, nothing, table, type Tile, type Tone } from '../widgets.js';
import { stateCards } from './power-flow.js';
import type { Report } from './report.js';

/** From the worst to the mildest. An outage has the first that fits. */
const GRADES: { name: string; tone: Tone; fits(outage: RankedOutage): boolean }[] = [
  { name: 'no solution', tone: 'red', fits: ({ unsolvedIslands }) => unsolvedIslands > 0 },
  { name: 'unserved load', tone: 'violet', fits: ({ lostLoadMw, shortfallMw }) => lostLoadMw + shortfallMw > 0 },
  { name: 'violations', tone: 'amber', fits: ({ severity }) => severity > 0 },
  { name: 'harmless', tone: 'blue', fits: () => true },
];

const gradeOf = (outage: RankedOutage): (typeof GRADES)[number] => GRADES.find(({ fits }) => fits(outage))!;

/** The outages by rank, and then the base case. */
export function contingencyReport(grid: GridCase, { base, baseViolations, outages }: ContingencyAnalysis): Report {
  const harmful = outages.filter(outage => gradeOf(outage) !== GRADES.at(-1)).sort((a, b) => a.rank - b.rank);
  const fixed = (value: number | null, digits: number): string => value?.toFixed(digits) ?? '–';
  const counts = GRADES.map((grade): Tile => {
    const count = outages.filter(outage => gradeOf(outage) === grade).length;
    return [grade.name, figure(count), count > 0 ? grade.tone : undefined];
  });
  const ranking = table(harmful, [
    ['rank', ({ rank }) => rank, 'right'],
    ['outage', outage => html`<b>${nameOf(outage)}</b>`, 'right'],
    ['result', outage => badge(gradeOf(outage).name, gradeOf(outage).tone), 'right'],
    ['islands', ({ islands }) => islands, 'right'],
    ['unserved MW', ({ lostLoadMw, shortfallMw }) => fixed(lostLoadMw + shortfallMw, 1), 'right'],
    ['lowest p.u.', ({ minVm }) => fixed(minVm, 3), 'right'],
    ['loading %', ({ maxLoading }) => fixed(maxLoading, 1), 'right'],
    ['new or worse violations', outage => html`<small>${someViolations(violationsOf(outage))}</small>`],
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
      scatter('Lowest voltage after each outage', 'p.u.', outages, 'minVm'),
      isRated
        ? scatter('Highest loading after each outage', '% of the rating', outages, 'maxLoading')
        : scatter('Largest flow after each outage', 'MVA', outages, 'maxFlowMva'),
      html`<h2 class="chapter">The base case</h2>`,
      stateCards(grid, base),
    ],
  };
}

function scatter(
  title: string,
  unit: string,
  outages: RankedOutage[],
  measure: 'minVm' | 'maxLoading' | 'maxFlowMva',
): Html {
  const pointOf = (outage: RankedOutage): Point[] => {
    const value = outage[measure];
    return value === null ? [] : [[outage.index, value, `${nameOf(outage)}: ${figure(value)}`]];
  };
  const series = GRADES.toReversed().map((grade): Series => {
    const points = outages.filter(outage => gradeOf(outage) === grade).flatMap(pointOf);
    return { mark: 'dots', name: grade.name, tone: grade.tone, points };
  });
  const x = { label: 'row of the branch', whole: true };
  return chartCard({ title, width: 'half', height: 260, x, y: { label: unit, include: [] }, series });
}
