import { expect, test } from 'vitest';
import { startNode } from './processes.js';

// The driver is a process of its own, since the fault under test would end it.
const DRIVER = `
  import { getHeapStatistics } from 'node:v8';
  import { createContext } from './dist/index.js';
  const ctx = await createContext({ threads: 1, heap: 32 << 20, maxAttempts: 2 });
  const run = task => ctx.range(0, 1, { partitions: 1 }).map(task).first().catch(error => error.message);
  const failure = await run(() => {
    const first = new Array(2e7).fill(0.5);
    return [first, first.slice(), first.slice()].length;
  });
  const limit = await run(() => getHeapStatistics().heap_size_limit);
  console.log(JSON.stringify({ failure, limit }));
  await ctx.close();`;

test("one allocation beyond `heap` fails its job and spares the driver, whatever V8's flags allow", async () => {
  const driver = startNode(['--max-old-space-size=2000', '--input-type=module', '--eval', DRIVER], {
    NODE_OPTIONS: '--max-old-space-size=3000',
  });
  const { failure, limit } = JSON.parse(await driver.nextLine());
  expect(failure).toMatch(
    /after 2 attempts: .*process aborted .* ran out of memory on its JavaScript heap; .* option heap/,
  );
  // The young generation comes on top.
  expect(limit).toBeLessThan(200 << 20);
  expect(await driver.exit).toEqual([0, null]);
});
