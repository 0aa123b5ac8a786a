import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { openOnExecutor } from '../../src/fleet/files/open-input.js';
import { ReadAhead } from '../../src/fleet/files/read-ahead.js';
import { FileChangedError, FileVersions } from '../../src/storage/file-versions.js';
import { openMemory, readRange } from '../../src/storage/open-file.js';

const PATH = '/data/input';

/** A machine with one file, whose content and status a test may set. */
function machine(text, status = {}) {
  const file = { text, status: { mtimeMs: 1500.25, ctimeMs: 1500.25, ino: 1, mode: 0o644, nlink: 1, ...status } };
  const versions = new FileVersions(() => ({
    read: (into, position) => openMemory(Buffer.from(file.text)).read(into, position),
    status: () => ({ ...file.status, size: file.text.length }),
    close() {},
  }));
  const change = (text, status) => Object.assign(file, { text, status: { ...file.status, ...status } });
  return { versions, change };
}

const textOf = (file, offset = 0, length = 4) => Buffer.from(readRange(file, offset, length)).toString();

describe.each([
  ['with a checksum', Infinity],
  ['without a checksum', 0],
])('a file %s', (_, checksumBytes) => {
  function cluster(text, status) {
    const [driver, executor] = [machine('aaaa'), machine(text, status)];
    const { stamp } = driver.versions.stamp(PATH, checksumBytes);
    const relayed = [];
    const fetch = (offset, length) => (
      relayed.push(length),
      readRange(driver.versions.open(PATH, stamp), offset, length)
    );
    const link = {
      open: (_path, end) => new ReadAhead(end, 4, fetch),
      requireVersion: () => driver.versions.open(PATH, stamp),
    };
    const open = () => openOnExecutor(executor.versions, link, { path: PATH, stamp, end: 4 });
    return { driver, executor, stamp, relayed, open };
  }

  test('is read in place from a copy with another inode', () => {
    const { open, relayed } = cluster('aaaa', { ino: 77, ctimeMs: 9000.5 });
    expect([textOf(open()), relayed]).toEqual(['aaaa', []]);
  });

  test.each([
    ['coarser times', 'aaaa', { mtimeMs: 1000, ctimeMs: 1000 }],
    ['a namesake', 'bbbb', { mtimeMs: 7.5 }],
  ])('comes from the driver where the executor sees %s', (_, text, status) => {
    const { open, relayed } = cluster(text, status);
    expect([textOf(open()), relayed]).toEqual(['aaaa', [4]]);
  });

  test("goes on from the driver if the executor's copy changes in the middle", () => {
    const { open, executor } = cluster('aaaa', { ino: 77 });
    textOf(open());
    const file = open();
    const start = textOf(file, 0, 2);
    executor.change('bbbb', { mtimeMs: 3000.5, ctimeMs: 3000.5 });
    expect(start + textOf(file, 2, 2)).toBe('aaaa');
  });

  test('is refused on an executor that first sees it after a rewrite that kept its time', () => {
    const { open, driver } = cluster('bbbb', { ino: 77, ctimeMs: 3000.5 });
    driver.change('bbbb', { ctimeMs: 3000.5 });
    expect(() => textOf(open())).toThrow(FileChangedError);
  });

  test('is refused in the middle of a read', () => {
    const { driver, stamp } = cluster('aaaa');
    const file = driver.versions.open(PATH, stamp);
    expect(textOf(file, 0, 2)).toBe('aa');
    driver.change('bbbb', { mtimeMs: 3000.5, ctimeMs: 3000.5 });
    expect(() => textOf(file, 2, 2)).toThrow(FileChangedError);
  });

  test.each([{ mode: 0o600, ctimeMs: 3000.5 }, { nlink: 2, ctimeMs: 3000.5 }, { ino: 5 }])('outlasts %j', status => {
    const { driver, stamp } = cluster('aaaa');
    driver.change('aaaa', status);
    expect(textOf(driver.versions.open(PATH, stamp))).toBe('aaaa');
  });

  test('has the same stamp as its copy, so that a job resumes on another machine', () => {
    const copy = machine('aaaa', { ino: 77, ctimeMs: 9000.5 });
    expect(copy.versions.stamp(PATH, checksumBytes).stamp).toBe(cluster('aaaa').stamp);
  });
});

test('a rewrite within one tick of the clock, which leaves the status as it was, is noticed', () => {
  vi.useFakeTimers({ now: 5900 });
  onTestFinished(() => vi.useRealTimers());
  const { versions, change } = machine('aaaa', { mtimeMs: 5000, ctimeMs: 5000 });
  const { stamp } = versions.stamp(PATH, Infinity);
  expect(textOf(versions.open(PATH, stamp))).toBe('aaaa');
  change('bbbb');
  expect(() => versions.open(PATH, stamp)).toThrow(FileChangedError);
});
