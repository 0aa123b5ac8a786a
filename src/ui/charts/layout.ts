import { scaleLinear } from 'd3-scale';
import type { Position } from '../../io/areas.js';

const ROUNDS = 60;
/** Primes, so that each visits all pairs, in an order that favours no part of the graph. */
const STRIDES = [104_729, 1_299_709, 15_485_863, 32_452_843, 49_979_687];

/**
 * Places a small graph so that distances in the plane resemble those along its edges, and lays it on its long side.
 * This is stress minimisation, which keeps a grid flat where a force simulation such as d3-force folds it.
 * The same graph always gets the same places. The time is quadratic in the vertices.
 */
export function layOut(vertices: number, edges: [number, number][]): Position[] {
  const hops = hopsBetween(vertices, edges);
  const places = Array.from({ length: vertices }, (_, vertex): [number, number] => {
    const angle = 2.39996 * vertex;
    return [Math.sqrt(vertex) * Math.cos(angle), Math.sqrt(vertex) * Math.sin(angle)];
  });
  const longest = hops.reduce((most, row) => Math.max(most, ...row), 1);

  const pairs = hops.flatMap((row, from) =>
    row.slice(0, from).map((wanted, to) => ({ a: places[from], b: places[to], wanted })),
  );

  // Each pair in turn is moved towards its distance. Far pairs matter early, and only near ones at the end.
  for (let round = 0; round < ROUNDS; round++) {
    const rate = longest ** 2 * (0.03 / longest ** 2) ** (round / (ROUNDS - 1));
    for (let turn = 0; turn < pairs.length; turn++) {
      const { a, b, wanted } = pairs[(turn * STRIDES[round % STRIDES.length] + round) % pairs.length];
      const alongX = a[0] - b[0];
      const alongY = a[1] - b[1];
      const length = Math.sqrt(alongX * alongX + alongY * alongY) || 1e-6;
      const pull = (Math.min(1, rate / (wanted * wanted)) * (length - wanted)) / (2 * length);
      a[0] -= pull * alongX;
      a[1] -= pull * alongY;
      b[0] += pull * alongX;
      b[1] += pull * alongY;
    }
  }
  return levelled(places);
}

/** Separate components are tied together by a longer, unseen edge each, so that they lie near but apart. */
function hopsBetween(vertices: number, edges: [number, number][]): number[][] {
  const neighbours = Array.from({ length: vertices }, (): number[] => []);
  const join = (a: number, b: number): void => void (neighbours[a].push(b), neighbours[b].push(a));
  const search = (start: number): number[] => {
    const hops = Array<number>(neighbours.length).fill(Infinity);
    const queue = [start];
    hops[start] = 0;
    for (const vertex of queue) {
      for (const next of neighbours[vertex]) {
        if (hops[next] < Infinity) continue;
        hops[next] = hops[vertex] + 1;
        queue.push(next);
      }
    }
    return hops;
  };
  for (const [a, b] of edges) join(a, b);
  for (let stray = search(0).indexOf(Infinity); stray > 0; stray = search(0).indexOf(Infinity)) {
    const midpoint = neighbours.push([]) - 1;
    join(stray - 1, midpoint);
    join(midpoint, stray);
  }
  return Array.from({ length: vertices }, (_, vertex) => search(vertex).slice(0, vertices));
}

/** Turns the principal axis to the horizontal, with the first vertex on the left. */
function levelled(places: Position[]): Position[] {
  const mean = (of: (place: Position) => number): number =>
    places.reduce((sum, place) => sum + of(place), 0) / places.length;
  const [middleX, middleY] = [mean(([x]) => x), mean(([, y]) => y)];
  const covariance = mean(([x, y]) => (x - middleX) * (y - middleY));
  const angle =
    Math.atan2(
      2 * covariance,
      mean(([x, y]) => (x - middleX) ** 2 - (y - middleY) ** 2),
    ) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const turned = places.map(([x, y]) => [(x - middleX) * cos + (y - middleY) * sin, y * cos - x * sin]);
  return turned.map(([x, y]) => [turned[0][0] > 0 ? -x : x, y]);
}

/** Stretches places to fill a box, less a margin. */
export function fitted(places: Position[], width: number, height: number, margin: number): Position[] {
  const stretch = (side: 0 | 1, size: number): number[] => {
    const values = places.map(place => place[side]);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return values.map(high - low < 0.2 ? () => size / 2 : scaleLinear([low, high], [margin, size - margin]));
  };
  const ys = stretch(1, height);
  return stretch(0, width).map((x, vertex) => [x, ys[vertex]]);
}
