import { appendFileSync, renameSync, rmSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { InputError, listFiles, readCase, readChunks, readGraph } from '../../src/index.js';
import { simulate } from '../../src/testing/index.js';
import { temporaryFile } from '../run-command.js';
import { sharedContext } from '../shared-context.js';
import { zip } from './binary-files.js';

const ctx = await sharedContext({ executors: 1, threads: 1 });

/** Each takes the path, and other bytes of the same length. */
const CHANGES = {
  replaced(path, other) {
    writeFileSync(`${path}.new`, other);
    renameSync(`${path}.new`, path);
  },
  rewritten: (path, other) => writeFileSync(path, other),
  'rewritten with its old time'(path, other) {
    writeFileSync(path, other);
    utimesSync(path, 1000, 1000);
  },
  'appended to': (path, other) => appendFileSync(path, other),
  truncated: path => truncateSync(path, 5),
  removed: path => rmSync(path),
};

function fileWith(name, content) {
  const path = temporaryFile(name, content);
  utimesSync(path, 1000, 1000);
  return path;
}

async function expectRefusal(work, path) {
  const error = await work.catch(thrown => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(path);
  expect(error.message).toContain('has changed since it was opened');
}

const table = value => `src,dst,weight\n1,2,${value}\n2,3,${value}\n`;

describe.each(Object.entries(CHANGES))('a file that is %s', (_, change) => {
  test.each([
    ['textFile', table],
    ['csvFile', table],
    ['jsonLinesFile', value => `{"weight":${value}}\n`],
    ['csvFile', value => gzipSync(table(value), { level: 0 })],
    ['csvFile', value => zip({ 'a.csv': table(value) }, { stored: true })],
  ])('fails the next computation of %s (%#)', async (method, contentOf) => {
    const path = fileWith('input', contentOf(1));
    const records = ctx[method](path);
    expect(await records.count()).toBeGreaterThan(0);
    change(path, contentOf(2));
    await expectRefusal(records.collect(), path);
  });

  test('is not read as a graph or a grid once it was listed', async () => {
    const path = fileWith('g.csv', table(1));
    const files = listFiles(path);
    change(path, table(2));
    await expectRefusal(readGraph(ctx, files), path);
    await expectRefusal(readCase(files), path);
  });

  test('gives a read that is under way the old bytes or an error', () => {
    const path = fileWith('input', 'a'.repeat(100));
    const chunks = readChunks(listFiles(path)[0], 50);
    chunks.next();
    change(path, 'b'.repeat(100));
    let rest;
    try {
      rest = [...chunks].join('');
    } catch (error) {
      rest = error.message.split(' (')[0];
    }
    expect(['a'.repeat(50), `${path}: the file has changed since it was opened`]).toContain(rest);
  });
});

test('a file without a checksum is held to its version too, and can be opened anew', async () => {
  const contentOf = letter => Buffer.alloc(17 << 20, `${letter.repeat(1023)}\n`);
  const path = fileWith('large', contentOf('a'));
  const initials = () => ctx.textFile(path, 4).map(line => line[0]);
  const before = initials();
  expect(await before.first()).toBe('a');
  CHANGES['rewritten with its old time'](path, contentOf('b'));
  const after = initials();
  await expectRefusal(before.first(), path);
  expect(await after.first()).toBe('b');
});

test('a small file that is written again with the same bytes is still read', async () => {
  const path = fileWith('g.csv', table(1));
  const weights = ctx.csvFile(path).map(row => row.weight);
  CHANGES.replaced(path, table(1));
  expect(await weights.collect()).toEqual(['1', '1']);
});

test('a graph whose file has changed is not parsed again as an empty one after a loss', async () => {
  const outcomes = new Set();
  for (let after = 0; after < 40; after += 4) {
    const path = fileWith('edges.csv', table(1));
    const job = async fleet => {
      const { graph } = await readGraph(fleet, path);
      CHANGES.replaced(path, table(2));
      for (let round = 0; round < 10; round++) expect(await graph.edges.map(({ attr }) => attr).sum()).toBe(2);
    };
    const run = simulate(job, { executors: 1, faults: [{ kind: 'kill', after }] });
    outcomes.add(
      await run.then(
        () => 'whole',
        ({ message }) => message.replace(path, 'FILE').split(' since')[0],
      ),
    );
  }
  expect([...outcomes].sort()).toEqual(['FILE: the file has changed', 'whole']);
});
