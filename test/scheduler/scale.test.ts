import { expect, test } from 'vitest';
import { schedule } from '../../bench/cluster/paper-fleet.js';

test("a thousand executors run each task once, and each is sent a shuffle's list of blocks once", () => {
  expect(schedule(1000, 10_000, 'shuffle')).toMatchObject({ tasks: 10_000, references: 1000 * 5000 });
});
