import fc from 'fast-check';
import { expect } from 'vitest';
import { Graph, maxFlow } from '../../../src/index.js';

/** Capacities are written as decimal text, so that the oracle can add them exactly in units of 10^-20. */
export const unitsOf = text => {
  if (text === 'Infinity') return 10n ** 80n;
  const [whole, fraction = ''] = text.split('.');
  return BigInt(whole + fraction.padEnd(20, '0'));
};

const whole = fc.integer({ min: 0, max: 12 }).map(String);
const tenths = fc.integer({ min: 0, max: 30 }).map(value => String(value / 10));
const extreme = fc.constantFrom(
  '0.000000001',
  '0.000000003',
  '0.3333333333333333',
  '1000000000000000',
  '9223372036854776000',
);

export const networks = fc
  .record({
    size: fc.integer({ min: 2, max: 9 }),
    capacities: fc.constantFrom(
      whole,
      whole,
      tenths,
      fc.oneof(whole, fc.constant('Infinity')),
      fc.oneof(tenths, extreme, fc.constant('Infinity')),
    ),
  })
  .chain(({ size, capacities }) =>
    fc.record({
      size: fc.constant(size),
      edges: fc.array(fc.tuple(fc.nat(size - 1), fc.nat(size - 1), capacities), { maxLength: 30, size: 'max' }),
      sourceCount: fc.integer({ min: 1, max: Math.max(1, (size - 1) >> 1) }),
      sinkCount: fc.integer({ min: 1, max: Math.max(1, size >> 2) }),
      undirected: fc.boolean(),
      ids: fc.constantFrom('small', 'scattered', 'huge', 'text'),
    }),
  );

const NAMES = {
  small: v => v,
  scattered: v => (v * 7) % 11,
  huge: v => 2 ** 40 + ((v * 5) % 11) * 1e9,
  text: v => `v${(v * 3) % 11}`,
};

/** Tries every cut. The sides of all minimum cuts have a common part, which is itself the one nearest the sources. */
function cheapestCut({ size, edges, sourceCount, sinkCount, undirected }) {
  const crosses =
    side =>
    ([src, dst]) =>
      ((side >> src) & 1) !== ((side >> dst) & 1) && (undirected || (side >> src) & 1);
  let best;
  for (let inner = 0; inner < 1 << (size - sourceCount - sinkCount); inner++) {
    const side = (inner << sourceCount) | ((1 << sourceCount) - 1);
    const units = edges.filter(crosses(side)).reduce((sum, edge) => sum + unitsOf(edge[2]), 0n);
    if (!best || units < best.units) best = { units, side };
    else if (units === best.units) best.side &= side;
  }
  return { units: best.units, cut: edges.filter(crosses(best.side)) };
}

export async function expectAgreement(ctx, network, { partitions, algorithm }) {
  const { size, edges, sourceCount, sinkCount, undirected } = network;
  const name = NAMES[network.ids];
  const ids = Array.from({ length: size }, (_, vertex) => name(vertex));
  const [sources, sinks] = [ids.slice(0, sourceCount), ids.slice(-sinkCount)];
  const asEdge = ([src, dst, capacity]) => ({ src: name(src), dst: name(dst), capacity: Number(capacity) });
  const records = ctx.parallelize(
    edges.map(asEdge).map(({ src, dst, capacity }) => ({ src, dst, attr: capacity })),
    partitions,
  );
  const graph = Graph.from(
    ctx.parallelize(
      ids.map(id => [id, 0]),
      1,
    ),
    records,
    0,
  );
  const result = await maxFlow(graph, { sources, sinks, undirected, algorithm });

  const expected = cheapestCut(network);
  if (expected.units >= unitsOf('Infinity')) return expect([result.value, result.cut]).toEqual([Infinity, []]);
  const sorted = list => list.map(edge => JSON.stringify(edge)).sort();
  expect(unitsOf(result.exactValue)).toBe(expected.units);
  expect(sorted(result.cut)).toEqual(sorted(expected.cut.map(asEdge)));

  const flows = await result.flow.edges.collect();
  expect(flows).toHaveLength(edges.length);
  const balance = new Map(ids.map(id => [id, 0]));
  for (const { src, dst, attr } of flows) {
    expect(attr.flow).toBeLessThanOrEqual(attr.capacity);
    expect(attr.flow).toBeGreaterThanOrEqual(undirected ? -attr.capacity : 0);
    balance.set(src, balance.get(src) - attr.flow).set(dst, balance.get(dst) + attr.flow);
  }
  // The flows are exact inside, and rounded once on their way out.
  const tolerance = 1e-14 * Math.max(...flows.map(({ attr }) => Math.abs(attr.flow)), 0);
  for (const id of ids.slice(sourceCount, -sinkCount)) expect(Math.abs(balance.get(id))).toBeLessThanOrEqual(tolerance);
  expect(Math.abs(sinks.reduce((sum, id) => sum + balance.get(id), 0) - result.value)).toBeLessThanOrEqual(tolerance);
}
