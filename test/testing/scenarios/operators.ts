// Random dataflow programs over pairs of integers. Each operator is given twice: on datasets, and on plain arrays.
import { deepStrictEqual } from 'node:assert';
import { Graph, VertexRDD } from '../../../src/index.js';
import { between, partitionCount, pick, several } from '../draws.js';
import { entropy, ENTROPY_KINDS } from './entropy.js';
import { REFUSED, unlessRefused } from './interference.js';

const KEYS = 7;
const add = (a, b) => (a + b) % 10_007;
const byKey = pairs =>
  pairs.reduce((groups, pair) => groups.set(pair[0], [...(groups.get(pair[0]) ?? []), pair]), new Map());
const reduced = pairs => [...byKey(pairs)].map(([key, group]) => [key, group.map(([, value]) => value).reduce(add)]);
const sumOf = pairs => pairs.reduce((sum, [, value]) => add(sum, value), 0);

/** Passes a value round a ring of partitions, so that one lost or doubled message changes the outcome. */
class Link {
  constructor(value) {
    this.value = value;
  }

  pass(step, salt) {
    for (const { message } of step.inbox) this.value = add(31 * this.value, message + salt);
    step.send((step.partition + 1) % step.partitions, this.value);
    return this.value;
  }
}

function graphOf(pairs, partitions) {
  const edges = pairs.map(([key, value]) => ({ src: key, dst: value % KEYS, attr: value }));
  return Graph.fromEdges(edges, 1, { partitions });
}

const endsOf = pairs => [...new Set(pairs.flatMap(([key, value]) => [key, value % KEYS]))];

/** `n` is a small number that an operator may use as a parameter and as a partition count. */
const OPERATORS = {
  map: {
    real: (a, _, n) => a.map(([key, value]) => [(key + value) % KEYS, add(value, n)]),
    model: (a, _, n) => a.map(([key, value]) => [(key + value) % KEYS, add(value, n)]),
  },
  filter: {
    real: (a, _, n) => a.filter(([, value]) => value % 5 !== n),
    model: (a, _, n) => a.filter(([, value]) => value % 5 !== n),
  },
  counted: {
    real: (a, _, __, { seen }) => a.map(pair => (seen.add(1), pair)),
    model: a => a,
  },
  reduceByKey: { real: (a, _, n) => a.reduceByKey(add, n), model: reduced },
  union: { real: (a, b, n) => a.union(b).reduceByKey(add, n), model: (a, b) => reduced([...a, ...b]) },
  join: {
    real: (a, b) => a.join(b.reduceByKey(add)).mapValues(([left, right]) => add(left, 3 * right)),
    model: (a, b) =>
      a.flatMap(([key, left]) =>
        reduced(b)
          .filter(([other]) => other === key)
          .map(([, right]) => [key, add(left, 3 * right)]),
      ),
  },
  sort: { real: (a, _, n) => a.sortBy(([, value]) => value, { partitions: n }), model: a => a },
  repartition: { real: (a, _, n) => a.repartition(n), model: a => a },
  checkpoint: { real: a => a.map(pair => pair).checkpoint(), model: a => a },
  // Where a record goes may differ at every recomputation, but each must still arrive exactly once.
  scatter: {
    real: (a, _, n, { draw }) =>
      a
        .map(pair => [Math.floor(draw() * 100), pair])
        .partitionBy(n + 1)
        .values(),
    model: a => a,
  },
  messages: {
    real(a, b, n) {
      const graph = graphOf(a, n).joinVertices(b.reduceByKey(add), (id, old, value) => value);
      const inflow = graph.aggregateMessages(edge => edge.sendToDst(add(edge.attr, edge.dstAttr + edge.srcAttr)), add);
      return graph.joinVertices(inflow, (id, old, sum) => sum).subgraph({ vertex: id => id !== n }).vertices;
    },
    model(a, b, n) {
      const attr = id => new Map(reduced(b)).get(id) ?? 1;
      const inflow = new Map(
        reduced(a.map(([key, value]) => [value % KEYS, add(value, attr(value % KEYS) + attr(key))])),
      );
      return endsOf(a)
        .filter(id => id !== n)
        .map(id => [id, inflow.get(id) ?? attr(id)]);
    },
  },
  pregel: {
    real: (a, _, n) =>
      graphOf(a, n)
        .mapVertices(id => id)
        .pregel({
          sendMessage: edge => edge.srcAttr < edge.dstAttr && edge.sendToDst(edge.srcAttr),
          mergeMessages: Math.min,
          vertexProgram: (id, old, least) => least,
        }).vertices,
    model(a) {
      const least = new Map(endsOf(a).map(id => [id, id]));
      for (let pass = 0; pass < KEYS; pass++) {
        for (const [key, value] of a) least.set(value % KEYS, Math.min(least.get(value % KEYS), least.get(key)));
      }
      return [...least];
    },
  },
  ring: {
    real: (a, _, n) =>
      a.context.program({
        name: 'ring',
        inputs: [a.partitionBy({ partitions: 3, partitionOf: key => key % 3 })],
        args: undefined,
        program: {
          start: ([batches], _, task) => Object.assign(new Link(sumOf([...batches].flat())), { key: task.partition }),
          async drive(links) {
            for (let step = 0, salt = 0; step <= 3 * n; step++) [salt] = await links.step('pass', salt);
          },
          finish: link => [[link.key, link.value]],
        },
      }),
    model(a, _, n) {
      let values = [0, 1, 2].map(part => sumOf(a.filter(([key]) => key % 3 === part)));
      for (let step = 0; step < 3 * n; step++) {
        values = values.map((value, part, before) => add(31 * value, before.at(part - 1) + before[0]));
      }
      return values.map((value, key) => [key, value]);
    },
  },
};

