import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { removeTaskFiles, UnfinishedAttempts } from '../../src/fleet/thread/task-files.js';
import { temporaryFolder } from '../run-command.js';

test('a thread that has exited leaves only the checkpoints and snapshots that it reported', () => {
  const checkpointFolder = temporaryFolder();
  const unfinished = new UnfinishedAttempts();
  const checkpoint = attempt => ({ attempt, goal: { kind: 'checkpoint', name: `checkpoint-${attempt}` } });
  const superstep = run => ({ type: 'superstep', run, snapshot: `snapshot-${run}-5`, inboxes: [[2, []]] });
  for (const message of [
    { type: 'settings', settings: { checkpointFolder } },
    { type: 'task', task: checkpoint(1) },
    { type: 'done', outcome: { attempt: 1 } },
    superstep(1),
    { type: 'stepped', run: 1 },
    { type: 'task', task: checkpoint(2) },
    superstep(2),
  ]) {
    unfinished.observe(message);
  }
  const reported = ['checkpoint-1.a', 'snapshot-1-5-2.a'];
  const abandoned = ['checkpoint-2.a', 'checkpoint-2.b.partial', 'snapshot-2-5-2.a.partial'];
  for (const name of [...reported, ...abandoned]) writeFileSync(join(checkpointFolder, name), '');

  removeTaskFiles(temporaryFolder(), unfinished);
  expect(readdirSync(checkpointFolder).sort()).toEqual(reported);
});
