import { inspect } from 'node:util';
import { describe, expect, test, vi } from 'vitest';
import { warningsOf } from '../heard-warnings.js';
import { sharedContext } from '../shared-context.js';

const ctx = await sharedContext({ threads: 1 });
const numbers = ctx.range(0, 8, { partitions: 4 });

describe('changing a captured object', () => {
  const stats = { total: 0, max: 0, factor: 2, seen: [] };
  const list = [];
  const counts = new Map();
  const groups = {};
  const scratch = new Float64Array(2);
  const totals = { even: ctx.accumulator() };
  const note = x => void list.push(x);
  const fib = n => (n < 2 ? n : (groups[n] ??= fib(n - 1) + fib(n - 2)));

  test.each([
    ['stats', () => numbers.foreach(x => (stats.total += x * stats.factor))],
    ['stats', () => numbers.map(x => (stats.total++, x * stats.factor))],
    ['stats.seen', () => numbers.foreach(x => stats.seen.push(x))],
    ['list', () => numbers.map(x => (note(x), x))],
    ['list', () => numbers.foreachPartition(all => [...all].forEach(x => list.push(x)))],
    ['counts', () => numbers.foreach(x => counts.set(x, (counts.get(x) ?? 0) + 1))],
    ['groups', () => numbers.foreach(x => (groups[x % 2] ??= []).push(x))],
    [
      'stats',
      () =>
        numbers.foreach(x => {
          if (x > stats.max) stats.max = x;
        }),
    ],
    [
      'counts',
      () =>
        numbers.foreach(x => {
          if (!counts.has(x)) counts.set(x, 0);
          const old = counts.get(x);
          counts.set(x, old + 1);
        }),
    ],
  ])('for the driver gets one warning that names %s and the place', async (name, declare) => {
    const warnings = await warningsOf(() => Promise.all([declare(), declare()]));
    expect(warnings).toEqual([
      expect.stringMatching(`changes the captured "${name}".*accumulator.*traps.test.ts:\\d+`),
    ]);
  });

  test.each([
    ['a memo', () => numbers.map(x => (counts.has(x) || counts.set(x, x * x), counts.get(x)))],
    ['a recursive memo', () => numbers.map(x => fib(x))],
    ['a scratch array', () => numbers.map(x => ((scratch[0] = x), Math.hypot(...scratch)))],
    ['a list that a helper fills', () => numbers.map(x => (note(x), list.length))],
    ['a list inside an object', () => numbers.map(x => (stats.seen.push(x), JSON.stringify(stats)))],
    ['a counter', () => numbers.map(() => stats.total++)],
    ['a filter of repeats', () => numbers.filter(x => !counts.has(x) && counts.set(x, true))],
    ['an accumulator', () => numbers.foreach(x => totals[x % 2 ? 'even' : 'even'].add(x))],
  ])('is quiet for %s', async (_, declare) => {
    expect(await warningsOf(declare)).toEqual([]);
  });
});

describe('comparing by identity', () => {
  const Role = { Admin: { name: 'admin' }, Guest: { name: 'guest' } };
  const Level = { Low: 0, High: 1 };
  const NONE = {};
  const admins = new Set([Role.Admin]);
  const users = numbers.map(x => ({ role: x % 2 ? Role.Admin : Role.Guest }));
  const isAdmin = user => user.role === Role.Admin;
  const find = x => (x > 3 ? x : NONE);

  test.each([
    ['Role.Admin', () => users.filter(user => user.role === Role.Admin)],
    ['Role.Guest', () => users.map(({ role }) => (role !== Role.Guest ? role : Role.Guest))],
    ['Role.Admin', () => users.filter(user => isAdmin(user))],
    ['admins', () => users.filter(user => admins.has(user.role))],
  ])('with %s gets a warning', async (name, declare) => {
    expect(await warningsOf(declare)).toEqual([expect.stringContaining(`the captured "${name}" by identity`)]);
  });

  test.each([
    ['a field', () => users.filter(user => user.role.name === Role.Admin.name)],
    ['a primitive', () => numbers.filter(x => x === Level.High)],
    ['a sentinel', () => numbers.filter(x => find(x) !== NONE)],
    ['a choice among the captured', () => users.filter(user => Role[user.key] === Role.Admin)],
    ['a zero', () => numbers.aggregate(NONE, (best, x) => (best === NONE ? x : best), Math.max)],
  ])('is quiet for %s', async (_, declare) => {
    expect(await warningsOf(declare)).toEqual([]);
  });
});

