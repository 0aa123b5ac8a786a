import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { afterAll, describe, expect, it, vi } from 'vitest';
import { InputError } from '../../src/index.js';
import { simulate } from '../../src/testing/index.js';
import { upTo } from '../rdd/model.js';
import { sharedContext } from '../shared-context.js';

const ctx = await sharedContext({ threads: 2 });
const root = mkdtempSync(join(tmpdir(), 'arcflow-records-'));
afterAll(() => rmSync(root, { recursive: true }));

function file(name, content) {
  const path = join(root, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}
const partsOf = folder => readdirSync(folder).filter(name => name.startsWith('part-'));
const textIn = folder => partsOf(folder).map(name => readFileSync(join(folder, name), 'utf8'));

describe('reading lines', () => {
  const lines = upTo(60).map(index => 'é語'.repeat(index % 5));

  it.each([
    ['LF', '\n'],
    ['CRLF', '\r\n'],
  ])('reads every %s line once, wherever the splits fall', async (_, ending) => {
    const path = file('lines.txt', `\ufeff${lines.join(ending)}`);
    for (const partitions of [1, 2, 7, 31]) {
      const dataset = ctx.textFile(path, { partitions });
      expect([dataset.partitions, await dataset.collect()]).toEqual([partitions, lines]);
    }
  });

  it('cuts a large file evenly', async () => {
    const path = file('large.txt', 'ten bytes\n'.repeat(40_000));
    const lengths = await ctx
      .textFile(path)
      .glom()
      .map(part => part.length)
      .collect();
    expect(lengths).toEqual([20_000, 20_000]);
  });

  it('reads globs, folders and gzip in natural order', async () => {
    file('logs/a/2.log', 'two\n');
    file('logs/a/10.log', gzipSync('ten\n'));
    file('logs/a/_SUCCESS', 'marker\n');
    file('logs/b/deep/3.log', 'three');
    file('logs/b/empty.log', '');
    file('logs/[x].txt', 'brackets');
    const read = (...patterns) => ctx.textFile(patterns.map(pattern => join(root, 'logs', pattern))).collect();
    expect(await read('a/*')).toEqual(['two', 'ten']);
    expect(await read('**/*.log')).toEqual(['two', 'ten', 'three']);
    expect(await read('**/*')).toEqual(['brackets', 'two', 'ten', 'three']);
    expect(await read('{b,a}/[!3-9].log', 'b', '[x].txt')).toEqual(['two', 'three', 'brackets']);
    expect(await read('?/??.log')).toEqual(['ten']);
  });

  it('says at the call that a file is missing', () => {
    expect(() => ctx.textFile(join(root, '*.none'))).toThrow('*.none: no file matches this pattern');
    expect(() => ctx.textFile(join(root, 'absent.txt'))).toThrow(InputError);
    expect(() => ctx.textFile()).toThrow('textFile(): needs a path');
  });

  it('parses JSON Lines, and names the bad line from within a split', async () => {
    expect(await ctx.jsonLinesFile(file('a.jsonl', '{"a":[1]}\r\n\n null\n0\n')).collect()).toEqual([
      { a: [1] },
      null,
      0,
    ]);
    const path = file('bad.jsonl', `${'{}\n'.repeat(90)}{oops}\n`);
    await expect(ctx.jsonLinesFile(path, { partitions: 4 }).count()).rejects.toThrow(
      `${path}:91: the line is not JSON`,
    );
  });
});

describe('reading CSV', () => {
  const read = (content, options) => ctx.csvFile(file('table.csv', content), options).collect();

  it('keeps quoted delimiters and line breaks, wherever the splits fall', async () => {
    const content = `id,note\n${upTo(30)
      .map(id => `${id},"a,""b""\n${id},c"\n`)
      .join('')}`;
    for (const partitions of [1, 4, 17]) {
      expect(await read(content, { partitions })).toEqual(
        upTo(30).map(id => ({ id: `${id}`, note: `a,"b"\n${id},c` })),
      );
    }
  });

  it('matches the columns of each file by its own header', async () => {
    const paths = [
      file('x.csv', 'a,b\n1,2\n'),
      file('y.csv.gz', gzipSync('b;a\n4;3,5\n')),
      file('z.csv', 'a,b\n'),
      file('0.csv', ''),
    ];
    expect(await ctx.csvFile(paths, { types: 'number' }).collect()).toEqual([
      { a: 1, b: 2 },
      { a: 3.5, b: 4 },
    ]);
  });

  it('does not take spaces, bars or hashes in the text for structure', async () => {
    expect(await read('home town\nNew York\n#1 Street\n')).toEqual([
      { 'home town': 'New York' },
      { 'home town': '#1 Street' },
    ]);
    expect(await read(`id,tags\n${'1,a|b\n'.repeat(9)}`)).toEqual(Array(9).fill({ id: '1', tags: 'a|b' }));
    expect(await read(`id,tags\n${'"1",a\n2,b|c\n3,b|c\n4,b|c\n5,b|c\n'.repeat(2)}`)).toHaveLength(10);
  });

  it('passes over titles and comments when asked', async () => {
    const content = 'Census\n\na;b\n# checked\n1;2\n3;4\n5;6\n';
    expect((await read(content, { skipRows: 1, comments: '#' })).map(row => row.b)).toEqual(['2', '4', '6']);
  });

  it('warns when it has to guess the encoding, and not of UTF-8 that a split cuts', async () => {
    const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    const legacy = Buffer.from('name\n\xc8\xe2\xe0\xed\n', 'latin1');
    const job = async ctx => [
      await ctx.textFile(file('sound.txt', '語語語\n'.repeat(9)), 13).count(),
      await ctx.csvFile(file('stated.csv', legacy), { encoding: 'windows-1251' }).collect(),
      await ctx.csvFile(file('guessed.csv', legacy)).collect(),
      await ctx.textFile(file('guessed.txt', legacy)).count(),
    ];
    expect((await simulate(job, { faults: false })).value).toEqual([9, [{ name: 'Иван' }], [{ name: 'Èâàí' }], 2]);
    expect(warn.mock.calls.map(([message]) => /(\w+\.\w+): the text is not UTF-8/.exec(message)[1])).toEqual([
      'guessed.csv',
      'guessed.txt',
    ]);
    warn.mockRestore();
  });

  it('converts the columns asked for', async () => {
    const types = { n: 'number', id: 'bigint', ok: 'boolean' };
    expect(await read('n,id,ok,s\n1e3,9007199254740993,TRUE,007\n,,0,\n', { types })).toEqual([
      { n: 1000, id: 9007199254740993n, ok: true, s: '007' },
      { n: null, id: null, ok: false, s: '' },
    ]);
    expect(await read('1.5,007,9007199254740993,"2",,true\n', { header: false, types: 'auto' })).toEqual([
      [1.5, '007', '9007199254740993', '2', null, true],
    ]);
    expect(Object.entries((await read('1,2\n', { columns: ['__proto__', 'b'] }))[0])).toEqual([
      ['__proto__', '1'],
      ['b', '2'],
    ]);
  });

  it.each([
    ['a,b\n1,2\n3,4,5\n', {}, 'table.csv:3: the row has 3 fields, but there are 2 columns'],
    ['a,b\n1,2\n\n3,n/a\n', { types: { b: 'number' } }, 'table.csv:4: b "n/a" is not a number'],
    ['a,b\n1,"2\n3,4\n', {}, 'table.csv:2: a quote is opened here and never closed'],
    ['a,a\n1,2\n', {}, 'table.csv:1: two columns are named "a"'],
    ['a,b\n1,2\n', { types: { c: 'number' } }, 'table.csv:1: there is no column "c", only "a", "b"'],
    ['a,b\n1,2\n', { types: 'int' }, 'csvFile(): there is no type "int"'],
  ])('refuses %j', async (content, options, message) => {
    await expect((async () => read(content, options))()).rejects.toThrow(message);
  });
});

describe('saving', () => {
  const folderIn = name => join(root, name, 'out');

  it('writes a part for each partition, and a marker', async () => {
    const folder = folderIn('text');
    await ctx.parallelize(['a', 1, [2n, NaN], { set: new Set([3]) }], 2).saveAsTextFile(folder);
    expect(readdirSync(folder)).toEqual(['_SUCCESS', 'part-00000.txt', 'part-00001.txt']);
    expect(textIn(folder)).toEqual(['a\n1\n', '["2","NaN"]\n{"set":[3]}\n']);
    expect(readdirSync(dirname(folder))).toEqual(['out']);
  });

  it('loses no digit of a long integer in JSON Lines, and reads a large double back as one', async () => {
    const path = file('long.jsonl', '[9007199254740991,9007199254740993,-12345678901234567890,"9007199254740993",NaN]');
    expect(await ctx.jsonLinesFile(path).collect()).toEqual([
      [9007199254740991, '9007199254740993', '-12345678901234567890', '9007199254740993', 'NaN'],
    ]);
    await ctx.parallelize([{ large: 2 ** 60 }], 1).saveAsJsonLinesFile(folderIn('large'));
    expect(await ctx.jsonLinesFile(folderIn('large')).collect()).toEqual([{ large: 2 ** 60 }]);
  });

  it('reads back the CSV and JSON Lines that it wrote', async () => {
    const texts = ['plain', '', ' padded ', 'a,"b"\r\nc', '=1+1', "'=2", '語;|\t'];
    const records = texts.map((text, index) => ({ text, value: index / 3 }));
    await ctx.parallelize(records, 9).saveAsCsvFile(folderIn('csv'));
    expect(await ctx.csvFile(folderIn('csv'), { types: { value: 'number' } }).collect()).toEqual(records);
    await ctx.parallelize(records, 9).saveAsJsonLinesFile(folderIn('json'), { gzip: true });
    expect(await ctx.jsonLinesFile(folderIn('json')).collect()).toEqual(records);
    expect(String(gunzipSync(readFileSync(join(folderIn('json'), 'part-00001.jsonl.gz'))))).toBe(
      '{"text":"plain","value":0}\n',
    );
  });

  it('writes arrays under the given columns, and loses no field or row in silence', async () => {
    await ctx
      .parallelize(
        [
          [1, 'a'],
          [null, null],
        ],
        1,
      )
      .saveAsCsvFile(folderIn('pairs'), { columns: ['k', 'v'], delimiter: '\t' });
    expect(textIn(folderIn('pairs'))).toEqual(['k\tv\n1\ta\n""\t\n']);
    const uneven = ctx.parallelize([{ a: 1 }, { a: 2, b: 3 }], 2);
    await expect(uneven.saveAsCsvFile(folderIn('uneven'))).rejects.toThrow('has the field "b", which the first lacks');
  });

  it('leaves nothing new, and all that was there, when the job fails', async () => {
    const folder = folderIn('failing');
    const failing = ctx.range(0, 100, { partitions: 4 }).map(x => (x < 99 ? x : x.a.b));
    await expect(failing.saveAsTextFile(folder)).rejects.toThrow('map() failed');
    expect(readdirSync(dirname(folder))).toEqual([]);
    await ctx.parallelize(['old'], 1).saveAsTextFile(folder);
    await expect(failing.saveAsTextFile(folder, { overwrite: true })).rejects.toThrow('map() failed');
    expect(textIn(folder)).toEqual(['old\n']);
  });

  it('replaces only a saved dataset, and only when asked, even the one that it reads', async () => {
    const folder = folderIn('again');
    await ctx.parallelize(['a', 'b', 'c'], 3).saveAsTextFile(folder);
    const upper = ctx.textFile(folder, 1).map(line => line.toUpperCase());
    await expect(upper.saveAsTextFile(folder)).rejects.toThrow('it exists; choose another folder, or pass overwrite');
    await upper.saveAsTextFile(folder, { overwrite: true });
    expect(textIn(folder)).toEqual(['A\nB\nC\n']);
    const thesis = file('again/out/thesis.tex', 'precious');
    await expect(upper.saveAsTextFile(folder, { overwrite: true })).rejects.toThrow('it holds thesis.tex');
    expect(existsSync(thesis)).toBe(true);
  });

  it('writes each record once while executors fail', async () => {
    let struck = 0;
    for (const seed of upTo(6)) {
      const folder = folderIn(`faults-${seed}`);
      const job = ctx =>
        ctx
          .range(0, 500, { partitions: 5 })
          .sortBy(() => Math.random())
          .saveAsTextFile(folder);
      struck += (await simulate(job, { seed })).faults.length;
      expect(
        textIn(folder)
          .join('')
          .trim()
          .split('\n')
          .map(Number)
          .sort((a, b) => a - b),
      ).toEqual(upTo(500));
    }
    expect(struck).toBeGreaterThan(0);
  });
});
