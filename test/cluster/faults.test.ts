// The long form: FAULT_RUNS=200 npx vitest run --project cluster test/cluster/faults.test.ts
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { randomGrid } from '../apps/powerflow/grids.js';
import { temporaryFile } from '../run-command.js';
import { DRIVER, Testbed } from './testbed.js';

const { FAULT_SEED = 0, FAULT_RUNS = 16 } = process.env;

async function faultRuns(runs, env) {
  const testbed = Testbed.create();
  const grid = temporaryFile('grid.json', JSON.stringify(randomGrid(150, 1)));
  const args = [new URL('fault-runs.js', import.meta.url).pathname, testbed.folder, grid, FAULT_SEED, runs];
  const driver = testbed.start(DRIVER, process.execPath, args, { env });
  onTestFinished(() => (driver.kill(), testbed.remove()));
  const [printed, errors, [code]] = await Promise.all([text(driver.stdout), text(driver.stderr), once(driver, 'exit')]);
  expect(code, printed + errors).toBe(0);
  return { stories: printed.split('\n').slice(0, -1).map(JSON.parse), errors };
}

test('jobs give the same answers while executors are killed, frozen, cut off and rejoin', { timeout: 0 }, async () => {
  const { stories } = await faultRuns(FAULT_RUNS);
  const struck = stories.flatMap(story => story.struck);
  const losses = stories.reduce((sum, story) => sum + story.losses, 0);
  console.log(`${stories.length} runs from seed ${FAULT_SEED}: ${struck.length} faults, ${losses} executors lost`);
  expect(stories).toHaveLength(Number(FAULT_RUNS));
  expect(new Set(struck).size).toBe(4);
  expect(losses).toBeGreaterThanOrEqual(stories.length / 4);
});

test('executors exit when their driver vanishes without closing its links', async () => {
  const { errors } = await faultRuns(0, { VANISH: '1' });
  expect(errors.match(/cannot rejoin the driver at wss:/g)).toHaveLength(3);
});