/** A loop body that assigns to two variables, each time from the one or both of them. */
const drawProgram = random => ({
  records: between(random, 0, 40),
  partitions: partitionCount(random),
  rounds: pick(random, [1, 1, 2, 3]),
  body: several(between(random, 1, 4), () => ({
    operator: pick(random, Object.keys(OPERATORS)),
    from: random.below(2),
    to: random.below(2),
    n: between(random, 1, 3),
    action: random.next() < 0.25,
  })),
  randomness: pick(random, ENTROPY_KINDS),
  dropsHandles: random.next() < 0.5,
});

const sorted = pairs => pairs.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
const firstPair = index => [index % KEYS, (index * index) % 101];

/**
 * A counted dataset is read whole before anything else is made of it, and by an action that is repeated.
 * So the accumulator must end at exactly the number of its records.
 */
async function runOnFleet({ records, partitions, rounds, body, randomness, dropsHandles }, ctx, { dropAllBut }) {
  const draw = entropy(randomness);
  const seen = ctx.accumulator();
  const source = ctx.range(0, records, { partitions }).map(firstPair);
  const variables = [source, source];
  const counts = [];
  for (let round = 0; round < rounds; round++) {
    for (const { operator, from, to, n, action } of body) {
      variables[to] = OPERATORS[operator].real(variables[from], variables[1 - from], n, { seen, draw });
      // A graph's vertices hold other datasets behind the scenes, and a plain copy does not.
      if (variables[to] instanceof VertexRDD) variables[to] = variables[to].map(pair => pair);
      if (dropsHandles) dropAllBut(...variables);
      if (operator === 'counted') await variables[to].repartition(2).count();
      if (action || operator === 'counted') counts.push(await variables[to].count());
    }
  }
  const results = await Promise.all(variables.map(variable => variable.collect()));
  return { results, counts, seen: seen.value };
}

function runOnArrays({ records, rounds, body }) {
  const source = Array.from({ length: records }, (_, index) => firstPair(index));
  const variables = [source, source];
  const counts = [];
  let seen = 0;
  for (let round = 0; round < rounds; round++) {
    for (const { operator, from, to, n, action } of body) {
      variables[to] = OPERATORS[operator].model(variables[from], variables[1 - from], n);
      if (operator === 'counted') seen += variables[to].length;
      if (action || operator === 'counted') counts.push(variables[to].length);
    }
  }
  return { results: variables.map(sorted), counts, seen };
}

const isDeterministic = ({ body }) => body.every(({ operator }) => operator !== 'scatter');

export const operators = {
  weight: 20,
  draw: drawProgram,
  isRepeatable: isDeterministic,
  job(ctx, program, tools) {
    const run = () => runOnFleet(program, ctx, tools);
    return isDeterministic(program) ? run() : unlessRefused(run, tools.note);
  },
  check(outcome, program) {
    if (outcome !== REFUSED)
      deepStrictEqual({ ...outcome, results: outcome.results.map(sorted) }, runOnArrays(program));
  },
};
