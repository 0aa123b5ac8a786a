import { InputError } from '../errors.js';
import type { Dataflow } from '../rdd/dataflow.js';
import type { ActionOptions } from '../rdd/planning/planner.js';
import { checkOptions } from '../rdd/planning/unknown-options.js';
import type { ProgramRDD } from '../rdd/program-rdd.js';
import type { RDD } from '../rdd/rdd.js';
import { DRIVER_ONLY } from '../wire/entry.js';
import { componentLabels } from './algorithms/components/connected-components.js';
import { pageRanks, type PageRankOptions, type PageRankOutcome } from './algorithms/page-rank/page-rank.js';
import { strongComponentLabels } from './algorithms/strong-components/strong-components.js';
import { triangleCounts } from './algorithms/triangles/triangles.js';
import { assembleFragments } from './assembly/assemble.js';
import { declareProgram, type GraphProgram } from './graph-program.js';
import { aggregateMessages, type ActiveSet } from './operators/aggregate-messages.js';
import { joinEdges, joinVertices, type EdgeUpdate, type VertexUpdate } from './operators/joins.js';
import { mapEdges, mapTriplets, mapVertices } from './operators/maps.js';
import type { EdgeContext } from './operators/messages/edge-scan.js';
import * as neighbours from './operators/neighbours.js';
import * as rewire from './operators/rewire.js';
import { isNoLoop, mask, subgraph, type SubgraphPredicates } from './operators/subgraph.js';
import * as views from './operators/views.js';
import type { PregelOptions, PregelOutcome, UntypedTotals } from './pregel/options.js';
import { pregel } from './pregel/pregel.js';
import { Attributes } from './storage/attributes.js';
import type { Column } from './storage/column.js';
import type { Edge, EdgeBatch, Fragment, Triplet, VertexBatch, VertexColumn } from './storage/fragment.js';
import type { IdTypeOf, VertexId } from './storage/ids.js';
import { fragmentInputs, partsOf, vertexParts, type Parts } from './storage/parts.js';
import type { PartitionStrategy } from './storage/placement.js';
import { edgeBatches, vertexBatches } from './storage/records.js';
import { VertexRDD } from './vertex-rdd.js';

const PREGEL_OPTIONS = [
  ...([
    'initialMessage',
    'initiallyActive',
    'vertexProgram',
    'sendMessage',
    'mergeMessages',
    'activeDirection',
  ] as const),
  ...(['maxIterations', 'priority', 'aggregators', 'until'] as const),
];

/**
 * An immutable directed multigraph with an attribute on every vertex and edge.
 *
 * A graph is a few datasets, its `parts`, each with one record per partition:
 * - the layout: the vertices that the partition owns, and its mirrors of the others that its edges touch;
 * - the adjacency: its edges, in compressed sparse rows over local vertex numbers;
 * - a column of vertex attributes, and a column of edge attributes.
 *
 * An operator is a function from parts to parts, so a derived graph shares all that it does not change. Every step is
 * cached, and freed when nothing needs it. Functions see copies of attributes, and cannot change the graph.
 *
 * `Id` is `string` for a graph that was made from string ids. Only the compiler knows it.
 */
export class Graph<V, E, Id extends VertexId = VertexId> {
  private vertexView: VertexRDD<V, Id> | undefined;
  private edgeView: RDD<Edge<E, Id>> | undefined;

  /** The parts are no public interface. Make a graph with `from`, `fromEdges`, `fromBatches` or `fromFragments`. */
  constructor(readonly parts: Parts<V, E>) {}

