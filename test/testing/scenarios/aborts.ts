// Jobs that are aborted beside one that is not, with which they share threads and perhaps lineage.
import { deepStrictEqual } from 'node:assert';
import { Graph } from '../../../src/index.js';
import { between, connectedEdges, partitionCount, pick, roughFloat, several } from '../draws.js';
import { ABORTED, abortedAt } from './interference.js';

const add = (a, b) => a + b;

export const distances = graph =>
  graph
    .mapVertices(id => (id === 0 ? 0 : Infinity))
    .pregel({
      sendMessage: edge => edge.srcAttr + edge.attr < edge.dstAttr && edge.sendToDst(edge.srcAttr + edge.attr),
      mergeMessages: Math.min,
      vertexProgram: (id, old, least) => least,
    }).vertices;

const BYSTANDERS = {
  pregel: (edges, partitions) => distances(Graph.fromEdges(edges, 0, { partitions })),
  shuffle: (edges, partitions) => edges.map(({ dst, attr }) => [dst, attr]).reduceByKey(add, partitions),
};

/** The pairs that an aborted job reads. */
const VICTIMS = {
  unrelated: (bystander, partitions) => bystander.context.range(0, 20, { partitions }).map(x => [x, roughFloat(x)]),
  shuffled: (bystander, partitions) => VICTIMS.unrelated(bystander, partitions).partitionBy(partitions),
  downstream: bystander => bystander,
};

export const aborts = {
  weight: 16,
  // On a slow executor a cancelled task outlasts its grace, and its thread is stopped.
  favouredFaults: ['slow'],
  draw: random => ({
    edges: connectedEdges(random, between(random, 2, 8), 5, () => random.next()),
    partitions: partitionCount(random),
    bystander: pick(random, ['pregel', 'pregel', 'shuffle']),
    victims: several(between(random, 1, 3), () => [pick(random, Object.keys(VICTIMS)), between(random, 1, 4)]),
  }),

  async job(ctx, { edges, partitions, bystander: kind, victims }, { moments, note }) {
    const bystander = BYSTANDERS[kind](ctx.parallelize(edges, 2), partitions);
    const tries = victims.map(async ([name, count], index) => {
      const seen = ctx.accumulator();
      const counted = VICTIMS[name](bystander, count).map(pair => (seen.add(1), pair));
      let result = await abortedAt(ctx, moments[index], options => counted.collect(options));
      if (result === ABORTED) {
        note('aborted');
        deepStrictEqual(seen.value, 0, 'an aborted job has counted');
        result = await counted.collect();
      }
      deepStrictEqual(seen.value, result.length);
      return result;
    });
    return Promise.all([bystander.collect(), ...tries]);
  },
};
