import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/index.js';
import { recorded, sharedContext } from '../shared-context.js';
import { bag, upTo } from './model.js';

const ctx = await sharedContext({ threads: 2 });
const numbers = ctx.range(0, 10_000, { partitions: 3 });

describe('narrow transformations', () => {
  it('maps, filters and expands in order', async () => {
    const result = numbers
      .map(x => x * 3)
      .filter(x => x % 2 === 0)
      .flatMap(x => (x % 4 ? [x, -x] : new Set([x])));
    const expected = upTo(10_000)
      .map(x => x * 3)
      .filter(x => x % 2 === 0)
      .flatMap(x => (x % 4 ? [x, -x] : [x]));
    expect(await result.collect()).toEqual(expected);
  });

  it('takes partitions from arrays, promises, generators and async generators', async () => {
    const small = ctx.parallelize([1, 2, 3, 4], 2);
    expect(await small.mapPartitions(records => [[...records].length]).collect()).toEqual([2, 2]);
    expect(await small.mapPartitions(async records => [...records].reverse()).collect()).toEqual([2, 1, 4, 3]);
    const tagged = small.mapPartitionsWithIndex(function* (index, records) {
      for (const record of records) yield `${index}:${record}`;
    });
    expect(await tagged.collect()).toEqual(['0:1', '0:2', '1:3', '1:4']);
    const awaited = numbers.mapPartitions(async function* (records) {
      for (const record of records) yield await Promise.resolve(record + 1);
    });
    expect(await awaited.collect()).toEqual(upTo(10_000).map(x => x + 1));
  });

  it('gloms empty partitions too', async () => {
    expect(await ctx.parallelize([7], 2).glom().collect()).toEqual([[], [7]]);
  });

  it('works on the keys and values of pairs', async () => {
    const pairs = ctx.parallelize(['a', 'bc'], 2).keyBy(word => word.length);
    expect(await pairs.keys().collect()).toEqual([1, 2]);
    expect(
      await pairs
        .mapValues(word => word.toUpperCase())
        .values()
        .collect(),
    ).toEqual(['A', 'BC']);
    expect(await pairs.flatMapValues(word => word).collect()).toEqual([
      [1, 'a'],
      [2, 'b'],
      [2, 'c'],
    ]);
  });

  it('runs no job until an action', async () => {
    const { events } = await recorded(ctx, () =>
      numbers
        .sortBy(x => -x)
        .zipWithIndex()
        .distinct()
        .sample(0.5),
    );
    expect(events.filter(event => event.type === 'jobStarted')).toEqual([]);
  });

  it('refuses an option that is given by position', async () => {
    expect(() => ctx.range(0, 10, 2)).toThrow('range(): takes options such as { step: 2, partitions: 4 }, not 2');
    expect(() => numbers.sample(0.5, 7)).toThrow('sample(): takes options such as');
    expect(() => numbers.keyBy(x => x).sampleByKey({}, 7)).toThrow('sampleByKey(): takes options such as');
    expect(() => numbers.sortBy(x => x, 4)).toThrow('sortBy(): takes options such as');
    await expect(numbers.takeSample(5, true)).rejects.toThrow('takeSample(): takes options such as');
  });

  it('names the operator that was misused', async () => {
    expect(() => numbers.map(3)).toThrow('map(): needs a function, not number');
    expect(() => numbers.union([1])).toThrow('union(): needs a dataset');
    expect(() => ctx.union([[1]])).toThrow('union(): needs a dataset');
    expect(() => numbers.repartition(0)).toThrow('repartition(): the number of partitions must be');
    await expect(numbers.flatMap(x => x).count()).rejects.toThrow('flatMap(): its function must return an array');
    await expect(numbers.mapPartitions(() => {}).count()).rejects.toThrow(InputError);
    await expect(numbers.reduceByKey(Math.max).count()).rejects.toThrow('needs [key, value] pairs, but found');
    await expect(
      ctx
        .parallelize(['ab'])
        .mapValues(x => x)
        .count(),
    ).rejects.toThrow("but found 'ab'");
  });
});

