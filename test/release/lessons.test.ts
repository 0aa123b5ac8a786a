// The lessons and the manual's programs of each release run unchanged.
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { temporaryFolder } from '../run-command.js';
import { startNode, today } from './package.js';
import { install, runProgram } from './programs.js';
import { RELEASES } from './releases.js';

/** What each lesson prints that has only one right value. Counts of tasks and bytes may change with the engine. */
const ANSWERS = {
  checkpoints: [/relaxed:[^]*the sum is 503919\nperiodic:[^]*the sum is 503919\n/],
  'city-sensors': ['14641 junctions and 41318 directed road segments', '\n23 sensors'],
  'clique-strategies': ['degree', 'whole', '\nid', 'fixed-bound'].map(name => `${name}: weight 3461, proved`),
  'edmonds-karp': [/(edmonds-karp: flow 30,[^]*push-relabel: flow 30,[^]*){2}/],
  faults: [/different results: 1; .*\n {2}orders counted: 2000\n[^]*orders counted: 2000\n/],
  islands: [
    ...['by graph:  ', 'by matrix: '].map(method => `${method}{2 3 4 5 6 7 13 14 15 16} {1 8 9 10 11 12}`),
    'within 8 lines: 136 pairs',
  ],
  lineage: ['before: the sum is 13119405', 'after: the sum is 13119405'],
  'partition-program': [
    'after 624 supersteps, at 79.9957, 59.9932, 39.9935, 19.9961',
    /rolled back .*\n.* after 115 supersteps, at 79.9999, 60.0000, 40.0000, 19.9999/,
  ],
  'push-relabel': ['maxFlow() says 58', ...['A', 'B', 'C'].map(style => `style${style}: flow 58 `)],
  'shortest-paths': ['distances: A 0, B 5, C 2, D 3, E 6, F 7, G 10, H 9'],
  sparsify: [/bridge: 1\.00\n.*edge: 0\.02/, /(by resistance: .* bridge kept.*\n){2}/],
  'word-count': ['reduceByKey', 'groupByKey'].map(name => `${name}: the 80000, to 30000, hills 20000`),
};

describe.each(RELEASES)('of $version', release => {
  const mains = release.list('lessons').map(name => `${name}/main.js`);

  test.each(['city-sensors.js', ...mains.filter(path => existsSync(release.path(`lessons/${path}`)))])(
    'the lesson %s',
    async path => {
      const cwd = install(today, temporaryFolder());
      cpSync(release.path('lessons'), cwd, { recursive: true });
      const hasSteps = release.text(`lessons/${path}`).includes('stepsFile');
      const { code, stdout, stderr } = await startNode([path, ...(hasSteps ? ['--steps', 'steps.html'] : [])], { cwd })
        .ended;
      expect(code, stderr).toBe(0);
      for (const answer of ANSWERS[path.replace(/(\/main)?\.js$/, '')]) expect(stdout).toMatch(answer);
      if (hasSteps) expect(readFileSync(join(cwd, 'steps.html'), 'utf8')).toMatch(/^<!doctype html>/i);
    },
  );

  test.each(release.list('manual'))("the manual's program %s", async name => {
    const { code, stderr } = await runProgram(today, release.text(`manual/${name}`), temporaryFolder());
    expect(code, stderr).toBe(0);
  });
});
