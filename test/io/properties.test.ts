import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { filesInBytes, Graph, InputError, readGraph, writeGraph } from '../../src/index.js';
import { Collector } from '../../src/io/reading/collector.js';
import { resolveInputs } from '../../src/io/reading/inputs.js';
import { loadGraph } from '../../src/io/reading/load.js';
import { simulate } from '../../src/testing/index.js';
import { temporaryFolder } from '../run-command.js';
import { sharedContext } from '../shared-context.js';
import { zip } from './binary-files.js';
import { listed, readerOn } from './reading.js';
import { SAMPLES } from './samples.js';

const ctx = await sharedContext({ threads: 1 });
const read = readerOn(ctx);
const runs = usual => ({ numRuns: usual * Number(process.env.ARCFLOW_PROPERTY_SCALE ?? 1) });

/** What the splits of a file hold when it is cut at the given bytes, parsed in this thread. */
async function parsed(content, cuts = [], { general = false } = {}) {
  const [{ file, reader, schema }] = (await resolveInputs(filesInBytes('g', Buffer.from(content)), {})).edgeFiles;
  const bounds = [schema.rows?.start ?? 0, ...cuts.filter(cut => cut >= schema.rows?.start), Infinity];
  const collector = new Collector({});
  const plan = general ? { ...schema.plan, plain: undefined } : schema.plan;
  bounds.slice(1).forEach((end, index) => reader.parse({ file, start: bounds[index], end }, plan, collector));
  return collector.finish();
}

const outcomeOf = work => work.catch(error => (error instanceof InputError ? error.message : Promise.reject(error)));

const WRITTEN = ['csv', 'tsv.gz', 'txt', 'parquet', 'graphml', 'mtx', 'dimacs'];

test.each(WRITTEN)('writing .%s and reading it is the identity', async extension => {
  const folder = temporaryFolder();
  const isNumbered = extension === 'mtx' || extension === 'dimacs';
  const isTable = !isNumbered && extension !== 'graphml';
  const text = fc
    .string({ unit: fc.constantFrom(...'ab é😀,;|"\'\t\r\n=+-@#%<&.0'), minLength: 1, maxLength: 5 })
    .filter(id => String(Number(id)) !== id);
  const id = fc.oneof(fc.nat(9), fc.maxSafeInteger(), text, fc.constantFrom('9007199254740993', '1.0', 'src', '007'));
  const ids = isNumbered
    ? fc.integer({ min: 1, max: 9 }).map(count => Array.from({ length: count }, (_, at) => at + 1))
    : fc.uniqueArray(id, { minLength: 1, maxLength: 8 });
  const weight = fc.oneof(fc.constant(1), fc.nat(2000), fc.double({ noNaN: true }));
  const edges = fc.array(fc.tuple(fc.nat(), fc.nat(), weight), { maxLength: 12 });

  await fc.assert(
    fc.asyncProperty(
      ids,
      edges,
      fc.array(weight, { minLength: 9 }),
      fc.boolean(),
      fc.integer({ min: 1, max: 3 }),
      async (ids, picks, weights, directed, partitions) => {
        const vertices = ids.map((id, at) => [id, extension === 'mtx' ? 1 : weights[at]]);
        const edges = picks.map(([from, to, attr]) => {
          const ends = [ids[from % ids.length], ids[to % ids.length]];
          const [src, dst] = extension === 'mtx' && !directed ? ends.sort((a, b) => b - a) : ends;
          return { src, dst, attr };
        });
        const graph = Graph.from(ctx.parallelize(vertices, 1), ctx.parallelize(edges, 1), 1, { partitions });
        const path = join(folder, `graph.${extension}`);
        const vertexFile = isTable ? join(folder, extension === 'parquet' ? 'ids.parquet' : 'ids.csv') : undefined;
        expect(await writeGraph(graph, path, { directed, vertexFile })).toEqual({ warnings: [] });

        const [before, after] = [await listed({ graph }), await listed(await readGraph(ctx, path, { vertexFile }))];
        expect([after.edgeList, after.vertexList]).toEqual([before.edgeList, before.vertexList]);
        expect(after.directed).toBe(/[ct]sv/.test(extension) ? undefined : directed);
      },
    ),
    runs(20),
  );
});

const LINE_BASED = [
  'a SNAP list',
  'an adjacency list',
  'an adjacency matrix',
  'MatrixMarket',
  'a DIMACS flow problem',
  'TNTP',
  'Parquet',
];

