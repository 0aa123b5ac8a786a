// The benchmark's networks, as DIMACS files with one source and one sink, which every peer can take.
import { writeFileSync } from 'node:fs';
import { Random } from '../../src/index.js';
import { prepared } from '../harness.js';

type AddArc = (tail: number, head: number, capacity: number) => void;

/** Adds its arcs between the vertices 0 to `vertices - 1`, of which the first is the source and the last the sink. */
interface Family {
  vertices: number;
  build(add: AddArc, random: Random): void;
}

const HUGE = 1_000_000_000;

function shuffled(count: number, random: Random): Int32Array {
  const order = Int32Array.from({ length: count }, (_, index) => index);
  for (let index = count - 1; index > 0; index--) {
    const other = random.below(index + 1);
    [order[index], order[other]] = [order[other], order[index]];
  }
  return order;
}

/** Out-degrees with mu 4 and sigma 1.3, and unit capacities, as in the Edmonds-Karp paper. */
const logNormal = (vertices: number): Family => ({
  vertices,
  build(add, random) {
    const normal = (): number => Math.sqrt(-2 * Math.log(1 - random.next())) * Math.cos(2 * Math.PI * random.next());
    for (let tail = 0; tail < vertices; tail++) {
      const degree = Math.min(vertices - 1, Math.floor(Math.exp(4 + 1.3 * normal())));
      for (let arc = 0; arc < degree; arc++) add(tail, random.below(vertices), 1);
    }
  },
});

function eachNeighbour(cell: number, side: number, visit: (neighbour: number) => void): void {
  if (cell % side > 0) visit(cell - 1);
  if (cell % side < side - 1) visit(cell + 1);
  if (cell >= side) visit(cell - side);
  if (cell < side * (side - 1)) visit(cell + side);
}

/** Goldfarb and Grigoriadis: square grids of wide arcs, each joined to the next by a random matching of narrow ones. */
const rmf = (side: number, frames: number): Family => ({
  vertices: side * side * frames,
  build(add, random) {
    const cells = side * side;
    for (let first = 0; first < cells * frames; first += cells) {
      const matching = shuffled(cells, random);
      for (let cell = 0; cell < cells; cell++) {
        if (first + cells < cells * frames) add(first + cell, first + cells + matching[cell], 1 + random.below(10_000));
        eachNeighbour(cell, side, neighbour => add(first + cell, first + neighbour, 10_000 * cells));
      }
    }
  },
});

/** Cherkassky and Goldberg's two gadgets: one is hard for push-relabel, and one for augmenting paths. */
const ak = (size: number): Family => ({
  vertices: 4 * size + 6,
  build(add) {
    const [sink, lower, second] = [4 * size + 5, size + 2, 2 * size + 3];
    for (let step = 0; step < size; step++) add(1 + step, 2 + step, size - step + 1);
    for (let step = 0; step <= size; step++) add(1 + step, lower, 1);
    add(size + 1, second - 1, 1);
    for (let step = 0; step < size; step++) add(lower + step, lower + step + 1, size + 1);
    for (let step = 0; step <= 2 * size; step++) add(second + step, second + step + 1, size);
    for (let step = 0; step < size; step++) add(second + step, sink - 1 - step, 1);
    for (const first of [1, second]) add(0, first, HUGE);
    for (const last of [second - 1, sink - 1]) add(last, sink, HUGE);
  },
});

/** Random capacities in both directions, cut from the left column to the right one. */
const grid = (side: number): Family => ({
  vertices: side * side + 2,
  build(add, random) {
    for (let cell = 0; cell < side * side; cell++) {
      if (cell % side === 0) add(0, 1 + cell, HUGE);
      if (cell % side === side - 1) add(1 + cell, side * side + 1, HUGE);
      eachNeighbour(cell, side, neighbour => add(1 + cell, 1 + neighbour, 1 + random.below(100)));
    }
  },
});

/** Streets with gaps and one-way rules, and an avenue every 16 blocks. The farthest 25% flow to the nearest 5%. */
const roads = (side: number): Family => ({
  vertices: side * side + 2,
  build(add, random) {
    const street = (from: number, to: number, isAvenue: boolean): void => {
      if (!isAvenue && random.next() < 0.25) return;
      const capacity = isAvenue ? 1800 + random.below(3600) : 300 + random.below(900);
      const oneWay = isAvenue ? 0.5 : random.next();
      if (oneWay > 0.12) add(1 + from, 1 + to, capacity);
      if (oneWay < 0.88) add(1 + to, 1 + from, capacity);
    };
    for (let cell = 0; cell < side * side; cell++) {
      const [x, y] = [cell % side, Math.floor(cell / side)];
      if (x > 0) street(cell, cell - 1, y % 16 === 0);
      if (y > 0) street(cell, cell - side, x % 16 === 0);
      const distance = Math.hypot(x / side - 0.5, y / side - 0.5);
      if (distance > 0.489) add(0, 1 + cell, HUGE);
      if (distance < 0.126) add(1 + cell, side * side + 1, HUGE);
    }
  },
});

export const FAMILIES = {
  'log-normal': logNormal(10_000),
  rmf: rmf(32, 200),
  ak: ak(8192),
  grid: grid(1000),
  roads: roads(1415),
  small: rmf(4, 4),
};

export type FamilyName = keyof typeof FAMILIES;

/** The path of a family's file. With `scrambled`, its ids are in random order. */
export function familyFile(name: FamilyName, scrambled = false): Promise<string> {
  return prepared(`${name}${scrambled ? '-scrambled' : ''}.max`, path => {
    const { vertices, build } = FAMILIES[name];
    const order = scrambled ? shuffled(vertices, new Random(2)) : undefined;
    const id = (vertex: number): number => 1 + (order?.[vertex] ?? vertex);
    const lines: string[] = [];
    build((tail, head, capacity) => lines.push(`a ${id(tail)} ${id(head)} ${capacity}\n`), new Random(1));
    writeFileSync(path, `p max ${vertices} ${lines.length}\nn ${id(0)} s\nn ${id(vertices - 1)} t\n${lines.join('')}`);
  });
}