  /**
   * A graph whose vertices are the ends of the edges. It is partitioned so that few edges cross partitions.
   * @example Graph.fromEdges(ctx.parallelize([{ src: 1, dst: 2, attr: 5 }]), 0)
   */
  static fromEdges<V, E, Src extends VertexId = VertexId, Dst extends VertexId = VertexId>(
    edges: RDD<{ src: Src; dst: Dst; attr: E }>,
    defaultAttr: V,
    options?: GraphOptions,
  ): Graph<V, E, IdTypeOf<Src | Dst>>;
  static fromEdges<V, E = undefined, Src extends VertexId = VertexId, Dst extends VertexId = VertexId>(
    edges: RDD<{ src: Src; dst: Dst; attr?: E }>,
    defaultAttr: V,
    options?: GraphOptions,
  ): Graph<V, E | undefined, IdTypeOf<Src | Dst>>;
  static fromEdges<V, E>(edges: RDD<Edge<E>>, defaultAttr: V, options?: GraphOptions): Graph<V, E> {
    checkOptions('fromEdges', options, ['partitions']);
    return Graph.fromBatches({ edges: edgeBatches('fromEdges', edges), defaultAttr, ...options });
  }

  /** A graph of the given vertices and edges. An end that is not among the vertices gets `defaultAttr`. */
  static from<V, E, Key extends VertexId = VertexId, Src extends VertexId = VertexId, Dst extends VertexId = VertexId>(
    vertices: RDD<readonly [Key, V]>,
    edges: RDD<{ src: Src; dst: Dst; attr: E }>,
    defaultAttr: V,
    options?: GraphOptions,
  ): Graph<V, E, IdTypeOf<Key | Src | Dst>>;
  static from<
    V,
    E = undefined,
    Key extends VertexId = VertexId,
    Src extends VertexId = VertexId,
    Dst extends VertexId = VertexId,
  >(
    vertices: RDD<readonly [Key, V]>,
    edges: RDD<{ src: Src; dst: Dst; attr?: E }>,
    defaultAttr: V,
    options?: GraphOptions,
  ): Graph<V, E | undefined, IdTypeOf<Key | Src | Dst>>;
  static from<V, E>(
    vertices: RDD<readonly [VertexId, V]>,
    edges: RDD<Edge<E>>,
    defaultAttr: V,
    options?: GraphOptions,
  ): Graph<V, E> {
    checkOptions('from', options, ['partitions']);
    const batches = { edges: edgeBatches('from', edges), vertices: vertexBatches('from', vertices) };
    return Graph.fromBatches({ ...batches, defaultAttr, ...options });
  }

  /** The same from columns, without an object per edge. Edges of one source keep their order. */
  static fromBatches<V, E>(
    source: GraphOptions & { edges: RDD<EdgeBatch<E>>; vertices?: RDD<VertexBatch<V>>; defaultAttr: V },
  ): Graph<V, E> {
    checkOptions('fromBatches', source, ['partitions', 'edges', 'vertices', 'defaultAttr']);
    const { edges, vertices, defaultAttr, partitions = edges.partitions } = source;
    return Graph.fromFragments(assembleFragments(edges, vertices, defaultAttr, partitions));
  }