describe('putting datasets together', () => {
  it('keeps order and duplicates in a union', async () => {
    const union = ctx.parallelize([1, 2], 2).union(ctx.parallelize([2, 3, 4], 3), ctx.parallelize([], 1));
    expect([union.partitions, await union.collect()]).toEqual([6, [1, 2, 2, 3, 4]]);
    expect(await ctx.union([]).count()).toBe(0);
  });

  it('does not double the partitions of a loop that unites a dataset with itself', async () => {
    let records = ctx.range(0, 64, { partitions: 2 });
    for (let round = 0; round < 8; round++)
      records = records.filter(x => x % 2).union(records.filter(x => x % 2 === 0));
    expect(records.partitions).toBe(32);
    expect(bag(await records.collect())).toEqual(bag(upTo(64)));
  });

  it('coalesces in order, and repartitions evenly', async () => {
    expect(await ctx.parallelize(upTo(4), 4).coalesce(2).glom().collect()).toEqual([
      [0, 1],
      [2, 3],
    ]);
    expect(numbers.coalesce(9).partitions).toBe(3);
    const dealt = await numbers.coalesce(7, { shuffle: true }).glom().collect();
    expect(bag(dealt.flat())).toEqual(bag(upTo(10_000)));
    for (const { length } of dealt) expect(Math.abs(length - 10_000 / 7)).toBeLessThanOrEqual(3);
  });

  it.each([
    [1, 1],
    [2, 5],
    [5, 2],
  ])('pairs everything in a product of %i by %i partitions', async (left, right) => {
    const product = ctx.parallelize(upTo(7), left).cartesian(ctx.parallelize([...'abcdef'], right));
    expect(bag(await product.collect())).toEqual(bag(upTo(7).flatMap(x => [...'abcdef'].map(y => [x, y]))));
  });

  it('zips by position, and refuses partitions of unequal length', async () => {
    expect(await numbers.zip(numbers.flatMap(x => [`${x}`])).collect()).toEqual(upTo(10_000).map(x => [x, `${x}`]));
    const shorter = numbers.filter(x => x !== 9999);
    await expect(numbers.zip(shorter).count()).rejects.toThrow('partition 2 has more records on the left');
    await expect(shorter.zip(numbers).count()).rejects.toThrow('partition 2 has more records on the right');
    expect(() => numbers.zip(numbers.coalesce(2))).toThrow('zip(): needs inputs of 3 partitions each');
  });

  it('zips the partitions of two or more datasets', async () => {
    const [a, b, c] = [
      [1, 2],
      [3, 4],
      [5, 6],
    ].map(records => ctx.parallelize(records, 2));
    expect(await a.zipPartitions(b, (xs, ys) => [...xs, ...ys]).collect()).toEqual([1, 3, 2, 4]);
    expect(await a.zipPartitions([b, c], (xs, ys, zs) => [...xs, ...ys, ...zs]).collect()).toEqual([1, 3, 5, 2, 4, 6]);
  });

  it('numbers records across uneven partitions', async () => {
    const kept = upTo(10_000).filter(x => x < 5 || x > 7000);
    const uneven = numbers.filter(x => x < 5 || x > 7000);
    expect(await uneven.zipWithIndex().collect()).toEqual(kept.map((x, index) => [x, index]));
    expect(
      await ctx
        .parallelize([...'abcde'], 2)
        .zipWithUniqueId()
        .values()
        .collect(),
    ).toEqual([0, 2, 1, 3, 5]);
  });
});

