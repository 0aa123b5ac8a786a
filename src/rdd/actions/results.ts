// Actions that bring records to the driver, and the guard that keeps them from exhausting it.
import { getHeapStatistics } from 'node:v8';
import { JobError, requireInteger } from '../../errors.js';
import type { Batches } from '../../program/operation.js';
import { REMEDY } from '../../scheduler/lineage/divergence.js';
import { decodeBatch } from '../../wire/batch.js';
import { isOutsideInput } from '../../wire/closures/effects.js';
import type { Dataset } from '../dataset.js';
import { passThrough } from '../operators/narrow.js';
import type { ActionOptions, RunOptions } from '../planning/planner.js';
import { sizeOfAll } from '../records/size-of.js';

export interface CollectOptions extends ActionOptions {
  /** The most memory that the records may take on the driver. By default, half of what is left of its heap. */
  maxBytes?: number;
}

/** V8 ends the process when an array grows much beyond this. */
const MOST_RECORDS = 100_000_000;

/** What one action may still bring to the driver. */
class Quota {
  bytes = 0;
  private records = 0;

  constructor(readonly maxBytes: number) {}

  spend(batch: readonly unknown[]): boolean {
    this.bytes += sizeOfAll(batch);
    this.records += batch.length;
    return this.bytes <= this.maxBytes && this.records <= MOST_RECORDS;
  }

  get complaint(): string {
    const limit =
      this.records > MOST_RECORDS
        ? `the ${MOST_RECORDS} records that an array can hold`
        : `the ${Number((this.maxBytes / 2 ** 20).toPrecision(3))} MiB that the driver can spare (maxBytes)`;
    return `the result is larger than ${limit}; aggregate it, take() a part, save it, or stream it with for await`;
  }
}

function quotaOf(name: string, { maxBytes }: CollectOptions): Quota {
  if (maxBytes !== undefined) return new Quota(requireInteger(`${name}(): maxBytes`, maxBytes, 1));
  const heap = getHeapStatistics();
  // Much of what is used may be garbage, so the quota never falls below a tenth of the heap.
  return new Quota(Math.max((heap.heap_size_limit - heap.used_heap_size) / 2, heap.heap_size_limit / 10));
}

/** Stops a partition that is too large by itself, before it is sent. */
function* withinQuota<T>([input]: [Batches<T>], { maxBytes, limit }: { maxBytes: number; limit: number }): Batches<T> {
  const quota = new Quota(maxBytes);
  let wanted = limit;
  for (const whole of input) {
    const batch = whole.length > wanted ? whole.slice(0, wanted) : whole;
    if (!quota.spend(batch)) throw new JobError(quota.complaint);
    if (batch.length > 0) yield batch;
    wanted -= batch.length;
    if (wanted === 0) return;
  }
}

/** Adds records of some partitions to `records`, until it has `limit`. */
async function fetchInto<T>(
  records: T[],
  limit: number,
  { name, dataset, quota }: { name: string; dataset: Dataset<T>; quota: Quota },
  options: RunOptions,
): Promise<void> {
  const args = { maxBytes: quota.maxBytes, limit: limit - records.length };
  const tooLarge = (): JobError => new JobError(`${name}(): ${quota.complaint}`);
  const encodedLimit = { bytes: quota.maxBytes - quota.bytes, error: tooLarge };
  for (const frames of await dataset.planner.runEncoded(name, dataset, withinQuota<T>, args, options, encodedLimit)) {
    for (const frame of frames.splice(0)) {
      if (records.length === limit) return;
      const batch = decodeBatch<T>(frame);
      batch.length = Math.min(batch.length, limit - records.length);
      if (!quota.spend(batch)) throw tooLarge();
      for (let index = 0; index < batch.length; index++) records.push(batch[index]);
    }
  }
}

export async function fetchRecords<T>(
  name: string,
  dataset: Dataset<T>,
  options: CollectOptions & RunOptions = {},
): Promise<T[]> {
  const records: T[] = [];
  await fetchInto(records, Infinity, { name, dataset, quota: quotaOf(name, options) }, options);
  return records;
}

/** A dataset that several jobs read is cached. The jobs of one action read this stand-in, and so count as one. */
export function standIn<T>(name: string, dataset: Dataset<T>): Dataset<T> {
  return dataset.context.derive({ name, inputs: [dataset], operation: passThrough<T>, args: undefined, cheap: true });
}

/**
 * For an action that reads a dataset in several jobs: call the result after each. It throws if the records were made
 * anew after the first, since those that have been read could then come again, and others never.
 */
function sameRevision(name: string, { node }: Dataset<unknown>): () => void {
  let revision: number | undefined;
  return () => {
    if (node.revision === (revision ??= node.revision)) return;
    const cause = 'part of the dataset was lost while it was being read, and came out differently the second time';
    throw new JobError(`${name}(): ${cause}, since a function before it is not deterministic; ${REMEDY}`);
  };
}

/** A kept partition is computed whole, and a command's output may never end. So unread outside input is not kept. */
function streamOutsideInput(source: Dataset<unknown>): void {
  const pipelined = new Set([source.node]);
  for (const node of pipelined) {
    if (node.role.kind !== 'records' || node.stored > 0) continue;
    if (node.volatile && isOutsideInput(node.volatile)) node.volatile = undefined;
    if (!node.kept) for (const { parent } of node.dependencies) pipelined.add(parent);
  }
}

/** Looks at one partition, and then at four times as many each time, until it has `limit` records. */
export async function take<T>(
  name: string,
  source: Dataset<T>,
  limit: number,
  options: CollectOptions = {},
): Promise<T[]> {
  requireInteger(`${name}(): the number of records`, limit, 0);
  streamOutsideInput(source);
  const dataset = source.partitions > 1 ? standIn(name, source) : source;
  const fetching = { name, dataset, quota: quotaOf(name, options) };
  const records: T[] = [];
  const requireSame = sameRevision(name, dataset);
  for (let first = 0, width = 1; first < source.partitions && records.length < limit; first += width, width *= 4) {
    const partitions = Array.from({ length: Math.min(width, source.partitions - first) }, (_, index) => first + index);
    await fetchInto(records, limit, fetching, { signal: options.signal, partitions });
    requireSame();
  }
  return records;
}

/** The driver holds one partition at a time, encoded, and one batch of it decoded. */
export async function* iterate<T>(source: Dataset<T>, { signal }: ActionOptions = {}): AsyncGenerator<T, void> {
  const name = 'iterate';
  const dataset = standIn(name, source);
  const requireSame = sameRevision(name, dataset);
  for (let partition = 0; partition < dataset.partitions; partition++) {
    const options = { signal, partitions: [partition] };
    const [frames] = await dataset.planner.runEncoded(name, dataset, passThrough<T>, undefined, options);
    requireSame();
    for (const frame of frames) for (const record of decodeBatch<T>(frame)) yield record;
  }
}