  /** A graph from a stored, read-only dataset of one fragment a partition, with each edge at its source's owner. */
  static fromFragments<V, E>(fragments: RDD<Fragment<V, E>>): Graph<V, E> {
    return new Graph(partsOf(fragments));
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

  get vertices(): VertexRDD<V, Id> {
    return (this.vertexView ??= new VertexRDD(this.parts.owners, this.parts.vertices.whole));
  }

  get edges(): RDD<Edge<E, Id>> {
    this.edgeView ??= withIds<RDD<Edge<E, Id>>>(views.edges(this.parts));
    return this.edgeView;
  }

  /** Each edge with the attributes of its ends. */
  get triplets(): RDD<Triplet<V, E, Id>> {
    return withIds(views.triplets(this.parts));
  }

  /** The columns themselves, one record a partition, for algorithms that work on them directly. */
  get fragments(): RDD<Fragment<V, E>> {
    return views.fragments(this.parts);
  }

  /** The number of edges at each vertex that has any. A loop counts twice. */
  get degrees(): VertexRDD<number, Id> {
    return withIds(neighbours.degrees(this.parts, 'either'));
  }

  get inDegrees(): VertexRDD<number, Id> {
    return withIds(neighbours.degrees(this.parts, 'in'));
  }

  get outDegrees(): VertexRDD<number, Id> {
    return withIds(neighbours.degrees(this.parts, 'out'));
  }

  /** The numbers of vertices and edges. */
  size(options?: ActionOptions): Promise<{ vertices: number; edges: number }> {
    checkOptions('size', options, ['signal']);
    return views.size(this.parts, options);
  }

  /** The stages that compute it, and for each function whether it is compiled and, if not, why. It runs no job. */
  explain(): string {
    return this.context.planner.explain(Object.values(fragmentInputs(this.parts)));
  }

  /** The same structure with other vertex attributes: one column a partition, a row for each owned vertex. */
  withVertices<W>(vertices: RDD<VertexColumn<W>>): Graph<W, E, Id> {
    return new Graph({ ...this.parts, ...vertexParts(this.parts.layout, vertices.cache()) });
  }

  /** The same structure with other edge attributes: one column a partition, a row for each of its edges. */
  withEdges<F>(edges: RDD<Column<F>>): Graph<V, F, Id> {
    return new Graph({ ...this.parts, edges: new Attributes<F, Column<F>>(edges.cache()) });
  }

  /** `withVertices` for the output of a program, whose result becomes the `outcome`. */
  withOutcome<W, Outcome>(run: ProgramRDD<VertexColumn<W>, Outcome>): ComputedGraph<W, E, Outcome, Id> {
    return Object.assign(this.withVertices(run), { outcome: (options?: ActionOptions) => run.result(options) });
  }

  /**
   * To the compiler, a literal such as `[0, 'a']` is a tuple, and one of fewer than two items is the start of a list.
   * @example graph.mapVertices(id => (id === source ? 0 : Infinity))
   */
  mapVertices<Item = never>(transform: (id: Id, attr: V) => [Item] | []): Graph<Item[], E, Id>;
  mapVertices<W>(transform: (id: Id, attr: V) => W): Graph<W, E, Id>;
  mapVertices<W>(transform: (id: Id, attr: V) => W): Graph<W, E, Id> {
    return this.withVertices(mapVertices('mapVertices', this.parts, forAnyId(transform)));
  }

  /** @example graph.mapEdges(edge => ({ capacity: edge.attr, flow: 0 })) */
  mapEdges<F>(transform: (edge: Edge<E, Id>) => F): Graph<V, F, Id> {
    return this.withEdges(mapEdges(this.parts, forAnyId(transform)));
  }

  /** @example withDegrees.mapTriplets(triplet => 1 / triplet.srcAttr) */
  mapTriplets<F>(transform: (triplet: Triplet<V, E, Id>) => F): Graph<V, F, Id> {
    return this.withEdges(mapTriplets(this.parts, forAnyId(transform)));
  }

  /**
   * Lets edges send messages to their ends, and merges those of each vertex. A vertex that gets none is absent from
   * the result. One pass over the edges, or over those of the `active` vertices. `merge` may change and return `a`.
   * @example graph.aggregateMessages<number>(edge => edge.sendToDst(edge.attr), (a, b) => a + b)
   */
  aggregateMessages<M>(
    send: (edge: EdgeContext<V, E, M, Id>) => void,
    merge: (a: M, b: M) => M,
    options?: ActiveSet,
  ): VertexRDD<M, Id> {
    checkOptions('aggregateMessages', options, ['active', 'direction']);
    return withIds(aggregateMessages(this.parts, { send, merge }, options));
  }

  /**
   * Updates the vertices that have an entry in `updates`, once for each entry, and keeps the others.
   * @example graph.joinVertices(inflow, (id, old, sum) => old + sum)
   */
  joinVertices<U>(updates: RDD<readonly [VertexId, U]>, apply: VertexUpdate<V, U, Id>): Graph<V, E, Id> {
    return new Graph(joinVertices(this.parts, updates, forAnyId(apply)));
  }

  /**
   * Maps every vertex together with its first entry in `others`, or with undefined.
   * @example graph.outerJoinVertices(graph.outDegrees, (id, attr, degree) => degree ?? 0)
   */
  outerJoinVertices<U, W>(
    others: RDD<readonly [VertexId, U]>,
    transform: (id: Id, attr: V, other: U | undefined) => W,
  ): Graph<W, E, Id> {
    return this.withVertices(mapVertices('outerJoinVertices', this.parts, forAnyId(transform), others));
  }

  /**
   * Updates the edges that have an entry in `updates`, once for each entry, and keeps the others.
   * An entry applies to every parallel edge from its `src` to its `dst`.
   * @example graph.joinEdges(pushes, (edge, amount) => edge.attr - amount)
   */
  joinEdges<U>(updates: RDD<Edge<U>>, apply: EdgeUpdate<E, U, Id>): Graph<V, E, Id> {
    return new Graph(joinEdges(this.parts, updates, forAnyId(apply)));
  }

  /**
   * The vertices that pass `vertex`, and the edges between them that pass `edge`.
   * @example graph.subgraph({ edge: triplet => triplet.attr > 0 })
   */
  subgraph(predicates: SubgraphPredicates<V, E, Id>): Graph<V, E, Id> {
    checkOptions('subgraph', predicates, ['vertex', 'edge']);
    return new Graph(subgraph('subgraph', this.parts, predicates as SubgraphPredicates<V, E>));
  }

  /** The vertices and edges that `other` has too, with this graph's attributes. */
  mask<W, F>(other: Graph<W, F>): Graph<V, E, Id> {
    return new Graph(mask(this.parts, other));
  }

  removeSelfEdges(): Graph<V, E, Id> {
    return new Graph(subgraph('removeSelfEdges', this.parts, { edge: isNoLoop }));
  }

  /** Turns every edge round. No edge changes its partition. */
  reverse(): Graph<V, E, Id> {
    return new Graph(rewire.reverse(this.parts));
  }

  /** Merges parallel edges, in their order, under any partitioning. By default the first attribute is kept. */
  groupEdges(merge: (a: E, b: E) => E = rewire.keepFirst): Graph<V, E, Id> {
    return new Graph(rewire.groupEdges('groupEdges', this.parts, merge));
  }

  /** Points every edge from its lesser id to its greater, and groups them. Those that already did come first. */
  convertToCanonicalEdges(merge: (a: E, b: E) => E = rewire.keepFirst): Graph<V, E, Id> {
    return new Graph(rewire.convertToCanonicalEdges(this.parts, merge));
  }

  /** Adds a reversed twin of every edge that is no loop, and places all edges by locality. */
  symmetrize(): Graph<V, E, Id> {
    return new Graph(rewire.symmetrize(this.parts));
  }

  /**
   * Places the edges by a strategy. It is free if they are placed so already. After `locality`, every edge lives with
   * the owner of its source, which is what most partition programs want. Unless the number of partitions
   * changes, vertices keep their partition and row, so a column that is computed on the result fits this graph too.
   * @example graph.partitionBy('locality', 4)
   */
  partitionBy(strategy: PartitionStrategy, partitions = this.partitions): Graph<V, E, Id> {
    const parts = rewire.partitionBy(this.parts, strategy, partitions);
    return parts === this.parts ? this : new Graph(parts);
  }

  /** Every vertex with the far end of each of its edges, in order of id. */
  collectNeighborIds(direction: neighbours.NeighbourDirection): VertexRDD<Id[], Id> {
    return withIds(neighbours.collectNeighborIds(this.parts, direction));
  }

  /** The same with the neighbours' attributes. */
  collectNeighbors(direction: neighbours.NeighbourDirection): VertexRDD<[Id, V][], Id> {
    return withIds(neighbours.collectNeighbors(this.parts, direction));
  }

  /** The edges of each vertex that has any, in order of source and target. */
  collectEdges(direction: neighbours.NeighbourDirection): VertexRDD<Edge<E, Id>[], Id> {
    return withIds(neighbours.collectEdges(this.parts, direction));
  }

  /**
   * Runs rounds of messages until there are none. A round costs as much as the active vertices have edges.
   * @example
   * graph.mapVertices(id => (id === 1 ? 0 : Infinity)).pregel<number>({
   *   vertexProgram: (id, distance, offer) => Math.min(distance, offer),
   *   sendMessage: edge => edge.srcAttr + edge.attr < edge.dstAttr && edge.sendToDst(edge.srcAttr + edge.attr),
   *   mergeMessages: Math.min,
   *   activeDirection: 'out',
   * })
   */
  pregel<M, A = UntypedTotals>(options: PregelOptions<V, E, M, A, Id>): ComputedGraph<V, E, PregelOutcome<A>, Id> {
    checkOptions('pregel', options, PREGEL_OPTIONS);
    return this.withOutcome(pregel(this.parts, options));
  }

  /**
   * Labels each vertex with the least id in its component, ignoring direction. Four supersteps, whatever the diameter.
   * @example await graph.connectedComponents().vertices.collect()
   */
  connectedComponents(): Graph<Id, E, Id> {
    return this.withVertices(withIds(componentLabels(this)));
  }

  /** Labels each vertex with the least id in its strongly connected component. Four supersteps. */
  stronglyConnectedComponents(): Graph<Id, E, Id> {
    return this.withVertices(withIds(strongComponentLabels(this)));
  }

  /**
   * Ranks that sum to 1. A dead end's rank goes where jumps go, and parallel edges each carry a share.
   * One pass over the edges and one superstep per round.
   * @example await graph.pageRank({ tolerance: 1e-6 }).vertices.collect()
   */
  pageRank(options?: PageRankOptions): ComputedGraph<number, E, PageRankOutcome, Id> {
    checkOptions('pageRank', options, ['damping', 'iterations', 'tolerance', 'sources']);
    return this.withOutcome(pageRanks(this, options));
  }

  /**
   * The number of triangles through each vertex. Direction, loops and parallel edges are ignored.
   * O(m^1.5) at worst, in two supersteps. The first call takes seven more to orient the edges, for which each partition
   * needs about 20 bytes for every vertex of the graph.
   */
  triangleCount(): Graph<number, E, Id> {
    return this.withVertices(triangleCounts(this));
  }

  /**
   * Only a `ComputedGraph` has an outcome, and the compiler refuses this call on any other. The member is here so that
   * a variable which began with the result of an algorithm can be given any graph.
   */
  outcome(this: never): Promise<never> {
    const remedy = 'ask the result of pregel(), pageRank() or labelPropagation() itself';
    return Promise.reject(new InputError(`outcome(): no iterative algorithm made this graph; ${remedy}`));
  }

  /** Declares a partition program on the fragments. Its records must not be changed by whoever reads them. */
  program<Args, State, Out, Result>(
    name: string,
    program: GraphProgram<V, E, Args, State, Out, Result>,
    args: Args,
  ): ProgramRDD<Out, Result> {
    return declareProgram(name, this.fragments, { program, args });
  }
}

/** A graph that an iterative algorithm made, and which can tell how the algorithm ended. */
export type ComputedGraph<V, E, Outcome, Id extends VertexId = VertexId> = Graph<V, E, Id> & {
  outcome(options?: ActionOptions): Promise<Outcome>;
};

export interface GraphOptions {
  /** By default, as many as the edges have. */
  partitions?: number;
}

// Operators know ids only as `VertexId`. None of them makes up an id, so these two casts hold.

function withIds<Narrow extends RDD<unknown>>(dataset: RDD<unknown>): Narrow {
  return dataset as Narrow;
}

function forAnyId<Rest extends unknown[], Result>(
  fn: (idOrEdge: never, ...rest: Rest) => Result,
): (idOrEdge: unknown, ...rest: Rest) => Result {
  return fn as (idOrEdge: unknown, ...rest: Rest) => Result;
}
