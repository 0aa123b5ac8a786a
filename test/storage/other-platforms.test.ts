// What Windows and macOS do differently, acted out on this machine.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { basename, dirname, join, win32 } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { FileServer } from '../../src/fleet/files/file-server.js';
import { CheckpointStore } from '../../src/storage/checkpoint-store.js';
import { localDisk } from '../../src/storage/disk.js';
import { isSameFile } from '../../src/storage/same-file.js';
import { MemoryDisk } from '../../src/testing/memory-disk.js';
import { temporaryFolder } from '../run-command.js';

function replace(method, wrap) {
  const real = fs[method];
  fs[method] = wrap(real);
  syncBuiltinESMExports();
  onTestFinished(() => {
    fs[method] = real;
    syncBuiltinESMExports();
  });
}

test('a checkpoint is written and removed though each file is locked at first', () => {
  const folder = temporaryFolder();
  const tried = new Set();
  for (const method of ['renameSync', 'rmSync']) {
    replace(method, real => (path, ...rest) => {
      if (tried.has(path)) return real(path, ...rest);
      tried.add(path);
      throw Object.assign(new Error('locked'), { code: 'EBUSY' });
    });
  }
  const store = new CheckpointStore(localDisk, folder);
  store.write('state', [[Buffer.from('data')]]);
  expect(store.open('state')).toHaveLength(1);
  store.remove('state');
  expect([fs.readdirSync(folder), tried.size]).toEqual([[], 4]);
});

test.each([win32.join('C:', 'Users', 'a b'), win32.join('\\\\server\\share', 'jobs')])(
  'checkpoints under %s are found by the next run, and served to executors',
  root => {
    const disk = new MemoryDisk();
    new CheckpointStore(disk, `${root}/first`).write('state', [[Buffer.from('data')]]);
    const [{ file }] = new CheckpointStore(disk, `${root}/second`).open('../first/state');
    expect(win32.normalize(file)).toBe(win32.join(root, 'first', 'state.a'));

    const server = new FileServer(disk, [`${root}/first`]);
    const faultOf = path => server.answer({ id: 0, request: { action: 'size', path } }).error;
    expect(faultOf(file)).toBeUndefined();
    expect(faultOf(`${root}/first/a\\..\\..\\other`)).toContain('neither an input');
  },
);

test('new files whose names differ in case or Unicode form are one, on a disk that ignores those', () => {
  const folder = temporaryFolder();
  const folded = name => name.normalize().toLowerCase();
  const pair = [join(folder, 'R\u00e9sultat.csv'), join(folder, 're\u0301sultat.csv')];
  const namesBeside = path => fs.readdirSync(dirname(path));
  let ignoresCase = false;
  replace('existsSync', () => path => {
    const name = basename(path);
    return namesBeside(path).some(other => (ignoresCase ? folded(other) === folded(name) : other === name));
  });
  expect(isSameFile(...pair)).toBe(false);
  ignoresCase = true;
  expect([isSameFile(...pair), fs.readdirSync(folder)]).toEqual([true, []]);
});
