import { expect, test } from 'vitest';
import { DEFAULT_POLICY } from '../../src/scheduler/policy.js';
import { Scheduler } from '../../src/scheduler/scheduler.js';

/** A scheduler with executors that do nothing until the test says how their tasks ended. */
function rig(executors, policy = {}) {
  const scheduler = new Scheduler({ ...DEFAULT_POLICY, ...policy });
  const log = [];
  const running = [];
  const state = { now: 0 };
  const handle = input => {
    for (const instruction of scheduler.handle(input, state.now)) {
      log.push(instruction);
      if (instruction.order?.type !== 'task') continue;
      const { task, definitions } = instruction.order;
      running.push({ ...task, ...task.steps[0], definitions, executor: instruction.executor });
    }
  };
  const declare = (role, partitions, parents = []) =>
    scheduler.declare({
      operator: role.kind,
      site: 'here',
      role,
      partitions,
      payload: [],
      variables: [],
      dependencies: parents.map(parent => ({ kind: parent.role.kind === 'shuffle' ? 'shuffle' : 'aligned', parent })),
    });
  const report = (task, message) => {
    if (running.includes(task)) running.splice(running.indexOf(task), 1);
    handle({ type: 'report', executor: task.executor, report: message });
  };
  const finish = (task, outcome) =>
    report(task, {
      type: 'done',
      outcome: {
        attempt: task.attempt,
        ms: 10,
        bytes: 100,
        digest: 1,
        tallies: [],
        result: [task.attempt],
        ...outcome,
      },
    });
  for (const executor of executors) handle({ type: 'joined', executor, threads: 1 });
  return {
    state,
    running,
    handle,
    finish,
    scheduler,
    records: (partitions, ...parents) => declare({ kind: 'records' }, partitions, parents),
    program: partitions => declare({ kind: 'program' }, partitions),
    shuffle: (buckets, parent) => declare({ kind: 'shuffle', buckets }, parent.partitions, [parent]),
    fail: (task, failure) => report(task, { type: 'failed', attempt: task.attempt, failure }),
    logged: type => log.filter(instruction => (instruction.order ?? instruction).type === type),
    submit(parent) {
      const node = declare({ kind: 'result' }, parent.partitions, [parent]);
      handle({ type: 'submit', node, partitions: Array.from({ length: node.partitions }, (_, index) => index) });
      return node;
    },
    lose(executor) {
      running.splice(0, Infinity, ...running.filter(task => task.executor !== executor));
      handle({ type: 'lost', executor, reason: 'killed' });
    },
    finishWhile(goOn = () => true) {
      const done = [];
      while (running.length > 0 && goOn(running[0])) finish(done[done.push(running[0]) - 1]);
      return done;
    },
  };
}

const thrown = { kind: 'error', message: 'boom', stack: '', fatal: false };

test('narrow operators share a task, and a plan node goes to an executor once', () => {
  const fleet = rig(['a']);
  fleet.submit(fleet.records(5, fleet.records(5, fleet.records(5))));
  const tasks = fleet.finishWhile();
  expect(tasks.map(task => task.steps.length)).toEqual([4, 4, 4, 4, 4]);
  expect(tasks.map(task => task.definitions.length)).toEqual([4, 0, 0, 0, 0]);
  expect(fleet.logged('jobDone')).toHaveLength(1);
});

test('a task runs where its cached input is, until an idle executor has waited too long', () => {
  const fleet = rig(['a']);
  const cached = Object.assign(fleet.records(4), { persisted: true });
  fleet.submit(cached);
  fleet.finishWhile();
  fleet.handle({ type: 'joined', executor: 'b', threads: 1 });
  fleet.submit(cached);
  fleet.handle({ type: 'tick' });
  expect(new Set(fleet.running.map(task => task.executor))).toEqual(new Set(['a']));
  fleet.state.now = DEFAULT_POLICY.localityWait + 1;
  fleet.handle({ type: 'tick' });
  expect(fleet.running.at(-1).executor).toBe('b');
});

test('only the map outputs of a lost executor are recomputed', () => {
  const fleet = rig(['a', 'b', 'c']);
  const shuffle = fleet.shuffle(3, fleet.records(9));
  fleet.submit(fleet.records(3, shuffle));
  const maps = fleet.finishWhile(task => task.node === shuffle.id);
  fleet.lose('b');
  const redone = fleet.finishWhile().filter(task => task.node === shuffle.id);
  const partitionsOf = tasks => tasks.map(task => task.partition).sort();
  expect(redone).toHaveLength(3);
  expect(partitionsOf(redone)).toEqual(partitionsOf(maps.filter(task => task.executor === 'b')));
  expect(fleet.logged('jobDone')).toHaveLength(1);
});

test('a late result from an attempt that was given up is ignored', () => {
  const fleet = rig(['a', 'b']);
  fleet.submit(fleet.records(1));
  const [first] = fleet.running;
  fleet.fail(first, thrown);
  const [second] = fleet.running;
  fleet.finish(first, { result: ['stale'] });
  expect(fleet.logged('jobDone')).toEqual([]);
  fleet.finish(second, { result: ['fresh'] });
  expect(fleet.logged('jobDone')[0].results).toEqual([['fresh']]);
});

