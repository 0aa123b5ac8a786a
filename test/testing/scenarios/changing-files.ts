// A real file that changes while a job reads it. The job gives the records of one version, or fails naming the file.
import { ok } from 'node:assert';
import { appendFileSync, mkdtempSync, renameSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { readGraph } from '../../../src/index.js';
import { between, partitionCount, pick, several } from '../draws.js';
import { atMoment } from './interference.js';

const HEADER = 'source,target,weight\n';

const rowsOf = (count, weight) => several(count, index => `${index},${index + 1},${weight}`);
const textOf = rows => rows.map(row => `${row}\n`).join('');

/** The rows after each kind of change. The first has the size of the old version. */
const VERSIONS = {
  sameSize: count => rowsOf(count, 22),
  longerRows: count => rowsOf(count, 3333),
  fewerRows: count => rowsOf(count >> 1, 44),
  appended: count => [...rowsOf(count, 11), ...rowsOf(3, 55)],
};

function change(path, { version, byRename, rows }) {
  const text = HEADER + textOf(VERSIONS[version](rows));
  if (version === 'appended' && !byRename) return appendFileSync(path, textOf(rowsOf(3, 55)));
  writeFileSync(byRename ? `${path}.new` : path, text);
  if (byRename) renameSync(`${path}.new`, path);
}

/** Each gives the rows as text. */
const READERS = {
  textFile: (ctx, path, partitions) => ctx.textFile(path, { partitions }).filter(line => !line.startsWith('source')),
  csvFile: (ctx, path, partitions) => ctx.csvFile(path, { partitions }).map(row => Object.values(row).join()),
  async readGraph(ctx, path, partitions) {
    const { graph } = await readGraph(ctx, path, { partitions });
    return graph.edges.map(({ src, dst, attr }) => [src, dst, attr].join());
  },
};

export const changingFiles = {
  weight: 16,
  draw: random => ({
    rows: between(random, 4, 80),
    partitions: partitionCount(random),
    reader: pick(random, ['textFile', 'textFile', 'csvFile', 'csvFile', 'readGraph']),
    isShuffled: random.next() < 0.5,
    version: pick(random, Object.keys(VERSIONS)),
    byRename: random.next() < 0.5,
  }),
  isRepeatable: () => false,

  async job(ctx, input, { moments, note }) {
    const folder = mkdtempSync(join(tmpdir(), 'arcflow-test-'));
    const path = join(folder, 'edges.csv');
    let [isOver, hasChanged] = [false, false];
    try {
      writeFileSync(path, HEADER + textOf(rowsOf(input.rows, 11)));
      // A simulated job can be over within one tick of the file system's clock.
      utimesSync(path, 1e9, 1e9);
      atMoment(ctx, moments[0], () => {
        if (!isOver) change(path, input);
        hasChanged = true;
      });
      const rows = await READERS[input.reader](ctx, path, input.partitions);
      const seen = await (input.isShuffled ? rows.repartition(2) : rows).collect();
      if (hasChanged) note('read one version of a file that changed');
      return seen;
    } catch (error) {
      if (!hasChanged || !/edges\.csv.*has changed/.test(error.message)) throw error;
      note('failed naming the file');
      return undefined;
    } finally {
      isOver = true;
      rmSync(folder, { recursive: true });
    }
  },

  check(seen, { rows, version }) {
    const isSeen = whole => isDeepStrictEqual(seen.toSorted(), whole.toSorted());
    ok(!seen || [rowsOf(rows, 11), VERSIONS[version](rows)].some(isSeen), `rows of no one version: ${seen?.join(' ')}`);
  },
};
