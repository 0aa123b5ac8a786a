import type { Sparsifier } from '../../apps/sparsify/sparsify.js';
import type { Graph } from '../../graph/graph.js';
import type { VertexRDD } from '../../graph/vertex-rdd.js';
import { axis } from '../charts/axis.js';
import { baseline, chartCard, PIXELS, type Point, type Series } from '../charts/chart.js';
import { brief, counted, figure, percent } from '../format.js';
import { svg, type Html } from '../html.js';
import { card, type Tone } from '../widgets.js';
import type { Report } from './report.js';

interface Degree {
  neighbours: number;
  weight: number;
}

const MOST_DOTS = 4000;
const MOST_SINGLE_DEGREES = 32;

/** The measured error, and the degrees before and after. `asked` is the error that was to be met, if any. */
export async function sparsifierReport<V>(
  original: Graph<V, number>,
  result: Sparsifier<V>,
  asked?: number,
): Promise<Report> {
  const { graph, edgesBefore, edgesAfter, lambdaMin, lambdaMax, epsilon } = result;
  const degrees = degreesOf(original).join(degreesOf(graph)).values().cache();
  const [before, after, sample] = await Promise.all([
    degrees.map(([{ neighbours }]) => neighbours).countByValue(),
    degrees.map(([, { neighbours }]) => neighbours).countByValue(),
    degrees.takeSample(MOST_DOTS, { seed: 0 }),
  ]);
  return {
    verdict: ['error measured', 'green'],
    summary: `With ${percent(edgesAfter / edgesBefore || 1)} of the edges, every cut weighs ${lambdaMin.toFixed(3)} to ${lambdaMax.toFixed(3)} times what it did.`,
    figures: [
      ['error', epsilon.toFixed(3), 'blue'],
      ['edges before', figure(edgesBefore)],
      ['edges after', figure(edgesAfter)],
      ['least ratio', lambdaMin.toFixed(3)],
      ['greatest ratio', lambdaMax.toFixed(3)],
    ],
    cards: [errorCard(result, asked), distributionCard(before, after), weightCard(sample, result)],
  };
}

/** As the Laplacian sees them: without direction, loops, zeros or repeats. */
function degreesOf<V>(graph: Graph<V, number>): VertexRDD<Degree> {
  return graph
    .subgraph({ edge: ({ src, dst, attr }) => src !== dst && attr > 0 })
    .convertToCanonicalEdges((a, b) => a + b)
    .aggregateMessages<Degree>(
      edge => {
        edge.sendToSrc({ neighbours: 1, weight: edge.attr });
        edge.sendToDst({ neighbours: 1, weight: edge.attr });
      },
      (a, b) => ({ neighbours: a.neighbours + b.neighbours, weight: a.weight + b.weight }),
    );
}

function errorCard({ lambdaMin, lambdaMax, epsilon }: Sparsifier<unknown>, asked: number | undefined): Html {
  const reach = 1.25 * Math.max(epsilon, asked ?? 0, 0.02);
  const x = axis([Math.max(0, 1 - reach), 1 + reach], [20, PIXELS.full - 20], { include: [] }, false);
  const [from, to] = [x.place(lambdaMin), x.place(lambdaMax)];
  const mark = (ratio: number, text: string, tone: Tone): Html =>
    svg`<g class="${tone}"><path class="guide" d="M${x.place(ratio)} 20V72"/><text class="tinted" x="${x.place(ratio)}" y="13" text-anchor="middle">${text}</text></g>`;
  const ends = svg`<text class="inverse" x="${from + 8}" y="50">${lambdaMin.toFixed(3)}</text>
    <text class="inverse" x="${to - 8}" y="50" text-anchor="end">${lambdaMax.toFixed(3)}</text>`;
  const limits = asked === undefined ? [] : [1 - asked, 1 + asked].filter(ratio => ratio >= 0);
  return card(
    {
      title: 'The error',
      note: "The ratio of the sparse graph's quadratic form to the original's lies in this band for every vector, and so for every cut.",
    },
    svg`<svg class="chart" viewBox="0 0 ${PIXELS.full} 96" role="img" aria-label="The band of ratios">
      <g class="blue"><rect class="bar" x="${from}" y="34" width="${Math.max(2, to - from)}" height="24" rx="4"/>
      ${to - from > 200 && ends}</g>
      ${mark(1, 'the original', 'grey')}${limits.map(ratio => mark(ratio, 'allowed', 'amber'))}${baseline(x, 72)}</svg>`,
  );
}

function distributionCard(before: Map<number, number>, after: Map<number, number>): Html {
  // Degrees that span a wide range go in bins that double.
  const isWide = [...before.keys()].some(degree => degree > MOST_SINGLE_DEGREES);
  const binOf = (degree: number): number => (isWide ? Math.floor(Math.log2(degree)) : degree);
  const nameOf = (bin: number): string =>
    isWide && bin > 0 ? `${brief(2 ** bin)}–${brief(2 ** (bin + 1) - 1)}` : brief(isWide ? 1 : bin);
  const bars = (counts: Map<number, number>, shift: number, name: string, tone: Tone): Series => {
    const bins = new Map<number, number>();
    for (const [degree, count] of counts) bins.set(binOf(degree), (bins.get(binOf(degree)) ?? 0) + count);
    const tip = (bin: number, count: number): string =>
      `${name}: ${counted(count, 'vertex', 'vertices')} of degree ${nameOf(bin)}`;
    const points = Array.from(bins, ([bin, count]): Point => [bin + shift, count, tip(bin, count)]);
    return { mark: 'bars', span: 0.44, points, name, tone };
  };
  return chartCard({
    title: 'Degrees before and after',
    note: 'How many vertices have how many neighbours.',
    width: 'half',
    height: 300,
    x: { label: 'neighbours', whole: true, format: nameOf },
    y: { label: 'vertices', whole: true },
    series: [bars(before, -0.2, 'before', 'grey'), bars(after, 0.2, 'after', 'blue')],
  });
}

function weightCard(sample: [Degree, Degree][], { lambdaMin, lambdaMax }: Sparsifier<unknown>): Html {
  const some = sample.length === MOST_DOTS ? ` A sample of ${figure(MOST_DOTS)}.` : '';
  const points = sample.map(([before, after]): Point => [before.weight, after.weight / before.weight]);
  return chartCard({
    title: 'Weighted degrees',
    note: `The edges that stay make up for the rest.${some}`,
    width: 'half',
    height: 320,
    x: { label: 'weighted degree before' },
    y: { label: 'after ÷ before', include: [1] },
    guides: [
      { y: lambdaMin, text: 'least ratio', tone: 'amber' },
      { y: lambdaMax, text: 'greatest ratio', tone: 'amber' },
    ],
    series: [{ mark: 'dots', tone: 'blue', points }],
  });
}
