import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { arcflow, temporaryFile, temporaryFolder } from '../../run-command.js';
import { asScript, branch, bus, feeder, feederVoltages, near5 } from './grids.js';

const fileOf = source => temporaryFile('case.m', asScript(source));

/** A double circuit to a large load, and a spur from the source to a small one. */
function doubleCircuit(pd = 300) {
  const source = feeder(pd);
  return fileOf({
    ...source,
    bus: [...source.bus, bus(70, 1, { pd: 7 })],
    branch: [branch(1, 2), branch(1, 2), branch(1, 70)],
  });
}

test('powerflow prints JSON and writes its three tables, with the SVD on a fleet', async () => {
  const [buses, branches, generators] = ['a', 'b', 'c'].map(name => join(temporaryFolder(), `${name}.csv`));
  const outputs = ['--out', buses, '--out-branches', branches, '--out-generators', generators];
  const { code, json } = await arcflow([
    'powerflow',
    fileOf(feeder(300)),
    '--json',
    '--solver',
    'svd',
    '--executors',
    2,
    ...outputs,
  ]);
  expect(code).toBe(0);
  expect(json).toMatchObject({
    converged: true,
    buses: [{ bus: 1 }, { bus: 2, ...near5({ vm: feederVoltages(300).high }) }],
  });
  expect(json.stats.shuffleBytes).toBeGreaterThan(0);
  expect(readFileSync(buses, 'utf8')).toMatch(/^bus,vm,va,type\n1,1,0,reference\n2,0.9486/);
  expect(readFileSync(branches, 'utf8')).toMatch(/^index,from,to,pf,qf,pt,qt,loading\n1,1,2,(300|299.9999)/);
  expect(readFileSync(generators, 'utf8')).toMatch(/^index,bus,status,pg,qg\n1,1,1,(300|299.9999)/);
});

test('powerflow exits 3 without convergence and names the worst bus, and 2 on a bad file', async () => {
  const diverged = await arcflow(['powerflow', '-'], { input: asScript(feeder(600)) });
  expect(diverged).toMatchObject({
    code: 3,
    stdout: expect.stringContaining('NOT CONVERGED'),
    stderr: expect.stringContaining('worst at bus 2'),
  });
  const bad = await arcflow(['powerflow', temporaryFile('case.m', asScript(feeder(1), 'mpc = toggle(mpc);'))]);
  expect(bad).toMatchObject({ code: 2, stderr: expect.stringContaining('case.m:13: "toggle"') });
});

test('contingency ranks all outages, or those of a list', async () => {
  const out = join(temporaryFolder(), 'n-1.csv');
  const all = await arcflow(['contingency', doubleCircuit(), '--out', out]);
  expect(all.stdout).toMatch(/3 outages: 0 without a solution, 1 with lost load[^]*1 +1-70 \(row 3\) +2 +7.0/);
  expect(readFileSync(out, 'utf8')).toMatch(/^rank,index,from,to,.*\n1,3,1,70,/);

  const list = temporaryFile('outages.txt', '# both circuits\n1-2 1-2\n');
  const { json } = await arcflow(['contingency', doubleCircuit(), '--outage', '2-1:2', '--outages', list, '--json']);
  expect(json.outages).toMatchObject([
    {
      index: 2,
      from: 1,
      to: 2,
      islands: 1,
      converged: true,
      violations: [],
      ...near5({ minVm: feederVoltages(300).high, maxVm: 1 }),
    },
    { branches: [1, 2], islands: 2, lostLoadMw: 300, rank: 1 },
  ]);
  const bad = await arcflow(['contingency', doubleCircuit(), '--outages', temporaryFile('outages.txt', '1-2\n2-70\n')]);
  expect(bad).toMatchObject({ code: 2, stderr: expect.stringContaining('outages.txt:2: there is no branch 2-70') });
});

test('contingency counts islands alone when asked, or when the base case has no solution', async () => {
  const counts = [1, 1, 2].map((islands, row) => ({ index: row + 1, islands }));
  const asked = await arcflow(['contingency', doubleCircuit(5000), '--islands-only', '--json']);
  expect([asked.code, asked.json.outages]).toMatchObject([0, counts]);
  const forced = await arcflow(['contingency', doubleCircuit(5000), '--json']);
  expect([forced.code, forced.json.outages]).toMatchObject([3, counts]);
});

test.each(['graph', 'matrix'])('islands by the %s method takes cases and graph files', async method => {
  const islands = async (path, ...outages) =>
    (await arcflow(['islands', path, '--method', method, '--json', ...outages.flatMap(outage => ['--outage', outage])]))
      .json.islands;
  expect(await islands(doubleCircuit(), '2-1', '1-70')).toEqual([[1, 2], [70]]);
  expect(await islands(temporaryFile('edges.csv', 'src,dst\na,b\nc,b\nd,c\n'), 'a-b')).toEqual([
    ['b', 'c', 'd'],
    ['a'],
  ]);
});
