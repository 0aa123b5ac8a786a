import type { Dataflow } from '../rdd/dataflow.js';
import { contiguousReads } from '../rdd/narrow.js';
import type { ActionOptions } from '../rdd/planner.js';
import type { ProgramRDD } from '../rdd/program-rdd.js';
import type { RDD } from '../rdd/rdd.js';
import { DRIVER_ONLY } from '../wire/entry.js';
import { shipByReference } from '../wire/references.js';
import { aggregateMessages, type EdgeContext } from './aggregate-messages.js';
import { assembly } from './assembly/assemble.js';
import type { Column } from './column.js';
import { toOwners } from './directory.js';
import type { Edge, EdgeBatch, Fragment, VertexBatch, VertexColumn } from './fragment.js';
import { onFragments, type GraphProgram } from './graph-program.js';
import type { VertexId } from './ids.js';
import { joinColumn, joinEdgeRecords, joinPairs, type EdgeUpdate, type VertexUpdate } from './joins.js';
import { fieldOf, recordOf, type Parts } from './parts.js';
import { listEdges, packEdges, packVertices } from './records.js';
import { subgraph, type SubgraphPredicates } from './subgraph.js';
import { VertexRDD } from './vertex-rdd.js';

export interface GraphOptions {
  /** By default, as many as the edges have. */
  partitions?: number;
}

/**
 * An immutable directed multigraph with an attribute on every vertex and edge.
 * Every step is cached, and freed when nothing needs it. No function may change an attribute that it is given.
 */
export class Graph<V, E> {
  private vertexView: VertexRDD<V> | undefined;
  private edgeView: RDD<Edge<E>> | undefined;

  constructor(readonly parts: Parts<V, E>) {}

  /**
   * A graph whose vertices are the ends of the edges. It is partitioned so that few edges cross partitions.
   * @example Graph.fromEdges(ctx.parallelize([{ src: 1, dst: 2, attr: 5 }]), 0)
   */
  static fromEdges<V, E>(edges: RDD<Edge<E>>, defaultAttr: V, options?: GraphOptions): Graph<V, E> {
    return Graph.fromBatches({ edges: edges.transform('fromEdges', packEdges<E>, undefined), defaultAttr, ...options });
  }

  /** A graph of the given vertices and edges. An end that is not among the vertices gets `defaultAttr`. */
  static from<V, E>(
    vertices: RDD<readonly [VertexId, V]>,
    edges: RDD<Edge<E>>,
    defaultAttr: V,
    options?: GraphOptions,
  ): Graph<V, E> {
    return Graph.fromBatches({
      edges: edges.transform('from', packEdges<E>, undefined),
      vertices: vertices.transform('from', packVertices<V>, undefined),
      defaultAttr,
      ...options,
    });
  }

  /** The same from columns, without an object an edge. Edges of one source keep their order. */
  static fromBatches<V, E>(
    source: GraphOptions & { edges: RDD<EdgeBatch<E>>; vertices?: RDD<VertexBatch<V>>; defaultAttr: V },
  ): Graph<V, E> {
    const { edges, vertices, defaultAttr, partitions = edges.partitions } = source;
    const inputs = (vertices ? [edges, vertices] : [edges]).map(dataset => ({
      dataset: dataset as RDD<unknown>,
      reads: contiguousReads(dataset.partitions, partitions),
    }));
    const declaration = {
      name: 'assemble',
      inputs,
      partitions,
      program: assembly as never,
      args: defaultAttr,
      readOnly: true,
    };
    return Graph.fromFragments(edges.context.program<unknown[], V, unknown, Fragment<V, E>, void>(declaration));
  }

  /** A graph from a stored, read-only dataset of one fragment a partition. */
  static fromFragments<V, E>(fragments: RDD<Fragment<V, E>>): Graph<V, E> {
    return new Graph({
      layout: fieldOf(fragments, 'layout'),
      adjacency: fieldOf(fragments, 'adjacency'),
      vertices: fieldOf(fragments, 'vertices'),
      edges: fieldOf(fragments, 'edges'),
    });
  }

  get [DRIVER_ONLY](): string {
    return 'is a Graph, which only the driver can use; send messages along its edges instead';
  }

  get context(): Dataflow {
    return this.parts.layout.context;
  }

  get partitions(): number {
    return this.parts.layout.partitions;
  }

  get vertices(): VertexRDD<V> {
    return (this.vertexView ??= new VertexRDD(this.parts.layout, this.parts.vertices));
  }

  get edges(): RDD<Edge<E>> {
    const declaration = { name: 'edges', operation: listEdges<E>, args: undefined, cheap: true };
    return (this.edgeView ??= this.context.derive({ ...declaration, inputs: [this.edgeParts('edges')] }));
  }

