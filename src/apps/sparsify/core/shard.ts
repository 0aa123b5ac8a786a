import type { Layout, VertexColumn } from '../../../graph/storage/fragment.js';
import type { EdgeRows } from './edges.js';
import type { RandomStream } from './random.js';

/**
 * One partition's share of a graph. The graph's Laplacian is the sum of its shards' Laplacians.
 *
 * A vector over the vertices comes in two forms. In a *potential*, every copy of a vertex has the whole value. In a
 * *flow*, the value of a vertex is the sum over its copies. A shard's Laplacian turns a potential into a flow, and the
 * dot product of a potential and a flow is the sum of the shards' own, so neither needs a message.
 */
export class Shard {
  /** The weighted degrees, as a potential. */
  degrees: Float64Array = new Float64Array(0);
  /** A number for each vertex that all its copies agree on. Vertices that have mirrors come first. */
  numbers: Int32Array = new Int32Array(0);
  /** What the algorithms at work keep between supersteps, by the name of its `Slot`. */
  readonly slots = new Map<string, unknown>();

  constructor(
    readonly layout: Layout,
    readonly vertices: VertexColumn<unknown>,
    public edges: EdgeRows,
    readonly random: RandomStream,
  ) {}

  /** The number of local vertices, owned and mirrored. */
  get size(): number {
    return this.layout.ids.length;
  }
}

/** The vertices that a shard or fragment answers for: those that it owns, unless a subgraph has left them out. */
export function ownedVertices({ layout, vertices: { present } }: Pick<Shard, 'layout' | 'vertices'>): Int32Array {
  const owned = new Int32Array(layout.owned).map((_, vertex) => vertex);
  return present ? owned.filter(vertex => present[vertex]) : owned;
}

/** A typed place in every shard, which lets each algorithm declare its own state in its own file. */
export class Slot<T> {
  constructor(private readonly name: string) {}

  of(shard: Shard): T {
    return shard.slots.get(this.name) as T;
  }

  set(shard: Shard, value: T): T {
    shard.slots.set(this.name, value);
    return value;
  }

  /** Gives the value, and frees the place. */
  take(shard: Shard): T {
    const value = this.of(shard);
    shard.slots.delete(this.name);
    return value;
  }
}

/** The other graph on the same vertices: a sample of the edges, or the graph to compare with. */
export const SAMPLE = new Slot<EdgeRows>('sample');

/** Which of a shard's two graphs an algorithm works on. */
export type Subject = 'graph' | 'sample';

export function edgesOf(shard: Shard, subject: Subject): EdgeRows {
  return subject === 'graph' ? shard.edges : SAMPLE.of(shard);
}

/** The partition that does the small sequential part of an algorithm. It gets a few edges a vertex at most. */
export const ROOT = 0;
