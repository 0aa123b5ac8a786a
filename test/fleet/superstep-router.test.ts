import { expect, test } from 'vitest';
import { Mailroom } from '../../src/fleet/executor/superstep-router.js';

test('a stopped thread fails the runs whose state it held, and not one that was waiting for it', () => {
  const failed = [];
  const mailroom = new Mailroom({ pool: { size: 1 }, report: ({ run }) => failed.push(run) });
  mailroom.started(1, mailroom.seat(1, 0));
  mailroom.threadDied(mailroom.seat(2, 0), { kind: 'unavailable', blocks: [], message: 'stopped' });
  expect(failed).toEqual([1]);
});
