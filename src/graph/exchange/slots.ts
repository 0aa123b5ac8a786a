// For programs whose messages are not one value per vertex. Two partitions name a vertex that both know by its slot:
// its position among the vertices that the one owns and the other mirrors.
import { gather } from '../../arrays/gather.js';
import type { Layout } from '../storage/fragment.js';

/** The owned vertices that `partition` mirrors, by slot. */
export function sharedWith({ exports }: Layout, partition: number): Int32Array {
  return exports[partition];
}

/** The mirrors of `owner`'s vertices are the local vertices from `first` up to `end`, by slot. */
export function mirrorRange({ mirrorStart }: Layout, owner: number): [first: number, end: number] {
  return [mirrorStart[owner], mirrorStart[owner + 1]];
}

/** The partition that owns each local vertex. */
export function ownersOf({ ids, partition, partitions, mirrorStart }: Layout): Int32Array {
  const owners = new Int32Array(ids.length).fill(partition);
  for (let owner = 0; owner < partitions; owner++) owners.fill(owner, mirrorStart[owner], mirrorStart[owner + 1]);
  return owners;
}

/** 1 for each local vertex that another partition knows too: the mirrors, and the owned vertices that have any. */
export function borderOf({ ids, owned, exports }: Layout): Uint8Array {
  const onBorder = new Uint8Array(ids.length).fill(1, owned);
  for (const vertices of exports) for (let slot = 0; slot < vertices.length; slot++) onBorder[vertices[slot]] = 1;
  return onBorder;
}

/** The layout for exchanges after owned vertex `v` has become `newVertex[v]`. Slots, mirrors and `ids` stay. */
export function renumberOwned(layout: Layout, newVertex: Int32Array): Layout {
  return { ...layout, exports: layout.exports.map(vertices => gather(newVertex, vertices)) };
}
