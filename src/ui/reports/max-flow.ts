import type { MaxFlowResult } from '../../apps/maxflow/max-flow.js';
import { chartCard, type Point } from '../charts/chart.js';
import { isDrawable, networkCard } from '../charts/network.js';
import { counted, exact, figure, percent } from '../format.js';
import type { Html } from '../html.js';
import { card, legend, meter, nothing, table } from '../widgets.js';
import type { Report } from './report.js';

/** The flow with the cut that proves it. */
export async function maxFlowReport(
  { value, exactValue, cut, flow }: MaxFlowResult,
  undirected: boolean,
): Promise<Report> {
  if (value === Infinity) {
    const summary = 'A path of infinite capacity leads from a source to a sink.';
    return { verdict: ['unbounded', 'amber'], summary, figures: [['maximum flow', '∞']], cards: [] };
  }
  const size = await flow.size();
  const shares = flow.edges
    .filter(({ attr }) => attr.flow !== 0)
    .map(({ attr }) => Math.abs(attr.flow) / attr.capacity);
  const tenths = await shares.map(share => Math.floor(10 * share)).countByValue();
  const used = [...tenths.values()].reduce((sum, count) => sum + count, 0);
  const widest = cut.toSorted((a, b) => b.capacity - a.capacity);
  return {
    verdict: ['verified', 'green'],
    summary: `A flow of ${exactValue} fills a cut of ${counted(cut.length, 'edge')}, so no flow is greater and no cut is smaller.`,
    figures: [
      ['maximum flow', String(value) === exactValue ? exact(value) : exactValue, 'blue'],
      ['edges in the cut', figure(cut.length)],
      ['vertices', figure(size.vertices)],
      ['edges', figure(size.edges)],
      ['edges with flow', percent(used / Math.max(1, size.edges))],
    ],
    cards: [
      isDrawable(size) && (await diagram(flow, undirected)),
      card(
        { title: 'The minimum cut', note: 'The one nearest the sources, widest edges first.', width: 'half' },
        cut.length === 0
          ? nothing('No edge with room leads from a source towards a sink.')
          : table(widest, [
              ['from', ({ src }) => src],
              ['to', ({ dst }) => dst],
              ['capacity', ({ capacity }) => exact(capacity), 'right'],
              ['', ({ capacity }) => meter(capacity / widest[0].capacity)],
            ]),
      ),
      fullness(tenths),
    ],
  };
}

function fullness(tenths: Map<number, number>): Html {
  const bars = Array.from(tenths, ([tenth, count]): Point => [10 * tenth + 5, count, counted(count, 'edge')]);
  return chartCard({
    title: 'How full the edges are',
    note: 'Of those that carry flow.',
    width: 'half',
    height: 310,
    x: { label: 'flow as a share of capacity', format: value => `${value}%`, include: [0, 110] },
    y: { label: 'edges', whole: true },
    series: [
      { mark: 'bars', span: 10, points: bars.filter(([x]) => x < 100), tone: 'blue', name: 'with room left' },
      { mark: 'bars', span: 10, points: bars.filter(([x]) => x > 100), tone: 'red', name: 'full' },
    ],
  });
}

async function diagram(flow: MaxFlowResult['flow'], undirected: boolean): Promise<Html> {
  const [vertices, triplets] = await Promise.all([flow.vertices.collect(), flow.triplets.collect()]);
  return networkCard(
    {
      title: 'The network',
      vertices: vertices.map(([id, isNearSources]) => ({ id, tone: isNearSources ? 'violet' : 'teal' })),
      edges: triplets.map(({ src, dst, attr, srcAttr, dstAttr }) => ({
        src,
        dst,
        tone: srcAttr !== dstAttr && (srcAttr || undirected) ? 'red' : attr.flow === 0 ? undefined : 'blue',
        tip: `${src} → ${dst}: ${figure(attr.flow)} of ${figure(attr.capacity)}`,
      })),
    },
    legend([
      ["the sources' side", 'violet'],
      ["the sinks' side", 'teal'],
      ['flow', 'blue'],
      ['the cut', 'red'],
    ]),
  );
}
