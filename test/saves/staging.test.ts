import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Graph, readGraph, writeGraph, writeTable } from '../../src/index.js';
import { newStagingName } from '../../src/io/writing/staging-name.js';
import { temporaryFolder } from '../run-command.js';
import { sharedContext } from '../shared-context.js';

// The pauses between attempts take no time.
vi.mock('node:timers/promises', () => ({ setTimeout: async () => {} }));

const ctx = await sharedContext({ threads: 1 });
const PACKAGE = new URL('../../dist/index.js', import.meta.url).href;
const text = path => fs.readFileSync(path, 'utf8');
const eventually = read => expect.poll(read, { timeout: 50_000, interval: 20 });

/** Has a call fail with `code` whenever `fails` says so. */
function inject(method, code, fails) {
  const real = fs.promises[method];
  fs.promises[method] = (...args) =>
    fails(...args) ? Promise.reject(Object.assign(new Error(code), { code })) : real(...args);
  syncBuiltinESMExports();
  const restore = () => {
    fs.promises[method] = real;
    syncBuiltinESMExports();
  };
  onTestFinished(restore);
  return restore;
}

function savedDataset(folder) {
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(join(folder, 'part-00000.txt'), 'old\n');
  return folder;
}

describe('a file that another program holds', () => {
  test.each(['EPERM', 'EBUSY', 'EACCES'])(
    '%s from the first try of every rename and removal is outlasted',
    async code => {
      const folder = temporaryFolder();
      const tried = new Set();
      for (const method of ['rename', 'rm']) inject(method, code, path => !tried.has(path) && tried.add(path));
      await ctx.parallelize(['new'], 1).saveAsTextFile(savedDataset(join(folder, 'out')), { overwrite: true });
      await writeTable(join(folder, 't.csv'), ['a'], [[1]]);
      expect(tried.size).toBe(6);
      expect(fs.readdirSync(folder)).toEqual(['out', 't.csv']);
      expect([text(join(folder, 'out/part-00000.txt')), text(join(folder, 't.csv'))]).toEqual(['new\n', 'a\n1\n']);
    },
  );

  test('a lasting lock keeps the old file, and the new one where the error says', async () => {
    const path = join(temporaryFolder(), 't.csv');
    fs.writeFileSync(path, 'old');
    inject('rename', 'EPERM', () => true);
    const error = await writeTable(path, ['a'], [[1]]).catch(error => error);
    expect([text(path), text(/kept as (.*);/.exec(error.message)[1])]).toEqual(['old', 'a\n1\n']);
  });

  test('a lasting lock on a finished dataset puts the old one back', async () => {
    const out = savedDataset(join(temporaryFolder(), 'out'));
    inject('rename', 'EPERM', from => from.endsWith('finished'));
    const saving = ctx.parallelize(['new'], 1).saveAsTextFile(out, { overwrite: true });
    const kept = /kept as (.*);/.exec((await saving.catch(error => error)).message)[1];
    expect([out, kept].map(folder => text(join(folder, 'part-00000.txt')))).toEqual(['old\n', 'new\n']);
  });

  test('if the old dataset cannot go back either, both are kept', async () => {
    const out = savedDataset(join(temporaryFolder(), 'out'));
    inject('rename', 'EBUSY', (_, to) => to === fs.realpathSync(join(out, '..')) + '/out');
    const saving = ctx.parallelize(['new'], 1).saveAsTextFile(out, { overwrite: true });
    const places = /kept as (.*), and .* before as (.*);/.exec((await saving.catch(error => error)).message).slice(1);
    expect(places.map(folder => text(join(folder, 'part-00000.txt')))).toEqual(['new\n', 'old\n']);
  });

  test('a staging folder that cannot be removed does not fail the save', async () => {
    const path = join(temporaryFolder(), 't.csv');
    inject('rm', 'EBUSY', () => true);
    await writeTable(path, ['a'], [[1]]);
    expect(text(path)).toBe('a\n1\n');
  });
});

