// The long run of the recovery property: npm run soak -- [SCHEDULES] [SEED]
import fc from 'fast-check';
import { recovery } from './recovery-property.js';

const [schedules = 100_000, seed = Date.now() % 2 ** 31] = process.argv.slice(2).map(Number);
const BATCH = 500;
const struck = new Map();

for (let done = 0; done < schedules; done += BATCH) {
  await fc.assert(recovery(struck), { numRuns: Math.min(BATCH, schedules - done), seed: seed + done });
  console.log(`${Math.min(done + BATCH, schedules)} schedules from seed ${seed}:`, Object.fromEntries(struck));
}
