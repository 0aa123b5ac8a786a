// Datasets that differ at every computation. Whoever reads one sees a single version of it, or is told why not.
import { deepStrictEqual } from 'node:assert';
import { Graph } from '../../../src/index.js';
import { between, partitionCount, pick, several } from '../draws.js';
import { entropy, ENTROPY_KINDS } from './entropy.js';
import { REFUSED, unlessRefused } from './interference.js';

const ascending = (a, b) => a - b;

const SPREADS = {
  partitionBy: (pairs, partitions) => pairs.partitionBy(partitions),
  sortByKey: (pairs, partitions) => pairs.sortByKey({ partitions }),
  groupByKey: (pairs, partitions) => pairs.groupByKey(partitions).flatMapValues(values => values),
};

/** `for await` gives each record once, and under fixed keys in the reference's order. */
export const iteration = {
  weight: 24,
  draw: random => ({
    records: between(random, 1, 60),
    partitions: [between(random, 1, 4), partitionCount(random)],
    spread: pick(random, Object.keys(SPREADS)),
    keys: pick(random, ['fixed', ...ENTROPY_KINDS]),
  }),
  isRepeatable: ({ keys }) => keys === 'fixed',

  async job(ctx, { records, partitions, spread, keys }, { note }) {
    const draw = entropy(keys);
    const pairs = ctx
      .range(0, records, { partitions: partitions[0] })
      .map(index => [draw ? Math.floor(draw() * 1000) : (index * 7) % 23, index]);
    const seen = [];
    const iterate = async () => {
      for await (const [, index] of SPREADS[spread](pairs, partitions[1])) seen.push(index);
    };
    const outcome = await (keys === 'fixed' ? iterate() : unlessRefused(iterate, note));
    return { seen, isWhole: outcome !== REFUSED };
  },

  check({ seen, isWhole }, { records }) {
    deepStrictEqual(seen, [...new Set(seen)], 'a record came twice');
    if (isWhole)
      deepStrictEqual(
        seen.toSorted(ascending),
        several(records, index => index),
      );
  },
};

/** Each reads pairs of an index and a random id in its own way, and gives them back. */
const CONSUMERS = {
  collect: ids => ids.collect(),
  shuffle: (ids, partitions) => ids.partitionBy(partitions).collect(),
  checkpoint: ids =>
    ids
      .map(pair => pair)
      .checkpoint()
      .collect(),
  async iterate(ids) {
    const pairs = [];
    for await (const pair of ids) pairs.push(pair);
    return pairs;
  },
  /** An id that is not the graph's finds no partner, and leaves its index out. */
  async joinWithGraph(ids, partitions) {
    const edges = ids.map(([index, id]) => ({ src: id, dst: id, attr: index }));
    const { vertices } = Graph.fromEdges(edges, 0, { partitions });
    await vertices.count();
    const joined = ids.map(([index, id]) => [id, index]).join(vertices);
    return joined.map(([id, [index]]) => [index, id]).collect();
  },
};

export const consumers = {
  weight: 20,
  favouredFaults: ['kill', 'kill', 'evict'],
  draw: random => ({
    records: between(random, 1, 30),
    partitions: partitionCount(random),
    source: pick(random, ENTROPY_KINDS),
    keeping: pick(random, ['none', 'none', 'cache', 'checkpoint']),
    areConcurrent: random.next() < 0.4,
    readers: several(between(random, 2, 3), () => [pick(random, Object.keys(CONSUMERS)), between(random, 1, 3)]),
  }),
  isRepeatable: () => false,

  async job(ctx, { records, partitions, source, keeping, areConcurrent, readers }, { note }) {
    const draw = entropy(source);
    const ids = ctx.range(0, records, { partitions }).map(index => [index, Math.floor(draw() * 2 ** 48)]);
    if (keeping !== 'none') ids[keeping]();
    const views = [];
    for (const [name, count] of readers) {
      const read = () => CONSUMERS[name](ids, count);
      // Records that can be had again are not refused. But the simulation redraws what an iteration has yet to reach.
      const mustSucceed = keeping === 'checkpoint' || (source === 'repeatable' && name !== 'iterate');
      views.push(mustSucceed ? read() : unlessRefused(read, note));
      if (!areConcurrent) await views.at(-1);
    }
    return (await Promise.all(views)).filter(view => view !== REFUSED);
  },

  check(views, { records }) {
    const sorted = views.map(pairs => pairs.toSorted(([a], [b]) => a - b));
    for (const pairs of sorted) {
      deepStrictEqual(
        pairs.map(([index]) => index),
        several(records, index => index),
      );
      deepStrictEqual(pairs, sorted[0]);
    }
  },
};
