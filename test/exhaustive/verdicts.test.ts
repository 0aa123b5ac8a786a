import { expect, test } from 'vitest';
import { dimacsOf, randomModel } from '../apps/clique/graphs.js';
import { asScript, feeder } from '../apps/powerflow/grids.js';
import { endingOf } from '../cli/endings.js';
import { arcflow } from '../run-command.js';

const PAIR = 'src,dst\na,b\n';
const TRIANGLE = 'src,dst\na,b\nb,c\nc,a\n';
const HARD = randomModel(400, 0.92, 1);
const BEYOND_THE_NOSE = asScript(feeder(600));
const COLLAPSED = asScript(feeder(100, { vm: 0.1, va: -80 }));

/** Each hotspot shares a member with each of its neighbours in a random graph. */
function tangledHotspots() {
  const { weights, edges } = randomModel(600, 0.05, 1);
  const members = weights.map(() => []);
  edges.forEach((ends, edge) => ends.forEach(end => members[end].push(edge)));
  return JSON.stringify(members.map((list, id) => ({ id, reward: 100 + (id % 7), members: list })));
}

const DIVERGED = { converged: false };
const UNPROVED = { optimal: false };

test.each(
  [
    ['communities', PAIR, 0, 'not converged', DIVERGED],
    ['communities --iterations 4', PAIR, 0, 'not converged', DIVERGED],
    ['pagerank --iterations 1 --tolerance 1e-9', PAIR, 3, 'not converged', DIVERGED],
    ['pagerank --iterations 1', PAIR, 0, 'convergence not tested', DIVERGED],
    ['powerflow', BEYOND_THE_NOSE, 3, 'not converged', DIVERGED],
    ['powerflow', COLLAPSED, 0, 'collapsed', { collapsed: true }],
    ['contingency', BEYOND_THE_NOSE, 3, 'base case not converged', { base: DIVERGED }],
    ['clique --time-limit 0.1', dimacsOf(HARD), 3, 'not proved', UNPROVED],
    ['clique --heuristic', dimacsOf(randomModel(80, 0.8, 1)), 0, 'not proved', UNPROVED],
    ['clique --independent-set --time-limit 0.1', dimacsOf(randomModel(600, 0.05, 1)), 3, 'not proved', UNPROVED],
    ['hotspots --overlap 0 --time-limit 0.1', tangledHotspots(), 3, 'not proved', UNPROVED],
  ].map(([line, input, code, verdict, json]) => ({ line, input, code, verdict, json })),
)('$line says $verdict everywhere, and exits with $code', async ({ line, input, code, verdict, json }) => {
  const [command, ...flags] = line.split(' ');
  const ending = await endingOf(command, input, ...flags);
  expect(ending).toMatchObject({ code, report: verdict, dashboard: verdict });
  expect(ending.stdout.toLowerCase()).toContain(line.includes('--time-limit') ? 'stopped before a proof' : verdict);
  expect(await arcflow([command, '-', ...flags, '--json'], { input })).toMatchObject({ code, json });
});

test('a run that converges is done', async () => {
  const ending = await endingOf('communities', TRIANGLE);
  expect(ending).toMatchObject({ code: 0, report: 'done', dashboard: 'finished' });
  expect(ending.stdout).not.toContain('not converged');
});

test('a command that fails outside any job does not leave a dashboard that says "finished"', async () => {
  expect(await endingOf('maxflow', TRIANGLE)).toMatchObject({ code: 2, report: undefined, dashboard: 'failed' });
});
