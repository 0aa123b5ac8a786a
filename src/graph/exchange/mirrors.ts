// The exchange for general columns and patches, which operators and Pregel use: attributes go to the partitions that
// mirror them, and messages to the owners.
import { gather } from '../../arrays/gather.js';
import type { RDD } from '../../rdd/rdd.js';
import { fieldsRead } from '../operators/compiled/fields-read.js';
import { Attributes } from '../storage/attributes.js';
import { concatenateColumns, gatherColumn, projectColumn, sliceColumn, type Column } from '../storage/column.js';
import type { Layout, VertexColumn } from '../storage/fragment.js';
import { lowerBound } from '../storage/ids.js';
import {
  flattened,
  layersReader,
  positionOf,
  revise,
  slicePatch,
  type Layers,
  type Patch,
  type Revision,
} from '../storage/patch.js';
import { shufflePartitions, zipPartitions, type AllRecords, type ZipInputs } from '../storage/zip-partitions.js';

/** Mirrors that have missed more updates than this are sent afresh. */
const MOST_MISSED_UPDATES = 4;
/** A list this many times longer than another is searched instead of walked. */
const SKIPPING_RATIO = 32;

/** The attributes of owned vertices and of their mirrors, for an operator that reads few of them. */
export interface LayeredEnds<V> {
  own: Layers<V>;
  mirrors?: Layers<V>;
}

/** The datasets of the mirrors of one vertex column. Each is declared when it is first needed. */
export class Mirrors<V> {
  constructor(
    private readonly layout: RDD<Layout>,
    private readonly own: Attributes<V, VertexColumn<V>>,
    private kept?: Attributes<V, VertexColumn<V>>,
    private missed: RDD<Revision<V>>[] = [],
  ) {}

  /** Every mirrored value, owner by owner, with only the fields that `reader` reads of a triplet. */
  whole(name: string, reader?: object): AllRecords<VertexColumn<V>> {
    return shufflePartitions(
      name,
      exportAll<V>,
      { layout: this.layout, own: this.own.whole },
      { reader },
      { explain: () => [] },
    );
  }

  /** The mirrors as they were last kept, brought up to date by sending only what has changed since. */
  layers(name: string): ZipInputs<Layers<V>> {
    const { layout } = this;
    this.kept ??= new Attributes(
      zipPartitions(name, keepAll<V>, { layout, pieces: this.whole(name) }, undefined).cache(),
    );
    for (const revision of this.missed.splice(0)) {
      const shares = shufflePartitions(name, exportChanges<V>, { layout, revision: revision.cache() }, undefined);
      const revised: RDD<Revision<V>> = zipPartitions(
        name,
        importChanges<V>,
        { layout, old: this.kept.layers, shares },
        undefined,
      );
      this.kept = this.kept.revised(revised);
    }
    return this.kept.layers;
  }

  after(revision: RDD<Revision<V>>, own: Attributes<V, VertexColumn<V>>): Mirrors<V> {
    const isWorthKeeping = this.kept && this.missed.length < MOST_MISSED_UPDATES;
    return isWorthKeeping
      ? new Mirrors(this.layout, own, this.kept, [...this.missed, revision])
      : new Mirrors(this.layout, own);
  }
}

function exportAll<V>(
  { layout, own }: { layout: Layout; own: VertexColumn<V> },
  { reader }: { reader?: object },
): VertexColumn<V>[] {
  const values = projectColumn(own.values, fieldsRead(reader, own.values));
  return layout.exports.map(vertices => {
    const share: VertexColumn<V> = { values: gatherColumn(values, vertices) };
    if (own.present) share.present = gather(own.present, vertices);
    return share;
  });
}

function keepAll<V>({ pieces }: { layout: Layout; pieces: VertexColumn<V>[] }): VertexColumn<V> {
  return { values: concatenateColumns(pieces.map(piece => piece.values)) };
}

/** The positions in `b` of what is also in `a`. Both ascend. It costs little more than the shorter is long. */
function commonPositions(a: Int32Array, b: Int32Array): Int32Array {
  const positions = new Int32Array(Math.min(a.length, b.length));
  const [skipsA, skipsB] = [a.length > SKIPPING_RATIO * b.length, b.length > SKIPPING_RATIO * a.length];
  let count = 0;
  for (let inA = 0, inB = 0; inA < a.length && inB < b.length;) {
    if (a[inA] < b[inB]) inA = skipsA ? lowerBound(a, b[inB], inA) : inA + 1;
    else if (a[inA] > b[inB]) inB = skipsB ? lowerBound(b, a[inA], inB) : inB + 1;
    else positions[count++] = inB++;
  }
  return positions.slice(0, count);
}

