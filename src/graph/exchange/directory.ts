// Finds the owner of a vertex for records that only know its id.
import type { Batches, Routed, TaskContext } from '../../program/operation.js';
import { hashKey } from '../../rdd/keys/equality.js';
import { contiguousReads, onlyRecord, recordsOf } from '../../rdd/operators/narrow.js';
import { route } from '../../rdd/operators/route.js';
import type { RDD } from '../../rdd/rdd.js';
import { groupRows, type Edge, type Layout } from '../storage/fragment.js';
import { gatherIds, lowerBound, type IdColumn, type VertexId } from '../storage/ids.js';
import { VERTEX_CUTS, type Placement, type VertexCut } from '../storage/placement.js';
import { Every } from '../storage/zip-partitions.js';

/** The ids that hash to one partition, sorted, by owner. */
type Page = IdColumn[];

const directories = new WeakMap<RDD<Layout>, RDD<Page>>();

function fileIds([layouts]: [Batches<Layout>]): Batches<Routed<IdColumn>> {
  const { ids, owned, partitions } = onlyRecord(layouts);
  const homes = new Int32Array(owned);
  for (let vertex = 0; vertex < owned; vertex++) homes[vertex] = hashKey(ids[vertex]) % partitions;
  return [groupRows(homes, partitions).map((rows, bucket) => ({ bucket, records: [gatherIds(ids, rows)] }))];
}

function bindPage([filed]: [Batches<IdColumn>]): Batches<Page> {
  return [[[...recordsOf(filed)]]];
}

function sendHome<T>([records]: [Batches<T>], { key, buckets }: { key: keyof T; buckets: number }): Batches<Routed<T>> {
  return route(records, buckets, record => hashKey(record?.[key]) % buckets);
}

/** A record for an unknown vertex goes to partition 0, which will not find it either. So does a malformed one. */
function sendToOwner<T>(
  [pages, records]: [Batches<Page>, Batches<T>],
  key: keyof T,
  task: TaskContext,
): Batches<Routed<T>> {
  const page = onlyRecord(pages);
  const ownerOf = (id: VertexId): number =>
    Math.max(
      0,
      page.findIndex(ids => ids[lowerBound(ids, id)] === id),
    );
  return route(records, task.partitions, record => ownerOf(record?.[key] as VertexId));
}

function directoryOf(layout: RDD<Layout>): RDD<Page> {
  if (!directories.has(layout)) {
    const common = { name: 'directory', args: undefined, readOnly: true };
    const filed = layout.context.shuffle({
      ...common,
      inputs: [layout],
      buckets: layout.partitions,
      operation: fileIds,
    });
    directories.set(layout, layout.context.derive({ ...common, inputs: [filed], operation: bindPage }).cache());
  }
  return directories.get(layout)!;
}

/**
 * Brings each record to the owner of the vertex `record[key]`. Regions follow no formula, so the record first goes
 * to the partition that its id hashes to, which keeps a page of the directory.
 */
export function toOwners<T>(name: string, records: RDD<T>, key: keyof T, layout: RDD<Layout>): Every<T> {
  const { context, partitions: buckets } = layout;
  if (buckets === 1) return new Every({ dataset: records, reads: contiguousReads(records.partitions, 1) });
  const atHome = context.shuffle({ name, inputs: [records], buckets, operation: sendHome<T>, args: { key, buckets } });
  const inputs = [directoryOf(layout), atHome] as const;
  return new Every(context.shuffle({ name, inputs: [...inputs], buckets, operation: sendToOwner<T>, args: key }));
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
): Every<Edge<T>> {
  const { strategy, isReversed } = placement;
  const { context, partitions: buckets } = owners;
  if (strategy === 'locality' || buckets === 1) return toOwners(name, records, isReversed ? 'dst' : 'src', owners);
  const args = { cut: strategy, isReversed, buckets };
  return new Every(context.shuffle({ name, inputs: [records], buckets, operation: sendByCut<T>, args }));
}
