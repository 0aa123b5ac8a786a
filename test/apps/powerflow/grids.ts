// Small grids for tests, and a check of a solution that shares no code with the solver.
import { expect } from 'vitest';
import { random } from '../../linalg/matrices.js';

export const bus = (id, type, { pd = 0, qd = 0, gs = 0, bs = 0, vm = 1, va = 0, vMax = 1.1, vMin = 0.9 } = {}) => [
  id,
  type,
  pd,
  qd,
  gs,
  bs,
  1,
  vm,
  va,
  110,
  1,
  vMax,
  vMin,
];
export const gen = (at, { pg = 0, qg = 0, qMax = 999, qMin = -999, vg = 1, status = 1, pMax = 999 } = {}) => [
  at,
  pg,
  qg,
  qMax,
  qMin,
  vg,
  100,
  status,
  pMax,
  0,
];
export const branch = (from, to, { r = 0, x = 0.1, b = 0, rating = 0, tap = 0, shift = 0, status = 1 } = {}) => [
  from,
  to,
  r,
  x,
  b,
  rating,
  0,
  0,
  tap,
  shift,
  status,
];

/** A load of `pd` MW at the end of a lossless line of 0.1 p.u. It has a solution up to 500 MW. */
export const feeder = (pd, start = {}) => ({
  baseMva: 100,
  bus: [bus(1, 3), bus(2, 1, { pd, ...start })],
  gen: [gen(1)],
  branch: [branch(1, 2)],
});

/** Its two solutions, from `P = sin(2 angle) / (2 x)` and `vm = cos(angle)`. */
export function feederVoltages(pd) {
  const angle = Math.asin(pd / 500) / 2;
  return { high: Math.cos(angle), low: Math.sin(angle), va: (-angle * 180) / Math.PI };
}

/** A connected grid with every feature of the model: taps, shifters, shunts, parallel branches, gaps in the numbers. */
export function randomGrid(size, seed, extraBranches = size / 2) {
  const next = random(seed);
  const below = count => Math.floor(next() * count);
  const id = row => 10 + 3 * row;
  const typeOf = row => (row === 0 ? 3 : row % 4 === 0 ? 2 : 1);
  const rows = [...Array(size).keys()];
  const line = (from, to) => {
    const transformer = next() < 0.3 ? { tap: 0.97 + 0.06 * next(), shift: next() < 0.5 ? 4 * next() - 2 : 0 } : {};
    return branch(id(from), id(to), {
      r: 0.02 * next(),
      x: 0.03 + 0.08 * next(),
      b: 0.03 * next(),
      rating: below(4) * 30,
      ...transformer,
    });
  };
  const chord = from => line(from, (from + 1 + below(size - 1)) % size);
  return {
    baseMva: 100,
    bus: rows.map(row =>
      bus(id(row), typeOf(row), { pd: 20 * next(), qd: 8 * next(), gs: below(2), bs: 3 * below(2), vMin: 0.98 }),
    ),
    gen: rows
      .filter(row => typeOf(row) > 1)
      .map(row => gen(id(row), { pg: 40, vg: 1 + 0.03 * next(), pMax: 50 + row })),
    branch: [
      ...rows.slice(1).map(row => line(below(row), row)),
      ...Array.from({ length: extraBranches }, () => chord(below(size))),
    ],
  };
}

export function asScript({ baseMva, ...tables }, statements = '') {
  const matrix = ([name, rows]) =>
    `mpc.${name} = [\n${rows.map(row => `\t${row.join('\t').replaceAll('Infinity', 'Inf')};\n`).join('')}];\n`;
  return `function mpc = test_case\nmpc.baseMVA = ${baseMva};\n${Object.entries(tables).map(matrix).join('')}${statements}`;
}

/** Checks the textbook's trigonometric branch flows, and the balance of every live bus. */
export function expectKirchhoff(source, flow) {
  const voltage = new Map(flow.buses.map(record => [record.bus, record]));
  const balance = new Map(flow.buses.map(record => [record.bus, [0, 0]]));
  const add = (at, p, q) => balance.set(at, [balance.get(at)[0] + p, balance.get(at)[1] + q]);
  for (const [at, , pd, qd, gs, bs] of source.bus.filter(([at]) => voltage.get(at)?.vm > 0)) {
    add(at, -pd - gs * voltage.get(at).vm ** 2, -qd + bs * voltage.get(at).vm ** 2);
  }
  for (const output of flow.generators.filter(({ status }) => status)) add(output.bus, output.pg, output.qg);
  source.branch.forEach(([from, to, r, x, charging, , , , tap, shift, status], row) => {
    if (!status || !voltage.has(from) || !voltage.has(to)) return;
    const [g, b] = [r, -x].map(part => (source.baseMva * part) / (r * r + x * x));
    const end = (own, other, angle) => [
      g * own * own - own * other * (g * Math.cos(angle) + b * Math.sin(angle)),
      -(b + (source.baseMva * charging) / 2) * own * own - own * other * (g * Math.sin(angle) - b * Math.cos(angle)),
    ];
    const [near, far] = [voltage.get(from).vm / (tap || 1), voltage.get(to).vm];
    const across = ((voltage.get(from).va - shift - voltage.get(to).va) * Math.PI) / 180;
    const [pf, qf, pt, qt] = [...end(near, far, across), ...end(far, near, -across)];
    expect(flow.branches[row]).toMatchObject(near5({ pf, qf, pt, qt }));
    add(from, -pf, -qf);
    add(to, -pt, -qt);
  });
  expect(Math.max(...[...balance.values()].flat().map(Math.abs))).toBeLessThan(1e-5);
}

/** The same fields, matching to five decimal places. */
export const near5 = fields =>
  Object.fromEntries(Object.entries(fields).map(([name, value]) => [name, expect.closeTo(value, 5)]));

/** The connected sets of `ids`, by flooding. Largest first, with ascending ids. */
export function flooded(ids, pairs) {
  const seen = new Set();
  const islands = ids
    .toSorted((a, b) => a - b)
    .map(start => {
      const island = new Set(seen.has(start) ? [] : [start]);
      for (const id of island) for (const pair of pairs) if (pair.includes(id)) pair.forEach(end => island.add(end));
      island.forEach(id => seen.add(id));
      return [...island].sort((a, b) => a - b);
    });
  return islands.filter(island => island.length > 0).sort((a, b) => b.length - a.length);
}
