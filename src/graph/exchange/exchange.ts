// How the partitions of a graph program keep the copies of a vertex in step.
import { addAt, gather, type TypedArray } from '../../arrays/gather.js';
import { InputError } from '../../errors.js';
import type { Superstep } from '../../program/program.js';
import { gatherColumn, unpackColumn, type Column } from '../storage/column.js';
import { copiesOf, ownerOf, type Copies, type Layout } from '../storage/fragment.js';
import { lowerBound } from '../storage/ids.js';

/** One value per local vertex: a typed array, or a plain array of anything that can be shipped. */
export type VertexArray<T = unknown> = (TypedArray | unknown[]) & { [vertex: number]: T };

/** One array, or several that travel in one message. */
export type VertexArrays<T = unknown> = VertexArray<T> | { columns: VertexArray<T>[] };

/** Gives a vertex's new value, from the one that it has and one that has arrived. */
export type Merge<T> = 'sum' | 'min' | 'max' | ((current: T, arrived: T, vertex: number) => T);

/** The message from one partition to another. */
interface Share {
  toOwner: boolean;
  /** Which of the vertices that the two have in common it is about. Without slots, all. */
  slots?: Int32Array;
  columns: (VertexArray | Column<unknown>)[];
}

/**
 * Every vertex has one owner, and a mirror in each other partition whose edges touch it. `toMirrors` sends values
 * one way and `toOwners` sends contributions the other; in the next superstep, `receive` takes delivery of either.
 * Each sends at most one message per partition, and says whether it sent any. Keep the exchange in the state.
 * @example
 * count(step) { for (const target of targets) degree[target]++; exchange.toOwners(step, degree); }
 * total(step) { exchange.receive(step, degree, 'sum'); exchange.toMirrors(step, degree); }
 * learn(step) { exchange.receive(step, degree); }
 */
export class Exchange {
  private copies: Copies | undefined;

  constructor(private readonly layout: Layout) {}

  /** Sends the values of owned vertices to their mirrors: all, or `only` some, at a cost that follows their number. */
  toMirrors(
    step: Superstep,
    values: VertexArrays | Column<unknown>,
    { only }: { only?: ArrayLike<number> } = {},
  ): boolean {
    const slotsByPartition = only && this.slotsOf(only);
    return this.sendEach(step, to => {
      const slots = slotsByPartition && new Int32Array(slotsByPartition[to]);
      const vertices = slots ? gather(this.layout.exports[to], slots) : this.layout.exports[to];
      if (vertices.length === 0) return undefined;
      const columns =
        'kind' in values ? [gatherColumn(values, vertices)] : columnsOf(values).map(column => gather(column, vertices));
      return { toOwner: false, slots, columns };
    });
  }

  /**
   * Sends the values of mirrors to their owners: all, or `only` some. `copy: false` saves a copy of all, if the
   * values will not change before the step method returns.
   */
  toOwners(
    step: Superstep,
    values: VertexArrays,
    { only, copy = true }: { only?: ArrayLike<number>; copy?: boolean } = {},
  ): boolean {
    const mirrorsByOwner = only && this.groupByOwner(only);
    return this.sendEach(step, owner => {
      const first = this.layout.mirrorStart[owner];
      const end = this.layout.mirrorStart[owner + 1];
      const mirrors = mirrorsByOwner?.[owner];
      if (first === end || mirrors?.length === 0) return undefined;
      const columns = columnsOf(values).map(column => {
        if (mirrors) return gather(column, mirrors);
        return copy || Array.isArray(column) ? column.slice(first, end) : column.subarray(first, end);
      });
      if (mirrors) for (let index = 0; index < mirrors.length; index++) mirrors[index] -= first;
      return { toOwner: true, slots: mirrors, columns };
    });
  }

  /**
   * Writes what was sent in the previous superstep into `values`. Contributions to an owner need a `merge`; a mirror
   * without one takes its owner's value. The order is by sender, then as sent, so sums do not depend on timing.
   */
  receive<T>({ inbox }: Pick<Superstep, 'inbox'>, values: VertexArrays<T>, merge?: Merge<T>): void {
    for (const { from, message } of inbox) {
      const { toOwner, slots, columns } = requireShare(message, columnsOf(values).length);
      if (toOwner && !merge) throw new InputError("receive(): needs a merge, such as 'sum', after toOwners()");
      const owned = toOwner ? this.layout.exports[from] : undefined;
      const firstMirror = this.layout.mirrorStart[from];
      columnsOf(values).forEach((column, index) => {
        const sent = columns[index];
        const arrived = ('kind' in sent ? unpackColumn(sent) : sent) as VertexArray<T>;
        // Whole typed arrays, the common case, need no call per vertex.
        const isWhole = !slots && !Array.isArray(column);
        if (isWhole && !merge) (column as Float64Array).set(arrived as Float64Array, firstMirror);
        else if (isWhole && owned && merge === 'sum') addAt(column as Float64Array, owned, arrived as Float64Array);
        else mergeEach(column, arrived, { slots, owned, firstMirror }, functionOf(merge));
      });
    }
  }

  /**
   * In place of `receive`, after `toOwners` with `only`: keeps the lesser of each two numbers, without a call per value.
   * Lists a vertex as often as its value falls.
   * @internal
   */
  receiveLeast({ inbox }: Pick<Superstep, 'inbox'>, values: Int32Array | Float64Array): Int32Array {
    const shares = inbox.map(({ from, message }) => ({ from, ...requireShare(message, 1) }));
    const fallen = new Int32Array(shares.reduce((count, { slots }) => count + slots!.length, 0));
    let count = 0;
    for (const { from, slots, columns } of shares) {
      count = keepLeast(values, columns[0] as typeof values, slots!, this.layout.exports[from], fallen, count);
    }
    return fallen.subarray(0, count);
  }

