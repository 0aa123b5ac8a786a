import { expect, test } from 'vitest';
import { SuperstepRouter } from '../../src/fleet/executor/superstep-router.js';

test('a stopped thread fails the runs whose state it held, and not one that was waiting for it', () => {
  const failed = [];
  const router = new SuperstepRouter({ pool: { size: 1 }, report: ({ run }) => failed.push(run) });
  router.started(1, router.threadFor(1, 0));
  router.threadDied(router.threadFor(2, 0), { kind: 'unavailable', blocks: [], message: 'stopped' });
  expect(failed).toEqual([1]);
});
