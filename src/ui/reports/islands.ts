import type { Graph } from '../../graph/graph.js';
import type { VertexId } from '../../graph/storage/ids.js';
import { isDrawable, networkCard } from '../charts/network.js';
import { counted, figure, percent } from '../format.js';
import type { Html } from '../html.js';
import { badge, card, meter, table, toneAt, type Tone } from '../widgets.js';
import type { Report } from './report.js';

const MOST_MEMBERS = 16;

/** The connected parts of a graph or a grid, largest first. */
export async function islandsReport<V, E>(graph: Graph<V, E>, islands: VertexId[][]): Promise<Report> {
  const size = await graph.size();
  const largest = islands[0]?.length ?? 0;
  const title = 'The network, coloured by island';
  const vertices = (): { id: VertexId; tone: Tone }[] =>
    islands.flatMap((ids, index) => ids.map(id => ({ id, tone: toneOf(index) })));
  return {
    verdict: islands.length > 1 ? ['split', 'amber'] : ['connected', 'green'],
    summary: `${counted(islands.length, 'island')}. The largest has ${figure(largest)} of the ${counted(size.vertices, 'vertex', 'vertices')}.`,
    figures: [
      ['islands', figure(islands.length), 'blue'],
      ['in the largest', percent(largest / Math.max(1, size.vertices))],
      ['cut off from it', figure(size.vertices - largest)],
      ['edges', figure(size.edges)],
    ],
    cards: [
      isDrawable(size) && networkCard({ title, vertices: vertices(), edges: await graph.edges.collect() }),
      islandsCard(islands),
    ],
  };
}

export function islandsCard(islands: VertexId[][]): Html {
  const rows = islands.map((ids, index) => ({ ids, index, tone: toneOf(index) }));
  return card(
    { title: 'Islands' },
    table(rows, [
      ['island', ({ index, tone }) => badge(String(index + 1), tone), 'right'],
      ['size', ({ ids }) => figure(ids.length), 'right'],
      ['', ({ ids, tone }) => meter(ids.length / islands[0].length, tone), 'right'],
      ['members', ({ ids }) => ids.slice(0, MOST_MEMBERS).join(', ') + (ids.length > MOST_MEMBERS ? ', …' : '')],
    ]),
  );
}

/** The largest island has its colour to itself. */
function toneOf(index: number): Tone {
  return toneAt(index === 0 ? 0 : 1 + ((index - 1) % 5));
}
