// Whether partitions that other code has finished are partitions of this dataset. The user vouches for the program and
// its input, but cannot know whether Arcflow still deals the records out in the same way.
import { isDeepStrictEqual } from 'node:util';
import type { PlanNode } from '../../scheduler/lineage/plan.js';
import { count, passThrough } from '../operators/narrow.js';
import type { ActionOptions, Handle } from '../planning/planner.js';

/** Their partitions follow from their arguments alone, in every release. */
const POSITIONAL_SOURCES = new Set(['parallelize', 'range']);
const ONE_TO_ONE = new Set(['map', 'mapValues', 'keyBy']);
/** Any other operator may be a reader, whose source lists pieces of work that Arcflow has chosen. */
const WITHIN_PARTITIONS = new Set([
  ...ONE_TO_ONE,
  ...['filter', 'flatMap', 'flatMapValues', 'mapPartitions', 'mapPartitionsWithIndex', 'glom', 'keys', 'values'],
]);

export interface FinishedPartitions<T> {
  records: Map<number, T[]>;
  /** How many partitions their dataset had, if that was saved. */
  partitions: number | undefined;
  /** Whether they might be those of another dataset of the same job. */
  isAmbiguous: boolean;
}

/** Why the saved partitions cannot stand for those of `dataset`, or undefined if they can. */
export async function obstacleToAdoption<T>(
  dataset: Handle<T>,
  { records, partitions, isAmbiguous }: FinishedPartitions<T>,
  options: ActionOptions,
): Promise<string | undefined> {
  const { node } = dataset;
  if ((partitions ?? node.partitions) !== node.partitions || [...records.keys()].some(at => at >= node.partitions)) {
    return 'the number of partitions has changed';
  }
  const lineage = ancestry(node);
  if (lineage.some(({ role, checkpointed }) => role.kind !== 'records' || checkpointed)) {
    return 'their records may have been placed by key, which can differ between releases';
  }
  const isPositional = lineage.every(({ operator, dependencies }) =>
    dependencies.length === 0 ? POSITIONAL_SOURCES.has(operator) : WITHIN_PARTITIONS.has(operator),
  );
  if (!isPositional || isAmbiguous) {
    return (await endsAgree(dataset, records, options))
      ? undefined
      : 'one that was computed again came out differently';
  }
  if (!lineage.slice(0, -1).every(({ operator }) => ONE_TO_ONE.has(operator))) return undefined;
  const source = { node: lineage.at(-1)!, planner: dataset.planner };
  return (await sizesAgree(source, records, options)) ? undefined : 'their sizes are not those of this dataset';
}

/** A node, and then all that it is made from. */
function ancestry(node: PlanNode): PlanNode[] {
  const seen = new Set([node]);
  for (const next of seen) for (const { parent } of next.dependencies) seen.add(parent);
  return [...seen];
}

async function sizesAgree(
  source: Handle,
  records: Map<number, unknown[]>,
  { signal }: ActionOptions,
): Promise<boolean> {
  const partitions = [...records.keys()];
  const counts = await source.planner.run('count', source, count, undefined, { signal, partitions });
  return partitions.every((partition, index) => counts[index][0] === records.get(partition)!.length);
}

/**
 * Files are split into consecutive ranges. So a stretch of consecutive partitions holds the same records as before if
 * those at its two ends do, and only these are computed again. An empty partition proves nothing, and is dropped.
 */
async function endsAgree<T>(
  dataset: Handle<T>,
  records: Map<number, T[]>,
  { signal }: ActionOptions,
): Promise<boolean> {
  for (const [partition, saved] of records) if (saved.length === 0) records.delete(partition);
  const partitions = [...records.keys()].filter(at => !records.has(at + 1) || (at > 0 && !records.has(at - 1)));
  const fresh = await dataset.planner.run('collect', dataset, passThrough<T>, undefined, { signal, partitions });
  return partitions.every((partition, index) => isDeepStrictEqual(fresh[index], records.get(partition)));
}