test.each(LINE_BASED)('cutting %s at any byte changes nothing', async name => {
  const { content } = SAMPLES[name];
  const whole = await parsed(content);
  for (let cut = 0; cut <= content.length; cut++) expect(await parsed(content, [cut])).toEqual(whole);
});

test('splits of any size give the same graph, also where they fall inside a quoted field', async () => {
  for (const name of ['CSV', 'an adjacency matrix', 'a DIMACS flow problem']) {
    const { content, expected } = SAMPLES[name];
    for (let splitBytes = 1; splitBytes < 24; splitBytes += name === 'CSV' ? 1 : 6) {
      expect(await read(content, { splitBytes, partitions: 1 + (splitBytes % 3) })).toMatchObject(expected);
    }
  }
});

test('the first fault in the file is the one reported, by its line in the file', async () => {
  const lines = Array.from({ length: 300 }, (_, row) => `${row} ${row + 1} ${row === 149 || row > 200 ? 'x' : 1}`);
  for (const splitBytes of [100, 1000, 10_000])
    await expect(read(lines.join('\r\n'), { splitBytes })).rejects.toThrow('g:150: weight "x"');
});

/** Content with a few bytes changed, inserted or removed, or cut short. */
function mutations(content) {
  const scrap = fc.oneof(
    fc.uint8Array({ maxLength: 3 }),
    fc
      .constantFrom(...'",; \t\r\n#%-.e0<>{}[]&', '99999999999', '\xff\xff\xff\xff\x07', '')
      .map(text => Buffer.from(text, 'latin1')),
  );
  const edit = fc.tuple(
    fc.noBias(fc.nat(content.length)),
    fc.constantFrom(0, 0, 1, 1, 'as many', 'as many', 'as many', 9, Infinity),
    scrap,
  );
  return fc
    .array(edit, { minLength: 1, maxLength: 3 })
    .map(edits =>
      edits.reduce(
        (bytes, [at, removed, added]) =>
          Buffer.concat([
            bytes.subarray(0, at),
            added,
            bytes.subarray(at + (removed === 'as many' ? added.length : removed)),
          ]),
        Buffer.from(content),
      ),
    );
}

const MUTATED = {
  ...SAMPLES,
  gzip: { content: gzipSync(SAMPLES.TNTP.content) },
  zip: { content: zip({ 'a.csv': SAMPLES.CSV.content }, { zip64: true }) },
};

test.each(Object.entries(MUTATED))('mutating %s gives a result or an input error', async (_, { content }) => {
  const kinds = new Set();
  const isSound = attempt => async bytes => {
    const outcome = await outcomeOf(attempt(bytes));
    kinds.add(typeof outcome);
    if (typeof outcome === 'string') expect(outcome).toMatch(/^g[:/]/);
  };
  await fc.assert(fc.asyncProperty(mutations(content), isSound(parsed)), runs(120));
  await fc.assert(
    fc.asyncProperty(
      mutations(content),
      isSound(async bytes => readGraph(ctx, filesInBytes('g', bytes))),
    ),
    runs(12),
  );
  expect(kinds).toContain('string');
});

test.each([
  ['1 2 3\n20 300 0.25\n5 6 7e2\r\n'],
  ['1,2\n20,300\n5,6\r'],
  ['from\tto\tweight\tnote\n1\t2\t3\ta b\n4\t5\t-6.5\t\n'],
  ['a;b;c\n1;2;3,5\n4;5;1234\n'],
  [SAMPLES['a DIMACS flow problem'].content],
  [SAMPLES.TNTP.content],
  [SAMPLES.MatrixMarket.content],
])('the fast path agrees with the general one on mutations of %j', async content => {
  await fc.assert(
    fc.asyncProperty(mutations(content), async bytes => {
      expect(await outcomeOf(parsed(bytes))).toEqual(await outcomeOf(parsed(bytes, [], { general: true })));
    }),
    runs(100),
  );
});

test('a graph read under faults is the same graph', async () => {
  const { content, expected } = SAMPLES['a DIMACS flow problem'];
  for (let seed = 1; seed <= 6; seed++) {
    const files = filesInBytes('g', Buffer.from(content));
    const { value } = await simulate(
      async ctx => listed(await loadGraph(ctx, files, { partitions: 3 }, { splitBytes: 12 })),
      { seed, executors: 3 },
    );
    expect(value).toMatchObject(expected);
  }
});
