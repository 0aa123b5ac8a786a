import { describe, expect, test } from 'vitest';
import { gridCase, powerFlow } from '../../../src/index.js';
import { simulate } from '../../../src/testing/index.js';
import { sharedContext } from '../../shared-context.js';
import { branch, bus, expectKirchhoff, feeder, feederVoltages, gen, near5, randomGrid } from './grids.js';

const ctx = await sharedContext();
const solve = (source, options = {}) => powerFlow(gridCase(source), options);
const typesOf = flow => flow.buses.map(({ type }) => type);

/** Three buses in a row, with a load on the last. */
const row = (types, generators) => ({
  baseMva: 100,
  bus: types.map((type, place) => bus(place + 1, type, place === 2 ? { pd: 80, qd: 40 } : {})),
  gen: generators,
  branch: [branch(1, 2, { r: 0.01 }), branch(2, 3, { r: 0.01 })],
});

test('a feeder has the voltage of the closed form', async () => {
  const flow = await solve(feeder(300));
  expect(flow).toMatchObject({ converged: true, collapsed: false, warnings: [], ...near5({ lossMw: 0 }) });
  expect(flow.buses[1]).toMatchObject(near5({ vm: feederVoltages(300).high, va: feederVoltages(300).va }));
});

test.each([1, 2, 3, 4, 5, 6])('random grid %i obeys Kirchhoff, after few steps', async seed => {
  const source = randomGrid(20 * seed, seed);
  const flow = await solve(source);
  expectKirchhoff(source, flow);
  expect(flow.iterations).toBeLessThanOrEqual(5);
  for (const [at, , , , , vg] of source.gen) expect(flow.buses.find(record => record.bus === at).vm).toBe(vg);
  expect(flow.generators.slice(1).every(({ pg }) => pg === 40)).toBe(true);
});

test('the distributed SVD takes the same steps as LU, in AC and DC, and under faults', async () => {
  const source = randomGrid(24, 7);
  for (const dc of [false, true]) {
    const [lu, svd] = [
      await solve(source, { dc }),
      await solve(source, { dc, solver: 'svd', context: ctx, partitions: 3 }),
    ];
    expect(svd.iterations).toBe(lu.iterations);
    expect(svd.buses).toMatchObject(lu.buses.map(({ vm, va }) => near5({ vm, va })));
  }
  const job = context => solve(source, { solver: 'svd', context, partitions: 3 });
  expect((await simulate(job, { seed: 1, executors: 3 })).value).toEqual(await job(ctx));
});

describe("MATPOWER's rules", () => {
  test('what is out of service or isolated drops out', async () => {
    const source = feeder(300);
    source.bus.push(bus(9, 4, { pd: 50 }));
    source.gen.push(gen(9, { pg: 70 }), gen(2, { pg: 70, status: 0 }));
    source.branch.push(branch(2, 9), branch(1, 2, { status: 0 }));
    const flow = await solve(source);
    expect(flow.buses).toEqual((await solve(feeder(300))).buses);
    expect(flow.generators.slice(1)).toMatchObject([
      { status: 0, pg: 0 },
      { status: 0, pg: 0 },
    ]);
    expect(flow.branches.slice(1)).toMatchObject([{ pf: 0 }, { pf: 0 }]);
  });

  test('a PV bus without a running generator is PQ, and a generator on a PQ bus holds no voltage', async () => {
    const source = row([3, 2, 1], [gen(1), gen(2, { status: 0 }), gen(3, { pg: 10, qg: 5, vg: 1.08 })]);
    const flow = await solve(source);
    expect(typesOf(flow)).toEqual(['reference', 'pq', 'pq']);
    expect(flow.generators[2]).toMatchObject({ pg: 10, qg: 5 });
    expectKirchhoff(source, flow);
  });

  test('a reference bus without one hands over to the first PV bus', async () => {
    const flow = await solve(row([3, 2, 2], [gen(3), gen(2)]));
    expect(typesOf(flow)).toEqual(['pq', 'reference', 'pv']);
    expect(flow.warnings).toEqual([expect.stringContaining('bus 2 is the reference')]);
  });

  test('generators on one bus share Q by their ranges, and the first takes the balance', async () => {
    const source = row([3, 1, 1], [gen(1, { qMin: 0, qMax: 10 }), gen(1, { pg: 30, qMin: 0, qMax: 30 })]);
    const flow = await solve(source);
    const [first, second] = flow.generators;
    expect(second).toMatchObject(near5({ pg: 30, qg: 3 * first.qg }));
    expectKirchhoff(source, flow);
    for (const limit of [0, Infinity]) {
      const { generators } = await solve(
        row(
          [3, 1, 1],
          [1, 1].map(at => gen(at, { qMin: -limit, qMax: limit })),
        ),
      );
      expect(generators).toMatchObject([1, 2].map(() => near5({ qg: 2 * first.qg })));
    }
  });

  test('a series capacitor shortens a line, and a rating of 0 is none', async () => {
    const source = feeder(300);
    source.bus.push(bus(3, 1));
    source.branch = [branch(1, 3, { x: 0.15 }), branch(3, 2, { x: -0.05, rating: 600 })];
    const flow = await solve(source);
    expect(flow.buses[1].vm).toBeCloseTo(feederVoltages(300).high, 8);
    expect(flow.branches.map(({ loading }) => loading)).toEqual([null, expect.closeTo(50.7, 0)]);
  });

  test('each island is solved around its own reference, and one without a generator is dead', async () => {
    const source = feeder(300);
    source.bus.push(bus(5, 3, { va: 30 }), bus(6, 1, { pd: 100 }), bus(7, 1, { pd: 12 }), bus(8, 1));
    source.gen.push(gen(5));
    source.branch.push(branch(5, 6), branch(7, 8));
    const flow = await solve(source, { flatStart: true });
    expect(flow.buses[3]).toMatchObject(near5({ vm: feederVoltages(100).high, va: 30 + feederVoltages(100).va }));
    expect(flow.buses[4]).toEqual({ bus: 7, vm: 0, va: 0, type: 'dead' });
    expect(flow.warnings).toEqual([expect.stringContaining('no generator reaches bus 7, 8, so 12 MW')]);
  });
});

