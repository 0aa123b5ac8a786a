// Finds the owner of a vertex for records that only know its id.
import type { Batches, Routed, TaskContext } from '../../program/operation.js';
import { hashKey } from '../../rdd/keys/equality.js';
import { contiguousReads, onlyRecord, recordsOf } from '../../rdd/operators/narrow.js';
import { route } from '../../rdd/operators/route.js';
import type { RDD } from '../../rdd/rdd.js';
import { groupRows, type Edge, type Layout } from '../storage/fragment.js';
import { gatherIds, lowerBound, type IdColumn, type VertexId } from '../storage/ids.js';
import { VERTEX_CUTS, type Placement, type VertexCut } from '../storage/placement.js';
import { AllRecords } from '../storage/zip-partitions.js';

/** The ids that hash to one partition, sorted, by owner. */
type DirectoryPartition = IdColumn[];

const directories = new WeakMap<RDD<Layout>, RDD<DirectoryPartition>>();

function hashOwnedIds([layouts]: [Batches<Layout>]): Batches<Routed<IdColumn>> {
  const { ids, owned, partitions } = onlyRecord(layouts);
  const buckets = new Int32Array(owned);
  for (let vertex = 0; vertex < owned; vertex++) buckets[vertex] = hashKey(ids[vertex]) % partitions;
  return [groupRows(buckets, partitions).map((rows, bucket) => ({ bucket, records: [gatherIds(ids, rows)] }))];
}

function collectIds([hashed]: [Batches<IdColumn>]): Batches<DirectoryPartition> {
  return [[[...recordsOf(hashed)]]];
}

function sendToDirectory<T>(
  [records]: [Batches<T>],
  { key, buckets }: { key: keyof T; buckets: number },
): Batches<Routed<T>> {
  return route(records, buckets, record => hashKey(record?.[key]) % buckets);
}

/** A record for an unknown vertex goes to partition 0, which will not find it either. So does a malformed one. */
function sendToOwner<T>(
  [input, records]: [Batches<DirectoryPartition>, Batches<T>],
  key: keyof T,
  task: TaskContext,
): Batches<Routed<T>> {
  const idsByOwner = onlyRecord(input);
  const ownerOf = (id: VertexId): number =>
    Math.max(
      0,
      idsByOwner.findIndex(ids => ids[lowerBound(ids, id)] === id),
    );
  return route(records, task.partitions, record => ownerOf(record?.[key] as VertexId));
}

function directoryOf(layout: RDD<Layout>): RDD<DirectoryPartition> {
  if (!directories.has(layout)) {
    const common = { name: 'directory', args: undefined, readOnly: true };
    const hashed = layout.context.shuffle({
      ...common,
      inputs: [layout],
      buckets: layout.partitions,
      operation: hashOwnedIds,
    });
    directories.set(layout, layout.context.derive({ ...common, inputs: [hashed], operation: collectIds }).cache());
  }
  return directories.get(layout)!;
}

/**
 * Brings each record to the owner of the vertex `record[key]`. Regions follow no formula, so the record first goes
 * to the partition that its id hashes to, which keeps that part of the directory.
 */
export function toOwners<T>(name: string, records: RDD<T>, key: keyof T, layout: RDD<Layout>): AllRecords<T> {
  const { context, partitions: buckets } = layout;
  if (buckets === 1) return new AllRecords({ dataset: records, reads: contiguousReads(records.partitions, 1) });
  const atDirectory = context.shuffle({
    name,
    inputs: [records],
    buckets,
    operation: sendToDirectory<T>,
    args: { key, buckets },
  });
  const inputs = [directoryOf(layout), atDirectory] as const;
  return new AllRecords(context.shuffle({ name, inputs: [...inputs], buckets, operation: sendToOwner<T>, args: key }));
}

function sendByCut<T>(
  [records]: [Batches<Edge<T>>],
  { cut, isReversed, buckets }: { cut: VertexCut; isReversed: boolean; buckets: number },
): Batches<Routed<Edge<T>>> {
  const place = VERTEX_CUTS[cut];
  const [first, second] = isReversed ? (['dst', 'src'] as const) : (['src', 'dst'] as const);
  return route(records, buckets, edge => place(edge?.[first], edge?.[second], buckets));
}

/** Brings each record to the partition that has the edges from its `src` to its `dst`. */
export function toEdges<T>(
  name: string,
  records: RDD<Edge<T>>,
  placement: Placement,
  owners: RDD<Layout>,
): AllRecords<Edge<T>> {
  const { strategy, isReversed } = placement;
  const { context, partitions: buckets } = owners;
  if (strategy === 'locality' || buckets === 1) return toOwners(name, records, isReversed ? 'dst' : 'src', owners);
  const args = { cut: strategy, isReversed, buckets };
  return new AllRecords(context.shuffle({ name, inputs: [records], buckets, operation: sendByCut<T>, args }));
}
