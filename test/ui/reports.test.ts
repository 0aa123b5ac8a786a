import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeStepper } from '../../src/index.js';
import { arcflow, temporaryFile, temporaryFolder } from '../run-command.js';
import { textOf } from './dashboard-client.js';
import { sampleJobs } from './samples.js';

test.each([
  ['maxflow', ['maximum flow 3 ', 'edges in the cut 1 ', 'The run']],
  ['sensors', ['sensors 1 ', 'road segments 5 ', 'share with a sensor 20% ', ' Road']],
  ['clique', ['proved optimal', 'weight 3 upper bound 3 members 3 ']],
  ['islands', ['2 islands. The largest has 4 of the 5 vertices.']],
  ['sparsify', ['edges before 5 edges after 4 ', 'Degrees before and after']],
  ['pagerank', ['vertices 5 edges 5 ', 'converged after', 'The run']],
  ['powerflow', ['converged', 'buses 4 branches 4 ', 'Voltage profile', '4 rated branches']],
  // Bus 4 hangs by one branch, and either branch from the generator must carry 117 MW alone when the other is out.
  ['contingency', ['no solution 0 unserved load 1 violations 2 harmless 1 ', '1 3-4 (row 4) unserved load 2 7.0']],
])('the report of %s has its result, and ids stay text', async (name, phrases) => {
  const { folder, jobs } = sampleJobs();
  const path = join(folder, 'report.html');
  const { code, json } = await arcflow([...jobs[name], '--json', '--report', path]);
  expect([code, typeof json.stats]).toEqual([0, 'object']);
  const page = readFileSync(path, 'utf8');
  for (const phrase of phrases) expect(textOf(page)).toContain(phrase);
  expect(page).not.toMatch(/<img|NaN|undefined<|="undefined/);
});

test('a flow of nothing and a graph without coordinates are reported as such', async () => {
  const graph = temporaryFile('apart.csv', 'src,dst,weight\n1,2,1\n3,4,1\n');
  const path = join(temporaryFolder(), 'report.html');
  for (const [command, phrase] of [
    ['maxflow', 'No edge with room'],
    ['sensors', 'The file has no coordinates'],
  ]) {
    expect((await arcflow([command, graph, '--source', 1, '--sink', 4, '--report', path])).code).toBe(0);
    expect(readFileSync(path, 'utf8')).toContain(phrase);
    expect(readFileSync(path, 'utf8')).not.toContain('NaN');
  }
});

test('a report that cannot be written is refused before the job runs', async () => {
  const { folder, jobs } = sampleJobs();
  const out = join(folder, 'flows.csv');
  const { code, stderr } = await arcflow([...jobs.maxflow, '--out', out, '--report', join(folder, 'no', 'r.html')]);
  expect([code, existsSync(out)]).toEqual([2, false]);
  expect(stderr).toContain(`the folder ${join(folder, 'no')} does not exist`);
});

test('a stepper refuses a graph that is too large to follow', async () => {
  const edges = Array.from({ length: 99 }, (_, src) => ({ src, dst: src + 1 }));
  const stepper = { title: 'A chain', edges, steps: [{ caption: '', vertices: [] }] };
  await expect(writeStepper(join(temporaryFolder(), 's.html'), stepper)).rejects.toThrow('1 to 60 vertices');
});
