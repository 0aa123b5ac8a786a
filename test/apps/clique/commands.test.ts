import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readHotspots } from '../../../src/index.js';
import { arcflow, CLI, temporaryFile, temporaryFolder } from '../../run-command.js';
import { dimacsOf, isClique, randomModel } from './graphs.js';

// A triangle, and an edge whose ids have the greatest mod200 weights.
const EDGES = '1 2\n2 3\n1 3\n3 199\n199 399\n';
const hard = randomModel(400, 0.92, 1);
const clique = (content, ...flags) => arcflow(['clique', temporaryFile('graph.txt', content), ...flags]);

describe('arcflow clique', () => {
  test('takes unit weights from a file without any, and mod200 on the ids as written', async () => {
    const { code, json } = await clique(EDGES, '--json');
    expect(code).toBe(0);
    expect(json).toMatchObject({ weight: 3, vertices: [1, 2, 3], optimal: true, upperBound: 3 });
    expect(json).toMatchObject({ subproblems: { total: 5, pruned: 5, solved: 0 }, stats: { partitions: 1 } });
    const weighted = await clique(EDGES, '--weights', 'mod200', '--strategy', 2, '--partitions', 3, '--json');
    expect(weighted.json).toMatchObject({ weight: 400, vertices: [199, 399], stats: { partitions: 3 } });
  });

  test("takes the thesis's two files, and writes the clique as a table", async () => {
    const table = temporaryFile('vertices.txt', '1 0.1\n2 0.2\n3 0.4\n199 0.25\n399 -1\n5 0.6\n');
    const out = join(temporaryFolder(), 'clique.csv');
    const { stdout } = await clique(EDGES, '--weights', table, '--out', out);
    expect(stdout).toMatch(/^clique of weight 0\.7 with 3 vertices, proved optimal\nvertices: 1, 2, 3\n/);
    expect(readFileSync(out, 'utf8')).toBe('id,weight\n1,0.1\n2,0.2\n3,0.4\n');
  });

  test("takes the file's weights unless told otherwise", async () => {
    const path = dimacsOf({
      weights: [5e9, 1, 5e9 + 1],
      edges: [
        [0, 1],
        [1, 2],
      ],
    });
    expect((await clique(path, '--json')).json).toMatchObject({ weight: 5e9 + 2, vertices: [2, 3] });
    expect((await clique(path, '--weights', 'unit', '--json')).json.weight).toBe(2);
    expect((await clique(path, '--independent-set', '--json')).json).toMatchObject({ weight: 1e10 + 1, optimal: true });
  });

  test.each([
    [EDGES, ['--weights', 'file'], /has no vertex weights/],
    ['a b\nb c\n', ['--weights', 'mod200', '--no-header'], /mod200 weights need whole numbers/],
    [EDGES, ['--strategy', 4], /choose from degree, whole, id, fixed-bound/],
    [EDGES, ['--time-limit', 'soon'], /number above 0/],
    [EDGES, ['--heuristic', '--independent-set'], /cannot be used with/],
  ])('refuses %j with %j', async (content, flags, message) => {
    const { code, stderr } = await clique(content, ...flags);
    expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
  });

  test('the heuristic ends with code 0 and no proof', async () => {
    const { code, json } = await clique(dimacsOf(randomModel(80, 0.8, 1)), '--heuristic', '--json');
    expect([code, json.optimal]).toEqual([0, false]);
  });

  test('a time limit ends with code 3, a clique and a bound', async () => {
    const { code, json } = await clique(dimacsOf(hard), '--time-limit', 0.3, '--json');
    expect([code, json.optimal, json.upperBound > json.weight]).toEqual([3, false, true]);
  });

  test.each([0, 2])('Ctrl-C with %i executors does the same, after improvements have shown', async executors => {
    const args = [CLI, 'clique', temporaryFile('hard.clq', dimacsOf(hard)), '--json', '--executors', executors];
    // A terminal sends the signal to the whole process group.
    const child = spawn(process.execPath, [...args, '--time-limit', 50], { detached: true });
    let stdout = '';
    child.stdout.on('data', text => (stdout += text));
    const [shown] = await once(child.stderr, 'data');
    process.kill(-child.pid, 'SIGINT');
    const [code] = await once(child, 'close');
    const { weight, vertices, optimal, upperBound, stats } = JSON.parse(stdout);
    expect([code, optimal, upperBound > weight, stats.computeMs < 40_000]).toEqual([3, false, true, true]);
    expect(weight).toBeGreaterThanOrEqual(Number(/^weight (\d+) after/.exec(String(shown))[1]));
    expect(
      isClique(
        hard,
        vertices.map(id => id - 1),
      ),
    ).toBe(true);
  });
});

describe('arcflow hotspots', () => {
  const HOTSPOTS = 'id,reward,members\nwide,10,1;2;3;4\nwest,6,1;2;New York\neast,5.5,3;4;6;7\n';

  test('keeps the pair that beats the hotspot between them, and writes what it can read', async () => {
    const out = join(temporaryFolder(), 'selected.csv');
    const path = temporaryFile('hotspots.csv', HOTSPOTS);
    const { json } = await arcflow(['hotspots', path, '--overlap', 0.4, '--json', '--out', out]);
    expect(json).toMatchObject({ weight: 11.5, selected: ['west', 'east'], optimal: true, stats: {} });
    expect(await readHotspots(out)).toEqual((await readHotspots(path)).slice(1));
  });

  test('allows an overlap that equals the threshold', async () => {
    const { stdout } = await arcflow(['hotspots', '-', '--overlap', 0.5], { input: HOTSPOTS });
    expect(stdout).toMatch(/^2 of 3 hotspots with a reward of 15\.5, proved optimal\nselected: wide, east\n/);
  });

  test('needs a threshold from 0 to 1', async () => {
    const { code, stderr } = await arcflow(['hotspots', 'hotspots.csv', '--overlap', 40]);
    expect([code, stderr]).toEqual([2, expect.stringMatching(/from 0 to 1/)]);
  });
});