  /** In place of `receive`: what `toMirrors` sent of one whole array, in pieces that follow on from the owned vertices. */
  pieces<Piece extends VertexArray | Column<unknown>>({ inbox }: Pick<Superstep, 'inbox'>): Piece[] {
    return inbox.map(({ message }) => requireShare(message, 1).columns[0] as Piece);
  }

  private sendEach(step: Superstep, shareFor: (partition: number) => Share | undefined): boolean {
    let hasSent = false;
    for (let partition = 0; partition < step.partitions; partition++) {
      const share = shareFor(partition);
      if (share) step.send(partition, share);
      hasSent ||= share !== undefined;
    }
    return hasSent;
  }

  /** By partition, the slots of those of `vertices` that it mirrors. Vertices that are not owned are passed over. */
  private slotsOf(vertices: ArrayLike<number>): number[][] {
    const { start, partition, slot } = (this.copies ??= copiesOf(this.layout));
    const slots = this.layout.exports.map((): number[] => []);
    for (let index = 0; index < vertices.length; index++) {
      const vertex = vertices[index];
      if (vertex >= this.layout.owned) continue;
      for (let copy = start[vertex]; copy < start[vertex + 1]; copy++) slots[partition[copy]].push(slot[copy]);
    }
    return slots;
  }

  /** Vertices that are not mirrors are passed over. */
  private groupByOwner(vertices: ArrayLike<number>): Int32Array[] {
    const { layout } = this;
    const { owned, mirrorStart } = layout;
    if (vertices instanceof Int32Array && isAscending(vertices)) {
      const starts = mirrorStart.map(first => lowerBound(vertices, first));
      return layout.exports.map((_, owner) => vertices.slice(starts[owner], starts[owner + 1]));
    }
    const owners = new Int32Array(vertices.length);
    const counts = new Int32Array(layout.partitions);
    for (let index = 0, owner = 0; index < vertices.length; index++) {
      const vertex = vertices[index];
      if (vertex < owned) continue;
      if (vertex < mirrorStart[owner] || vertex >= mirrorStart[owner + 1]) owner = ownerOf(layout, vertex);
      owners[index] = owner;
      counts[owner]++;
    }
    const groups = Array.from(counts, count => new Int32Array(count));
    counts.fill(0);
    for (let index = 0; index < vertices.length; index++) {
      if (vertices[index] >= owned) groups[owners[index]][counts[owners[index]]++] = vertices[index];
    }
    return groups;
  }
}

function isAscending(vertices: Int32Array): boolean {
  for (let index = 1; index < vertices.length; index++) if (vertices[index] < vertices[index - 1]) return false;
  return true;
}

function columnsOf<T>(values: VertexArrays<T>): VertexArray<T>[] {
  return 'columns' in values ? values.columns : [values];
}

function requireShare(message: unknown, arrays: number): Share {
  const share = message as Share | undefined;
  if (typeof share?.toOwner !== 'boolean') {
    throw new InputError('receive(): the inbox has a message from step.send(); pass { inbox } without it');
  }
  if (share.columns.length === arrays) return share;
  throw new InputError(`receive(): was given ${arrays} arrays, but ${share.columns.length} were sent`);
}

const MERGES = new Map<unknown, (current: number, arrived: number) => number>([
  [undefined, (_, arrived) => arrived],
  ['sum', (current, arrived) => current + arrived],
  ['min', (current, arrived) => Math.min(current, arrived)],
  ['max', (current, arrived) => Math.max(current, arrived)],
  // These would take the vertex for a third number.
  ...[Math.min, Math.max, Math.hypot].map(fn => [fn, (a: number, b: number): number => fn(a, b)] as const),
]);

function functionOf<T>(merge: Merge<T> | undefined): (current: T, arrived: T, vertex: number) => T {
  const fn = MERGES.get(merge) ?? merge;
  if (typeof fn === 'function') return fn as never;
  throw new InputError(`receive(): the merge must be 'sum', 'min', 'max' or a function, not ${String(merge)}`);
}

/** A slot stands for one of the `owned` vertices if they are given, and else for a mirror. */
function mergeEach<T>(
  values: { [vertex: number]: T },
  arrived: ArrayLike<T>,
  { slots, owned, firstMirror }: { slots?: Int32Array; owned?: Int32Array; firstMirror: number },
  merge: (current: T, arrived: T, vertex: number) => T,
): void {
  for (let index = 0; index < arrived.length; index++) {
    const slot = slots ? slots[index] : index;
    const vertex = owned ? owned[slot] : firstMirror + slot;
    values[vertex] = merge(values[vertex], arrived[index], vertex);
  }
}

/** Adds the vertices whose value falls to the `count` that are in `fallen`, and returns the new count. */
function keepLeast(
  values: Int32Array | Float64Array,
  arrived: Int32Array | Float64Array,
  slots: Int32Array,
  owned: Int32Array,
  fallen: Int32Array,
  count: number,
): number {
  for (let index = 0; index < slots.length; index++) {
    const vertex = owned[slots[index]];
    if (arrived[index] >= values[vertex]) continue;
    values[vertex] = arrived[index];
    fallen[count++] = vertex;
  }
  return count;
}
