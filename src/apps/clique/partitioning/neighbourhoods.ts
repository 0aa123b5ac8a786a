// To solve the sub-problem of v takes v's row and the rows of the vertices in it. Those are asked of their owners
// and sent straight to where they are needed, in two shuffles.
import {
  CsrBuilder,
  gather,
  gatherShared,
  onlyRecord,
  recordsOf,
  sharedArray,
  type Adjacency,
  type Batches,
  type Routed,
  type TaskContext,
} from '../../../advanced.js';
import type { RDD } from '../../../core.js';
import type { VertexTable } from '../solving/incumbent.js';
import type { OrientedPartition } from './orientation.js';

/** Higher-order neighbours by rank. The row of a vertex that was not fetched is empty. */
export interface Neighbourhoods extends Adjacency {
  table: VertexTable;
  /** The vertices whose sub-problems are whole here, from the highest rank down. */
  roots: Int32Array;
}

/** Each partition gets its own sub-problems that can beat the floor; or each of `copies` gets all those listed. */
export type Selection = { floor: number } | { roots: number[] | 'all'; copies: number };

interface Request {
  from: number;
  rows: Int32Array;
  /** A partition's request to itself says what it has selected. */
  roots?: Int32Array;
}

interface AdjacencyBlock extends Adjacency {
  ranks: Int32Array;
  roots?: Int32Array;
  table?: VertexTable;
}

function rowsMarked(marks: Uint8Array): Int32Array {
  let count = 0;
  for (let row = 0; row < marks.length; row++) count += marks[row];
  const rows = sharedArray(Int32Array, count);
  for (let row = 0, next = 0; next < count; row++) if (marks[row]) rows[next++] = row;
  return rows;
}

function selectRows(part: OrientedPartition, selection: Selection, partition: number): Int32Array {
  const { globalRows, rowsPerOwner, bounds } = part;
  const selected = new Uint8Array(bounds.length);
  if ('floor' in selection || selection.roots === 'all') {
    const floor = 'floor' in selection ? selection.floor : 0;
    for (let row = 0; row < bounds.length; row++) if (bounds[row] > floor) selected[row] = 1;
  } else {
    for (const root of selection.roots) {
      if (Math.floor(globalRows[root] / rowsPerOwner) === partition) selected[globalRows[root] % rowsPerOwner] = 1;
    }
  }
  return rowsMarked(selected);
}

function request(
  [oriented]: [Batches<OrientedPartition>],
  selection: Selection,
  task: TaskContext,
): Batches<Routed<Request>> {
  const part = onlyRecord(oriented);
  const { offsets, targets, globalRows, rowsPerOwner } = part;
  const rows = selectRows(part, selection, task.partition);
  const roots = gather(part.roots, rows);
  const wantedRanks = new Uint8Array(globalRows.length);
  for (let index = 0; index < rows.length; index++) {
    wantedRanks[roots[index]] = 1;
    for (let arc = offsets[rows[index]], end = offsets[rows[index] + 1]; arc < end; arc++)
      wantedRanks[targets[arc]] = 1;
  }
  const wanted = new Uint8Array(rowsPerOwner * task.partitions);
  for (let rank = 0; rank < globalRows.length; rank++) if (wantedRanks[rank]) wanted[globalRows[rank]] = 1;

  const requestTo = (owner: number): Request => ({
    from: task.partition,
    rows: rowsMarked(wanted.subarray(owner * rowsPerOwner, (owner + 1) * rowsPerOwner)),
    roots: owner === task.partition ? roots : undefined,
  });
  return [Array.from({ length: task.partitions }, (_, bucket) => ({ bucket, records: [requestTo(bucket)] }))];
}

function pack(part: OrientedPartition, rows: Int32Array): AdjacencyBlock {
  const offsets = sharedArray(Int32Array, rows.length + 1);
  for (let index = 0; index < rows.length; index++) {
    offsets[index + 1] = offsets[index] + part.offsets[rows[index] + 1] - part.offsets[rows[index]];
  }
  const targets = sharedArray(Int32Array, offsets[rows.length]);
  for (let index = 0; index < rows.length; index++) copyRow(part, rows[index], targets, offsets[index]);
  return { ranks: gatherShared(part.roots, rows), offsets, targets };
}

function copyRow({ offsets, targets }: Adjacency, row: number, destination: Int32Array, at: number): void {
  for (let arc = offsets[row], end = offsets[row + 1]; arc < end; arc++) destination[at++] = targets[arc];
}

function* answer(
  [oriented, incoming]: [Batches<OrientedPartition>, Batches<Request>],
  selection: Selection,
  { partition, partitions }: TaskContext,
): Batches<Routed<AdjacencyBlock>> {
  const part = onlyRecord(oriented);
  const requests = [...recordsOf(incoming)];
  const addressed = (bucket: number, block: AdjacencyBlock): Routed<AdjacencyBlock>[] => [
    { bucket, records: [bucket % partitions === partition ? { ...block, table: part.table } : block] },
  ];
  if ('floor' in selection) {
    for (const { from, rows, roots } of requests) yield addressed(from, { ...pack(part, rows), roots });
    return;
  }
  const wanted = new Uint8Array(part.roots.length);
  for (const { rows } of requests) for (const row of rows) wanted[row] = 1;
  const block = { ...pack(part, rowsMarked(wanted)), roots: requests[partition].roots };
  for (let copy = 0; copy < selection.copies; copy++) yield addressed(copy, block);
}

function unpack([incoming]: [Batches<AdjacencyBlock>]): Batches<Neighbourhoods> {
  const blocks = [...recordsOf(incoming)];
  const table = blocks.find(block => block.table)!.table!;
  const count = table.units.length;
  const csr = new CsrBuilder(count, { shared: true });
  const isRoot = new Uint8Array(count);
  for (const { ranks, roots = [], offsets: starts } of blocks) {
    for (let row = 0; row < ranks.length; row++) csr.count(ranks[row], starts[row + 1] - starts[row]);
    for (let index = 0; index < roots.length; index++) isRoot[roots[index]] = 1;
  }
  const { offsets } = csr;
  const targets = sharedArray(Int32Array, csr.allocate());
  for (const block of blocks) {
    for (let row = 0; row < block.ranks.length; row++) copyRow(block, row, targets, offsets[block.ranks[row]]);
  }
  return [[{ table, roots: rowsMarked(isRoot).reverse(), offsets, targets }]];
}

/** The selected sub-problems with all the rows that they need, one record per partition. */
export function fetchNeighbourhoods(oriented: RDD<OrientedPartition>, selection: Selection): RDD<Neighbourhoods> {
  const { context, partitions } = oriented;
  const common = { args: selection, readOnly: true };
  const requests = context.shuffle({
    ...common,
    name: 'requestNeighbourhoods',
    inputs: [oriented],
    buckets: partitions,
    operation: request,
  });
  const blocks = context.shuffle({
    ...common,
    name: 'sendNeighbourhoods',
    inputs: [oriented, requests],
    buckets: 'copies' in selection ? selection.copies : partitions,
    operation: answer,
  });
  return context
    .derive({ name: 'neighbourhoods', inputs: [blocks], operation: unpack, args: undefined, readOnly: true })
    .cache();
}