test('an environment variable that differs on the executor gets one warning, without its value', async () => {
  await numbers.count();
  vi.stubEnv('TRAP_FEE', 'secret');
  const name = 'TRAP_FEE';
  const readers = [
    () => process.env.TRAP_FEE,
    () => process.env[name],
    () => {
      const { PATH, TRAP_FEE: fee = PATH } = process.env;
      return fee;
    },
  ];
  for (const [index, read] of readers.entries()) {
    const declare = [() => numbers.map(read), () => numbers.filter(read), () => numbers.keyBy(read)][index];
    const warnings = await warningsOf(() => declare().count());
    expect(warnings).toEqual([expect.stringMatching(/process.env.TRAP_FEE.*traps.test.ts:\d+/)]);
    expect(warnings[0]).not.toContain('secret');
  }
  expect(await warningsOf(() => numbers.map(() => process.env.PATH + process.env.TRAP_UNSET).count())).toEqual([]);
  vi.unstubAllEnvs();
});

describe('a large captured value', () => {
  const tasks = ctx.range(0, 6, { partitions: 6 });
  const rows = () => Array.from({ length: 3000 }, (_, id) => ({ id, tags: ['a'], at: new Date(id) }));
  const copiesSeen = async (big, key) => {
    const seen = tasks.map(() => (globalThis[key] ??= new Set()).add(big).size);
    return Math.max(...(await seen.collect()));
  };

  test('is decoded twice for a thread, however many tasks it has', async () => {
    expect(await copiesSeen(new Map(rows().map(row => [row.id, row])), 'maps')).toBe(2);
    expect(await copiesSeen({ rows: rows(), weights: new Float64Array(5000) }, 'records')).toBe(2);
    expect(await copiesSeen(new Map([[1, 2]]), 'small')).toBe(6);
  });

  const table = new Map(rows().map(row => [row.id, row]));
  const list = rows();
  const weights = new Float64Array(5000);
  const memo = [];
  const bump = row => ++row.id;
  const added = ctx.accumulator();

  test.each([
    ['an entry', () => table.set(-table.size, 0).size, 3001],
    ['a field', () => ++table.get(1).id, 2],
    ['a field, in a helper', () => bump(table.get(1)), 2],
    ['a new field', () => (list[0].extra = (list[0].extra ?? 0) + 1), 1],
    ['an inner list', () => list[9].tags.push('b') + 0, 2],
    ['a date', () => list[5].at.setTime(list[5].at.getTime() + 1), 6],
    ['the order', () => list.reverse()[0].id, 2999],
    ['a property of an array', () => (list.extra = (list.extra ?? 0) + 1), 1],
    ['a typed array', () => ++weights[7], 1],
    ['a small value beside it', () => memo.push(table.get(1).id) + 0, 1],
    [
      'a field, through a variable',
      () => {
        const row = table.get(2);
        row.id++;
        return row.id;
      },
      3,
    ],
  ])('is as it was declared in each task, though another changed %s', async (_, change, expected) => {
    expect(await tasks.map(change).collect()).toEqual(new Array(6).fill(expected));
  });

  test('leaves each partition its own accumulators', async () => {
    await tasks.foreach(x => added.add(table.get(x).id));
    expect(added.value).toBe(15);
  });
});

test('a dataset prints as one line', () => {
  const sums = numbers.keyBy(x => x % 2).reduceByKey(Math.max, 1);
  expect(inspect(sums.persist())).toMatch(
    /^RDD \[range > keyBy > reduceByKey, 1 partition, persisted\] at \S+traps.test.ts:\d+:\d+$/,
  );
  expect(inspect([sums.keys().map(String)])).toContain('RDD [... > keyBy > reduceByKey > keys > map, 1 partition]');
});
