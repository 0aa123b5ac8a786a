import type { VertexId } from '../../graph/storage/ids.js';
import { shortened } from '../format.js';
import { svg, type Content, type Html } from '../html.js';
import { card, type Tone } from '../widgets.js';
import { PIXELS } from './chart.js';
import { fitted, layOut } from './layout.js';

export interface Network {
  title: string;
  vertices: { id: VertexId; tone: Tone; tip?: string }[];
  /** One with a tone stands out. */
  edges: { src: VertexId; dst: VertexId; tone?: Tone; tip?: string }[];
}

const MOST_VERTICES = 320;
const MOST_EDGES = 1500;
const MOST_NAMED = 130;

/** Whether a graph is small enough for a diagram to say anything. */
export function isDrawable({ vertices, edges }: { vertices: number; edges: number }): boolean {
  return vertices > 0 && vertices <= MOST_VERTICES && edges <= MOST_EDGES;
}

/** A card with a small graph as dots and lines. */
export function networkCard({ title, vertices, edges }: Network, legend?: Content): Html {
  const height = Math.min(520, 180 + 30 * Math.sqrt(vertices.length));
  const width = Math.min(PIXELS.full, 2.4 * height);
  const rows = new Map(vertices.map(({ id }, row) => [id, row]));
  // What stands out is drawn last, so that an edge in the other direction does not hide it.
  const stress = ({ tone }: { tone?: Tone }): number => (tone === 'red' ? 2 : tone ? 1 : 0);
  const shown = edges.filter(({ src, dst }) => rows.has(src) && rows.has(dst)).sort((a, b) => stress(a) - stress(b));
  const ends = shown.map(({ src, dst }): [number, number] => [rows.get(src)!, rows.get(dst)!]);
  const places = fitted(layOut(vertices.length, ends), width, height, 28);

  const lines = shown.map(({ tone, tip }, edge) => {
    const [from, to] = ends[edge].map(row => places[row]);
    return svg`<path class="link ${tone && `strong ${tone}`}" d="M${from[0]} ${from[1]}L${to[0]} ${to[1]}"><title>${tip}</title></path>`;
  });
  const dots = vertices.map(({ id, tone, tip = String(id) }, row) => {
    const [x, y] = places[row];
    const name =
      vertices.length <= MOST_NAMED &&
      svg`<text class="halo" x="${x + 7}" y="${y - 6}">${shortened(String(id), 14)}</text>`;
    return svg`<circle class="vertex ${tone}" cx="${x}" cy="${y}" r="5.5"><title>${tip}</title></circle>${name}`;
  });
  const box = svg`${(width - PIXELS.full) / 2} 0 ${PIXELS.full} ${height}`;
  const drawing = svg`<svg class="chart" viewBox="${box}" role="img" aria-label="${title}">${lines}${dots}</svg>`;
  return card({ title }, drawing, legend);
}
