// Every reference solution in the data's grids/expected, which MATPOWER computed.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import {
  analyseContingencies,
  caseGraph,
  findIslands,
  powerFlow,
  readCase,
  splittingOutages,
} from '../../src/index.js';
import { DATA } from '../run-command.js';
import { sharedContext } from '../shared-context.js';

const ctx = await sharedContext();
const [CASES, EXPECTED] = ['cases', 'expected'].map(folder => join(DATA, 'grids', folder));
const FILES = readdirSync(EXPECTED).map(file => file.replace(/\.gz$/, ''));

function expected(name) {
  const file = readdirSync(EXPECTED).find(file => file.startsWith(name));
  const bytes = readFileSync(join(EXPECTED, file));
  const [header, ...rows] = String(file.endsWith('.gz') ? gunzipSync(bytes) : bytes)
    .trim()
    .split(/\r?\n/)
    .map(line => line.split(','));
  const valueOf = text => (text === '' ? null : Number.isNaN(Number(text)) ? text : Number(text));
  return rows.map(row => Object.fromEntries(header.map((column, field) => [column, valueOf(row[field])])));
}

const SUMMARY = expected('summary.csv');
const gridNamed = name =>
  readCase(
    join(
      CASES,
      readdirSync(CASES).find(file => file.startsWith(`${name}.`)),
    ),
  );

/** `columns` has the name of each of our fields, and its tolerance, under the reference's name. */
function expectRows(ours, theirs, columns) {
  expect(ours.length).toBe(theirs.length);
  for (const [column, [field, tolerance]] of Object.entries(columns).filter(([column]) => column in theirs[0])) {
    const worst = theirs.reduce((most, row, place) => Math.max(most, Math.abs(row[column] - ours[place][field])), 0);
    expect(worst, column).toBeLessThanOrEqual(tolerance);
  }
}

const same = (tolerance, ...names) => Object.fromEntries(names.map(name => [name, [name, tolerance]]));
const COLUMNS = {
  bus: { ...same(0, 'bus'), vm: ['vm', 1e-6], va_deg: ['va', 1e-5], final_type: ['typeNumber', 0] },
  branch: { ...same(0, 'index', 'from', 'to'), ...same(1e-5, 'pf', 'qf', 'pt', 'qt') },
  gen: { ...same(0, 'index', 'bus', 'status'), ...same(1e-5, 'pg', 'qg') },
};
const VARIANTS = { '': {}, qlim: { qLimits: true }, 'qlim-free-slack': { qLimits: true }, dc: { dc: true } };

const solutions = FILES.map(file => /^(\w+)\.(?:([\w-]+)\.)?(bus|branch|gen)\.csv$/.exec(file)).filter(Boolean);
const screenings = FILES.filter(file => file.endsWith('.n1.csv'));
const splittings = FILES.filter(file => file.endsWith('.n1-islands.csv'));

test('no reference file goes unchecked', () => {
  expect(solutions.length + screenings.length + splittings.length + 1).toBe(FILES.length);
});

describe.each(solutions.map(([file, name, variant = '', table]) => [file, name, variant, table]))(
  '%s',
  (file, name, variant, table) => {
    const isSmall = SUMMARY.find(row => row.case === name).buses <= 300;
    test.each(isSmall ? ['lu', 'svd'] : ['lu'])('is matched with %s', async solver => {
      const grid = await gridNamed(name);
      grid.generators.busRow.forEach((bus, row) => {
        if (variant !== 'qlim-free-slack' || grid.buses.type[bus] !== 3) return;
        [grid.generators.qMin[row], grid.generators.qMax[row]] = [-Infinity, Infinity];
      });
      const flow = await powerFlow(grid, { ...VARIANTS[variant], solver, context: ctx });
      const buses = flow.buses.map(bus => ({
        ...bus,
        typeNumber: ['dead', 'pq', 'pv', 'reference'].indexOf(bus.type),
      }));
      expect(flow.converged).toBe(true);
      expectRows({ bus: buses, branch: flow.branches, gen: flow.generators }[table], expected(file), COLUMNS[table]);
    });
  },
);

test.each(SUMMARY)('$case takes the steps of plain Newton, and a better start finds the same solution', async row => {
  const grid = await gridNamed(row.case);
  const plain = { recover: false, tolerance: Math.max(1e-8, row.tolerance) };
  const [given, flat] = [await powerFlow(grid, plain), await powerFlow(grid, { ...plain, flatStart: true })];
  const outcome = flow => (!flow.converged ? 'diverges' : flow.collapsed ? 'other_solution' : flow.iterations);
  expect([grid.buses.id.length, grid.branches.x.length]).toEqual([row.buses, row.branches]);
  expect([outcome(given), outcome(flat)]).toEqual([row.iterations, row.iterations_flat]);
  if (given.converged) expect(given.lossMw).toBeCloseTo(row.loss_mw, 3);

  if (flat.converged) return;
  const recovered = await powerFlow(grid, { flatStart: true });
  expect(recovered.converged).toBe(given.converged);
  if (given.converged) expectRows(recovered.buses, expected(`${row.case}.bus.csv`), COLUMNS.bus);
});

test.each(screenings)('%s is matched', async file => {
  const { outages } = await analyseContingencies(ctx, await gridNamed(file.split('.')[0]));
  const rows = expected(file);
  expect(outages.map(({ converged }) => String(converged))).toEqual(rows.map(({ converged }) => converged));
  expect(outages.map(({ otherIslands }) => otherIslands.map(({ buses }) => buses))).toEqual(
    rows.map(row => String(row.island_sizes).split(' ').slice(1).map(Number)),
  );
  expectRows(outages, rows, {
    ...same(0, 'index', 'from', 'to', 'islands'),
    min_vm: ['minVm', 1e-6],
    max_vm: ['maxVm', 1e-6],
    max_loading_pct: ['maxLoading', 1e-4],
    max_flow_mva: ['maxFlowMva', 1e-4],
    loss_mw: ['lossMw', 1e-4],
  });
});

test.each(splittings)('%s is matched, and both methods find the islands of its largest split', async file => {
  const grid = await gridNamed(file.split('.')[0]);
  const rows = expected(file);
  const sizes = { buses_with_reference: ['busesKept', 0], buses_cut_off: ['busesCutOff', 0] };
  expectRows(splittingOutages(grid), rows, { ...same(0, 'index', 'from', 'to'), ...sizes });

  const sizesOf = row => [row.buses_with_reference, row.buses_cut_off].sort((a, b) => b - a);
  const largest = rows.reduce((a, b) => (sizesOf(b)[1] > sizesOf(a)[1] ? b : a));
  const graph = caseGraph(ctx, grid, { outage: [largest.index] });
  const islands = await findIslands(graph);
  expect(islands.map(({ length }) => length)).toEqual(sizesOf(largest));
  expect(await findIslands(graph, { method: 'matrix' })).toEqual(islands);
});
