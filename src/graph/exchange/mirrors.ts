// The exchange for general columns and patches, which operators and Pregel use: attributes go to the partitions that
// mirror them, and messages to the owners.
import { gather } from '../../arrays/gather.js';
import type { RDD } from '../../rdd/rdd.js';
import { Attributes } from '../storage/attributes.js';
import { concatenateColumns, constantColumn, gatherColumn } from '../storage/column.js';
import type { Layout, VertexColumn } from '../storage/fragment.js';
import {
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

/** The attributes of owned vertices and of their mirrors, for an operator that reads few of them. */
export interface LayeredEnds<V> {
  own: Layers<V>;
  mirrors?: Layers<V>;
}

/** The datasets of the mirrors of one vertex column. Each is declared when it is first needed. */
export class Mirrors<V> {
  private shipped: AllRecords<VertexColumn<V>> | undefined;

  constructor(
    private readonly layout: RDD<Layout>,
    private readonly own: Attributes<V, VertexColumn<V>>,
    private kept?: Attributes<V, VertexColumn<V>>,
    private missed: RDD<Revision<V>>[] = [],
  ) {}

  /** Every mirrored value, owner by owner. */
  whole(name: string): AllRecords<VertexColumn<V>> {
    return (this.shipped ??= shufflePartitions(
      name,
      exportAll<V>,
      { layout: this.layout, own: this.own.whole },
      undefined,
    ));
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

export function exportAll<V>({ layout, own }: { layout: Layout; own: VertexColumn<V> }): VertexColumn<V>[] {
  const { values, present } = own;
  return layout.exports.map(vertices => {
    const share: VertexColumn<V> = { values: gatherColumn(values, vertices) };
    if (present) share.present = gather(present, vertices);
    return share;
  });
}

function keepAll<V>({ pieces }: { layout: Layout; pieces: VertexColumn<V>[] }): VertexColumn<V> {
  return { values: concatenateColumns(pieces.map(piece => piece.values)) };
}

/** For each partition, the entries of the vertices that it mirrors, by slot. */
export function exportPatch<V>({ exports }: Layout, { rows, values }: Patch<V>): Patch<V>[] {
  return exports.map(vertices => {
    const slots: number[] = [];
    const entries: number[] = [];
    for (let entry = 0; entry < rows.length && vertices.length > 0; entry++) {
      const slot = positionOf(vertices, rows[entry]);
      if (slot < 0) continue;
      slots.push(slot);
      entries.push(entry);
    }
    return { rows: new Int32Array(slots), values: gatherColumn(values, new Int32Array(entries)) };
  });
}

/** For each partition, the slots of those of `vertices` that it mirrors. */
export function mirroredSlots(layout: Layout, vertices: Int32Array): Int32Array[] {
  return exportPatch(layout, { rows: vertices, values: constantColumn(0, vertices.length) }).map(share => share.rows);
}

export function isAnyMirrored({ exports }: Layout, vertices: Int32Array): boolean {
  return exports.some(shared => vertices.some(vertex => positionOf(shared, vertex) >= 0));
}

/** Splits the messages of local vertices by owner: this partition's by vertex, and the others' by slot. */
export function sharesOf<M>({ partition, owned, mirrorStart, exports }: Layout, messages: Patch<M>): Patch<M>[] {
  return exports.map((_, owner) =>
    owner === partition
      ? slicePatch(messages, 0, owned)
      : slicePatch(messages, mirrorStart[owner], mirrorStart[owner + 1]),
  );
}

function exportChanges<V>({ layout, revision }: { layout: Layout; revision: Revision<V> }): Patch<V>[] {
  return exportPatch(layout, revision.changes);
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

/** The column of all local vertices. Shuffled pieces arrive in owner order, which is the order of the mirrors. */
export function withMirrors<V>(own: VertexColumn<V>, shipped: VertexColumn<V>[] | undefined): VertexColumn<V> {
  if (!shipped) return own;
  const pieces = [own, ...shipped];
  const values = concatenateColumns(pieces.map(piece => piece.values));
  if (pieces.every(piece => !piece.present)) return { values };
  const present = new Uint8Array(values.length).fill(1);
  pieces.reduce((start, piece) => (present.set(piece.present ?? [], start), start + piece.values.length), 0);
  return { values, present };
}

export function endsReader<V>({ owned }: Layout, { own, mirrors }: LayeredEnds<V>): (vertex: number) => V {
  const ownAttr = layersReader(own);
  if (!mirrors) return ownAttr;
  const mirrorAttr = layersReader(mirrors);
  return vertex => (vertex < owned ? ownAttr(vertex) : mirrorAttr(vertex - owned));
}
