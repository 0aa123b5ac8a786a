import { expect, test } from 'vitest';
import { graphKernel } from '../../src/graph/algorithms/graph-kernel.js';
import { rmatGraph } from '../../src/index.js';
import { Workspace } from '../../src/linalg/dense/workspace.js';
import { WasmKernel } from '../../src/program/wasm-kernel.js';
import { killAt } from '../fleet/processes.js';
import { recorded, sharedContext } from '../shared-context.js';

const ctx = await sharedContext({ executors: 2, threads: 1, snapshotInterval: 10, snapshotAfter: 3_600_000 });

/** Given by its URL, it is loaded as a module of the user's would be. */
const wasm = new URL('../../dist/kernels/dense.wasm', import.meta.url);

class Doubling {
  values = Float64Array.of(1, 3, 5);

  double() {
    const { kernel, address } = WasmKernel.resident(this, () => {
      const kernel = new WasmKernel(wasm);
      const address = kernel.load(this.values);
      this.values = kernel.floats(address, this.values.length);
      return { kernel, address };
    });
    kernel.exports.addScaled(address, 1, address, this.values.length);
  }
}

test("what a user's module wrote in a graph program survives a rollback", async () => {
  const program = {
    start: () => new Doubling(),
    async drive(states) {
      for (let step = 0; step < 40; step++) await states.step('double');
    },
    finish: state => [[...state.values]],
  };
  const run = rmatGraph(ctx, { scale: 4, partitions: 2 }).program('doubling', program, undefined);
  killAt(ctx, 25, event => event.type === 'superstep');
  const { value, of } = await recorded(ctx, () => run.collect());
  expect(value).toEqual(Array(2).fill([2 ** 40, 3 * 2 ** 40, 5 * 2 ** 40]));
  expect(of('rollback')[0].toStep).toBeGreaterThan(0);
});

test('an owner keeps one instance until it releases it', () => {
  const owner = {};
  const build = () => ({ kernel: new WasmKernel(wasm) });
  const first = WasmKernel.resident(owner, build);
  expect(WasmKernel.resident(owner, build)).toBe(first);
  expect(WasmKernel.resident({}, build)).not.toBe(first);
  WasmKernel.releaseResident(owner);
  expect(WasmKernel.resident(owner, build)).not.toBe(first);
});

test("running out of memory is told in the caller's terms, also by an instance that another caller released", () => {
  graphKernel('pageRank', 0).release();
  expect(() => graphKernel('triangleCount', 0).allocate(5 * 2 ** 30)).toThrow(
    /^triangleCount\(\): one partition needs at least 5.0 GiB.*4 GiB; use more partitions$/,
  );
  expect(() => graphKernel('pageRank', 2 ** 33)).toThrow(/^pageRank\(\): one partition needs at least 8.0 GiB/);
  expect(() => Workspace.use(space => space.zeros(2 ** 15, 2 ** 15))).toThrow(
    /^the matrix .*use a distributed matrix$/,
  );
  expect(() => new WasmKernel(wasm).allocate(2 ** 32)).toThrow(/^a WasmKernel's data needs/);
});
