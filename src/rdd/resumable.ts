// Progress that outlives the driver, for contexts with a `checkpointDir`. Partition programs need none of this.
import type { SavedState } from '../fleet/resume/resumption.js';
import { encode } from '../wire/codec.js';
import { passThrough } from './narrow.js';
import { concatenate, shipped, type ActionOptions, type Handle } from './planner.js';
import type { RDD } from './rdd.js';

export type { SavedState };

/**
 * State of a loop on the driver, saved now and then, and handed back when the same job is run after a kill. It is
 * refused if `source` or `args` differ from those that it was saved for. Without a `checkpointDir` it does nothing.
 * @example
 * const state = savedState<number>('search', graph.edges, { seed });
 * for (let round = state.restored ?? 0; round < 1000; round++) await play(round), state.update(() => round + 1);
 * state.finish();
 */
export function savedState<T>(name: string, source: Handle, args?: unknown): SavedState<T> {
  const { resumption } = source.planner.fleet.driver;
  const capture = (): Uint8Array[] => shipped(name, () => encode(args));
  return resumption?.state<T>(name, source.node, capture()) ?? { restored: undefined, update() {}, finish() {} };
}

/**
 * `collect()` for a long computation: with a `checkpointDir`, partitions that were finished before the driver was
 * killed are not computed again, and so add nothing to accumulators.
 * @example const results = await collectResumably(ctx.parallelize(cases, 500).map(simulate));
 */
export async function collectResumably<T>(dataset: RDD<T>, { signal }: ActionOptions = {}): Promise<T[]> {
  if (!dataset.planner.fleet.driver.resumption) return dataset.collect({ signal });
  const state = savedState<Map<number, T[]>>(dataset.node.operator, dataset);
  const finished = state.restored ?? new Map<number, T[]>();
  const all = Array.from({ length: dataset.partitions }, (_, partition) => partition);
  const onPartition = (partition: number, records: unknown[]): void => {
    finished.set(partition, records as T[]);
    state.update(() => finished);
  };
  const partitions = all.filter(partition => !finished.has(partition));
  await dataset.planner.runEach('collect', dataset, passThrough, onPartition, { signal, partitions });
  state.finish();
  return concatenate(all.map(partition => finished.get(partition)!));
}
