// Progress that outlives the driver, for contexts with a `checkpointDir`. Partition programs need none of this.
import type { ClaimedState, SavedState } from '../../fleet/resume/resumption.js';
import { encode } from '../../wire/codec.js';
import { passThrough } from '../operators/narrow.js';
import { concatenate, shipped, type ActionOptions, type Handle } from '../planning/planner.js';
import { checkOptions } from '../planning/unknown-options.js';
import type { RDD } from '../rdd.js';
import { obstacleToAdoption } from './adopted-partitions.js';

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
  const state = claimState<T>(name, source, args);
  if (state.restored === undefined) return state;
  const resumption = source.planner.fleet.driver.resumption!;
  resumption.announce(name);
  resumption.skipRounds();
  return state;
}

function claimState<T>(name: string, source: Handle, args?: unknown): ClaimedState<T> {
  const { resumption } = source.planner.fleet.driver;
  const capture = (): Uint8Array[] => shipped(name, () => encode(args));
  return resumption?.state<T>(name, source.node, capture()) ?? { restored: undefined, update() {}, finish() {} };
}

export interface ResumableOptions<T> extends ActionOptions {
  /**
   * For records that say what they were computed from. Under `adoptCheckpoint` it is given all that another release
   * had finished, and returns the records of each partition that they complete, however they were partitioned then.
   */
  regroup?: (records: T[]) => Promise<(T[] | undefined)[]>;
}

/**
 * `collect()` for a long computation: with a `checkpointDir`, partitions that were finished before the driver was
 * killed are not computed again, and so add nothing to accumulators.
 * @example const results = await collectResumably(ctx.parallelize(cases, 500).map(simulate));
 */
export async function collectResumably<T>(dataset: RDD<T>, options: ResumableOptions<T> = {}): Promise<T[]> {
  checkOptions('collectResumably', options, ['regroup', 'signal']);
  const { signal } = options;
  const { resumption } = dataset.planner.fleet.driver;
  if (!resumption) return dataset.collect({ signal });
  const name = dataset.node.operator;
  const state = claimState<Map<number, T[]>>(name, dataset);
  const finished = state.adopted ? await adopt(dataset, state, options) : (state.restored ?? new Map<number, T[]>());
  if (finished.size > 0) resumption.announce(name);
  if (!state.restored) resumption.namesWithoutProgress.add(name);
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

/** Those partitions of another release that are known to be this dataset's. */
async function adopt<T>(
  dataset: RDD<T>,
  { restored, partitions }: ClaimedState<Map<number, T[]>>,
  { regroup, signal }: ResumableOptions<T>,
): Promise<Map<number, T[]>> {
  const { record, namesWithoutProgress } = dataset.planner.fleet.driver.resumption!;
  const name = dataset.node.operator;
  const recompute = (reason: string): Map<number, T[]> => {
    record.warn(`the partitions of ${name} that another release finished are recomputed, since ${reason}`);
    return new Map();
  };
  if (!(restored instanceof Map && [...restored].every(([at, list]) => Number.isInteger(at) && Array.isArray(list)))) {
    return recompute('what is saved under that name is something else');
  }
  if (regroup) {
    const groups = await regroup(concatenate([...restored.values()]));
    const whole = new Map(groups.flatMap((records, partition) => (records ? [[partition, records] as const] : [])));
    return whole.size > 0 ? whole : recompute('they complete no partition of this dataset');
  }
  // Slots are counted by operator. An earlier dataset that found none may have gone by this one's name back then.
  const isAmbiguous = [...namesWithoutProgress].some(other => other !== name);
  const obstacle = await obstacleToAdoption(dataset, { records: restored, partitions, isAmbiguous }, { signal });
  return obstacle ? recompute(obstacle) : restored;
}
