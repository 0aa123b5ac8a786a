import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, posix, win32 } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createContext, InputError, listFiles, readGraph, writeTable } from '../../src/index.js';
import { expandGlob } from '../../src/io/records/glob.js';
import { resolveLocation } from '../../src/storage/location.js';
import { arcflow, temporaryFolder } from '../run-command.js';
import { sharedContext } from '../shared-context.js';
import { zip } from './binary-files.js';

const ctx = await sharedContext({ threads: 1 });

function folderWith(files) {
  const folder = temporaryFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Files that hold their own names. */
const named = names => Object.fromEntries(names.map(name => [name, name]));

function processWarnings() {
  const messages = [];
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation(message => void messages.push(message));
  onTestFinished(() => spy.mockRestore());
  return messages;
}

describe('folders and archives', () => {
  const DATA = ['README.md', 'a.csv', 'b.crc', 'licenses.csv', 'page.html'];
  const FILES = named([...DATA, '_SUCCESS', '.a.csv.crc', '_temporary/c.csv']);

  test('a dataset passes over only names that begin with . or _, and says that it read a README', async () => {
    const warnings = processWarnings();
    const archive = join(folderWith({ 'all.zip': zip(FILES) }), 'all.zip');
    for (const path of [folderWith(FILES), archive]) expect(await ctx.textFile(path).collect()).toEqual(DATA);
    expect(warnings).toEqual(Array(2).fill(expect.stringMatching(/^[^,]*README.md: read as data/)));
  });

  test('data whose name begins like a licence is read', () => {
    const names = ['licensees.csv', 'licensees.txt', 'licenses.csv', 'readme-links.tsv'];
    expect(listFiles(folderWith(named(names)))).toHaveLength(4);
  });

  test('a graph reader names the notes that it passes over', async () => {
    const files = { 'edges.csv': '1,2\n', 'LICENSE.txt': '2,3\n', 'page.html': '<html>', _SUCCESS: '' };
    for (const path of [folderWith(files), join(folderWith({ 'g.zip': zip(files) }), 'g.zip')]) {
      const { edges, warnings } = await readGraph(ctx, path);
      expect(edges).toBe(1);
      expect(warnings).toEqual([expect.stringMatching(/LICENSE.txt, .*page.html: passed over/)]);
    }
  });

  test('so does listFiles, also where nothing else is left', () => {
    const warnings = processWarnings();
    expect(listFiles(folderWith(named(['a.csv', 'LICENSE.txt'])))).toHaveLength(1);
    expect(warnings).toEqual([expect.stringContaining('LICENSE.txt: passed over')]);
    expect(() => listFiles(folderWith(named(['LICENSE.txt'])))).toThrow(/no data files, only .*LICENSE.txt/);
  });
});

describe('overlapping paths', () => {
  const read = async paths => {
    const folder = folderWith(named(['a1', 'a2', 'sub/_b', 'sub/b1']));
    return ctx.textFile(paths.map(path => `${folder}/${path}`)).collect();
  };

  test.each([
    [['a*', '*1'], ['a1', 'a2'], 1],
    [['sub/b1', '.'], ['sub/b1', 'a1', 'a2'], 1],
    [['{a*,*1}'], ['a1', 'a2'], 0],
    [['**/*'], ['a1', 'a2', 'sub/b1'], 0],
    [['{sub,sub/_b}'], ['sub/b1', 'sub/_b'], 0],
    [['a1', 'a1'], ['a1', 'a1'], 0],
  ])('%j reads %j', async (paths, expected, warningCount) => {
    const warnings = processWarnings();
    expect(await read(paths)).toEqual(expected);
    expect(warnings).toHaveLength(warningCount);
  });
});

describe('URL schemes', () => {
  test.each([
    ['s3a://b/k', 's3://b/k'],
    ['S3N://b/K', 's3://b/K'],
    ['file:///data/a%20b.csv', '/data/a b.csv'],
    ['file:/data/part-?#100%.csv', '/data/part-?#100%.csv'],
    ['file://localhost/data', '/data'],
    ['./gs://b', './gs://b'],
    ['run-12:30/out', 'run-12:30/out'],
  ])('%s is %s', (given, expected) => expect(resolveLocation(given, false)).toBe(expected));

  test.each([
    ['file:///C:/data/a%20b.csv', 'C:\\data\\a b.csv'],
    ['file://server/share/a.csv', '\\\\server\\share\\a.csv'],
    ['C://data/a.csv', 'C://data/a.csv'],
    ['\\\\server\\share', '\\\\server\\share'],
  ])('on Windows, %s is %s', (given, expected) => expect(resolveLocation(given, true)).toBe(expected));

  test.each(['gs://b/k', 'hdfs:/k', 'x-y+z://k', 'file://data/a.csv', posix.join('s3://b', 'k'), 's3:\\b'])(
    '%s is refused',
    given => expect(() => resolveLocation(given, false)).toThrow(InputError),
  );

  test('file:// serves for saving, patterns, graphs and tables', async () => {
    const folder = folderWith({ 'a node/edges.csv': '1,2\n', 'a node/nodes.csv': 'id\n1\n2\n3\n' });
    const url = pathToFileURL(folder).href;
    await ctx.range(0, 3).saveAsTextFile(`${url}/out`);
    expect(await ctx.textFile(`${url}/ou?/part-*`).collect()).toEqual(['0', '1', '2']);
    expect(await readGraph(ctx, `${url}/a%20node`)).toMatchObject({ vertices: 3, edges: 1 });
    await writeTable(`${url}/t.csv`, ['a'], [[1]]);
    expect(readFileSync(join(folder, 't.csv'), 'utf8')).toBe('a\n1\n');
  });

  test('the library refuses another scheme wherever it takes a path', async () => {
    const url = 'gs://b/x.csv';
    const uses = [
      () => ctx.textFile(url),
      () => readGraph(ctx, url),
      () => ctx.range(0, 3).saveAsTextFile(url),
      () => writeTable(url, ['a'], []),
      () => createContext({ checkpointDir: url }),
      () => createContext({ eventLog: url }),
    ];
    for (const use of uses) await expect(async () => use()).rejects.toThrow(`${url}: gs:// paths are not supported`);
  });

  test('a command refuses it before any work', async () => {
    const cwd = folderWith({ 'g.csv': '1,2\n' });
    const { code, stderr } = await arcflow(['components', 'g.csv', '--out', 'hdfs://b/x.csv'], { cwd });
    expect([code, readdirSync(cwd)]).toEqual([2, ['g.csv']]);
    expect(stderr).toContain('hdfs:// paths are not supported');
  });
});

describe('patterns on other platforms', () => {
  /** A machine with these files, whose names are looked up without regard to case. */
  function hostWith(path, files, objects = []) {
    const key = name => path.resolve(path === win32 ? 'C:\\work' : '/work', name).toLowerCase();
    const entries = folder => {
      const prefix = key(folder).replace(/[\\/]?$/, path.sep);
      const below = files.filter(file => file.toLowerCase().startsWith(prefix));
      const kinds = new Map(below.map(file => file.slice(prefix.length).split(path.sep)).map(([a, b]) => [a, !!b]));
      return kinds.size > 0 ? [...kinds].map(([name, isFolder]) => ({ name, isFolder })) : undefined;
    };
    const exists = name => files.some(file => key(file) === key(name)) || entries(name) !== undefined;
    return { path, entries, exists, objects: prefix => objects.filter(object => object.startsWith(prefix)) };
  }

  const FILES = String.raw`C:\work\a.csv C:\work\B.CSV C:\work\d\e.csv C:\work\d0\f.csv \\host\share\g.csv \\?\C:\long\h.csv`;
  const OBJECTS = ['s3://b/d/a', 's3://b/d/e/f', 's3://b/d\\x', 's3://b/k1', 's3://b/k[1]'];
  const windows = hostWith(win32, FILES.split(' '), OBJECTS);

  test.each([
    ['C:\\work\\*.csv', ['C:\\work\\B.CSV', 'C:\\work\\a.csv']],
    ['C:/work/d*/*', ['C:\\work\\d\\e.csv', 'C:\\work\\d0\\f.csv']],
    ['C:a*', ['C:a.csv']],
    ['d\\*', ['d\\e.csv']],
    ['**', ['.']],
    ['C:\\work\\{d,d/e*}', ['C:\\work\\d']],
    ['\\\\host\\share\\*.csv', ['\\\\host\\share\\g.csv']],
    ['\\\\?\\C:\\long\\*.csv', ['\\\\?\\C:\\long\\h.csv']],
    ['file:///C:/work/d/?.csv', ['C:\\work\\d\\e.csv']],
    ['s3a://b/d/**', ['s3://b/d']],
    ['s3://b/d/**/*', ['s3://b/d/a', 's3://b/d/e']],
    ['s3://b/d*', ['s3://b/d', 's3://b/d\\x']],
    ['s3://b/k[1]', ['s3://b/k[1]']],
  ])('on Windows, %s matches %j', (pattern, expected) => expect(expandGlob(pattern, windows)).toEqual(expected));

  test.each([
    ['a(1)*', 'a(1).csv'],
    ['"a"*', '"a".csv'],
    ['?.csv', '\u{1f600}.csv'],
    ['[ab]*x', 'bx'],
  ])('only wildcards are special in %s', (pattern, name) => {
    const host = hostWith(posix, [`/work/${name}`, '/work/[ab]x', '/work/a1.csv']);
    expect(expandGlob(pattern, host)).toEqual([name]);
  });

  test('case counts in S3 and outside Windows, and the form of an accent does not', () => {
    expect(() => expandGlob('s3://b/*/A', windows)).toThrow('no file matches');
    const mac = hostWith(posix, ['/work/cafe\u0301.csv', '/work/CAF\u00c9S.csv']);
    expect(expandGlob('caf\u00e9*', mac)).toEqual(['cafe\u0301.csv']);
  });
});
