import { deepStrictEqual } from 'node:assert';
import { inspect } from 'node:util';
import { transformSync } from 'esbuild';
import { afterEach, expect, test, vi } from 'vitest';
import { Graph, Random } from '../../../src/index.js';
import { simulate } from '../../../src/testing/index.js';
import { ATTRIBUTES, PRELUDE, writerOf } from './functions.js';

const FIRST_SEED = 1e6 * Number(process.env.ARCFLOW_TEST_SEED ?? 0);
const PROGRAMS = Number(process.env.ARCFLOW_TEST_PROGRAMS ?? 16);
/** As written, as tsx runs it, minified, and for an older target. */
const BUILDS = [undefined, { keepNames: true }, { minify: true }, { minify: true, target: 'es2017' }];

afterEach(() => vi.unstubAllEnvs());

function programOf(seed) {
  const random = new Random(seed);
  const { pick, number, change, send } = writerOf(random);
  const [vertex, edge, message] = [0, 1, 2].map(() => pick(Object.values(ATTRIBUTES)));
  const [id, v, m] = [
    ['id', ATTRIBUTES.number],
    ['v', vertex],
    ['m', message],
  ];
  const triplet = [
    ['e.attr', edge],
    ['e.srcAttr', vertex],
    ['e.dst', ATTRIBUTES.number],
  ];
  const text = `${PRELUDE}
    exported.functions = {
      vertex: n => ${vertex.make},
      edge: ({ attr: n }) => ${edge.make},
      send: ${send(vertex, edge, message)},
      merge: (a, b) => ${change(
        ['a', message],
        [
          ['a', message],
          ['b', message],
        ],
      )},
      join: (id, v, m) => ${change(v, [id, v, m])},
      outerJoin: (id, v, m) => (m === undefined ? v : ${number([id, v, m])}),
      map: (id, v) => ${change(v, [id, v])},
      mapTriplet: e => ${change(triplet[0], triplet)},
      keepVertex: (id, v) => ${number([id, v])} > 1,
      keepEdge: e => ${number(triplet)},
    };`;
  const build = pick(BUILDS);
  const exported = {};
  new Function('exported', `'use strict'; ${build ? transformSync(text, build).code : text}`)(exported);
  const edges = Array.from({ length: 24 }, () => ({
    src: random.below(9),
    dst: random.below(9),
    attr: random.below(6),
  }));
  return {
    text,
    edges,
    partitions: 1 + random.below(3),
    direction: pick(['out', 'in', 'either']),
    ...exported.functions,
  };
}

function resultsOf(ctx, { edges, partitions, direction, ...f }) {
  const graph = Graph.fromEdges(ctx.parallelize(edges), 0, { partitions }).mapVertices(f.vertex).mapEdges(f.edge);
  const messages = graph.aggregateMessages(f.send, f.merge);
  const few = graph.aggregateMessages(f.send, f.merge, {
    active: graph.vertices.filter(([id]) => id % 3 === 0),
    direction,
  });
  const patched = graph.joinVertices(few, f.join);
  const options = { vertexProgram: f.join, sendMessage: f.send, mergeMessages: f.merge, activeDirection: direction };
  return [
    messages,
    graph.joinVertices(messages, f.join).mapVertices(f.map).vertices,
    graph.outerJoinVertices(messages, f.outerJoin).vertices,
    patched.aggregateMessages(f.send, f.merge, { active: few, direction }),
    patched.vertices,
    graph.mapTriplets(f.mapTriplet).edges,
    graph.subgraph({ vertex: f.keepVertex, edge: f.keepEdge }).mapVertices(f.map).triplets,
    graph.pregel({ ...options, maxIterations: 3 }).vertices,
  ];
}

/** Tells -0 from 0 and one class from another, and takes two invalid dates for the same. */
const shown = (index, value) => inspect([index, value], { depth: null, breakLength: 200 });

async function run(program, mode) {
  vi.stubEnv('ARCFLOW_COMPILE', mode);
  const job = async ctx => {
    const results = resultsOf(ctx, program);
    const values = [];
    for (const result of results) values.push(await result.collect().catch(error => error.cause?.message ?? error));
    return { values, plans: mode === 'always' ? results.map(result => result.explain()).join('\n') : '' };
  };
  return (await simulate(job, { faults: false, executors: 1, maxAttempts: 1 })).value;
}

test('generated functions give the same bits, or the same error, on both paths', { timeout: 600_000 }, async () => {
  const faults = [];
  let [results, failures] = [0, 0];
  for (let seed = FIRST_SEED; seed < FIRST_SEED + PROGRAMS; seed++) {
    const program = programOf(seed);
    const [general, compiled] = [await run(program, 'never'), await run(program, 'always')];
    try {
      general.values.forEach((value, index) =>
        deepStrictEqual(shown(index, compiled.values[index]), shown(index, value)),
      );
      expect(compiled.plans.match(/.*general.*/g)).toBeNull();
    } catch (error) {
      faults.push(`seed ${seed}: ${program.text.slice(PRELUDE.length)}\n${error.message.slice(0, 900)}`);
      if (faults.length === 3) break;
    }
    results += general.values.length;
    failures += general.values.filter(value => !Array.isArray(value)).length;
  }
  expect(faults.join('\n\n')).toBe('');
  expect(failures).toBeLessThan(results / 10);
});
