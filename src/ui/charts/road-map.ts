import type { Polygon, Position } from '../../io/areas.js';
import { html, svg, type Html } from '../html.js';
import type { Tone } from '../widgets.js';

export interface RoadMap {
  /** Whether x and y are longitude and latitude. */
  geographic: boolean;
  /** Each layer has four numbers a segment: the x and y of one end, and then of the other. */
  layers: { tone: Tone; segments: Float64Array[] }[];
  area: Polygon[];
  /** Where outside begins. */
  border?: Position[];
  sensors: { from: Position; to: Position; tip: string }[];
  /** The places that the first view must hold. */
  focus: Position[];
}

export const METRES_PER_DEGREE = 111_195;

/** Coordinates are whole numbers up to this, which keeps the file small and a street apart from the next. */
const GRID = 1 << 16;
/** A browser skips a path that is out of view, so roads are drawn in tiles of this size. */
const TILE = GRID / 16;

class Bounds {
  left = Infinity;
  right = -Infinity;
  low = Infinity;
  high = -Infinity;

  cover(x: number, y: number): void {
    this.left = Math.min(this.left, x);
    this.right = Math.max(this.right, x);
    this.low = Math.min(this.low, y);
    this.high = Math.max(this.high, y);
  }
}

/** Roads as one drawing that can be dragged and zoomed. North is up. */
export function roadMap({ geographic, layers, area, border, sensors, focus }: RoadMap): Html {
  const world = new Bounds();
  for (const segments of layers.flatMap(layer => layer.segments)) {
    for (let at = 0; at < segments.length; at += 2) world.cover(segments[at], segments[at + 1]);
  }
  const squeeze = geographic ? Math.cos((Math.PI * (world.low + world.high)) / 360) : 1;
  const unit = (Math.max(squeeze * (world.right - world.left), world.high - world.low) || 1) / GRID;
  const project = ([x, y]: Position): Position => [
    Math.round((squeeze * (x - world.left)) / unit),
    Math.round((world.high - y) / unit),
  ];
  const trace = (places: Position[]): string => `M${places.map(place => project(place).join(' ')).join('L')}`;
  const viewOf = (places: Position[]): string => {
    const view = new Bounds();
    for (const place of places) view.cover(...project(place));
    const margin = 0.06 * Math.max(view.right - view.left, view.high - view.low) + 100;
    const box = [
      view.left - margin,
      view.low - margin,
      view.right - view.left + 2 * margin,
      view.high - view.low + 2 * margin,
    ];
    return box.map(Math.round).join(' ');
  };

  const whole = viewOf([
    [world.left, world.low],
    [world.right, world.high],
  ]);
  const near = focus.length > 0 ? viewOf(focus) : whole;
  const roads = layers.map(({ tone, segments }) =>
    tilesOf(segments, project).map(path => svg`<path class="roads ${tone}" d="${path}"/>`),
  );
  const pins = sensors.map(({ from, to, tip }) => {
    const middle = `${trace([[(from[0] + to[0]) / 2, (from[1] + to[1]) / 2]])}h0`;
    return svg`<g class="red sensor"><title>${tip}</title><path class="watched" d="${trace([from, to])}"/>
      <path class="pin rim" d="${middle}"/><path class="pin" d="${middle}"/></g>`;
  });
  return html`<div
    class="map"
    data-ground="${unit * (geographic ? METRES_PER_DEGREE : 1)}"
    data-unit="${geographic && 'm'}"
  >
    <svg viewBox="${near}" role="img" aria-label="The roads, the protected area and the sensors">
      ${area.map(rings => svg`<path class="zone blue" d="${rings.map(ring => `${trace(ring)}Z`)}"/>`)} ${roads}
      ${border && svg`<path class="border grey" d="${trace(border)}Z"/>`} ${pins}
    </svg>
    <nav>
      <button data-zoom="0.6" aria-label="Zoom in">+</button><button data-zoom="1.667" aria-label="Zoom out">−</button>
      <button data-view="${near}">Sensors</button><button data-view="${whole}">All</button>
    </nav>
    <span class="scale"></span>
  </div>`;
}

/** A path for each tile. The two directions of a street are drawn once. */
function tilesOf(batches: Float64Array[], project: (place: Position) => Position): string[] {
  const tiles = new Map<number, Set<string>>();
  for (const segments of batches) {
    for (let at = 0; at < segments.length; at += 4) {
      const ends = [project([segments[at], segments[at + 1]]), project([segments[at + 2], segments[at + 3]])];
      const [[x, y], [toX, toY]] = ends.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
      const tile = Math.floor(x / TILE) * GRID + Math.floor(y / TILE);
      if (!tiles.has(tile)) tiles.set(tile, new Set());
      tiles.get(tile)!.add(`M${x} ${y}l${toX - x} ${toY - y}`);
    }
  }
  return Array.from(tiles.values(), strokes => [...strokes].join(''));
}