describe('sampling', () => {
  it('draws about the fraction asked for, and the same again for the same seed', async () => {
    const draw = seed => numbers.sample(0.2, { seed }).collect();
    const [first, again, other] = await Promise.all([draw(1), draw(1), draw(2)]);
    expect(Math.abs(first.length - 2000)).toBeLessThan(5 * 40);
    expect(new Set(first).size).toBe(first.length);
    expect(again).toEqual(first);
    expect(other).not.toEqual(first);
    expect([await numbers.sample(0).count(), await numbers.sample(1).count()]).toEqual([0, 10_000]);
    expect(() => numbers.sample(1.5)).toThrow('sample(): the fraction must be a number from 0 to 1, not 1.5');
  });

  it('draws a Poisson number of copies with replacement', async () => {
    const drawn = await numbers.sample(2, { withReplacement: true, seed: 3 }).collect();
    expect(Math.abs(drawn.length - 20_000)).toBeLessThan(5 * 141);
    expect(Math.abs(new Set(drawn).size - 10_000 * (1 - Math.exp(-2)))).toBeLessThan(5 * 35);
  });

  it('gives every record to exactly one split, even of a dataset made at random', async () => {
    const splits = numbers
      .repartition(4)
      .sortBy(() => Math.random())
      .randomSplit([3, 0, 1]);
    const [most, none, rest] = await Promise.all(splits.map(split => split.collect()));
    expect(bag([...most, ...rest])).toEqual(bag(upTo(10_000)));
    expect(none).toEqual([]);
    expect(Math.abs(rest.length - 2500)).toBeLessThan(7 * 44);
  });

  it('samples each key at its own rate', async () => {
    const pairs = numbers.keyBy(x => x % 3);
    const counts = await pairs.sampleByKey({ 0: 1, 1: 0, 2: 0.5 }, { seed: 1 }).countByKey();
    expect([counts.get(0), counts.get(1)]).toEqual([3334, undefined]);
    expect(Math.abs(counts.get(2) - 1667)).toBeLessThan(5 * 29);
    await expect(
      pairs
        .sampleByKey(
          new Map([
            [0, 1],
            [1, 1],
          ]),
        )
        .count(),
    ).rejects.toThrow('no fraction is given for the key 2');
  });

  it('takes a sample of an exact size from all over the dataset', async () => {
    const drawn = await numbers.takeSample(1000, { seed: 5 });
    expect(new Set(drawn).size).toBe(1000);
    expect(Math.abs(drawn.reduce((a, b) => a + b) / 1000 - 5000)).toBeLessThan(5 * 91);
    expect(drawn).not.toEqual(drawn.toSorted((a, b) => a - b));
    expect(await numbers.takeSample(1000, { seed: 5 })).toEqual(drawn);
    const three = ctx.parallelize([1, 2, 3], 5);
    expect(bag(await three.takeSample(9))).toEqual(bag([1, 2, 3]));
    expect(await three.takeSample(9, { withReplacement: true })).toHaveLength(9);
  });
});

describe('pipe', () => {
  const node = script => [process.execPath, '-e', script];

  it('streams more than a pipe holds through a command', async () => {
    const lines = ctx.range(0, 100_000, { partitions: 2 }).map(x => `é${x}`);
    expect(await lines.pipe('cat').collect()).toEqual(upTo(100_000).map(x => `é${x}`));
  });

  it('writes objects as JSON, and passes the environment', async () => {
    const records = ctx.parallelize([{ a: 1 }, 'b'], 1);
    expect(await records.pipe('cat; echo $WORD', { env: { WORD: 'end' } }).collect()).toEqual(['{"a":1}', 'b', 'end']);
  });

  it('lets a command stop reading early', async () => {
    expect(await ctx.range(0, 1e6, { partitions: 2 }).pipe(['head', '-n', '1']).collect()).toEqual(['0', '500000']);
  });

  it('fails with the exit code and the complaint', async () => {
    const one = ctx.parallelize([1], 1);
    await expect(one.pipe(node('console.error("no good"); process.exit(3)')).count()).rejects.toThrow(
      'exited with code 3: no good',
    );
    await expect(one.pipe(['no-such-program']).count()).rejects.toThrow('`no-such-program` could not start');
    await expect(
      one
        .map(x => x.a.b)
        .pipe('cat')
        .count(),
    ).rejects.toThrow('map() failed');
  });
});