  /** The columns themselves, one record a partition, for algorithms that work on them directly. */
  get fragments(): RDD<Fragment<V, E>> {
    return recordOf<Fragment<V, E>>('fragments', this.parts);
  }

  /** The numbers of vertices and edges. */
  async size(options?: ActionOptions): Promise<{ vertices: number; edges: number }> {
    const sizes = await this.fragments.map(sizeOf).collect(options);
    return sizes.reduce((a, b) => ({ vertices: a.vertices + b.vertices, edges: a.edges + b.edges }));
  }

  /** The same structure with other vertex attributes: one column a partition, a row for each owned vertex. */
  withVertices<W>(vertices: RDD<VertexColumn<W>>): Graph<W, E> {
    return new Graph({ ...this.parts, vertices: vertices.cache() });
  }

  /** The same structure with other edge attributes: one column a partition, a row for each of its edges. */
  withEdges<F>(edges: RDD<Column<F>>): Graph<V, F> {
    return new Graph({ ...this.parts, edges: edges.cache() });
  }

  /**
   * Lets every edge send messages to its ends, and merges those of each vertex. A vertex that gets none is absent
   * from the result. One pass over the edges, and a shuffle of one value a mirror.
   * @example graph.aggregateMessages<number>(edge => edge.sendToDst(edge.attr), (a, b) => a + b)
   */
  aggregateMessages<M>(send: (edge: EdgeContext<V, E, M>) => void, merge: (a: M, b: M) => M): VertexRDD<M> {
    return new VertexRDD(this.parts.layout, aggregateMessages(this.parts, { send, merge }).cache());
  }

  /**
   * Updates the vertices that have an entry in `updates`, once for each entry, and keeps the others.
   * @example graph.joinVertices(inflow, (id, old, sum) => old + sum)
   */
  joinVertices<U>(updates: RDD<readonly [VertexId, U]>, apply: VertexUpdate<V, U>): Graph<V, E> {
    const { layout, vertices } = this.parts;
    const common = { name: 'joinVertices', args: apply, readOnly: true };
    if (updates instanceof VertexRDD && updates.layout === layout) {
      const { column } = updates as VertexRDD<U>;
      return this.withVertices(
        this.context.derive({ ...common, inputs: [layout, vertices, column], operation: joinColumn<V, U> }),
      );
    }
    const pairs = toOwners(common.name, updates, 0, layout);
    return this.withVertices(
      this.context.derive({ ...common, inputs: [layout, vertices, pairs], operation: joinPairs<V, U> }),
    );
  }

  /**
   * Updates the edges that have an entry in `updates`, once for each entry, and keeps the others.
   * An entry applies to every parallel edge from its `src` to its `dst`.
   * @example graph.joinEdges(pushes, (edge, amount) => edge.attr - amount)
   */
  joinEdges<U>(updates: RDD<Edge<U>>, apply: EdgeUpdate<E, U>): Graph<V, E> {
    const name = 'joinEdges';
    const records = toOwners(name, updates, 'src', this.parts.layout);
    const operation = joinEdgeRecords<E, U>;
    return this.withEdges(
      this.context.derive({ name, inputs: [this.edgeParts(name), records], operation, args: apply, readOnly: true }),
    );
  }

  /**
   * The vertices that pass `vertex`, and the edges between them that pass `edge`.
   * @example graph.subgraph({ edge: triplet => triplet.attr > 0 })
   */
  subgraph(predicates: SubgraphPredicates<V, E>): Graph<V, E> {
    return new Graph(subgraph(this.parts, predicates));
  }

  /** Declares a partition program on the fragments. Its records must not be changed by whoever reads them. */
  program<Args, State, Out, Result>(
    name: string,
    program: GraphProgram<V, E, Args, State, Out, Result>,
    args: Args,
  ): ProgramRDD<Out, Result> {
    const declaration = {
      name,
      inputs: [this.fragments],
      program: onFragments as never,
      args: { program, args },
      readOnly: true,
    };
    return this.context.program<unknown[], unknown, State, Out, Result>(declaration);
  }

  private edgeParts(name: string): RDD<Omit<Fragment<V, E>, 'vertices'>> {
    const { layout, adjacency, edges } = this.parts;
    return recordOf(name, { layout, adjacency, edges });
  }
}

function sizeOf({ layout, adjacency, vertices }: Fragment<unknown, unknown>): { vertices: number; edges: number } {
  return {
    vertices: vertices.present?.reduce((count, flag) => count + flag, 0) ?? layout.owned,
    edges: adjacency.targets.length,
  };
}

shipByReference(import.meta.url, { sizeOf });