/** For each partition, the slots of those of `vertices` that it mirrors. */
export function slotsOfRows({ exports }: Layout, vertices: Int32Array): Int32Array[] {
  return exports.map(shared => commonPositions(vertices, shared));
}

/** For each partition, the values of those of `vertices` that it mirrors, by slot. */
export function exportRows<V>(layout: Layout, vertices: Int32Array, values: Column<V>): Patch<V>[] {
  return slotsOfRows(layout, vertices).map((rows, to) => ({
    rows,
    values: gatherColumn(values, gather(layout.exports[to], rows)),
  }));
}

export function isAnyMirrored({ exports }: Layout, vertices: Int32Array): boolean {
  return exports.some(shared => {
    const [fewer, more] = shared.length < vertices.length ? [shared, vertices] : [vertices, shared];
    return fewer.some(vertex => positionOf(more, vertex) >= 0);
  });
}

/** Splits the messages of local vertices by owner: this partition's by vertex, and the others' by slot. */
export function sharesOf<Messages extends Patch<unknown> | VertexColumn<unknown>>(
  layout: Layout,
  messages: Messages,
): Messages[] {
  const { partition, owned, mirrorStart, exports } = layout;
  return exports.map((_, owner) => {
    const [start, end] = owner === partition ? [0, owned] : [mirrorStart[owner], mirrorStart[owner + 1]];
    if ('rows' in messages) return slicePatch(messages, start, end) as Messages;
    return {
      values: sliceColumn(messages.values, start, end),
      present: messages.present?.subarray(start, end),
    } as Messages;
  });
}

function exportChanges<V>({ layout, revision }: { layout: Layout; revision: Revision<V> }): Patch<V>[] {
  const { rows, values } = revision.changes;
  return slotsOfRows(layout, rows).map((slots, to) => ({
    rows: slots,
    values: gatherColumn(values, commonPositions(layout.exports[to], rows)),
  }));
}

/** The given owned vertices and then, from each owner's list of slots, the mirrors: local numbers in order. */
export function localRows({ mirrorStart }: Layout, owned: Int32Array, slotsByOwner: Int32Array[]): Int32Array {
  const rows = new Int32Array(slotsByOwner.reduce((count, slots) => count + slots.length, owned.length));
  rows.set(owned);
  let count = owned.length;
  slotsByOwner.forEach((slots, owner) => {
    for (let index = 0; index < slots.length; index++) rows[count++] = mirrorStart[owner] + slots[index];
  });
  return rows;
}

function importChanges<V>(inputs: { layout: Layout; old: Layers<V>; shares: Patch<V>[] }): Revision<V> {
  const { layout, old, shares } = inputs;
  const slots = shares.map(share => share.rows);
  const rows = localRows(layout, new Int32Array(0), slots).map(vertex => vertex - layout.owned);
  return revise(old, { rows, values: concatenateColumns(shares.map(share => share.values)) });
}

/**
 * The column of all local vertices. Shuffled pieces arrive in owner order, which is the order of the mirrors.
 * @param fields those that were shipped, if not all
 */
export function withMirrors<V>(
  own: VertexColumn<V>,
  shipped: VertexColumn<V>[] | undefined,
  fields?: string[],
): VertexColumn<V> {
  if (!shipped) return own;
  const pieces = [{ ...own, values: projectColumn(own.values, fields) }, ...shipped];
  const values = concatenateColumns(pieces.map(piece => piece.values));
  if (pieces.every(piece => !piece.present)) return { values };
  const present = new Uint8Array(values.length).fill(1);
  pieces.reduce((start, piece) => (present.set(piece.present ?? [], start), start + piece.values.length), 0);
  return { values, present };
}

export function flattenedEnds<V>({ own, mirrors }: LayeredEnds<V>): Column<V> {
  return mirrors ? concatenateColumns([flattened(own), flattened(mirrors)]) : flattened(own);
}

export function endsReader<V>({ owned }: Layout, { own, mirrors }: LayeredEnds<V>): (vertex: number) => V {
  const ownAttr = layersReader(own);
  if (!mirrors) return ownAttr;
  const mirrorAttr = layersReader(mirrors);
  return vertex => (vertex < owned ? ownAttr(vertex) : mirrorAttr(vertex - owned));
}
