import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../run-command.js';
import { isAlive, startNode } from './processes.js';

test.each([
  ['close', 2],
  ['forget', 2],
  ['forget', 0],
  ['exit', 2],
  ['throw', 1],
  ['SIGINT', 2],
  ['SIGKILL', 2],
  ['SIGKILL', 0],
])('after %s, with %i executor processes, no process or file is left', async (ending, executors) => {
  const folder = temporaryFolder();
  const driver = startNode(['test/fleet/lingering-job.js', ending, String(executors)], { TMPDIR: folder });
  const pids = JSON.parse(await driver.nextLine()).map(({ pid }) => pid);
  if (ending.startsWith('SIG')) {
    expect(readdirSync(folder, { recursive: true }).length).toBeGreaterThan(8);
    driver.child.kill(ending);
  }
  const [code, signal] = await driver.exit;
  expect(signal ?? code).toBe({ close: 0, forget: 0, exit: 0, throw: 1 }[ending] ?? ending);
  await expect.poll(() => [...pids.filter(isAlive), ...readdirSync(folder)], { timeout: 20_000 }).toEqual([]);
});

test('a thread can be stopped at any moment while it loads its code', async () => {
  const script = `
    import { setTimeout } from 'node:timers/promises';
    import { warmUpThread, WorkerLink } from './src/fleet/links/worker-link.ts';
    for (let ms = 70; ms < 230; ms += 8) {
      warmUpThread('cli/commands/clique.js');
      const link = new WorkerLink();
      await setTimeout(ms);
      link.close('no longer needed');
    }`;
  expect(await startNode(['--import=tsx', '--input-type=module', '--eval', script]).exit).toEqual([0, null]);
});
