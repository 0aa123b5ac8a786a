import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { HashPartitioner, RangePartitioner } from '../../src/index.js';
import { simulate } from '../../src/testing/index.js';
import { recorded, sharedContext } from '../shared-context.js';
import { bag, canonical, cogrouped, grouped, joined, upTo } from './model.js';

const ctx = await sharedContext({ threads: 2 });

const KEYS = [0, -0, 1, 1n, '1', 1.5, NaN, Infinity, '', null, undefined, true, [1], [1, [2n]], [[1], 2n], [NaN]];
const anyKey = fc.constantFrom(...KEYS, { a: 1, b: 2 }, { b: 2, a: 1 }, { a: 2, b: 1 }, new Date(1), new Date(1));
const side = fc.record({
  pairs: fc.array(fc.tuple(anyKey, fc.constantFrom(...'abcdef')), { maxLength: 90, size: 'max' }),
  partitions: fc.integer({ min: 1, max: 3 }),
  placed: fc.boolean(),
});
const concat = (a, b) => a + b;
const concatenated = pairs => grouped(pairs).map(([key, values]) => [key, values.join('')]);
const hasKey = (pairs, key) => pairs.some(([other]) => canonical(other) === canonical(key));
const keysOf = pairs => pairs.map(([key]) => key);

const OPERATORS = {
  reduceByKey: [a => a.reduceByKey(concat), concatenated],
  foldByKey: [a => a.foldByKey('', concat, 2), concatenated],
  aggregateByKey: [
    a =>
      a.aggregateByKey(
        [],
        (list, v) => (list.push(v), list),
        (x, y) => x.concat(y),
      ),
    grouped,
  ],
  combineByKey: [
    a => a.combineByKey({ create: v => [v], add: (x, v) => [...x, v], merge: (x, y) => [...x, ...y] }),
    grouped,
  ],
  groupByKey: [a => a.groupByKey(), grouped],
  groupBy: [a => a.groupBy(([key]) => key), a => grouped(a.map(pair => [pair[0], pair]))],
  cogroup: [(a, b) => a.cogroup(b), cogrouped],
  'cogroup of three': [(a, b) => a.cogroup([b, a], 2), (a, b) => cogrouped(a, b, a)],
  join: [(a, b) => a.join(b), joined],
  leftOuterJoin: [(a, b) => a.leftOuterJoin(b), (a, b) => joined(a, b, { keepLeft: true })],
  rightOuterJoin: [(a, b) => a.rightOuterJoin(b), (a, b) => joined(a, b, { keepRight: true })],
  fullOuterJoin: [(a, b) => a.fullOuterJoin(b), (a, b) => joined(a, b, { keepLeft: true, keepRight: true })],
  subtractByKey: [(a, b) => a.subtractByKey(b), (a, b) => a.filter(([key]) => !hasKey(b, key))],
  distinct: [a => a.keys().distinct(), a => keysOf(grouped(a))],
  intersection: [(a, b) => a.keys().intersection(b.keys()), (a, b) => keysOf(grouped(a)).filter(key => hasKey(b, key))],
  subtract: [(a, b) => a.keys().subtract(b.keys()), (a, b) => keysOf(a).filter(key => !hasKey(b, key))],
};

describe('keys of every kind, under faults', () => {
  it.each(Object.keys(OPERATORS))('%s agrees with a model on plain arrays', async name => {
    const [operator, model] = OPERATORS[name];
    const agrees = fc.asyncProperty(side, side, fc.nat(), async (left, right, seed) => {
      const { value } = await simulate(
        ctx => {
          const load = ({ pairs, partitions, placed }) =>
            placed ? ctx.parallelize(pairs, 2).partitionBy(partitions) : ctx.parallelize(pairs, partitions);
          return operator(load(left), load(right)).collect();
        },
        { seed },
      );
      expect(bag(value)).toEqual(bag(model(left.pairs, right.pairs)));
    });
    await fc.assert(agrees, { numRuns: 8, seed: 1 });
  });
});

