// Small graphs, and oracles that share nothing with the solver. A model is `{ weights, edges }` on vertices from 0.
import fc from 'fast-check';
import { Graph } from '../../../src/index.js';

export function randomNumbers(seed) {
  let state = seed + 1;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

export function randomModel(size, density, seed, weightOf = (_, random) => 1 + Math.floor(200 * random())) {
  const random = randomNumbers(7919 * seed);
  const edges = [];
  for (let a = 0; a < size; a++) for (let b = 0; b < a; b++) if (random() < density) edges.push([a, b]);
  return { weights: Array.from({ length: size }, (_, vertex) => weightOf(vertex, random)), edges };
}

export function complement({ weights, edges }) {
  const adjacent = adjacencyOf({ weights, edges });
  const missing = adjacent.flatMap((row, a) => [...Array(a).keys()].filter(b => !row.has(b)).map(b => [a, b]));
  return { weights, edges: missing };
}

export function graphOf(ctx, { weights, edges }, partitions = 1, idOf = vertex => vertex) {
  const vertices = weights.map((weight, vertex) => [idOf(vertex), weight]);
  const links = edges.map(([a, b]) => ({ src: idOf(a), dst: idOf(b), attr: 1 }));
  return Graph.from(ctx.parallelize(vertices, partitions), ctx.parallelize(links, partitions), 0);
}

export function dimacsOf({ weights, edges }) {
  const lines = [
    `p edge ${weights.length} ${edges.length}`,
    ...weights.map((weight, vertex) => `n ${vertex + 1} ${weight}`),
    ...edges.map(([a, b]) => `e ${a + 1} ${b + 1}`),
  ];
  return lines.join('\n') + '\n';
}

function adjacencyOf({ weights, edges }) {
  const adjacent = weights.map(() => new Set());
  for (const [a, b] of edges.filter(([a, b]) => a !== b)) {
    adjacent[a].add(b);
    adjacent[b].add(a);
  }
  return adjacent;
}

/** A number as it prints, in units of 10^-40. */
export function fixedPoint(number) {
  const [, whole, fraction = '', exponent = 0] = /^(-?\d+)(?:\.(\d+))?(?:e(.+))?$/.exec(String(number));
  return BigInt(whole + fraction + '0'.repeat(40 + Number(exponent) - fraction.length));
}

/** The weight of the heaviest clique as a fixed-point number, by trying every clique that could still be it. */
export function heaviestClique(model) {
  const adjacent = adjacencyOf(model);
  const weights = model.weights.map(fixedPoint);
  let best = 0n;
  const extend = (weight, candidates) => {
    if (weight > best) best = weight;
    let rest = candidates.reduce((sum, vertex) => sum + weights[vertex], 0n);
    for (const [index, vertex] of candidates.entries()) {
      if (weight + rest <= best) return;
      const next = candidates.slice(index + 1).filter(other => adjacent[vertex].has(other));
      extend(weight + weights[vertex], next);
      rest -= weights[vertex];
    }
  };
  extend(
    0n,
    [...weights.keys()].filter(vertex => weights[vertex] > 0n),
  );
  return best;
}

export function isClique(model, vertices) {
  const adjacent = adjacencyOf(model);
  return vertices.every((a, index) => vertices.slice(0, index).every(b => adjacent[a].has(b)));
}

export function isIndependent({ edges }, vertices) {
  const chosen = new Set(vertices);
  return edges.every(([a, b]) => a === b || !chosen.has(a) || !chosen.has(b));
}

export function weightOf({ weights }, vertices) {
  return vertices.reduce((sum, vertex) => sum + fixedPoint(weights[vertex]), 0n);
}

const WEIGHT_KINDS = [
  fc.constant(1),
  fc.constant(1 / 3),
  fc.integer({ min: -3, max: 6 }),
  fc.integer({ min: 1, max: 200 }),
  fc.integer({ min: -20, max: 99 }).map(tenths => tenths / 10),
  fc.integer({ min: 0, max: 5 }).map(extra => 2 ** 36 + extra),
  // Sums of these differ by less than a double can tell.
  fc.integer({ min: 0, max: 5 }).map(less => Number.MAX_SAFE_INTEGER - less),
  fc.constantFrom(0.1, 0.2, 0.3, 0.1 + 0.2, 1e-20, 1e22, 2 / 3),
];

/** Any density, with loops and with edges that repeat in either direction. */
export function anyModel(mostVertices) {
  const shape = [fc.integer({ min: 0, max: mostVertices }), fc.integer({ min: 0, max: 20 }), fc.nat(1e5)];
  return fc.tuple(...shape, fc.constantFrom(...WEIGHT_KINDS)).chain(([size, twentieths, seed, weight]) =>
    fc.array(weight, { minLength: size, maxLength: size }).map(weights => {
      const { edges } = randomModel(size, twentieths / 20, seed);
      const noise = edges
        .filter((_, index) => index % 5 === 0)
        .flatMap(([a, b]) => [
          [b, a],
          [a, a],
          [a, b],
        ]);
      return { weights, edges: [...edges, ...noise] };
    }),
  );
}
