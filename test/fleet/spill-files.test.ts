import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createContext } from '../../src/index.js';
import { temporaryFolder } from '../run-command.js';

test.each(['is aborted', 'throws', 'ends its thread'])('a task that %s leaves no spill file', async ending => {
  const [folder, signals] = [temporaryFolder(), temporaryFolder()];
  for (const name of ['TMPDIR', 'TEMP']) vi.stubEnv(name, folder);
  const ctx = await createContext({ threads: 1, memory: 1 << 20, maxAttempts: 1 });
  vi.unstubAllEnvs();
  onTestFinished(() => ctx.close());
  const files = () => readdirSync(folder, { recursive: true }).filter(path => basename(path) !== path);
  const [waiting, go] = [join(signals, 'waiting'), join(signals, 'go')];
  const stop = new AbortController();
  const job = ctx
    .range(0, 50_000, { partitions: 1 })
    .sortBy(x => `key ${Math.sin(x)}`)
    .map(() => {
      writeFileSync(waiting, '');
      while (!existsSync(go));
      if (ending === 'throws') throw new Error('no luck');
      process.exit(1);
    })
    .count({ signal: stop.signal });

  await expect.poll(() => existsSync(waiting), { timeout: 50_000 }).toBe(true);
  expect(files().join()).toContain('spill-');
  if (ending === 'is aborted') stop.abort();
  else writeFileSync(go, '');
  await expect(job).rejects.toThrow();
  await expect.poll(files, { timeout: 20_000 }).toEqual([]);
  expect(await ctx.range(0, 5).count()).toBe(5);
});