describe('keys by value', () => {
  it('tells classes, sets, maps and bytes apart by their contents', async () => {
    class Circle {
      r = 1;
    }
    class Sphere {
      r = 1;
    }
    const make = () => [
      new Circle(),
      new Sphere(),
      { r: 1 },
      Uint8Array.of(1, 2),
      Uint8Array.of(2, 1),
      [1, 2],
      /a/,
      /b/,
    ];
    const keys = [
      ...make(),
      new Set([1, 2]),
      new Map([
        [1, 2],
        [3, 4],
      ]),
      ...make(),
      new Set([2, 1]),
      new Map([
        [3, 4],
        [1, 2],
      ]),
    ];
    const counts = await ctx.parallelize(keys, 3).countByValue();
    expect([...counts.values()]).toEqual(Array(10).fill(2));
  });

  it('keeps apart strings whose hashes collide', async () => {
    // Two known collisions of 32-bit FNV-1a.
    const words = ['costarring', 'liquid', 'declinate', 'macallums'];
    const pairs = upTo(200).map(index => [words[index % 4], index]);
    const dataset = ctx.parallelize(pairs, 2);
    expect(bag(await dataset.groupByKey().collect())).toEqual(bag(grouped(pairs)));
    expect(await dataset.countByKey()).toEqual(new Map(words.map(word => [word, 50])));
    expect(await dataset.join(ctx.parallelize([['liquid', 0]])).count()).toBe(50);
  });

  it('refuses a key that has no value to compare', async () => {
    const loop = [];
    loop.push(loop);
    await expect(ctx.parallelize([loop]).distinct().count()).rejects.toThrow(
      /^distinct\(\): a key contains itself.*keyed\.test\.ts:\d+/,
    );
    expect(() => ctx.range(0, 3).sortBy(async n => n)).toThrow('sortBy(): the key function cannot be async');
    await expect(ctx.parallelize([Math.max]).distinct().count()).rejects.toThrow('a function cannot be a key');
  });
});

describe('partitioners', () => {
  const pairs = ctx.range(0, 100, { partitions: 3 }).keyBy(x => x % 10);
  const shufflesOf = async dataset => {
    const { of } = await recorded(ctx, () => dataset.count());
    return new Set(
      of('taskEnded')
        .filter(task => task.goal === 'shuffle')
        .map(task => task.stage),
    ).size;
  };

  it('joins co-partitioned datasets without a shuffle', async () => {
    const [left, right] = [pairs.partitionBy(4), pairs.reduceByKey(concat, new HashPartitioner(4))];
    expect([await shufflesOf(left), await shufflesOf(right)]).toEqual([1, 1]);
    const kept = left
      .mapValues(x => x + 1)
      .filter(([, x]) => x > 1)
      .union(right);
    expect(await shufflesOf(kept.join(right).groupByKey().cogroup(left).subtractByKey(right).partitionBy(4))).toBe(0);
    expect(await shufflesOf(left.join(pairs))).toBe(1);
    expect(await shufflesOf(left.map(pair => pair).join(right))).toBe(1);
    expect(await shufflesOf(left.join(right, 5))).toBe(2);
  });

  it('places keys by range, or by a rule of the user', async () => {
    const keysIn = partitioner =>
      pairs
        .partitionBy(partitioner)
        .keys()
        .mapPartitions(keys => [[...new Set(keys)].sort()])
        .collect();
    expect(await keysIn(new RangePartitioner([2, 8]))).toEqual([
      [0, 1],
      [2, 3, 4, 5, 6, 7],
      [8, 9],
    ]);
    expect(await keysIn({ partitions: 2, partitionOf: key => key % 2 })).toEqual([
      [0, 2, 4, 6, 8],
      [1, 3, 5, 7, 9],
    ]);
    await expect(keysIn({ partitions: 2, partitionOf: key => key / 2 })).rejects.toThrow(
      /put the key \d in partition [\d.]+, which is not/,
    );
  });

  it('looks a key up in its own partition alone', async () => {
    const placed = pairs.map(([key, x]) => [[key], x]).partitionBy(5);
    const { value, of } = await recorded(ctx, () => placed.lookup([7]));
    expect(value).toEqual(upTo(10).map(x => 10 * x + 7));
    expect(of('taskEnded').filter(task => task.goal === 'result')).toHaveLength(1);
    expect(await pairs.lookup(11)).toEqual([]);
    expect(await pairs.collectAsMap()).toEqual(new Map(upTo(10).map(key => [key, 90 + key])));
  });
});

