import { Graph } from 'arcflow';

const BLOCK_METRES = 100;
const AVENUE_EVERY = 10;

/** A repeatable number from 0 to 1 for each pair of integers, so that any executor builds the same city. */
function chance(a, b) {
  let bits = Math.imul(a + 1, 0x9e3779b1) ^ Math.imul(b + 1, 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 15), 0x2c1b3c6d);
  bits = Math.imul(bits ^ (bits >>> 12), 0x297a2d39);
  return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
}

/** Whether a point, in metres from the centre, is on the far bank of the river that winds through the north. */
export function beyondRiver(x, y) {
  return y > 1900 + 500 * Math.sin(x / 1300);
}

/**
 * A city of `side` by `side` junctions, with their places in metres from the centre. Avenues run straight through
 * and bridge the river. Side streets have gaps, some are one-way, and they thin out in the belt of parks.
 */
export function buildCity(ctx, { side, partitions }) {
  const placeOf = junction => ({
    x: ((junction % side) - (side >> 1)) * BLOCK_METRES,
    y: (Math.floor(junction / side) - (side >> 1)) * BLOCK_METRES,
  });

  function* street(from, to, line, kind) {
    const [start, end] = [placeOf(from), placeOf(to)];
    const isAvenue = line % AVENUE_EVERY === 0;
    const inParks = Math.abs(Math.hypot(start.x, start.y) - 3000) < 500;
    const crossesRiver = beyondRiver(start.x, start.y) !== beyondRiver(end.x, end.y);
    if (!isAvenue && (crossesRiver || chance(from, to) < (inParks ? 0.55 : 0.2))) return;
    const attr = { name: isAvenue ? `${kind} Avenue ${line / AVENUE_EVERY}` : `${kind} Street ${line}` };
    const oneWay = isAvenue ? 0.5 : chance(to, from);
    if (oneWay > 0.1) yield { src: from, dst: to, attr };
    if (oneWay < 0.9) yield { src: to, dst: from, attr };
  }

  const junctions = ctx.range(0, side * side, { partitions });
  const streets = junctions.flatMap(function* (junction) {
    const [column, row] = [junction % side, Math.floor(junction / side)];
    if (column + 1 < side) yield* street(junction, junction + 1, row, 'East');
    if (row + 1 < side) yield* street(junction, junction + side, column, 'North');
  });
  const places = junctions.map(junction => [junction, placeOf(junction)]);
  return Graph.from(places, streets, { x: NaN, y: NaN });
}
