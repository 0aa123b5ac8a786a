import { Exchange, type Fragment, type Layout, type VertexColumn } from '../../../advanced.js';
import type { Block } from './block.js';
import type { EdgeRows } from './edges.js';
import { RandomStream } from './random.js';

/** Which of the two graphs on the vertices an algorithm works on. */
export type WhichGraph = 'graph' | 'sample';

/** The partition that does the small sequential part of an algorithm. It gets a few edges per vertex at most. */
export const ROOT = 0;

/**
 * One partition's edges, and what is known about them. The graph's Laplacian is the sum of the local Laplacians.
 *
 * A vector over the vertices comes in two forms. In a *potential*, every copy of a vertex has the whole value. In a
 * *flow*, the value of a vertex is the sum over its copies. A local Laplacian turns a potential into a flow, and the
 * dot product of a potential and a flow is the sum of the local ones, so neither needs a message.
 */
export class LocalGraph {
  readonly layout: Layout;
  readonly vertices: VertexColumn<unknown>;
  readonly exchange: Exchange;
  readonly random: RandomStream;
  edges: EdgeRows;
  /** The weighted degrees, as a potential. */
  degrees: Float64Array = new Float64Array(0);
  /** An index for each vertex that all its copies agree on. Vertices that have mirrors come first. */
  globalIndex: Int32Array = new Int32Array(0);
  /** The component of each vertex. All isolated vertices have the number after the last component's. */
  components: Int32Array = new Int32Array(0);
  /** The role of each edge, as in forest.ts. */
  roles: Uint8Array = new Uint8Array(0);
  /** How much each edge matters. For the resistance method it is the leverage: weight times resistance, at most 1. */
  scores: Float64Array = new Float64Array(0);
  /** The other graph on the same vertices, once there is one: a sample of the edges, or the graph to compare with. */
  sample!: EdgeRows;
  /** For each edge of the sample, whether it is a bridge of the graph. */
  isBridge: Uint8Array = new Uint8Array(0);
  /** The best sample so far. Until there is one, the graph is its own best approximation. */
  best?: EdgeRows;
  /** The columns of the latest mirror sum. */
  sums: Block = [];
  /** What single algorithms keep between supersteps, by the name of its `StateKey`. */
  readonly state = new Map<string, unknown>();

  constructor({ layout, vertices, adjacency }: Fragment<unknown, unknown>, weights: Float64Array, seed: number) {
    this.layout = layout;
    this.vertices = vertices;
    this.exchange = new Exchange(layout);
    this.random = new RandomStream(seed, layout.partition);
    this.edges = { offsets: adjacency.offsets, targets: adjacency.targets, weights };
  }

  /** The number of local vertices, owned and mirrored. */
  get size(): number {
    return this.layout.ids.length;
  }

  edgesOf(which: WhichGraph): EdgeRows {
    return which === 'graph' ? this.edges : this.sample;
  }
}

/** A typed key into a local graph's `state`, which lets an algorithm declare its own state in its own file. */
export class StateKey<T> {
  constructor(private readonly name: string) {}

  get(local: LocalGraph): T {
    return local.state.get(this.name) as T;
  }

  set(local: LocalGraph, value: T): T {
    local.state.set(this.name, value);
    return value;
  }

  /** Gives the value, and removes it. */
  take(local: LocalGraph): T {
    const value = this.get(local);
    local.state.delete(this.name);
    return value;
  }
}
