import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { FAULT_KINDS, simulate } from '../../src/testing/index.js';
import { programs, runOnArrays, runOnFleet } from './programs.js';

const faults = fc.array(
  fc.record({
    kind: fc.oneof(fc.constant('kill'), fc.constantFrom(...FAULT_KINDS), fc.constantFrom(...FAULT_KINDS)),
    after: fc.oneof(fc.nat(10), fc.noBias(fc.nat(60)), fc.noBias(fc.nat(200))),
  }),
  { minLength: 1, maxLength: 10, size: 'max' },
);

const fleets = fc.record({
  seed: fc.nat(),
  faults,
  executors: fc.integer({ min: 1, max: 3 }),
  threads: fc.integer({ min: 1, max: 2 }),
  memory: fc.constantFrom(1 << 30, 1 << 16),
  checkpoints: fc.constantFrom('periodic', 'periodic', 'relaxed'),
  checkpointInterval: fc.constantFrom(2, 5, 100),
  checkpointAfter: fc.constantFrom(30, 30_000),
  speculateAfter: fc.constantFrom(0, 0, 1000),
  snapshotInterval: fc.constantFrom(2, 1000),
});

/** Any program, under any faults, ends with the model's results and exact accumulators, and redoes only lost work. */
export function recovery(struck = new Map()) {
  return fc.asyncProperty(fc.noBias(programs), fc.noBias(fleets), async (program, fleet) => {
    const { value, needless, faults } = await simulate((ctx, controls) => runOnFleet(program, ctx, controls), fleet);
    for (const kind of faults) struck.set(kind, (struck.get(kind) ?? 0) + 1);
    deepStrictEqual(value, runOnArrays(program));
    deepStrictEqual(needless, []);
  });
}