describe('reactive limits', () => {
  test('make a PV bus PQ at the limit', async () => {
    const source = row([3, 2, 1], [gen(1), gen(2, { qMax: 10 })]);
    expect((await solve(source)).generators[1].qg).toBeGreaterThan(40);
    const flow = await solve(source, { qLimits: true });
    expect([flow.generators[1].qg, flow.buses[1].type]).toEqual([10, 'pq']);
    expectKirchhoff(source, flow);
  });

  test('move the reference, whose angle stays', async () => {
    const source = row([3, 2, 1], [gen(1, { vg: 1.05, qMax: 5 }), gen(2)]);
    const flow = await solve(source, { qLimits: true });
    expect(typesOf(flow)).toEqual(['pq', 'reference', 'pq']);
    expect(flow.buses[0].va).toBeCloseTo(0, 10);
    expectKirchhoff(source, flow);
  });

  test('leave no solution when no generator can hold the voltage', async () => {
    const flow = await solve(row([3, 1, 1], [gen(1, { qMax: 5 })]), { qLimits: true });
    expect(flow).toMatchObject({ converged: false, warnings: [expect.stringContaining('beyond its reactive limits')] });
  });
});

test('a DC flow divides by reactance, and a phase shifter drives a loop flow', async () => {
  const source = feeder(90, { gs: 10 });
  source.branch.push(branch(1, 2, { x: 0.2, tap: 2, r: 1 }));
  const flowsOf = async () => (await solve(source, { dc: true })).branches.map(({ pf }) => pf);
  expect(await flowsOf()).toEqual([80, 20].map(pf => expect.closeTo(pf, 9)));
  source.branch[1] = branch(1, 2, { x: 0.4, shift: (0.05 * 180) / Math.PI });
  expect(await flowsOf()).toEqual([90, 10].map(pf => expect.closeTo(pf, 9)));
  expect((await solve(source, { dc: true })).generators[0].pg).toBeCloseTo(100, 9);
});

describe('when Newton goes astray', () => {
  test('a better start is tried, and named', async () => {
    // The Jacobian is singular here.
    const source = feeder(300, { vm: 0.5 });
    expect((await solve(source, { recover: false })).converged).toBe(false);
    const flow = await solve(source);
    expect(flow).toMatchObject({
      converged: true,
      recovery: 'dc-start',
      warnings: [expect.stringContaining('DC flow')],
    });
    expect(flow.buses[1].vm).toBeCloseTo(feederVoltages(300).high, 8);
  });

  test('damped steps are the last resort, on a line that has no DC flow', async () => {
    const source = { ...feeder(160), branch: [branch(1, 2, { r: 0.1, x: 0 })] };
    const flow = await solve(source, { maxIterations: 2 });
    expect(flow).toMatchObject({ converged: true, recovery: 'damping', buses: [{}, near5({ vm: 0.8 })] });
  });

  test('a collapsed solution is called so', async () => {
    const flow = await solve(feeder(100, { vm: 0.1, va: -80 }));
    expect(flow.buses[1].vm).toBeCloseTo(feederVoltages(100).low, 8);
    expect(flow).toMatchObject({ collapsed: true, warnings: [expect.stringContaining('bus 2 is at 0.101 p.u.')] });
  });

  test('so is one beyond a quarter turn', async () => {
    const source = feeder(0);
    source.bus[1] = bus(2, 2, { pd: 500, va: -140 });
    source.gen.push(gen(2));
    expect((await solve(source)).warnings).toEqual([expect.stringContaining('branch 1-2 is 150 degrees')]);
  });

  test('a load beyond the nose names its bus', async () => {
    const flow = await solve(feeder(600));
    expect(flow).toMatchObject({ converged: false, worstBuses: [{ bus: 2 }] });
    expect(flow.mismatch).toSatisfy(mismatch => mismatch > 0.1 && mismatch < 6);
  });

  test('rounding is tolerated by default, but not against a stated tolerance', async () => {
    const source = row([3, 1, 1], [gen(1)]);
    source.branch[1] = branch(2, 3, { x: 1e-11 });
    expect(await solve(source)).toMatchObject({ converged: true, warnings: [expect.stringContaining('rounding')] });
    expect((await solve(source, { tolerance: 1e-8 })).converged).toBe(false);
  });
});

test.each([
  [{ branch: [branch(1, 2, { x: 0 })] }, {}, '(row 1): branch 1-2 has no impedance'],
  [{ branch: [branch(1, 2, { r: 1, x: 0 })] }, { dc: true }, 'has no reactance'],
  [{ branch: [branch(1, 2), branch(1, 2, { x: -0.1 })] }, { dc: true }, 'the DC flow is singular'],
  [{ gen: [] }, {}, 'no generator is in service'],
  [{ gen: [gen(1, { vg: 0 })] }, {}, 'setpoint must be above 0'],
  [{}, { solver: 'svd' }, 'needs the option "context"'],
  [{}, { dc: true, qLimits: true }, 'takes no reactive limits'],
])('what cannot be solved is refused: %#', async (change, options, message) => {
  await expect(solve({ ...feeder(10), ...change }, options)).rejects.toThrow(message);
});