describe('a killed save', () => {
  /** Runs a program until it prints, and then signals it. */
  async function killed(signal, platform, program) {
    const source = `
      import fs from 'node:fs';
      import { syncBuiltinESMExports } from 'node:module';
      import * as arcflow from '${PACKAGE}';
      Object.defineProperty(process, 'platform', { value: '${platform}' });
      const hang = () => new Promise(() => setInterval(() => console.log('ready'), 1));
      ${program}`;
    const child = spawn(process.execPath, ['--input-type=module', '-e', source], {
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    onTestFinished(() => void child.kill('SIGKILL'));
    await once(child.stdout, 'data');
    child.kill(signal);
    await once(child, 'exit');
  }

  test.each([
    ['SIGINT', 'linux'],
    ['SIGTERM', 'linux'],
    ['SIGKILL', 'win32'],
  ])('of a table leaves the old file alone (%s, with the exit clean-up for %s)', async (signal, platform) => {
    const folder = temporaryFolder();
    const path = join(folder, `it's "$0".csv`);
    fs.writeFileSync(path, 'old');
    const rows = '(async function* () { yield [1]; await hang(); })()';
    await killed(signal, platform, `await arcflow.writeTable(${JSON.stringify(path)}, ['a'], ${rows});`);
    await eventually(() => fs.readdirSync(folder)).toHaveLength(1);
    expect(text(path)).toBe('old');
  });

  test.each(['linux', 'win32'])(
    'between the two renames puts the old dataset back (exit clean-up for %s)',
    async platform => {
      const folder = temporaryFolder();
      const out = savedDataset(join(folder, 'out'));
      const program = `
      const { rename } = fs.promises;
      fs.promises.rename = (from, to) => (from.endsWith('finished') ? hang() : rename(from, to));
      syncBuiltinESMExports();
      const ctx = await arcflow.createContext({ threads: 1 });
      await ctx.parallelize(['new'], 1).saveAsTextFile(${JSON.stringify(out)}, { overwrite: true });`;
      await killed('SIGKILL', platform, program);
      await eventually(() => fs.readdirSync(folder)).toEqual(['out']);
      expect(text(join(out, 'part-00000.txt'))).toBe('old\n');
    },
  );
});

describe('what a crash of the machine left', () => {
  const endedPid = execFileSync('sh', ['-c', 'echo $$'], { encoding: 'utf8' }).trim();
  const ofEnded = () => newStagingName().replace(`-${process.pid}-`, `-${endedPid}-`);
  const ofOtherMachine = () => ofEnded().replace(/v1-\w+/, 'v1-000000000000');

  test('goes with a later save, unless it may be in use or holds finished data', async () => {
    const folder = temporaryFolder();
    const [ended, kept, recent, ancient] = [ofEnded(), ofEnded(), ofOtherMachine(), ofOtherMachine()];
    const spared = [kept, recent, newStagingName(), '.saving-notes'];
    for (const name of [ended, ancient, ...spared]) savedDataset(join(folder, name));
    fs.writeFileSync(join(folder, kept, 'KEPT.txt'), '');
    fs.utimesSync(join(folder, ancient), new Date(0), new Date(0));
    await writeTable(join(folder, 't.csv'), ['a'], []);
    expect(fs.readdirSync(folder).sort()).toEqual([...spared, 't.csv'].sort());
  });

  test('gives back a dataset that had been moved aside', async () => {
    const folder = temporaryFolder();
    const staging = join(folder, ofEnded());
    for (const name of ['replaced/out', 'finished']) savedDataset(join(staging, name));
    await expect(ctx.parallelize(['new'], 1).saveAsTextFile(join(folder, 'out'))).rejects.toThrow('it exists');
    expect([fs.readdirSync(folder), text(join(folder, 'out/part-00000.txt'))]).toEqual([['out'], 'old\n']);
  });
});

describe('a save over its own source', () => {
  test('of a dataset replaces it whole, or not at all', async () => {
    const out = savedDataset(join(temporaryFolder(), 'out'));
    const failing = ctx.textFile(out).map(line => line.nothing.here);
    await expect(failing.saveAsTextFile(out, { overwrite: true })).rejects.toThrow('here');
    const upper = ctx.textFile(out).map(line => line.toUpperCase());
    await upper.saveAsTextFile(out, { overwrite: true });
    expect(await ctx.textFile(out).collect()).toEqual(['OLD']);
  });

  test('of a graph leaves it if the vertices cannot be written', async () => {
    const folder = temporaryFolder();
    const path = join(folder, 'g.csv');
    fs.writeFileSync(path, 'from,to\n1,2\n');
    const { graph } = await readGraph(ctx, path);
    await expect(writeGraph(graph, path, { vertexFile: join(folder, 'no/v.csv') })).rejects.toThrow('does not exist');
    expect([fs.readdirSync(folder), text(path)]).toEqual([['g.csv'], 'from,to\n1,2\n']);
  });

  test('edges and vertices cannot share a file', async () => {
    const folder = temporaryFolder();
    const graph = Graph.fromEdges(ctx.parallelize([{ src: 1, dst: 2, attr: 1 }]), 1);
    await expect(writeGraph(graph, `${folder}/g.csv`, { vertexFile: `${folder}/./g.csv` })).rejects.toThrow('edges');
  });
});