describe('sorting', () => {
  const byOperator = (a, b) => (a < b ? -1 : a > b ? 1 : 0);
  const text = fc.string({ unit: fc.constantFrom('\0', 'a', 'b', 'þ', 'ÿ', 'Ā', '語', '\ud83d'), maxLength: 9 });
  const KINDS = {
    integers: [fc.oneof(fc.nat(9), fc.nat(2 ** 31 - 1)), byOperator],
    doubles: [fc.oneof(fc.double({ noNaN: true }), fc.integer(), fc.constantFrom(0, -0)), byOperator],
    bigints: [fc.bigInt(-3n, 3n).map(n => n + 2n ** 70n), byOperator],
    strings: [text, byOperator],
    dates: [fc.date({ noInvalidDate: true }), byOperator],
    tuples: [fc.tuple(fc.nat(3), text), (a, b) => a[0] - b[0] || byOperator(a[1], b[1])],
  };

  it.each(Object.keys(KINDS))('sorts %s stably, up and down', async kind => {
    const [key, compare] = KINDS[kind];
    const keys = fc.array(key, { maxLength: 400, size: 'max' });
    const sorts = fc.asyncProperty(
      keys,
      fc.boolean(),
      fc.integer({ min: 1, max: 4 }),
      async (keys, ascending, partitions) => {
        const pairs = keys.map((key, index) => [key, index]);
        const sorted = await ctx.parallelize(pairs, 3).sortByKey({ ascending, partitions }).collect();
        expect(sorted).toEqual(pairs.toSorted(([a], [b]) => (ascending ? compare(a, b) : compare(b, a))));
      },
    );
    await fc.assert(sorts, { numRuns: 8, seed: 2 });
  });

  it('puts numbers before strings, and missing values last', async () => {
    const inOrder = [-Infinity, -1, 2n, 2.5, 1e308, Infinity, NaN, '', 'a', false, null, undefined];
    const repeated = inOrder.flatMap(key => Array(20).fill(key));
    expect(
      await ctx
        .parallelize(repeated.toReversed(), 2)
        .sortBy(x => x)
        .collect(),
    ).toEqual(repeated);
  });

  it('cuts even ranges from skewed keys in uneven partitions', async () => {
    const skewed = ctx
      .range(0, 40_000, { partitions: 1 })
      .union(ctx.range(0, 40, { partitions: 4 }))
      .map(x => x ** 3);
    const lengths = await skewed
      .sortBy(x => x, { partitions: 4 })
      .mapPartitions(records => [[...records].length])
      .collect();
    for (const length of lengths) expect(Math.abs(length - 10_010)).toBeLessThan(1000);
  });
});

describe('values that are taken apart for the shuffle', () => {
  it.each([
    ['nested tuples and records', x => [x, { name: `${x}`, flags: [x % 2 === 0, null, undefined, 1n], none: {} }]],
    ['empty tuples', () => []],
    ['shapes that change on the way', x => (x < 5000 ? { a: x } : x < 9000 ? [x, x] : { b: x, a: -0 })],
    ['one array with a named property', x => (x === 9000 ? Object.assign([x], { tag: 1 }) : [x])],
    ['one date among numbers', x => ({ when: x === 7000 ? new Date(x) : x })],
  ])('come back exactly: %s', async (_, valueOf) => {
    const pairs = ctx.range(0, 12_000, { partitions: 2 }).map(x => [-1 - x, valueOf(x)]);
    const expected = upTo(12_000)
      .map(x => [-1 - x, valueOf(x)])
      .reverse();
    deepStrictEqual(await pairs.sortBy(([key]) => key).collect(), expected);
    deepStrictEqual(
      await pairs
        .groupByKey(1)
        .mapValues(([value]) => value)
        .collect(),
      expected,
    );
  });
});

it('tells errors apart by their messages', async () => {
  const errors = ctx.parallelize(['a', 'b', 'a'], 2).map(message => new Error(message));
  expect(await errors.distinct().count()).toBe(2);
});

it('lets a map of counts that has travelled replace a tuple by value', async () => {
  const counts = await ctx.parallelize([[1, 2]]).countByValue();
  const changed = ctx.range(0, 1).map(() => [...counts.set([1, 2], 5)]);
  expect(await changed.collect()).toEqual([[[[1, 2], 5]]]);
});
