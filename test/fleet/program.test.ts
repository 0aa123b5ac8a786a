import { expect, test } from 'vitest';
import { recorded, sharedContext } from '../shared-context.js';
import { killAt } from './processes.js';

// Only the count of steps calls for a snapshot, however slow the machine is.
const ctx = await sharedContext({ executors: 2, threads: 1, snapshotInterval: 10, snapshotAfter: 3_600_000 });

/** Mixes what its neighbour sends into its own value, so that one lost or doubled message changes everything after. */
class Link {
  constructor(value) {
    this.value = value;
  }

  pass(step, salt) {
    for (const { message } of step.inbox) this.value = (this.value * 31 + message + salt) % 1_000_003;
    step.send((step.partition + 1) % step.partitions, this.value);
    return this.value;
  }
}

function ring(steps, drive) {
  const program = {
    start: ([batches]) => new Link([...batches][0][0]),
    async drive(links) {
      let salt = 0;
      for (let step = 0; step < steps; step++) [salt] = await links.step('pass', salt);
      return salt;
    },
    finish: link => [link.value],
    ...(drive && { drive }),
  };
  return ctx.program({ name: 'ring', inputs: [ctx.parallelize([1, 2, 3, 4], 4)], program, args: undefined });
}

function ringByHand(steps) {
  let values = [1, 2, 3, 4];
  for (let step = 1; step < steps; step++) {
    values = values.map((value, index, before) => (value * 31 + before.at(index - 1) + before[0]) % 1_000_003);
  }
  return values;
}

test('a killed executor rolls the program back to its last snapshot, and changes nothing', async () => {
  killAt(ctx, 35, event => event.type === 'superstep');
  const run = ring(60);
  const { value, of } = await recorded(ctx, () => run.collect());
  expect(value).toEqual(ringByHand(60));
  expect(await run.result()).toBe(value[0]);
  expect(of('rollback')[0].toStep).toBe(30);
  expect(of('superstep').length).toBeLessThan(60 + 10);
});

test('output that is lost later is replayed from the last snapshot', async () => {
  const run = ring(25);
  await run.count();
  const { executor } = (await recorded(ctx, () => run.count())).of('taskEnded')[0];
  process.kill(ctx.executors().find(({ id }) => id === executor).pid, 'SIGKILL');
  const { value, of } = await recorded(ctx, () => run.collect());
  expect(value).toEqual(ringByHand(25));
  expect(of('superstep').map(({ step }) => step)).toEqual([20, 21, 22, 23, 24]);
});

test.each([
  [links => links.step('missing'), /ring\(\) failed on partition \d: step\(\): the state has no method "missing"/],
  [links => Promise.all([links.step('pass'), links.step('pass')]), /await the previous step first/],
  [() => Promise.reject(new Error('no plan')), /ring\(\) failed: no plan/],
])('a fault of the program itself fails its job: %s', async (drive, message) => {
  await expect(ring(1, drive).count()).rejects.toThrow(message);
});

test('a step may be a function of the state, and goes by its name', async () => {
  const pass = (link, salt, step) => link.pass(step, salt);
  const run = ring(0, async links => {
    let salt = 0;
    for (let step = 0; step < 3; step++) [salt] = await links.step(pass, salt);
  });
  const { value, of } = await recorded(ctx, () => run.collect());
  expect(value).toEqual(ringByHand(3));
  expect(of('superstep').map(({ name }) => name)).toEqual(['pass', 'pass', 'pass']);
});

test.each([
  [1, 3],
  [2, 5],
])('a driver function gets the mail before it and leaves its own: %i partitions, %i steps', async (count, steps) => {
  const relay = (_state, digit, step) => {
    const digits = (step.inbox[0]?.message ?? '') + digit;
    step.send((step.partition + 1) % step.partitions, digits);
    return digits;
  };
  const relayAll = async (coordinator, digits) => {
    for (const digit of digits) await coordinator.step(relay, digit);
    return digits.length;
  };
  const program = {
    start: () => ({}),
    async drive(coordinator) {
      await coordinator.step(relay, 1);
      return [await coordinator.run(relayAll, [2, 3, 4]), (await coordinator.step(relay, 5))[0]];
    },
    finish: () => [],
  };
  const run = ctx.program({ name: 'relay', inputs: [ctx.parallelize([1, 2], count)], program, args: undefined });
  const { value, of } = await recorded(ctx, () => run.result());
  expect(value).toEqual([3, '12345']);
  expect(of('superstep')).toHaveLength(steps);
});
