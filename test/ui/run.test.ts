import { expect, test } from 'vitest';
import { Graph } from '../../src/index.js';
import { simulate } from '../../src/testing/index.js';
import { panelsOf } from '../../src/ui/panels/panels.js';
import { Peaks } from '../../src/ui/run/peaks.js';
import { Run } from '../../src/ui/run/run.js';
import { textOf } from './dashboard-client.js';

function runOf(events) {
  const run = new Run();
  for (const event of events) run.observe(event);
  return run;
}

const markupOf = run =>
  panelsOf(run, run.time)
    .map(({ markup }) => markup)
    .join('');

test('a short lineage is shown node by node, with what is cached', async () => {
  const job = ctx =>
    ctx
      .range(0, 9, { partitions: 2 })
      .map(x => [x % 2, x])
      .cache()
      .reduceByKey((a, b) => a + b)
      .count();
  const { folds, isFolded } = runOf((await simulate(job, { faults: false })).events).lineage;
  expect(isFolded).toBe(false);
  expect(folds.map(({ operator }) => operator)).toEqual(['range', 'map', 'reduceByKey', 'reduceByKey', 'count']);
  expect(folds.map(({ parents }) => [...parents.keys()].map(({ row }) => row))).toEqual([[], [0], [1], [2], [3]]);
  expect(folds.map(({ cached }) => cached)).toEqual([false, true, false, false, false]);
});

test('10,000 rounds fold into four rows and one loop, with their checkpoints', async () => {
  const job = ctx => {
    let values = ctx.range(0, 2, { partitions: 1 });
    for (let round = 0; round < 10_000; round++) values = values.map(x => x + 1).filter(x => x > 0);
    return values.count();
  };
  const { events } = await simulate(job, { faults: false, executors: 1 });
  const run = runOf(events);
  const rows = run.lineage.folds.map(({ operator, nodes }) => `${operator} ${nodes}`);
  expect(rows).toEqual(['range 1', 'map 10000', 'filter 10000', 'count 1']);
  const checkpoints = run.lineage.folds.reduce((sum, fold) => sum + fold.checkpoints, 0);
  expect(checkpoints).toBe(events.filter(({ type }) => type === 'checkpointed').length);
  expect(checkpoints).toBeGreaterThan(100);
  expect(markupOf(run).match(/class="loop"/g)).toHaveLength(1);
});

test("Pregel's active vertices follow the frontier of a binary tree", async () => {
  const job = ctx => {
    const edges = ctx.range(2, 16, { partitions: 3 }).map(dst => ({ src: dst >> 1, dst, attr: 1 }));
    const spread = { sendMessage: edge => edge.sendToDst(1), vertexProgram: () => 1, mergeMessages: Math.max };
    const tree = Graph.fromEdges(edges, 0).partitionBy('RandomVertexCut');
    return tree.pregel({ ...spread, initiallyActive: id => id === 1, activeDirection: 'out' }).outcome();
  };
  const { active } = runOf((await simulate(job, { faults: false })).events).bySuperstep;
  expect(active.points.map(([, vertices]) => vertices)).toEqual([1, 2, 4, 8]);
});

test.each(['the driver', 'a peer'])('a loss that %s notices first is one failure, with all that was redone', first => {
  const task = { stage: 1, goal: 'store', executor: 'executor-1' };
  const reason = 'executor-1 was lost: the connection closed';
  const happenings = [
    { type: 'executorJoined', executor: 'executor-1', threads: 1 },
    { type: 'stageStarted', stage: 1, operator: 'pregel', site: '/jobs/a.js:3:9', partitions: 2 },
    { type: 'executorLost', executor: 'executor-1', reason: 'the connection closed', blocksLost: 2 },
    { type: 'taskFailed', attempt: 0, partition: 0, reason, ...task },
    { type: 'rollback', stage: 1, fromStep: 47, toStep: 40, reason },
    { type: 'taskStarted', attempt: 1, partition: 0, recomputes: true, ...task },
    { type: 'taskStarted', attempt: 2, partition: 1, recomputes: true, ...task },
    { type: 'taskFailed', attempt: 2, partition: 1, reason: '<b> is not a number', ...task },
  ];
  if (first === 'a peer') happenings.splice(4, 0, ...happenings.splice(2, 1));
  const text = textOf(markupOf(runOf(happenings.map((happening, time) => ({ ...happening, time })))));
  expect(text).toContain('failures 2 recomputed 2');
  expect(text).toContain(
    'with 2 blocks the connection closed pregel: 2 partitions 7 supersteps rolled back 1 task cut',
  );
  expect(text).toContain('pregel failed in partition 1 on executor-1 &lt;b&gt; is not a number');
});

test('a long run draws no more than a short one, and its one failed task is still seen', () => {
  const run = runOf([{ type: 'executorJoined', executor: 'e', threads: 2, time: 0 }]);
  for (let attempt = 0; attempt < 100_000; attempt++) {
    const task = { attempt, stage: 0, partition: 0, executor: 'e', goal: 'store', time: attempt };
    run.observe({ type: 'taskStarted', recomputes: false, ...task });
    run.observe({ type: attempt === 777 ? 'taskFailed' : 'taskEnded', ms: 0.5, bytes: 0, reason: '', ...task });
  }
  const spans = run.timeline.tracks.get('e').lanes.flat();
  expect(spans.length).toBeLessThan(2500);
  expect(spans.reduce((sum, { count }) => sum + count, 0)).toBe(100_000);
  expect(spans.filter(({ kind }) => kind === 'failed')).toHaveLength(1);
});

test('a series that is thinned keeps its peak', () => {
  const peaks = new Peaks();
  for (let x = 0; x < 100_000; x++) peaks.add(x, x === 31_415 ? 9 : 1);
  expect(peaks.points.length).toBeLessThanOrEqual(256);
  expect(peaks.points.filter(([, value]) => value === 9)).toEqual([[31_415 - (31_415 % peaks.span), 9]]);
});
