import type { BoundedSet, SetKind } from '../../apps/clique/verify.js';
import { chartCard, PIXELS, thinned, type Point } from '../charts/chart.js';
import { counted, duration, exact, figure, percent, shortened } from '../format.js';
import { svg, type Html } from '../html.js';
import { card, meter, table } from '../widgets.js';
import type { Report } from './report.js';

/** How a search went: each new best weight and each new upper bound, after so many milliseconds. */
export interface SearchHistory {
  best: [ms: number, weight: number][];
  bound: [ms: number, weight: number][];
}

interface Statistics {
  subproblems: { total: number; pruned: number };
  graph?: { vertices: number };
}

const MOST_DRAWN = 120;
const MOST_NAMED = 64;

/** A clique or an independent set, and how its weight and its bound closed in on each other in the `ms` of the search. */
export function cliqueReport(kind: SetKind, set: BoundedSet & Statistics, history: SearchHistory, ms: number): Report {
  const { weight, exactWeight, vertices, weights, optimal, upperBound, subproblems, graph } = set;
  const members = vertices.map((id, index) => ({ id, weight: weights[index] })).sort((a, b) => b.weight - a.weight);
  const isDrawn = kind === 'clique' && members.length > 0 && members.length <= MOST_DRAWN;
  const proof = optimal ? 'None is heavier.' : `None weighs more than ${exact(upperBound)}.`;
  return {
    verdict: optimal ? ['proved optimal', 'green'] : ['not proved', 'amber'],
    summary: `${kind === 'clique' ? 'A clique' : 'An independent set'} of ${counted(vertices.length, 'vertex', 'vertices')} and weight ${exactWeight}, checked against the graph. ${proof}`,
    figures: [
      ['weight', exact(weight), 'blue'],
      ['upper bound', exact(upperBound)],
      ['members', figure(vertices.length)],
      graph !== undefined && ['graph', `${figure(graph.vertices)} vertices`],
      subproblems.total > 0 && ['sub-problems pruned', percent(subproblems.pruned / subproblems.total)],
    ],
    cards: [
      historyCard(set, history, ms),
      isDrawn &&
        card(
          { title: 'The clique', note: "Every pair is joined. A dot's area is its weight.", width: 'half' },
          wheel(members),
        ),
      card(
        { title: 'Members', width: isDrawn ? 'half' : 'full' },
        table(members, [
          ['vertex', ({ id }) => id],
          ['weight', member => exact(member.weight), 'right'],
          ['', member => meter(member.weight / members[0].weight)],
        ]),
      ),
    ],
  };
}

function historyCard({ weight, upperBound }: BoundedSet, { best, bound }: SearchHistory, ms: number): Html {
  // The first bounds can be so loose that they would flatten the rest.
  const tight = bound.filter(([, value], index) => value <= 6 * upperBound || index === bound.length - 1);
  const early = tight.length < bound.length ? ` The bound began at ${figure(bound[0][1])}.` : '';
  const ending = (points: Point[], value: number): Point[] => [...thinned(points), [ms, value]];
  const finds = thinned(best).map(([at, value]): Point => [at, value, `${exact(value)} after ${duration(at)}`]);
  return chartCard({
    title: 'The best weight and its bound over time',
    note: `The optimum lies between the two lines. Where they meet, it is proved.${early}`,
    height: 260,
    x: { format: duration },
    y: { label: 'weight' },
    series: [
      { mark: 'steps', name: 'upper bound', tone: 'amber', points: ending(tight, upperBound) },
      { mark: 'steps', name: 'best so far', tone: 'blue', points: ending(best, weight) },
      { mark: 'dots', tone: 'blue', points: finds },
    ],
  });
}

function wheel(members: { id: unknown; weight: number }[]): Html {
  const [height, radius] = [356, 138];
  const places = members.map((_, index) => {
    const angle = (2 * Math.PI * index) / members.length - Math.PI / 2;
    return { x: radius * Math.cos(angle), y: radius * Math.sin(angle), degrees: (180 * angle) / Math.PI };
  });
  const chords = places.map(
    (from, index) => svg`<path d="${places.slice(0, index).map(to => svg`M${from.x} ${from.y}L${to.x} ${to.y}`)}"/>`,
  );
  const largest = Math.min(11, (3 * radius) / members.length);
  const dots = members.map(({ id, weight }, index) => {
    const { x, y, degrees } = places[index];
    const isLeft = x < -1;
    const name = svg`<text transform="rotate(${isLeft ? degrees - 180 : degrees})" x="${(isLeft ? -1 : 1) * (radius + largest + 4)}" y="4" text-anchor="${isLeft ? 'end' : 'start'}">${shortened(String(id), 7)}</text>`;
    const size = Math.max(2, largest * Math.sqrt(weight / members[0].weight));
    return svg`<circle class="vertex blue" cx="${x}" cy="${y}" r="${size}"><title>${String(id)}: ${exact(weight)}</title></circle>${members.length <= MOST_NAMED && name}`;
  });
  return svg`<svg class="chart" viewBox="${-PIXELS.half / 2} ${-height / 2 - 12} ${PIXELS.half} ${height + 24}" role="img" aria-label="The clique">
    <g class="web" stroke-opacity="${Math.min(0.6, 5 / members.length).toFixed(2)}">${chords}</g>${dots}</svg>`;
}
