import { mix } from '../../random.js';
import { hashKey } from '../../rdd/keys/equality.js';
import { compareIds, type VertexId } from './ids.js';

/** GraphX's vertex cuts, which place an edge by a formula over the ids of its ends. */
export type VertexCut = 'EdgePartition1D' | 'EdgePartition2D' | 'RandomVertexCut' | 'CanonicalRandomVertexCut';

/** With `locality`, an edge lives with the owner of its source. Under every strategy, parallel edges live together. */
export type PartitionStrategy = 'locality' | VertexCut;

export interface Placement {
  strategy: PartitionStrategy;
  /** The edges have been turned round since they were placed. */
  isReversed: boolean;
}

export const AT_SOURCES: Placement = { strategy: 'locality', isReversed: false };

const hashPair = (first: VertexId, second: VertexId): number => mix(hashKey(first) ^ mix(hashKey(second) + 1));

export const VERTEX_CUTS: Record<VertexCut, (src: VertexId, dst: VertexId, partitions: number) => number> = {
  EdgePartition1D: (src, _dst, partitions) => hashKey(src) % partitions,

  /** The source picks a column of a grid and the target a cell in it, so a vertex is in about 2√P partitions at most. */
  EdgePartition2D(src, dst, partitions) {
    const height = Math.ceil(Math.sqrt(partitions));
    const column = (hashKey(src) % partitions) - ((hashKey(src) % partitions) % height);
    return column + (hashKey(dst) % Math.min(height, partitions - column));
  },

  RandomVertexCut: (src, dst, partitions) => hashPair(src, dst) % partitions,

  CanonicalRandomVertexCut: (src, dst, partitions) =>
    (compareIds(src, dst) < 0 ? hashPair(src, dst) : hashPair(dst, src)) % partitions,
};
