// What a round of a loop costs besides its work, counted in tasks and plan nodes.
import { afterEach, expect, test, vi } from 'vitest';
import { Graph } from '../../src/index.js';
import { compareIds } from '../../src/graph/storage/ids.js';
import { simulate } from '../../src/testing/index.js';

afterEach(() => vi.unstubAllEnvs());

const LENGTH = 12;
const PATH = Array.from({ length: LENGTH }, (_, src) => ({ src, dst: src + 1, attr: 0 }));

/** A token walks down the path, an edge a round, and each edge counts its visits. The shape is push-relabel's. */
async function walk(ctx, partitions) {
  const moves = ctx.accumulator();
  let graph = Graph.fromEdges(ctx.parallelize(PATH), 0, { partitions }).mapVertices(id => (id === 0 ? 1 : 0));
  while ((await graph.vertices.filter(([id, tokens]) => tokens > 0 && id < LENGTH).count()) > 0) {
    const leaving = graph.aggregateMessages(edge => edge.srcAttr > 0 && edge.sendToSrc(edge.srcAttr), Math.max);
    const marked = graph
      .outerJoinVertices(leaving, (id, tokens, count) => (count ? -count : 0))
      .mapTriplets(({ attr, srcAttr }) => (srcAttr < 0 ? (moves.add(1), attr + 1) : attr));
    const arriving = marked.aggregateMessages(edge => edge.srcAttr < 0 && edge.sendToDst(edge.attr), Math.max);
    graph = marked.joinVertices(arriving, (id, tokens, count) => count);
  }
  const visits = await graph.edges.map(edge => edge.attr).collect();
  return { visits, moves: moves.value, holders: await graph.vertices.filter(([, tokens]) => tokens > 0).collect() };
}

const WALKED = { visits: PATH.map(() => 1), moves: LENGTH, holders: [[LENGTH, 1]] };

/** The events of a round in the middle of the walk. */
async function roundIn(partitions) {
  const { value, events } = await simulate(ctx => walk(ctx, partitions), { faults: false, checkpointInterval: 250 });
  expect(value).toEqual(WALKED);
  const ends = events.flatMap((event, index) => (event.type === 'jobEnded' ? [index] : []));
  const round = events.slice(ends[5], ends[6]);
  return type => round.filter(event => event.type === type);
}

test('a round of six operators and a count is one task in one partition, and declares no view', async () => {
  const of = await roundIn(1);
  expect(of('taskStarted').map(task => task.goal)).toEqual(['result']);
  expect(of('planned').map(node => node.operator)).toEqual([
    ...['aggregateMessages', 'outerJoinVertices', 'mapTriplets', 'aggregateMessages', 'joinVertices'],
    ...['filter', 'count'],
  ]);
});

test('in two partitions, each has a task for the two shuffles, the three stored columns and the count', async () => {
  const of = await roundIn(2);
  const goals = of('taskStarted').flatMap(task => (task.partition === 0 ? [task.goal] : []));
  expect(goals.sort()).toEqual(['result', 'shuffle', 'shuffle', 'store', 'store', 'store']);
});

const SEEDS = Number(process.env.ARCFLOW_TEST_SCHEDULES ?? 4);

test('what a task stores on the side survives faults, counts once, and leaves no file', async () => {
  for (let seed = 0; seed < SEEDS; seed++) {
    const options = { seed, checkpointInterval: 20, memory: seed % 2 ? 65536 : undefined };
    const { value, needless, leaked } = await simulate(ctx => walk(ctx, 1), options);
    expect({ seed, value, needless, leaked }).toEqual({ seed, value: WALKED, needless: [], leaked: [] });
  }
});

test('jobs that begin together and lack the same columns agree, and count them once', async () => {
  const job = async ctx => {
    const calls = ctx.accumulator();
    const base = Graph.fromEdges(ctx.parallelize(PATH), 0, { partitions: 1 });
    await base.size();
    const graph = base.mapVertices(id => (calls.add(1), 2 * id));
    const sums = await Promise.all([0, 1, 2].map(() => graph.vertices.values().sum()));
    return [...sums, calls.value];
  };
  for (let seed = 0; seed < SEEDS; seed++) {
    const { value } = await simulate(job, { seed, faults: false });
    expect(value).toEqual([156, 156, 156, LENGTH + 1]);
  }
});

test('an error in a column that is stored on the side names its operator', async () => {
  const job = async ctx => {
    const base = Graph.fromEdges(ctx.parallelize(PATH), 0, { partitions: 1 });
    await base.size();
    return base.mapVertices(id => id.missing.field).vertices.collect();
  };
  await expect(simulate(job, { faults: false })).rejects.toThrow(/mapVertices.*small-rounds\.test\.ts/s);
});

test.each(['never', 'always'])('joinEdges applies each record to each parallel edge (compiled %s)', async mode => {
  vi.stubEnv('ARCFLOW_COMPILE', mode);
  const edge = (src, dst, attr) => ({ src, dst, attr });
  const job = async ctx => {
    const edges = [edge('a', 'b', 1), edge('a', 'c', 2), edge('a', 'b', 3), edge('c', 'a', 4)];
    const graph = Graph.fromEdges(ctx.parallelize(edges, 1), 0).mapEdges(({ attr }) => ({ weight: attr, log: '' }));
    const apply = ({ src, dst, attr }, { note }) => ({ ...attr, log: attr.log + src + dst + note });
    const records = notes => ctx.parallelize(notes.map(([src, dst, note]) => edge(src, dst, { note })));
    const once = graph.joinEdges(records(['ca1', 'ab2', 'ba3', 'az4']), apply);
    const again = once.joinEdges(records(['ab5', 'ac6', 'ab7']), apply);
    return { attrs: await again.edges.map(({ attr }) => attr).collect(), plan: once.explain() };
  };
  const { attrs, plan } = (await simulate(job, { faults: false })).value;
  const logs = ['ab2ab5ab7', 'ac6', 'ab2ab5ab7', 'ca1'];
  expect(attrs).toEqual(logs.map((log, index) => ({ weight: index + 1, log })));
  expect(plan).toMatch(mode === 'never' ? /joinEdges.*\n.*general/ : /joinEdges.*\n.*compiled/);
});

test("a function of Arcflow's that has no state is written into the loop", async () => {
  vi.stubEnv('ARCFLOW_COMPILE', 'always');
  const job = async ctx => {
    const orders = Graph.fromEdges(ctx.parallelize(PATH.slice(0, 2)), 0)
      .mapVertices(() => 1)
      .mapVertices(compareIds);
    return [await orders.vertices.values().collect(), orders.explain()];
  };
  const [orders, plan] = (await simulate(job, { faults: false, executors: 1 })).value;
  expect(orders).toEqual([-1, 0, 1]);
  expect(plan).not.toMatch(/by name|general/);
});
