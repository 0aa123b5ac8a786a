import { expect, test } from 'vitest';
import {
  analyseContingencies,
  findBranches,
  gridCase,
  islandsAfterOutages,
  powerFlow,
  splittingOutages,
} from '../../../src/index.js';
import { simulate } from '../../../src/testing/index.js';
import { sharedContext } from '../../shared-context.js';
import { branch, bus, feeder, feederVoltages, flooded, gen, near5, randomGrid } from './grids.js';

const ctx = await sharedContext();
const analyse = (source, options = {}) => analyseContingencies(ctx, gridCase(source), options);
const without = (source, rows) => ({ ...source, branch: source.branch.filter((_, row) => !rows.includes(row + 1)) });
const islandsIn = source =>
  flooded(
    source.bus.map(([id]) => id),
    source.branch.map(row => row.slice(0, 2)),
  );

test.each([1, 2, 3, 4])('the splitting outages of random grid %i are those that flooding finds', seed => {
  const source = randomGrid(40, seed, 10);
  const expected = source.branch.flatMap(([from, to], row) => {
    const cutOff = islandsIn(without(source, [row + 1])).find(island => !island.includes(10));
    return cutOff ? { index: row + 1, from, to, busesKept: 40 - cutOff.length, busesCutOff: cutOff.length } : [];
  });
  expect(expected.length).toBeGreaterThan(5);
  expect(splittingOutages(gridCase(source))).toEqual(expected);
});

test.each([
  [1, false],
  [2, false],
  [3, true],
])('outages of random grid %i equal power flows from scratch (limits: %s)', async (seed, qLimits) => {
  const source = randomGrid(30, seed, 12);
  for (const generator of source.gen.slice(1)) generator[3] = 12;
  const rows = source.branch.map((_, row) => row + 1);
  const outages = [...rows, ...rows.slice(0, 20).map(row => [row, row + 7, row + 20])];
  const results = (await analyse(source, { outages, qLimits, partitions: 3 })).outages;
  expect(results.some(({ otherIslands }) => otherIslands.some(({ converged }) => converged))).toBe(true);

  for (const [place, result] of results.entries()) {
    const rest = without(source, [outages[place]].flat());
    const islands = islandsIn(rest);
    expect(result.islands).toBe(islands.length);
    for (const state of [{ ...result, reference: 10 }, ...result.otherIslands].filter(({ reference }) => reference)) {
      const members = islands.find(island => island.includes(state.reference));
      const typeOf = ([id, type]) => (id === state.reference ? 3 : members.includes(id) ? type : 4);
      const flow = await powerFlow(gridCase({ ...rest, bus: rest.bus.map(row => row.with(1, typeOf(row))) }), {
        qLimits,
      });
      expect(state.converged).toBe(flow.converged);
      const magnitudes = flow.buses.map(({ vm }) => vm);
      if (!flow.converged) continue;
      expect(state).toMatchObject(
        near5({ minVm: Math.min(...magnitudes), maxVm: Math.max(...magnitudes), lossMw: flow.lossMw }),
      );
      const broken =
        magnitudes.filter(vm => vm < 0.98 || vm > 1.1).length +
        flow.branches.filter(({ loading }) => loading > 100).length;
      expect(state.violations.length + state.standingViolations).toBe(broken);
    }
  }
});

test('no bit depends on the partitions or on faults', async () => {
  const grid = gridCase(randomGrid(30, 5, 12));
  const { outages } = await analyseContingencies(ctx, grid, { partitions: 1 });
  const job = context => analyseContingencies(context, grid, { partitions: 7 });
  for (const seed of [1, 2]) expect((await simulate(job, { seed, executors: 3 })).value.outages).toEqual(outages);
});

test('a diverging outage, lost load and a lone generator are results, ranked in that order', async () => {
  const source = feeder(600);
  source.bus.push(bus(3, 1, { pd: 7 }), bus(4, 2, { pd: 5 }));
  source.gen.push(gen(4, { pMax: 3, vg: 1.02 }));
  source.branch = [branch(1, 4), branch(1, 3), branch(1, 2), branch(1, 2)];
  const [generator, load, diverging] = (await analyse(source)).outages;
  expect(diverging).toMatchObject({ rank: 1, islands: 1, converged: false, minVm: null, unsolvedIslands: 1 });
  expect(load).toMatchObject({
    rank: 3,
    islands: 2,
    converged: true,
    lostLoadMw: 7,
    otherIslands: [{ reference: null }],
  });
  expect(generator).toMatchObject({ rank: 4, lostLoadMw: 0, shortfallMw: 2 });
  expect(generator.otherIslands).toMatchObject([{ buses: 1, reference: 4, converged: true, minVm: 1.02 }]);
});

test('the reference bus may be the one that is cut off', async () => {
  const source = feeder(300);
  source.bus = [bus(1, 2), source.bus[1], bus(3, 3)];
  source.gen.push(gen(3));
  source.branch.push(branch(3, 1));
  const [outage] = (await analyse(source, { outages: ['1-3'] })).outages;
  expect(outage).toMatchObject({
    converged: true,
    minVm: 1,
    otherIslands: [{ reference: 1, ...near5({ minVm: feederVoltages(300).high }) }],
  });
});

test("the base case's violations are told apart from new ones", async () => {
  const source = feeder(300, { vMin: 0.96 });
  source.bus.push(bus(3, 1, { pd: 50 }));
  source.branch = [branch(1, 2), branch(1, 2, { rating: 100 }), branch(1, 3, { rating: 40 })];
  const { baseViolations, outages } = await analyse(source);
  expect(baseViolations).toMatchObject([
    { kind: 'overload', branch: 2 },
    { kind: 'overload', branch: 3 },
  ]);
  expect(outages[0]).toMatchObject({
    standingViolations: 1,
    violations: [
      { kind: 'undervoltage', bus: 2, inBaseCase: false, limit: 0.96, ...near5({ value: feederVoltages(300).high }) },
      { kind: 'overload', branch: 2, inBaseCase: true, ...near5({ value: 300 / feederVoltages(300).high }) },
    ],
  });
});

test('parallel branches count separately', () => {
  const grid = gridCase({ ...feeder(1), branch: [branch(1, 2, { status: 0 }), branch(2, 1), branch(1, 2)] });
  expect(islandsAfterOutages(grid)).toMatchObject([
    { index: 2, islands: 1 },
    { index: 3, islands: 1 },
  ]);
  expect(islandsAfterOutages(grid, [['1-2', '1-2']])).toMatchObject([{ branches: [2, 3], islands: 2 }]);
  expect(findBranches(grid, ['2-1:3', 2])).toEqual([3, 2]);
  expect(() => findBranches(grid, [1])).toThrow('out of service already');
  expect(() => findBranches(grid, ['1-5'])).toThrow('there is no branch 1-5');
  expect(() => findBranches(grid, ['one'])).toThrow('names no branch');
});
