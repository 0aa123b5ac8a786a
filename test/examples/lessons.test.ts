import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { run } from '../run-command.js';

const EXAMPLES = fileURLToPath(new URL('../../examples/', import.meta.url));

/** The numbers that each match of a pattern captures. */
const numbers = (text, pattern) => Array.from(text.matchAll(pattern), match => match.slice(1).map(Number));

/** What each lesson's page tells the reader to see. */
const CLAIMS = {
  'word-count'(text) {
    // The verse has 8 of "the", 3 of "to" and 2 of "hills", and is said 10,000 times.
    const [[summed], [grouped]] = numbers(text, /the 80000, to 30000, hills 20000; the shuffle carried (\d+)/g);
    expect(grouped).toBeGreaterThan(1000 * summed);
  },
  lineage(text) {
    const [[before], [after]] = numbers(text, /the sum is (\d+)/g);
    const [lost, recomputed] = text.match(/the partitions .+/g);
    expect([after, recomputed]).toEqual([before, lost]);
  },
  checkpoints(text) {
    const [relaxed, periodic] = numbers(text, /(\d+)\n.* (\d+) tasks are redone, and the sum is (\d+)/g);
    let values = Array.from({ length: 1000 }, (_, value) => value);
    for (let round = 1; round <= 240; round++) values = values.map(value => (31 * value + round) % 1009);
    expect([relaxed[0], relaxed[2], periodic[2]]).toEqual([241, ...Array(2).fill(values.reduce((a, b) => a + b))]);
    expect(periodic[0]).toBeLessThanOrEqual(26);
    expect(relaxed[1]).toBeGreaterThan(4 * periodic[1]);
  },
  'shortest-paths'(text) {
    expect(text).toContain('distances: A 0, B 5, C 2, D 3, E 6, F 7, G 10, H 9');
    expect(text).toContain('round 2: D offers B 5');
  },
  'edmonds-karp'(text) {
    const runs = numbers(text, /flow (\d+), in (\d+) supersteps that sent (\d+)/g);
    const [[value, , alone], , [, , spread], [, , tuned]] = runs;
    expect(runs.map(([flow]) => flow)).toEqual(Array(4).fill(value));
    expect([alone, spread > 10 * tuned]).toEqual([0, true]);
    const bounded = numbers(text, /(\d+) \D+, against \D+ = (\d+)/g);
    expect(bounded.map(([count, bound]) => count <= bound)).toEqual(Array(6).fill(true));
  },
  'push-relabel'(text) {
    expect(numbers(text, /flow (\d+) after/g)).toEqual(Array(3).fill(numbers(text, /says (\d+)/g)[0]));
  },
  'clique-strategies'(text) {
    const [degree, whole, id, fixed] = numbers(text, /weight (\d+), proved\n.* up to (\d+) .*\n.* (\d+) searched/g);
    expect([whole[0], id[0], fixed[0]]).toEqual(Array(3).fill(degree[0]));
    expect([degree[1] < id[1], id[1] < whole[1], whole[2], degree[2] <= fixed[2]]).toEqual([true, true, 1, true]);
  },
  islands(text) {
    expect(text.match(/(?<=by matrix: ).*/g)).toEqual(text.match(/(?<=by graph: {2}).*/g));
    expect(text).toContain('{2 3 4 5 6 7 13 14 15 16} {1 8 9 10 11 12}');
    expect(text).toContain(`within 8 lines: ${10 * 10 + 6 * 6} pairs`);
  },
  sparsify(text) {
    // In a clique of n vertices, an edge's resistance is 2 / n.
    expect(text).toMatch(/bridge: 1\.00\n.*edge: 0\.02/);
    expect(text).toMatch(/uniformly: .* bridge lost, ratios 0\.00/);
    expect(text.match(/by resistance: .* bridge kept, ratios 0\.[4-9]/g)).toHaveLength(2);
  },
  'partition-program'(text) {
    const [slow, quick, killed] = numbers(text, /after (\d+) supersteps, at (\S+), (\S+), (\S+), (\S+)/g);
    // At rest, the temperature falls in a straight line.
    [80, 60, 40, 20].forEach((degrees, index) => expect(quick[index + 1]).toBeCloseTo(degrees, 2));
    expect([killed, slow[0] > 3 * quick[0]]).toEqual([quick, true]);
    expect(text).toContain('rolled back to superstep 40');
  },
  faults(text) {
    const [steady, random] = numbers(text, /different results: (\d+); .*: (\d+)\n.*counted: (\d+)$/gm);
    expect([steady, random[0] > 1, random[1] > 0, random[2]]).toEqual([[1, 0, 2000], true, true, 2000]);
  },
};

const lessons = readdirSync(EXAMPLES).filter(name => existsSync(`${EXAMPLES}${name}/main.js`));

test.each(lessons)('the lesson %s shows what its page says', async name => {
  expect(readFileSync(`${EXAMPLES}README.md`, 'utf8')).toContain(`(${name}/README.md)`);
  expect(readFileSync(`${EXAMPLES}${name}/README.md`, 'utf8')).toContain(`node examples/${name}/main.js`);
  const { code, stdout, stderr } = await run(process.execPath, [`${EXAMPLES}${name}/main.js`]);
  expect([code, stderr]).toEqual([0, '']);
  CLAIMS[name](stdout);
});
