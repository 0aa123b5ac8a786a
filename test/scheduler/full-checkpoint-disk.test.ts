import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { diskFull } from '../../src/storage/disk.js';
import { simulate } from '../../src/testing/index.js';
import { MemoryDisk } from '../../src/testing/memory-disk.js';

let warnings;
let isFull;
beforeEach(() => {
  warnings = [];
  vi.spyOn(process, 'emitWarning').mockImplementation(text => void warnings.push(text));
  const { append } = MemoryDisk.prototype;
  vi.spyOn(MemoryDisk.prototype, 'append').mockImplementation(function (path, parts) {
    if (/\.partial$/.test(path) && isFull(path)) throw diskFull(path);
    append.call(this, path, parts);
  });
});
afterEach(() => vi.restoreAllMocks());

/** The second copy of every third file finds no room, until `failures` have happened. */
function fullFor(failures) {
  let files = 0;
  isFull = path => path.endsWith('.b.partial') && files++ % 3 === 1 && failures-- > 0;
}

async function loop(ctx) {
  let numbers = ctx.range(0, 30, { partitions: 3 });
  for (let round = 0; round < 40; round++) numbers = numbers.map(x => x + 1);
  return numbers.reduce((a, b) => a + b);
}

class Counter {
  count = 0;
  add() {
    this.count++;
  }
}

function program(ctx) {
  const counting = {
    start: () => new Counter(),
    async drive(partitions) {
      for (let step = 0; step < 30; step++) await partitions.step('add');
    },
    finish: counter => [counter.count],
  };
  const inputs = [ctx.range(0, 3, { partitions: 3 })];
  return ctx.program({ name: 'count', inputs, args: undefined, program: counting }).reduce((a, b) => a + b);
}

const JOBS = [
  ['lineage', loop, 435 + 30 * 40, 'checkpointed'],
  ['log of steps', program, 90, 'snapshot'],
];
const policy = { checkpointInterval: 8, snapshotInterval: 4, snapshotAfter: 60_000 };

test.each(JOBS)('with no room for checkpoints a job keeps its %s, and survives faults', async (_, job, value, type) => {
  isFull = () => true;
  for (let seed = 0; seed < 3; seed++) {
    const outcome = await simulate(job, { seed, ...policy });
    expect(outcome.value).toBe(value);
    expect(outcome.events.filter(event => event.type === type)).toEqual([]);
  }
  expect(warnings).toEqual(Array(3).fill(expect.stringMatching(/the job goes on.*the disk .* is full/)));
});

test.each(JOBS)('once there is room again, the %s is cut', async (_, job, value, type) => {
  fullFor(2);
  const outcome = await simulate(job, { faults: false, ...policy });
  expect([outcome.value, warnings.length]).toEqual([value, 1]);
  expect(outcome.events.some(event => event.type === type)).toBe(true);
});