test.each([
  [thrown, 3],
  [{ ...thrown, fatal: true }, 1],
  [{ kind: 'unavailable', blocks: [], message: 'gone' }, 10],
])('retries are bounded, and other jobs go on: %o', (failure, attempts) => {
  const fleet = rig(['a', 'b']);
  const [doomed, sound] = [fleet.submit(fleet.records(1)), fleet.submit(fleet.records(1))];
  for (let task; (task = fleet.running.find(({ node }) => node === doomed.id));) fleet.fail(task, failure);
  fleet.finishWhile();
  expect(fleet.logged('jobFailed')).toMatchObject([{ job: doomed.id, reason: { attempts } }]);
  expect(fleet.logged('jobDone')).toMatchObject([{ job: sound.id }]);
});

test('cancelling a job stops its tasks, but not those that another job needs', () => {
  const fleet = rig(['a', 'b']);
  const shared = fleet.records(1);
  fleet.records(1, shared);
  const [first, , alone] = [fleet.submit(shared), fleet.submit(shared), fleet.submit(fleet.records(1))];
  fleet.handle({ type: 'cancel', node: first });
  expect(fleet.logged('cancel')).toEqual([]);
  fleet.handle({ type: 'cancel', node: alone });
  expect(fleet.logged('cancel')).toMatchObject([{ order: { attempt: fleet.running[1].attempt } }]);
});

test.each([false, true])('a new job gets the next free thread, beside a long one (cached: %s)', persisted => {
  const fleet = rig(['a']);
  fleet.submit(Object.assign(fleet.records(100), { persisted }));
  fleet.finish(fleet.running[0], { ms: 100 });
  const short = fleet.submit(fleet.records(20));
  let longTasks = 0;
  while (fleet.logged('jobDone').length === 0) {
    const isShort = fleet.running[0].node === short.id;
    longTasks += Number(!isShort);
    fleet.finish(fleet.running[0], { ms: isShort ? 4 : 100 });
  }
  expect(fleet.logged('jobDone')[0].job).toBe(short.id);
  expect(longTasks).toBeLessThanOrEqual(3);
});

test('two long jobs get equal time, whatever the length of their tasks and whenever they began', () => {
  const fleet = rig(['a', 'b']);
  const early = fleet.submit(fleet.records(1000));
  for (let task = 0; task < 200; task++) fleet.finish(fleet.running[0], { ms: 100 });
  const late = fleet.submit(fleet.records(5000));
  const used = { [early.id]: 0, [late.id]: 0 };
  for (let task = 0; task < 1100; task++) {
    const { node } = fleet.running[0];
    const ms = node === early.id ? 100 : 10;
    used[node] += ms;
    fleet.finish(fleet.running[0], { ms });
  }
  expect(Math.abs(used[early.id] - used[late.id])).toBeLessThan(600);
});

test("a program's threads are kept from a job that has had more time, but not for ever", () => {
  const fleet = rig(['a']);
  const long = fleet.submit(fleet.records(100));
  fleet.submit(fleet.program(1));
  fleet.handle({ type: 'tick' });
  while (fleet.running.length > 0) fleet.finish(fleet.running[0], { ms: fleet.running[0].node === long.id ? 100 : 1 });
  expect(fleet.logged('task').length).toBeLessThan(5);
  fleet.state.now = 1000;
  fleet.handle({ type: 'tick' });
  expect(fleet.running).toMatchObject([{ node: long.id }]);
});

test('threads that are stopped to abort other jobs never fail a job', () => {
  const fleet = rig(['a', 'b'], { maxLosses: 1 });
  const bystander = fleet.submit(fleet.records(1));
  const interrupted = { kind: 'unavailable', blocks: [], message: 'stopped', interrupted: true };
  const own = () => fleet.running.findLast(({ node }) => node === bystander.id);
  for (let abort = 0; abort < 100; abort++) {
    fleet.handle({ type: 'cancel', node: fleet.submit(fleet.records(1)) });
    fleet.fail(own(), interrupted);
  }
  fleet.finish(own());
  expect(fleet.logged('jobDone')).toMatchObject([{ job: bystander.id }]);
});

test('jobs fail once there has been no executor for too long', () => {
  const fleet = rig([]);
  fleet.submit(fleet.records(1));
  fleet.handle({ type: 'tick' });
  fleet.state.now = DEFAULT_POLICY.executorWait;
  fleet.handle({ type: 'tick' });
  expect(fleet.logged('jobFailed')[0].reason.failure.message).toMatch(/no executor/);
});

test('a lineage 30,000 deep runs in bounded pipelines, and checkpoints free all but its end', () => {
  const fleet = rig(['a']);
  let node = fleet.records(1);
  for (let round = 0; round < 30_000; round++) {
    const next = fleet.records(1, node);
    fleet.handle({ type: 'release', node });
    node = next;
  }
  fleet.submit(node);
  const tasks = fleet.finishWhile();
  expect(Math.max(...tasks.map(task => task.steps.length))).toBeLessThanOrEqual(DEFAULT_POLICY.checkpointInterval + 2);
  expect(fleet.scheduler.liveNodes).toBeLessThanOrEqual(DEFAULT_POLICY.checkpointInterval + 1);
  const written = tasks.filter(task => task.goal.kind === 'checkpoint');
  expect(written.length - fleet.logged('removeCheckpoint').length).toBe(1);
});

test('a cached dataset that was slow to compute is checkpointed, however shallow', () => {
  const fleet = rig(['a']);
  const slow = Object.assign(fleet.records(1), { persisted: true });
  fleet.submit(slow);
  fleet.finish(fleet.running[0], { ms: DEFAULT_POLICY.checkpointAfter });
  fleet.finishWhile();
  expect(slow.checkpointed).toBe(true);
});
