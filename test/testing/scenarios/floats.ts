// Results that show any change in the order of records or of merging: sums of floats, and lists.
import { deepStrictEqual } from 'node:assert';
import { Graph } from '../../../src/index.js';
import { between, partitionCount, pick, roughFloat, several } from '../draws.js';
import { ABORTED, abortedAt } from './interference.js';

const add = (a, b) => a + b;

/** Each takes pairs of a key and a float, and a partition count. */
const KEYED = {
  reduceByKey: (pairs, count) => pairs.reduceByKey(add, count),
  groupByKey: (pairs, count) => pairs.groupByKey(count).mapValues(values => values.reduce((a, b) => a / 2 + b)),
  foldByKey: (pairs, count) => pairs.foldByKey(0, add, count),
  sortByKey: (pairs, count) => pairs.sortByKey({ partitions: count }),
  join: (pairs, count) => pairs.join(pairs.reduceByKey(add), count).mapValues(([value, sum]) => value / sum),
  cogroup: (pairs, count) => pairs.cogroup(pairs, count).mapValues(([left, right]) => left[0] - right.at(-1)),
  distinct: (pairs, count) => pairs.distinct(count),
  repartition: (pairs, count) => pairs.repartition(count),
};

const TRANSFORMATIONS = {
  ...KEYED,
  coalesce: (pairs, count) => pairs.coalesce(count),
  sample: pairs => pairs.sample(0.7, { seed: 5 }),
  zipWithIndex: pairs => pairs.zipWithIndex().map(([[key, value], index]) => [key, value * index]),
  messages: (pairs, partitions) =>
    Graph.fromEdges(
      pairs.map(([key, attr]) => ({ src: key, dst: key % 3, attr })),
      0,
      { partitions },
    ).aggregateMessages(edge => edge.sendToDst(edge.attr), add),
};

const ACTIONS = {
  collect: pairs => pairs.collect(),
  take: pairs => pairs.take(7),
  sum: pairs => pairs.values().sum(),
  stats: pairs => pairs.values().stats(),
  fold: pairs => pairs.values().fold(0, add),
  treeAggregate: pairs => pairs.values().treeAggregate(0, add, add),
  async accumulate(pairs) {
    const total = pairs.context.accumulator();
    await pairs.foreach(([, value]) => total.add(value));
    return total.value;
  },
};

const pairsOf = (ctx, { records, keys, partitions }) =>
  ctx.range(0, records, { partitions }).map(index => [(index * 7) % keys, roughFloat(index)]);

export const floats = {
  weight: 30,
  draw: random => ({
    records: between(random, 1, 100),
    keys: between(random, 1, 20),
    partitions: partitionCount(random),
    steps: several(between(random, 0, 2), () => [pick(random, Object.keys(TRANSFORMATIONS)), partitionCount(random)]),
    actions: several(between(random, 1, 2), () => pick(random, Object.keys(ACTIONS))),
  }),
  async job(ctx, input) {
    const pairs = input.steps.reduce((from, [name, count]) => TRANSFORMATIONS[name](from, count), pairsOf(ctx, input));
    const results = [];
    for (const action of input.actions) results.push(await ACTIONS[action](pairs));
    return results;
  },
};

/** More records than the executors' memory holds, which the reference's does. The first try is aborted. */
export const spills = {
  weight: 6,
  isCramped: true,
  favouredFaults: ['slow', 'crashThread'],
  draw: random => ({
    records: between(random, 600, 1500),
    keys: pick(random, [3, 200, 1000]),
    partitions: between(random, 1, 3),
    step: [pick(random, Object.keys(KEYED)), between(random, 1, 3)],
  }),
  async job(ctx, input, { moments, note }) {
    const [name, count] = input.step;
    const pairs = KEYED[name](pairsOf(ctx, input), count);
    const first = await abortedAt(ctx, moments[0], options => pairs.collect(options));
    if (first === ABORTED) note('aborted');
    const second = await pairs.collect();
    if (first !== ABORTED) deepStrictEqual(first, second);
    return second;
  },
};
