import type { Observable } from 'rxjs';
export declare class Context extends Dataflow {
  constructor(fleet: Fleet, observers?: Observers | undefined);
  get url(): string | undefined;
  get events(): Observable<ArcflowEvent>;
  onEvent(listener: (event: ArcflowEvent) => void): () => void;
  executors(): ExecutorInfo[];
  textFile(paths: RecordPaths, options?: number | RecordFileOptions): RDD<string>;
  csvFile<T = Record<string, string>>(paths: RecordPaths, options?: CsvFileOptions): RDD<T>;
  jsonLinesFile<T = unknown>(paths: RecordPaths, options?: RecordFileOptions): RDD<T>;
  save(dataset: RDDCore<unknown>, format: RecordFormat, path: string, options: SaveCsvOptions): Promise<void>;
  close(): Promise<void>;
  [Symbol.asyncDispose](): Promise<void>;
}
export declare function createContext(options?: ContextOptions): Promise<Context>;
export interface ContextOptions extends FleetOptions, ObserverOptions, Partial<Policy> {}
export declare class ArcflowError extends Error {
  name: string;
}
export declare class InputError extends ArcflowError {
  name: string;
}
export declare class JobError extends ArcflowError {
  name: string;
}
export declare function messageOf(thrown: unknown): string;
export declare function requireInteger(what: string, value: number, least: number): number;
export declare class ShippingError extends ArcflowError {
  name: string;
}
export interface ExecutorInfo {
  id: string;
  host: string;
  pid: number;
}
export type ArcflowEvent = Happening & {
  time: number;
};
export declare function shipByReference(moduleUrl: string, values: Record<string, unknown>): void;
export declare function sharedArray<C>(Type: ColumnType<C>, length: number): C;
export declare function specialise<Loop extends (...parameters: never[]) => unknown>(
  loop: Loop,
  ...variants: (object | string)[]
): Loop;
export interface BatchBuffer<T> extends Iterable<readonly T[]> {
  readonly bytes: number;
  push(batch: readonly T[]): void;
  discard(): void;
}
export type Batches<T> = Iterable<readonly T[]>;
export interface Coordinator<State> {
  readonly partitions: number;
  step<Name extends StepName<State> & string>(
    name: Name,
    ...argument: ArgumentsOf<State[Name]>
  ): Promise<ReportOf<State[Name]>[]>;
  progress(text: string): void;
  active(vertices: number): void;
}
export type Operation<Inputs extends unknown[], Args, Out> = (
  inputs: {
    [Index in keyof Inputs]: Batches<Inputs[Index]>;
  },
  args: Args,
  task: TaskContext,
) => Batches<Out> | Promise<Batches<Out>>;
export interface Program<Inputs extends unknown[], Args, State, Out, Result> {
  start(
    inputs: {
      [Index in keyof Inputs]: Batches<Inputs[Index]>;
    },
    args: Args,
    task: TaskContext,
  ): State | Promise<State>;
  drive(coordinator: Coordinator<State>, args: Args): Promise<Result>;
  finish(state: State, args: Args): Iterable<Out>;
}
export interface Routed<T> {
  bucket: number;
  records: readonly T[];
}
export interface Superstep<Message = unknown> {
  readonly partition: number;
  readonly partitions: number;
  readonly inbox: {
    from: number;
    message: Message;
  }[];
  send(
    partition: number,
    message: Message,
    options?: {
      lend?: boolean;
    },
  ): void;
}
export interface TaskContext {
  readonly partition: number;
  readonly partitions: number;
  readonly memory: number;
  readonly ledger: {
    held: number;
  };
  buffer<T>(memoryLimit?: number): BatchBuffer<T>;
}
/** @typeOnly */
export declare abstract class Dataflow {
  readonly planner: Planner;
  constructor(fleet: Fleet);
  get parallelism(): number;
  parallelize<T>(
    records: Iterable<Tupled<T>>,
    partitions?:
      | number
      | {
          partitions?: number;
        },
  ): RDD<T>;
  range(
    start: number,
    end: number,
    options?: {
      step?: number;
      partitions?: number;
    },
  ): RDD<number>;
  union<T>(datasets: readonly RDD<T>[]): RDD<T>;
  abstract save(dataset: RDDCore<unknown>, format: RecordFormat, path: string, options: SaveCsvOptions): Promise<void>;
  derive<Inputs extends unknown[], Args, Out>(
    declaration: Declaration<Inputs, Args> & {
      operation: Operation<Inputs, Args, Out>;
    },
  ): RDD<Out>;
  shuffle<Inputs extends unknown[], Args, Out>(
    declaration: Declaration<Inputs, Args> & {
      buckets: number;
      operation: Operation<Inputs, Args, Routed<Out>>;
    },
  ): Handle<Out>;
  program<Inputs extends unknown[], Args, State, Out, Result>(
    declaration: Declaration<Inputs, Args> & {
      program: Program<Inputs, Args, State, Out, Result>;
    },
  ): ProgramRDD<Out, Result>;
  broadcast<T>(value: T): Broadcast<T>;
  accumulator(): Accumulator<number>;
  accumulator<T>(zero: T, merge: (total: T, addend: T) => T): Accumulator<T>;
  best<Witness>(initial?: number, onImproved?: (value: number, witness: Witness) => void): Best<Witness>;
}
export declare function compareKeys(a: unknown, b: unknown): number;
export type Ordering<T> = (a: T, b: T) => unknown;
export interface Combiner<V, C> {
  create: (value: V) => C;
  add: (combined: C, value: V) => C;
  merge: (a: C, b: C) => C;
}
export interface SortOptions {
  ascending?: boolean;
  partitions?: number;
}
export declare class HashPartitioner {
  readonly partitions: number;
  constructor(partitions: number);
  partitionOf(key: unknown): number;
  equals(other: Partitioner<never>): boolean;
}
export declare class RangePartitioner<K> {
  readonly partitions: number;
  readonly bounds: readonly K[];
  constructor(bounds: readonly K[]);
  partitionOf(key: K): number;
  equals(other: Partitioner<never>): boolean;
}
export interface Partitioner<K = unknown> {
  readonly partitions: number;
  partitionOf(key: K): number;
  equals?(other: Partitioner<never>): boolean;
}
export type Partitioning<K = unknown> =
  | number
  | Partitioner<K>
  | {
      partitions?: number;
    };
export interface TreeOptions extends ActionOptions {
  depth?: number;
}
export interface PartitionOptions {
  preservesPartitioning?: boolean;
}
export interface SaveCsvOptions extends SaveOptions {
  columns?: readonly string[];
  header?: boolean;
  delimiter?: ',' | ';' | '|' | '\t';
}
export interface SaveOptions extends ActionOptions {
  gzip?: boolean;
  overwrite?: boolean;
}
export interface CollectOptions extends ActionOptions {
  maxBytes?: number;
}
export interface SampleOptions {
  withReplacement?: boolean;
  seed?: number;
}
export interface Histogram {
  edges: number[];
  counts: number[];
}
export interface Statistics {
  count: number;
  sum: number;
  mean: number;
  min: number;
  max: number;
  variance: number;
  stdev: number;
  sampleVariance: number;
  sampleStdev: number;
}
export declare function onlyRecord<T>(batches: Batches<T>): T;
export declare function recordsOf<T>(batches: Batches<T>): Generator<T, void>;
export interface ActionOptions {
  signal?: AbortSignal;
}
export interface Declaration<Inputs extends unknown[], Args> {
  name: string;
  inputs: {
    [Index in keyof Inputs]: Source<Inputs[Index]>;
  };
  partitions?: number;
  args: Args;
  readOnly?: boolean;
  cheap?: boolean;
  partitioner?: Partitioner;
}
export interface Handle<T = unknown> {
  readonly node: PlanNode;
  readonly planner: Planner;
  readonly recordType?: T;
}
export type Source<T> =
  | Handle<T>
  | {
      dataset: Handle<T>;
      reads: number[][];
    };
export declare class ProgramRDD<T, Result> extends RDD<T> {
  result(options?: ActionOptions): Promise<Result>;
}
export declare class Random {
  constructor(seed: number, stream?: number);
  bits(): number;
  next(): number;
  below(bound: number): number;
  normal(): number;
  scale(least: number, most: number): number;
  poisson(mean: number): number;
}
export declare class RDD<T> {
  keys<K>(this: Pairs<K, unknown>): RDD<K>;
  values<V>(this: Pairs<unknown, V>): RDD<V>;
  mapValues<K, V, U>(this: Pairs<K, V>, transform: (value: V) => Tupled<U>): RDD<[K, U]>;
  flatMapValues<K, V, U>(this: Pairs<K, V>, expand: (value: V) => Iterable<U>): RDD<[K, U]>;
  partitionBy<K, V>(this: Pairs<K, V>, partitioning: Partitioning<K>): RDD<[K, V]>;
  combineByKey<K, V, C>(this: Pairs<K, V>, combiner: Combiner<V, C>, partitioning?: Partitioning<K>): RDD<[K, C]>;
  reduceByKey<K, V>(this: Pairs<K, V>, merge: (a: V, b: V) => Tupled<V>, partitioning?: Partitioning<K>): RDD<[K, V]>;
  foldByKey<K, V>(this: Pairs<K, V>, zero: V, merge: (a: V, b: V) => V, partitioning?: Partitioning<K>): RDD<[K, V]>;
  aggregateByKey<K, V, C>(
    this: Pairs<K, V>,
    zero: C,
    add: (total: C, value: V) => C,
    merge: (a: C, b: C) => C,
    partitioning?: Partitioning<K>,
  ): RDD<[K, C]>;
  groupByKey<K, V>(this: Pairs<K, V>, partitioning?: Partitioning<K>): RDD<[K, V[]]>;
  cogroup<K, V, W>(this: Pairs<K, V>, other: Pairs<K, W>, partitioning?: Partitioning<K>): RDD<[K, [V[], W[]]]>;
  cogroup<K, V, Others extends unknown[]>(
    this: Pairs<K, V>,
    others: readonly [
      ...{
        [Index in keyof Others]: Pairs<K, Others[Index]>;
      },
    ],
    partitioning?: Partitioning<K>,
  ): RDD<
    [
      K,
      [
        V[],
        ...{
          [Index in keyof Others]: Others[Index][];
        },
      ],
    ]
  >;
  join<K, V, W>(this: Pairs<K, V>, other: Pairs<K, W>, partitioning?: Partitioning<K>): RDD<[K, [V, W]]>;
  leftOuterJoin<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<K, W>,
    partitioning?: Partitioning<K>,
  ): RDD<[K, [V, W | undefined]]>;
  rightOuterJoin<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<K, W>,
    partitioning?: Partitioning<K>,
  ): RDD<[K, [V | undefined, W]]>;
  fullOuterJoin<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<K, W>,
    partitioning?: Partitioning<K>,
  ): RDD<[K, [V | undefined, W | undefined]]>;
  subtractByKey<K, V>(this: Pairs<K, V>, other: Pairs<K, unknown>, partitioning?: Partitioning<K>): RDD<[K, V]>;
  sortByKey<K, V>(this: Pairs<K, V>, options?: boolean | SortOptions): RDD<[K, V]>;
  sampleByKey<K, V>(this: Pairs<K, V>, fractions: Fractions<K>, options?: SampleOptions): RDD<[K, V]>;
  countByKey<K>(this: Pairs<K, unknown>, options?: CollectOptions): Promise<Map<K, number>>;
  collectAsMap<K, V>(this: Pairs<K, V>, options?: CollectOptions): Promise<Map<K, V>>;
  lookup<K, V>(this: Pairs<K, V>, key: K, options?: CollectOptions): Promise<V[]>;
  map<U>(transform: (record: T) => Tupled<U>): RDD<U>;
  flatMap<U extends readonly unknown[] | readonly []>(expand: (record: T) => Iterable<U>): RDD<U>;
  flatMap<U>(expand: (record: T) => Iterable<U>): RDD<U>;
  filter<U extends T>(accepts: (record: T) => record is U): RDD<U>;
  filter(accepts: (record: T) => unknown): RDD<T>;
  mapPartitions<U>(
    transform: (records: Iterable<T>, task: TaskContext) => Produced<U>,
    options?: PartitionOptions,
  ): RDD<U>;
  mapPartitionsWithIndex<U>(
    transform: (index: number, records: Iterable<T>) => Produced<U>,
    options?: PartitionOptions,
  ): RDD<U>;
  glom(): RDD<T[]>;
  keyBy<K>(keyOf: (record: T) => Tupled<K>): RDD<[K, T]>;
  pipe(command: Command['command'], options?: Omit<Command, 'command'>): RDD<string>;
  sample(fraction: number, options?: SampleOptions): RDD<T>;
  randomSplit(
    weights: readonly number[],
    options?:
      | number
      | {
          seed?: number;
        },
  ): RDD<T>[];
  union<U = T>(...others: RDD<U>[]): RDD<T | U>;
  distinct(partitioning?: Partitioning<T>): RDD<T>;
  intersection(other: RDD<T>, partitioning?: Partitioning<T>): RDD<T>;
  subtract(other: RDD<T>, partitioning?: Partitioning<T>): RDD<T>;
  cartesian<U>(other: RDD<U>): RDD<[T, U]>;
  coalesce(
    partitions: number,
    options?:
      | boolean
      | {
          shuffle?: boolean;
        },
  ): RDD<T>;
  repartition(partitions: number): RDD<T>;
  sortBy(keyOf: (record: T) => unknown, options?: boolean | SortOptions): RDD<T>;
  groupBy<K>(keyOf: (record: T) => Tupled<K>, partitioning?: Partitioning<K>): RDD<[K, T[]]>;
  zip<U>(other: RDD<U>): RDD<[T, U]>;
  zipPartitions<U, R>(
    other: RDD<U>,
    transform: (records: Iterable<T>, others: Iterable<U>, task: TaskContext) => Produced<R>,
    options?: PartitionOptions,
  ): RDD<R>;
  zipPartitions<Others extends unknown[], R>(
    others: readonly [
      ...{
        [Index in keyof Others]: RDD<Others[Index]>;
      },
    ],
    transform: (
      records: Iterable<T>,
      ...others: {
        [Index in keyof Others]: Iterable<Others[Index]>;
      }
    ) => Produced<R>,
    options?: PartitionOptions,
  ): RDD<R>;
  zipWithIndex(): RDD<[T, number]>;
  zipWithUniqueId(): RDD<[T, number]>;
  collect(options?: CollectOptions): Promise<T[]>;
  [Symbol.asyncIterator](): AsyncGenerator<T, void>;
  toLocalIterator(options?: ActionOptions): AsyncGenerator<T, void>;
  take(count: number, options?: CollectOptions): Promise<T[]>;
  first(options?: ActionOptions): Promise<T>;
  isEmpty(options?: ActionOptions): Promise<boolean>;
  takeSample(count: number, options?: SampleOptions & ActionOptions): Promise<T[]>;
  count(options?: ActionOptions): Promise<number>;
  countByValue(options?: CollectOptions): Promise<Map<T, number>>;
  reduce(merge: (a: T, b: T) => T, options?: ActionOptions): Promise<T>;
  fold(zero: T, merge: (a: T, b: T) => T, options?: ActionOptions): Promise<T>;
  aggregate<U>(zero: U, add: (total: U, record: T) => U, merge: (a: U, b: U) => U, options?: ActionOptions): Promise<U>;
  treeAggregate<U>(
    zero: U,
    add: (total: U, record: T) => U,
    merge: (a: U, b: U) => U,
    options?: TreeOptions,
  ): Promise<U>;
  treeReduce(merge: (a: T, b: T) => T, options?: TreeOptions): Promise<T>;
  top(count: number, ordering?: Ordering<T>, options?: ActionOptions): Promise<T[]>;
  takeOrdered(count: number, ordering?: Ordering<T>, options?: ActionOptions): Promise<T[]>;
  min(ordering?: Ordering<T>, options?: ActionOptions): Promise<T>;
  max(ordering?: Ordering<T>, options?: ActionOptions): Promise<T>;
  sum(this: RDDCore<number>, options?: ActionOptions): Promise<number>;
  mean(this: RDDCore<number>, options?: ActionOptions): Promise<number>;
  stats(this: RDDCore<number>, options?: ActionOptions): Promise<Statistics>;
  histogram(this: RDDCore<number>, buckets: number | readonly number[], options?: ActionOptions): Promise<Histogram>;
  foreach(visit: (record: T) => unknown, options?: ActionOptions): Promise<void>;
  foreachPartition(visit: (records: Iterable<T>, task: TaskContext) => unknown, options?: ActionOptions): Promise<void>;
  saveAsTextFile(path: string, options?: SaveOptions): Promise<void>;
  saveAsCsvFile(path: string, options?: SaveCsvOptions): Promise<void>;
  saveAsJsonLinesFile(path: string, options?: SaveOptions): Promise<void>;
  readonly context: Dataflow;
  readonly node: PlanNode;
  readonly partitioner?: Partitioner | undefined;
  readonly recordType?: T;
  constructor(context: Dataflow, node: PlanNode, partitioner?: Partitioner | undefined);
  get planner(): Planner;
  get partitions(): number;
  getNumPartitions(): number;
  transform<Args, U>(name: string, operation: Operation<[T], Args, U>, args: Args, options?: PartitionOptions): RDD<U>;
  run<Args, U>(name: string, operation: Operation<[T], Args, U>, args: Args, options?: RunOptions): Promise<U[][]>;
  persist(): this;
  cache(): this;
  unpersist(): this;
  checkpoint(): this;
  get isCheckpointed(): boolean;
  toDebugString(): string;
}
export declare class Accumulator<T> {
  constructor(id: number, total: Total<T>, merge: (total: T, addend: T) => T, onDriver: boolean);
  add(addend: T): void;
  get value(): T;
}
export declare class Best<Witness> {
  constructor(port: Pick<VariablePort, 'id' | 'cell' | 'offer'>, initial: number, incumbent?: Incumbent | undefined);
  get value(): number;
  get witness(): Witness | undefined;
  offer(value: number, witness: Witness): boolean;
}
export declare class Broadcast<T> {
  readonly value: T;
  constructor(id: number, value: T);
}
export declare function collectResumably<T>(dataset: RDD<T>, { signal }?: ActionOptions): Promise<T[]>;
export declare function savedState<T>(name: string, source: Handle, args?: unknown): SavedState<T>;
export interface SavedState<T> {
  readonly restored: T | undefined;
  update(take: () => T): void;
  finish(): void;
}
export declare function connectedComponents<V, E>(graph: Graph<V, E>): Graph<VertexId, E>;
export declare function coreNumbers<V, E>(graph: Graph<V, E>): Graph<number, E>;
export declare function kCore<V, E>(graph: Graph<V, E>, k: number): Graph<V, E>;
export declare function labelPropagation<V, E>(
  graph: Graph<V, E>,
  {
    iterations,
  }?: {
    iterations?: number | undefined;
  },
): ComputedGraph<VertexId, E, LabelPropagationOutcome>;
export interface LabelPropagationOutcome {
  iterations: number;
  converged: boolean;
}
export declare function pageRank<V, E>(
  graph: Graph<V, E>,
  options?: PageRankOptions,
): ComputedGraph<number, E, PageRankOutcome>;
export interface PageRankOptions {
  damping?: number;
  iterations?: number;
  tolerance?: number;
  sources?: VertexId | readonly VertexId[];
}
export interface PageRankOutcome {
  iterations: number;
  change: number;
  converged: boolean;
}
export declare function breadthFirstSearch<V, E>(
  graph: Graph<V, E>,
  sources: VertexId | readonly VertexId[],
): Graph<number, E>;
export declare function landmarkDistances<V, E>(
  graph: Graph<V, E>,
  landmarks: readonly VertexId[],
  {
    weighted,
  }?: {
    weighted?: boolean | undefined;
  },
): Graph<Map<VertexId, number>, E>;
export declare function shortestPaths<V>(
  graph: Graph<V, number>,
  sources: VertexId | readonly VertexId[],
): Graph<number, number>;
export declare function stronglyConnectedComponents<V, E>(graph: Graph<V, E>): Graph<VertexId, E>;
export declare function clusteringCoefficient<V, E>(
  graph: Graph<V, E>,
  {
    directed,
  }?: {
    directed?: boolean | undefined;
  },
): Graph<number, E>;
export declare function triangleCount<V, E>(graph: Graph<V, E>): Graph<number, E>;
export declare function fromGraphology<V = GraphologyAttributes, E = GraphologyAttributes>(
  ctx: Dataflow,
  serialized: GraphologyGraph<V, E>,
  { bothWays, partitions }?: FromGraphologyOptions,
): Graph<V, E>;
export declare function toGraphology<V, E>(
  graph: Graph<V, E>,
  {
    type,
    ...action
  }?: ActionOptions & {
    type?: 'directed' | 'undirected';
  },
): Promise<Required<GraphologyGraph>>;
export interface FromGraphologyOptions extends GraphOptions {
  bothWays?: boolean;
}
export interface GraphologyGraph<V = GraphologyAttributes, E = GraphologyAttributes> {
  attributes?: GraphologyAttributes;
  options?: {
    type?: 'mixed' | 'directed' | 'undirected';
    multi?: boolean;
    allowSelfLoops?: boolean;
  };
  nodes?: {
    key: string | number;
    attributes?: V;
  }[];
  edges?: {
    key?: string;
    source: string | number;
    target: string | number;
    attributes?: E;
    undirected?: boolean;
  }[];
}
export interface EdgeContext<V, E, M> extends Readonly<Triplet<V, E>> {
  sendToSrc(message: M): void;
  sendToDst(message: M): void;
}
export type EdgeDirection = 'out' | 'in' | 'either' | 'both';
export interface ActiveSet {
  active?: Pairs2<unknown>;
  direction?: EdgeDirection;
}
export type NeighbourDirection = Exclude<EdgeDirection, 'both'>;
export interface SubgraphPredicates<V, E> {
  vertex?: (id: VertexId, attr: V) => unknown;
  edge?: (triplet: Triplet<V, E>) => unknown;
}
export type PartitionStrategy = 'locality' | VertexCut;
export interface Aggregator<T> {
  zero: T;
  merge(total: T, addend: T): T;
}
export interface PregelOptions<V, E, M, A = object> {
  initialMessage?: M;
  initiallyActive?(id: VertexId, attr: V): unknown;
  vertexProgram(id: VertexId, attr: V, message: M, round: PregelRound<A>): V;
  sendMessage(edge: EdgeContext<V, E, M>, round: PregelRound<A>): void;
  mergeMessages(a: M, b: M): M;
  activeDirection?: EdgeDirection;
  maxIterations?: number;
  aggregators?: Aggregators<A>;
  until?(aggregated: A, iteration: number): unknown;
}
export interface PregelOutcome<A> {
  iterations: number;
  aggregated: A;
  converged: boolean;
}
export interface PregelRound<A> extends Readonly<PregelClock<A>> {
  aggregate<Name extends keyof A>(name: Name, addend: A[Name]): void;
}
export declare function columnReader<T>(column: Column<T>): (row: number) => T;
export declare function constantColumn<T>(value: T, length: number): Column<T>;
export declare function gatherColumn<T>(column: Column<T>, rows: Int32Array): Column<T>;
export declare function numberColumn(values: Float64Array): Column<number>;
export declare function numbersOf(column: Column<unknown>): Float64Array;
export declare function packColumn<T>(values: T[], present?: Uint8Array): Column<T>;
export type Column<T> =
  | {
      kind: 'constant';
      length: number;
      value: T;
    }
  | {
      kind: 'number';
      length: number;
      values: Float64Array;
    }
  | {
      kind: 'record';
      length: number;
      fields: string[];
      values: Float64Array[];
    }
  | {
      kind: 'any';
      length: number;
      values: T[];
    };
export declare function bothWays({ offsets, targets }: Adjacency): Adjacency;
export declare function consecutive(first: number, count: number): Int32Array;
export declare function copiesOf({ owned, exports }: Layout): Copies;
export declare function findLocal(layout: Layout, id: VertexId): number;
export declare function findOwned({ ids, owned }: Layout, id: VertexId): number;
export declare function groupRows(keys: Int32Array, groups: number): Int32Array[];
export declare function ownerOf({ partition, owned, mirrorStart }: Layout, vertex: number): number;
export declare function sourcesOf({ offsets, targets }: Adjacency): Int32Array;
export interface Adjacency {
  offsets: Int32Array;
  targets: Int32Array;
}
export interface Copies {
  start: Int32Array;
  partition: Int32Array;
  slot: Int32Array;
}
export interface Edge<E> {
  src: VertexId;
  dst: VertexId;
  attr: E;
}
export interface EdgeBatch<E> {
  src: IdColumn;
  dst: IdColumn;
  attr: Column<E>;
}
export interface Fragment<V, E> {
  layout: Layout;
  adjacency: Adjacency;
  vertices: VertexColumn<V>;
  edges: Column<E>;
}
export interface Layout {
  partition: number;
  partitions: number;
  ids: IdColumn;
  owned: number;
  mirrorStart: Int32Array;
  exports: Int32Array[];
}
export interface Triplet<V, E> extends Edge<E> {
  srcAttr: V;
  dstAttr: V;
}
export interface VertexBatch<V> {
  ids: IdColumn;
  attr: Column<V>;
}
export interface VertexColumn<V> {
  values: Column<V>;
  present?: Uint8Array;
}
export declare class Graph<V, E> {
  readonly parts: Parts<V, E>;
  constructor(parts: Parts<V, E>);
  static fromEdges<V, E>(edges: RDD<Edge<E>>, defaultAttr: V, options?: GraphOptions): Graph<V, E>;
  static from<V, E>(
    vertices: RDD<readonly [VertexId, V]>,
    edges: RDD<Edge<E>>,
    defaultAttr: V,
    options?: GraphOptions,
  ): Graph<V, E>;
  static fromBatches<V, E>(
    source: GraphOptions & {
      edges: RDD<EdgeBatch<E>>;
      vertices?: RDD<VertexBatch<V>>;
      defaultAttr: V;
    },
  ): Graph<V, E>;
  static fromFragments<V, E>(fragments: RDD<Fragment<V, E>>): Graph<V, E>;
  get context(): Dataflow;
  get partitions(): number;
  get vertices(): VertexRDD<V>;
  get edges(): RDD<Edge<E>>;
  get triplets(): RDD<Triplet<V, E>>;
  get fragments(): RDD<Fragment<V, E>>;
  get degrees(): VertexRDD<number>;
  get inDegrees(): VertexRDD<number>;
  get outDegrees(): VertexRDD<number>;
  size(options?: ActionOptions): Promise<{
    vertices: number;
    edges: number;
  }>;
  withVertices<W>(vertices: RDD<VertexColumn<W>>): Graph<W, E>;
  withEdges<F>(edges: RDD<Column<F>>): Graph<V, F>;
  withOutcome<W, Outcome>(run: ProgramRDD<VertexColumn<W>, Outcome>): ComputedGraph<W, E, Outcome>;
  mapVertices<W>(transform: (id: VertexId, attr: V) => W): Graph<W, E>;
  mapEdges<F>(transform: (edge: Edge<E>) => F): Graph<V, F>;
  mapTriplets<F>(transform: (triplet: Triplet<V, E>) => F): Graph<V, F>;
  aggregateMessages<M>(
    send: (edge: EdgeContext<V, E, M>) => void,
    merge: (a: M, b: M) => M,
    options?: ActiveSet,
  ): VertexRDD<M>;
  joinVertices<U>(updates: RDD<readonly [VertexId, U]>, apply: VertexUpdate<V, U>): Graph<V, E>;
  outerJoinVertices<U, W>(others: RDD<readonly [VertexId, U]>, transform: VertexMap<V, U, W>): Graph<W, E>;
  joinEdges<U>(updates: RDD<Edge<U>>, apply: EdgeUpdate<E, U>): Graph<V, E>;
  subgraph(predicates: SubgraphPredicates<V, E>): Graph<V, E>;
  mask<W, F>(other: Graph<W, F>): Graph<V, E>;
  removeSelfEdges(): Graph<V, E>;
  reverse(): Graph<V, E>;
  groupEdges(merge?: (a: E, b: E) => E): Graph<V, E>;
  convertToCanonicalEdges(merge?: (a: E, b: E) => E): Graph<V, E>;
  symmetrize(): Graph<V, E>;
  partitionBy(strategy: PartitionStrategy, partitions?: number): Graph<V, E>;
  collectNeighborIds(direction: NeighbourDirection): VertexRDD<VertexId[]>;
  collectNeighbors(direction: NeighbourDirection): VertexRDD<[VertexId, V][]>;
  collectEdges(direction: NeighbourDirection): VertexRDD<Edge<E>[]>;
  pregel<M, A = object>(options: PregelOptions<V, E, M, A>): ComputedGraph<V, E, PregelOutcome<A>>;
  connectedComponents(): Graph<VertexId, E>;
  stronglyConnectedComponents(): Graph<VertexId, E>;
  pageRank(options?: PageRankOptions): ComputedGraph<number, E, PageRankOutcome>;
  triangleCount(): Graph<number, E>;
  program<Args, State, Out, Result>(
    name: string,
    program: GraphProgram<V, E, Args, State, Out, Result>,
    args: Args,
  ): ProgramRDD<Out, Result>;
}
export type ComputedGraph<V, E, Outcome> = Graph<V, E> & {
  outcome(options?: ActionOptions): Promise<Outcome>;
};
export interface GraphOptions {
  partitions?: number;
}
export interface GraphProgram<V, E, Args, State, Out, Result> extends Omit<
  Program<[], Args, State, Out, Result>,
  'start'
> {
  start(fragment: Fragment<V, E>, args: Args, task: TaskContext): State | Promise<State>;
}
export declare function compareIds(a: VertexId, b: VertexId): number;
export declare function concatenateIds(columns: IdColumn[]): IdColumn;
export declare function gatherIds(column: IdColumn, rows: Int32Array): IdColumn;
export declare function lowerBound(column: IdColumn, id: VertexId, start?: number, end?: number): number;
export declare function packIds(ids: ArrayLike<VertexId>): IdColumn;
export type IdColumn = Int32Array | Float64Array | VertexId[];
export type VertexId = number | bigint | string;
export declare function fieldOf<T, Name extends keyof T & string>(whole: RDD<T>, name: Name): RDD<T[Name]>;
export declare function recordOf<T extends object>(
  name: string,
  fields: {
    [Name in keyof T]: RDD<T[Name]>;
  },
): RDD<T>;
export declare class VertexRDD<V> extends RDD<[VertexId, V]> {
  readonly layout: RDD<Layout>;
  readonly column: RDD<VertexColumn<V> | Patch<V>>;
  readonly isSparse: boolean;
  constructor(layout: RDD<Layout>, column: RDD<VertexColumn<V> | Patch<V>>, isSparse?: boolean);
  filter<U extends [VertexId, V]>(accepts: (pair: [VertexId, V]) => pair is U): RDD<U>;
  filter(accepts: (pair: [VertexId, V]) => unknown): VertexRDD<V>;
  mapValues<K, T, U>(this: RDD<readonly [K, T]>, transform: (value: T) => Tupled<U>): RDD<[K, U]>;
  count(options?: ActionOptions): Promise<number>;
}
export interface GeneratorOptions {
  seed?: number;
  partitions?: number;
}
export interface WeightRange {
  min: number;
  max: number;
}
export declare function gridGraph(ctx: Dataflow, options: GridOptions): Graph<number, number>;
export interface GridOptions extends GeneratorOptions {
  rows: number;
  columns: number;
  twoWay?: boolean;
  keep?: number;
  weights?: WeightRange;
}
export declare function logNormalGraph(ctx: Dataflow, options: LogNormalOptions): Graph<number, number>;
export interface LogNormalOptions extends GeneratorOptions {
  vertices: number;
  mu?: number;
  sigma?: number;
  weights?: WeightRange;
}
export declare function rmatGraph(ctx: Dataflow, options: RmatOptions): Graph<number, number>;
export interface RmatOptions extends GeneratorOptions {
  scale: number;
  edges?: number;
  a?: number;
  b?: number;
  c?: number;
  scramble?: boolean;
  weights?: WeightRange;
}
export declare function rmfNetwork(ctx: Dataflow, options: RmfOptions): RmfNetwork;
export interface RmfNetwork {
  graph: Graph<number, number>;
  source: number;
  sink: number;
}
export interface RmfOptions extends GeneratorOptions {
  side: number;
  frames: number;
  capacities?: WeightRange;
}
export declare class SingularMatrixError extends InputError {
  name: string;
}
export interface MatrixShape {
  readonly rows: number;
  readonly columns: number;
}
export declare class BitMatrix {
  readonly rows: number;
  readonly columns: number;
  constructor(rows: number, columns: number);
  static sumOfProducts(pairs: readonly (readonly [BitMatrix, BitMatrix])[]): BitMatrix;
  get(row: number, column: number): number;
  set(row: number, column: number, value: number): void;
  firstInRow(row: number): number;
  get nonzeros(): number;
  entries(): Generator<MatrixEntry, void>;
  transpose(): BitMatrix;
  add(other: BitMatrix): BitMatrix;
  multiply(right: BitMatrix): BitMatrix;
}
export declare class DenseMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly values: Float64Array;
  constructor(rows: number, columns: number, values?: Float64Array);
  static fromRows(rows: readonly ArrayLike<number>[], columns?: number): DenseMatrix;
  static identity(size: number): DenseMatrix;
  static sumOfProducts(pairs: readonly (readonly [DenseMatrix, DenseMatrix])[]): DenseMatrix;
  get(row: number, column: number): number;
  set(row: number, column: number, value: number): void;
  row(index: number): Float64Array;
  toRows(): number[][];
  entries(): Generator<MatrixEntry, void>;
  get nonzeros(): number;
  part(row: number, column: number, rows: number, columns: number): DenseMatrix;
  transpose(): DenseMatrix;
  add(other: DenseMatrix): DenseMatrix;
  apply(x: ArrayLike<number>): Float64Array;
  multiply(right: DenseMatrix): DenseMatrix;
  qr(): QRDecomposition;
  triangularFactor(): DenseMatrix;
  svd(): SingularValueDecomposition;
  singularValues(): Float64Array;
  solve(rightSide: ArrayLike<number>): Float64Array;
}
export interface QRDecomposition<Q = DenseMatrix> {
  q: Q;
  r: DenseMatrix;
}
export interface SingularValueDecomposition<U = DenseMatrix> {
  u: U;
  s: Float64Array;
  v: DenseMatrix;
}
export declare class BlockMatrix<M extends LocalMatrix<M> = DenseMatrix> {
  readonly blocks: RDD<MatrixBlock<M>>;
  readonly shape: MatrixShape;
  readonly blockSize: number;
  constructor(
    blocks: RDD<MatrixBlock<M>>,
    layout: MatrixShape & {
      blockSize: number;
      type?: LocalMatrixType<M>;
    },
  );
  transpose(): BlockMatrix<M>;
  add(other: BlockMatrix<M>): BlockMatrix<M>;
  multiply(right: BlockMatrix<M>): BlockMatrix<M>;
  countNonzeros(options?: ActionOptions): Promise<number>;
  toCoordinateMatrix(): CoordinateMatrix;
  toIndexedRowMatrix({ partitions: buckets }?: { partitions?: number | undefined }): IndexedRowMatrix;
  toLocalMatrix(options?: ActionOptions): Promise<M>;
}
export declare class CoordinateMatrix {
  readonly entries: RDD<MatrixEntry>;
  readonly shape: MatrixShape;
  constructor(entries: RDD<MatrixEntry>, shape: MatrixShape);
  transpose(): CoordinateMatrix;
  add(other: CoordinateMatrix): CoordinateMatrix;
  multiply(right: CoordinateMatrix): CoordinateMatrix;
  toIndexedRowMatrix({ partitions: buckets }?: { partitions?: number | undefined }): IndexedRowMatrix;
  toBlockMatrix({ blockSize, partitions }?: BlockOptions): BlockMatrix;
  toBooleanBlockMatrix({ blockSize, partitions }?: BlockOptions): BlockMatrix<BitMatrix>;
  toLocalMatrix(options?: ActionOptions): Promise<SparseMatrix>;
}
export declare class IndexedRowMatrix {
  readonly rows: RDD<IndexedRow>;
  readonly shape: MatrixShape;
  constructor(rows: RDD<IndexedRow>, shape: MatrixShape);
  transpose(): IndexedRowMatrix;
  add(other: IndexedRowMatrix): IndexedRowMatrix;
  multiply(right: DenseMatrix): IndexedRowMatrix;
  computeGramianMatrix(options?: ActionOptions): Promise<DenseMatrix>;
  tallSkinnyQR(options?: ActionOptions): Promise<QRDecomposition<IndexedRowMatrix>>;
  computeSVD(k?: number, options?: ActionOptions): Promise<SingularValueDecomposition<IndexedRowMatrix>>;
  singularValues(options?: ActionOptions): Promise<Float64Array>;
  solve(rightSide: ArrayLike<number>, options?: ActionOptions): Promise<Float64Array>;
  toCoordinateMatrix(): CoordinateMatrix;
  toBlockMatrix({ blockSize, partitions }?: BlockOptions): BlockMatrix;
  toLocalMatrix(options?: ActionOptions): Promise<DenseMatrix>;
}
export interface BlockOptions {
  blockSize?: number;
  partitions?: number;
}
export interface IndexedRow {
  index: number;
  vector: ArrayLike<number>;
}
export interface LocalMatrix<Self> extends MatrixShape {
  readonly nonzeros: number;
  get(row: number, column: number): number;
  set(row: number, column: number, value: number): void;
  entries(): Iterable<MatrixEntry>;
  transpose(): Self;
  add(other: Self): Self;
}
export interface LocalMatrixType<M> {
  new (rows: number, columns: number): M;
  sumOfProducts(pairs: readonly (readonly [M, M])[]): M;
}
export interface MatrixBlock<M> {
  row: number;
  column: number;
  matrix: M;
}
export declare function conjugateGradients(
  matrix: SparseMatrix | LinearOperator,
  rightSide: ArrayLike<number>,
  options?: ConjugateGradientsOptions,
): IterativeSolution;
export interface ConjugateGradientsOptions {
  preconditioner?: LinearOperator;
  tolerance?: number;
  maxIterations?: number;
  start?: Float64Array;
  project?: (x: Float64Array) => void;
}
export interface IterativeSolution {
  x: Float64Array;
  converged: boolean;
  iterations: number;
  residual: number;
}
export declare function lanczos(
  operator: SparseMatrix | LinearOperator,
  size: number,
  options?: LanczosOptions,
): ExtremeEigenvalues;
export interface ExtremeEigenvalues {
  smallest: RitzPair;
  largest: RitzPair;
  converged: boolean;
  iterations: number;
}
export interface LanczosOptions {
  metric?: SparseMatrix | LinearOperator;
  project?: (x: Float64Array) => void;
  which?: 'both' | 'smallest' | 'largest';
  tolerance?: number;
  maxIterations?: number;
  vectors?: boolean;
  start?: Float64Array;
  seed?: number;
}
export interface RitzPair {
  value: number;
  errorBound: number;
  vector?: Float64Array;
}
export declare function incompleteCholeskyPreconditioner(matrix: SparseMatrix): LinearOperator;
export declare function jacobiPreconditioner(matrix: SparseMatrix): LinearOperator;
export declare function tridiagonalEigen(
  diagonal: ArrayLike<number>,
  offDiagonal: ArrayLike<number>,
  {
    vectors: wanted,
  }?: {
    vectors?: 'none' | 'last' | 'all';
  },
): TridiagonalEigen;
export interface TridiagonalEigen {
  values: Float64Array;
  vectors: Float64Array[];
}
export declare class WasmKernel<Exports> {
  readonly exports: Exports;
  top: number;
  constructor(source: URL | string, imports?: object);
  static acquire<Exports>(name: string): WasmKernel<Exports>;
  static borrow<Exports, Result>(name: string, work: (kernel: WasmKernel<Exports>) => Result): Result;
  release(): void;
  get buffer(): ArrayBuffer;
  allocate(bytes: number): number;
  allocateZeros(bytes: number): number;
  load(array: ArrayBufferView): number;
  integers(address: number, length: number): Int32Array;
  floats(address: number, length: number): Float64Array;
}
export declare class BlockSparseLU {
  readonly blocks: Float64Array;
  constructor(pattern: SparsePattern);
  factor(changedRows?: Iterable<number>): this;
  solve(rightSide: ArrayLike<number>, x?: Float64Array): Float64Array;
  dispose(): void;
}
export declare function minimumDegreeOrder(pattern: SparsePattern): Int32Array;
export declare class SparseLU {
  constructor(matrix: SparseMatrix);
  get nonzeros(): number;
  refactor(matrix: SparseMatrix): this;
  solve(rightSide: ArrayLike<number>): Float64Array;
}
export declare class SparseMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly rowStart: Int32Array;
  readonly columnOf: Int32Array;
  readonly values: Float64Array;
  constructor(rows: number, columns: number, rowStart: Int32Array, columnOf: Int32Array, values: Float64Array);
  static fromTriplets(rows: number, columns: number, { row, column, value }: Triplets): SparseMatrix;
  static fromEntries(rows: number, columns: number, entries: Iterable<MatrixEntry>): SparseMatrix;
  get nonzeros(): number;
  slotOf(row: number, column: number): number;
  get(row: number, column: number): number;
  entries(): Generator<MatrixEntry, void>;
  diagonal(): Float64Array;
  withValues(values: Float64Array): SparseMatrix;
  apply(x: ArrayLike<number>, product?: Float64Array): Float64Array;
  transpose(): SparseMatrix;
  add(other: SparseMatrix): SparseMatrix;
  multiply(right: SparseMatrix): SparseMatrix;
}
export interface MatrixEntry {
  row: number;
  column: number;
  value: number;
}
export interface SparsePattern {
  readonly rows: number;
  readonly columns: number;
  readonly rowStart: Int32Array;
  readonly columnOf: Int32Array;
}
export interface Triplets {
  row: ArrayLike<number>;
  column: ArrayLike<number>;
  value: ArrayLike<number>;
}
export type LinearOperator = (x: Float64Array, product: Float64Array) => void;
export declare function writeAtomically(path: string, content: FileContent): Promise<void>;
export type FileContent = Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;
export declare const GRAPH_FORMATS: readonly [
  'edge-list',
  'csv',
  'adjacency-list',
  'adjacency-matrix',
  'matrix-market',
  'dimacs',
  'dimacs-binary',
  'tntp',
  'graphml',
  'gexf',
  'json',
  'parquet',
  'osm',
  'osm-pbf',
];
export interface AttributeOptions {
  vertexAttributes?: Record<string, AttributeRequest>;
  edgeAttributes?: Record<string, AttributeRequest>;
  coordinates?: boolean;
}
export type AttributeRequest =
  | 'number'
  | 'text'
  | {
      type: 'number' | 'text';
      columns?: readonly string[];
      required?: boolean;
    };
export interface GraphFile<V = number, E = number> {
  graph: Graph<V, E>;
  name: string;
  format: GraphFormat;
  directed: boolean | undefined;
  vertices: number;
  edges: number;
  weighted: boolean;
  vertexWeighted: boolean;
  columns: Record<string, string>;
  edgeColumns: string[];
  vertexColumns: string[];
  sources: VertexId[];
  sinks: VertexId[];
  firstThruNode?: number;
  coordinates?: {
    geographic: boolean;
    stated: boolean;
  };
  warnings: string[];
}
export type GraphFormat = (typeof GRAPH_FORMATS)[number];
export interface ReadGraphOptions {
  format?: string;
  partitions?: number;
  undirected?: boolean;
  unit?: boolean;
  unitVertices?: boolean;
  nonNegative?: boolean;
  weightMeans?: 'weight' | 'capacity' | 'length';
  sourceColumn?: string;
  targetColumn?: string;
  weightColumn?: string;
  vertexFile?: string;
  idColumn?: string;
  vertexWeightColumn?: string;
  header?: boolean;
  delimiter?: string;
  decimal?: '.' | ',';
  encoding?: string;
  signal?: AbortSignal;
}
export declare function readAttributedGraph<const Options extends AttributeOptions & ReadGraphOptions>(
  ctx: Dataflow,
  path: string | InputFile[],
  { signal, vertexAttributes, edgeAttributes, coordinates, ...options }: Options,
): Promise<AttributedGraphFile<Options>>;
export declare function readGraph(
  ctx: Dataflow,
  path: string | InputFile[],
  { signal, ...options }?: ReadGraphOptions,
): Promise<GraphFile>;
export type AttributedGraphFile<Options extends AttributeOptions> = GraphFile<
  AttributeRecord<Options['vertexAttributes'] & object> &
    (Options['coordinates'] extends true
      ? {
          x: number;
          y: number;
        }
      : unknown),
  AttributeRecord<Options['edgeAttributes'] & object>
>;
export type AttributeRecord<Asked> = {
  weight: number;
} & {
  -readonly [Key in keyof Asked]: ValueOf<Asked[Key]>;
};
export declare function readAllBytes(file: InputFile): Buffer;
export declare function readChunks(file: InputFile, chunkBytes?: number): Generator<Buffer, void>;
export interface InputFile {
  name: string;
  store: string | Uint8Array;
  stamp?: string;
  offset: number;
  size: number;
  packings: Packing[];
  encoding?: string;
  mark: number;
}
export declare function sampleTable(file: InputFile, options?: DialectOptions): TableSample;
export interface DialectOptions {
  delimiter?: string;
  decimal?: '.' | ',';
  comments?: string;
}
export interface SampleRow {
  fields: string[];
  line: number;
  start: number;
  next: number;
}
export interface TableSample {
  dialect: Dialect;
  comments: HeadLine[];
  rows: SampleRow[];
  isWhole: boolean;
}
export declare function filesInBytes(name: string, bytes: Uint8Array, options?: FileOptions): InputFile[];
export declare function listFiles(path: string, options?: FileOptions): InputFile[];
export declare function openFiles(
  path: string,
  options?: FileOptions & {
    spoolFolder?: string;
  },
): Promise<InputFile[]>;
export declare function readText(file: InputFile): string;
export interface FileOptions {
  encoding?: string;
}
export declare const FILE_LIMITS: {
  readonly lineBytes: number;
  readonly nesting: 256;
  readonly vertices: number;
  readonly edges: number;
  readonly isolatedVertices: number;
  readonly blockBytes: number;
};
export declare function readLines(input: InputFile | FileSplit): Generator<string, void>;
export declare function idFromText(text: string): number | string;
export declare function numberFromText(text: string): number;
export declare class RowReader {
  readonly dialect: Dialect;
  count: number;
  line: number;
  guessedLine: number | undefined;
  constructor(split: FileSplit, dialect: Dialect);
  get rowOffset(): number;
  get firstByte(): number;
  next(): boolean;
  splitAtTabs(): void;
  isEmpty(field: number): boolean;
  isQuoted(field: number): boolean;
  text(field: number): string;
  texts(): string[];
  number(field: number): number;
  requireNumber(field: number, what: string, remedy?: string): number;
  id(field: number): number | string;
  error(cause: string, lineInSplit?: number): InputError;
  readonly split: FileSplit;
  bytes: Buffer<ArrayBuffer>;
  position: number;
  limit: number;
  linesPassed: number;
  slides: number;
  get offset(): number;
  slide(): boolean;
  endOfLine(at: number): number;
  afterLine(at: number): number;
  nextLine(): string | undefined;
  lineInFile(lineInSplit?: number): number;
  close(): void;
}
export declare function splitRows(file: InputFile, dialect: Dialect, bytes: number, start?: number): FileSplit[];
export interface Dialect extends NumberStyle {
  delimiter: string;
  comments: string;
  marksMayBeText?: boolean;
}
export declare function splitFile(file: InputFile, bytes: number, start?: number): FileSplit[];
export declare function wholeFile(file: InputFile, start?: number): FileSplit;
export interface FileSplit {
  file: InputFile;
  start: number;
  end: number;
}
export declare function writeGraph<V, E>(
  graph: Graph<V, E>,
  path: string,
  options?: WriteGraphOptions,
): Promise<{
  warnings: string[];
}>;
export interface WriteGraphOptions {
  format?: string;
  directed?: boolean;
  sources?: readonly VertexId[];
  sinks?: readonly VertexId[];
  vertexFile?: string;
}
export declare function writeTable(path: string, columns: readonly string[], rows: TableRows): Promise<void>;
export type TableRow = readonly unknown[] | object;
export type TableRows = Iterable<TableRow> | AsyncIterable<TableRow>;
export interface RecordFileOptions extends FileOptions {
  partitions?: number;
}
export type RecordPaths = string | readonly string[];
export interface CsvFileOptions extends RecordFileOptions, DialectOptions {
  skipRows?: number;
  header?: boolean;
  columns?: readonly string[];
  types?: CsvType | Record<string, CsvType>;
}
export type CsvType = 'string' | 'number' | 'bigint' | 'boolean' | 'auto';
export declare function readAreas(path: string): Polygon[];
export type Polygon = Position[][];
export type Position = readonly [x: number, y: number];
export type Terminals<V> = VertexId | readonly VertexId[] | ((id: VertexId, attr: V) => unknown);
export interface CutEdge {
  src: VertexId;
  dst: VertexId;
  capacity: number;
}
export declare function polygonCordon(
  polygons: Polygon[],
  {
    margin,
    geographic,
  }?: Units & {
    margin?: number;
  },
): Cordon;
export declare function ringCordon({
  centre,
  inner,
  outer,
  geographic,
}: Units & {
  centre: Position;
  inner: number;
  outer: number;
}): Cordon;
export interface Cordon {
  sources(id: VertexId, place: Place): boolean;
  sinks(id: VertexId, place: Place): boolean;
}
export interface Place {
  x: number;
  y: number;
}
export interface Communication {
  rounds: number;
  messages: number;
  broadcastIds: number;
}
export interface EdgeFlow {
  capacity: number;
  flow: number;
}
export declare function maxFlow<V, E>(input: Graph<V, E>, options: MaxFlowOptions<V, E>): Promise<MaxFlowResult>;
export interface MaxFlowOptions<V, E> extends NetworkOptions<V, E> {
  algorithm?: MaxFlowAlgorithm;
}
export interface MaxFlowResult {
  value: number;
  exactValue: string;
  cut: CutEdge[];
  verified: true;
  flow: Graph<boolean, EdgeFlow>;
  communication?: Communication;
}
export declare function placeSensors<V, E>(
  roads: Graph<V, E>,
  options: SensorOptions<V, E>,
): Promise<SensorPlacement<V, E>>;
export interface Sensor<V, E> extends Triplet<V, E> {
  cost: number;
}
export interface SensorOptions<V, E> extends Omit<MaxFlowOptions<V, E>, 'capacity'> {
  cost?: (attr: E) => number;
  forbidden?: (attr: E) => unknown;
}
export interface SensorPlacement<V, E> {
  count: number;
  cost: number;
  segments: number;
  share: number;
  sensors: Sensor<V, E>[];
}
export declare function closeZones<V, E>(
  graph: Graph<V, E>,
  firstThruNode: number | undefined,
  {
    sources,
    sinks,
  }: {
    sources: Terminals<V>;
    sinks: Terminals<V>;
  },
): Graph<V, E>;
export declare function maximumWeightClique<E>(
  weighted: Graph<number, E>,
  options?: CliqueOptions,
): Promise<CliqueResult>;
export interface CliqueOptions extends AnytimeOptions {
  strategy?: (typeof CLIQUE_STRATEGIES)[number];
  heuristic?: boolean;
}
export interface CliqueResult extends BoundedSet {
  subproblems: SubproblemCounts;
  graph?: {
    vertices: number;
    edges: number;
    maxDegree: number;
    meanDegree: number;
  };
}
export interface SubproblemCounts {
  total: number;
  pruned: number;
  solved: number;
  open: number;
  prunedBefore: number;
  prunedDuring: number;
  split: number;
  maxSize: number;
  meanSize: number;
}
export interface AnytimeOptions {
  timeLimit?: number;
  signal?: AbortSignal;
  onImproved?: (weight: number) => void;
  onBound?: (upperBound: number) => void;
  splitAfter?: number;
  seed?: number;
}
export interface BoundedSet {
  weight: number;
  exactWeight: string;
  vertices: VertexId[];
  weights: number[];
  optimal: boolean;
  upperBound: number;
  stopped: boolean;
}
export declare function mod200Weight(id: VertexId): number;
export declare function maximumWeightIndependentSet<E>(
  weighted: Graph<number, E>,
  options?: AnytimeOptions,
): Promise<IndependentSetResult>;
export interface IndependentSetResult extends BoundedSet {
  subproblems: {
    total: number;
    pruned: number;
    solved: number;
    open: number;
  };
  kernel?: {
    vertices: number;
    largest: number;
  };
}
export declare function selectHotspots(
  ctx: Dataflow,
  hotspots: readonly Hotspot[],
  { overlap, measure, partitions, ...options }: HotspotOptions,
): Promise<HotspotSelection>;
export interface HotspotOptions extends AnytimeOptions {
  overlap: number;
  measure?: (typeof OVERLAP_MEASURES)[number];
  partitions?: number;
}
export interface HotspotSelection extends Omit<BoundedSet, 'vertices' | 'weights'> {
  selected: Hotspot[];
  conflicts: number;
}
export declare function readHotspots(path: string, options?: ReadHotspotsOptions): Promise<Hotspot[]>;
export interface Hotspot {
  id: number | string;
  reward: number;
  members: (number | string)[];
}
export interface ReadHotspotsOptions {
  format?: string;
  delimiter?: string;
  decimal?: '.' | ',';
  encoding?: string;
  onWarning?: (warning: string) => void;
}
export declare function gridCase(
  source: {
    name?: string;
    baseMva: number;
  } & Record<TableName, readonly ArrayLike<number>[]>,
): GridCase;
export declare function placeInCase({ file, line }: CaseOrigin, row: number): string;
export type BranchColumns = CaseOrigin &
  Record<keyof typeof CASE_LAYOUT.branch, Float64Array> & {
    fromRow: Int32Array;
    toRow: Int32Array;
  };
export type BusColumns = CaseOrigin & Record<keyof typeof CASE_LAYOUT.bus, Float64Array>;
export interface CaseOrigin {
  file: string;
  line: Int32Array;
}
export type GeneratorColumns = CaseOrigin &
  Record<keyof typeof CASE_LAYOUT.gen, Float64Array> & {
    busRow: Int32Array;
  };
export interface GridCase {
  name: string;
  baseMva: number;
  buses: BusColumns;
  generators: GeneratorColumns;
  branches: BranchColumns;
  warnings: string[];
}
export declare function caseFormatOf(files: InputFile[], options?: ReadCaseOptions): CaseFormat | undefined;
export declare function readCase(source: string | InputFile[], options?: ReadCaseOptions): Promise<GridCase>;
export type CaseFormat = keyof typeof FORMAT_NAMES;
export interface ReadCaseOptions extends CaseTableOptions {
  format?: string;
}
export declare function analyseContingencies(
  ctx: Dataflow,
  grid: GridCase,
  options?: ContingencyOptions,
): Promise<ContingencyAnalysis>;
export interface ContingencyAnalysis {
  base: PowerFlow;
  baseViolations: LimitViolation[];
  outages: RankedOutage[];
  partitions: number;
}
export interface ContingencyOptions extends StudyOptions, Pick<PowerFlowOptions, 'flatStart'>, ActionOptions {
  outages?: OutageList;
  partitions?: number;
}
export interface RankedOutage extends OutageResult {
  rank: number;
}
export declare function splittingOutages(grid: GridCase): SplittingOutage[];
export interface SplittingOutage {
  index: number;
  from: number;
  to: number;
  busesKept: number;
  busesCutOff: number;
}
export declare function islandsAfterOutages(grid: GridCase, outages?: OutageList): OutageIslands[];
export interface OutageIslands {
  index: number;
  from: number;
  to: number;
  branches?: number[];
  islands: number;
}
export type OutageList = readonly (BranchName | readonly BranchName[])[];
export interface IslandState {
  converged: boolean;
  minVm: number | null;
  maxVm: number | null;
  maxLoading: number | null;
  maxFlowMva: number | null;
  lossMw: number | null;
  violations: LimitViolation[];
  standingViolations: number;
}
export type LimitViolation =
  | ({
      kind: 'undervoltage' | 'overvoltage';
      bus: number;
    } & Excess)
  | ({
      kind: 'overload';
      branch: number;
      from: number;
      to: number;
    } & Excess);
export interface OtherIsland extends IslandState {
  buses: number;
  reference: number | null;
  loadMw: number;
  capacityMw: number;
}
export declare function findBranches(grid: GridCase, names: readonly BranchName[]): number[];
export declare function readOutages(path: string, grid: GridCase): number[][];
export type BranchName = number | string;
export declare function powerFlow(grid: GridCase, options?: PowerFlowOptions): Promise<PowerFlow>;
export interface PowerFlowOptions {
  flatStart?: boolean;
  qLimits?: boolean;
  dc?: boolean;
  tolerance?: number;
  maxIterations?: number;
  recover?: boolean;
  solver?: 'lu' | 'svd';
  context?: Dataflow;
  partitions?: number;
}
export interface BranchFlow {
  index: number;
  from: number;
  to: number;
  pf: number;
  qf: number;
  pt: number;
  qt: number;
  loading: number | null;
}
export interface BusMismatch {
  bus: number;
  p: number;
  q: number;
}
export interface BusVoltage {
  bus: number;
  vm: number;
  va: number;
  type: 'pq' | 'pv' | 'reference' | 'dead';
}
export interface GeneratorOutput {
  index: number;
  bus: number;
  status: number;
  pg: number;
  qg: number;
}
export interface PowerFlow {
  converged: boolean;
  iterations: number;
  mismatch: number;
  lossMw: number;
  collapsed: boolean;
  recovery?: PowerFlowRecovery;
  worstBuses?: BusMismatch[];
  warnings: string[];
  buses: BusVoltage[];
  branches: BranchFlow[];
  generators: GeneratorOutput[];
}
export type PowerFlowRecovery = 'dc-start' | 'damped-dc-start' | 'damping';
export declare function caseGraph(
  ctx: Dataflow,
  grid: GridCase,
  {
    outage,
    partitions,
  }?: {
    outage?: readonly BranchName[];
    partitions?: number;
  },
): Graph<number, number>;
export declare function findIslands<V, E>(graph: Graph<V, E>, options?: IslandOptions): Promise<VertexId[][]>;
export type IslandMethod = 'graph' | 'matrix';
export interface IslandOptions extends ActionOptions {
  method?: IslandMethod;
  blockSize?: number;
}
export declare function withoutConnections<V, E>(graph: Graph<V, E>, outages: readonly string[]): Promise<Graph<V, E>>;
export interface SpectralError {
  lambdaMin: number;
  lambdaMax: number;
  epsilon: number;
}
export declare function sparsify<V>(graph: Graph<V, number>, options: SparsifyOptions): Promise<Sparsifier<V>>;
export interface Sparsifier<V> extends SpectralError {
  graph: Graph<V, number>;
  edgesBefore: number;
  edgesAfter: number;
  trials: number;
}
export interface SparsifyOptions extends ActionOptions {
  epsilon?: number;
  keep?: number;
  method?: (typeof SPARSIFY_METHODS)[number];
  p?: number;
  seed?: number;
}
export declare function compareSpectra<V, W>(
  g: Graph<V, number>,
  h: Graph<W, number>,
  { p, seed, signal }?: CompareSpectraOptions,
): Promise<SpectralError>;
export interface CompareSpectraOptions extends ActionOptions {
  p?: number;
  seed?: number;
}
export declare function effectiveResistances<V>(
  graph: Graph<V, number>,
  { projections, seed }?: ResistanceOptions,
): Graph<V, number>;
export interface ResistanceOptions {
  projections?: number;
  seed?: number;
}
export declare function interpretWeights<V>(
  graph: Graph<V, number>,
  options?: ActionOptions,
): Promise<
  WeightFindings & {
    graph: Graph<V, number>;
  }
>;
export interface WeightFindings {
  isLaplacian: boolean;
  isListedTwice: boolean;
  positive: number;
  negative: number;
  loops: number;
}
export declare function localCut<V>(
  graph: Graph<V, number>,
  seeds: Iterable<VertexId>,
  { teleport, maxVolume, signal }?: LocalCutOptions,
): Promise<LocalCut>;
export interface LocalCut {
  vertices: VertexId[];
  conductance: number;
  volume: number;
}
export interface LocalCutOptions extends ActionOptions {
  teleport?: number;
  maxVolume?: number;
}
export declare function cutConductance<V>(
  graph: Graph<V, number>,
  vertices: Iterable<VertexId>,
  options?: ActionOptions,
): Promise<number>;
export declare function graphLaplacian<V>(graph: Graph<V, number>): RDD<LaplacianEntry>;
export declare function graphVolume<V>(
  graph: Graph<V, number>,
  vertices?: Iterable<VertexId>,
  options?: ActionOptions,
): Promise<number>;
export declare function laplacianQuadraticForm(graph: Graph<number, number>, options?: ActionOptions): Promise<number>;
export interface LaplacianEntry {
  row: VertexId;
  column: VertexId;
  value: number;
}
export declare function solveLaplacian(
  graph: Graph<ArrayLike<number>, number>,
  { tolerance, maxIterations, seed, signal }?: LaplacianSolveOptions,
): Promise<LaplacianSolution>;
export interface LaplacianSolution extends Convergence {
  solutions: RDD<[VertexId, number[]]>;
}
export interface LaplacianSolveOptions extends ActionOptions {
  tolerance?: number;
  maxIterations?: number;
  seed?: number;
}
export declare function sumGraphs<V>(first: Graph<V, number>, second: Graph<V, number>): Graph<V, number>;
export declare function writeStepper(path: string, stepper: Stepper): Promise<void>;
export interface DashboardOptions {
  port?: number;
  onLink?(link: string): void;
  keepOpen?: boolean;
}
export interface Stepper {
  title: string;
  introduction?: string;
  edges: Arrow[];
  steps: StepperStep[];
}
export interface StepperStep {
  caption: string;
  vertices: Iterable<readonly [VertexId, Record<string, number | string>]>;
  active?: VertexId[];
  messages?: Arrow[];
  edges?: (Arrow & {
    strong?: boolean;
  })[];
}
/** @from arcflow/testing */
export declare const FAULT_KINDS: readonly [
  'kill',
  'vanish',
  'crashThread',
  'delay',
  'lose',
  'duplicate',
  'evict',
  'damageCheckpoint',
  'slow',
  'isolate',
];
/** @from arcflow/testing */
export interface Fault {
  kind: FaultKind;
  after: number;
}
/** @from arcflow/testing */
export type FaultKind = (typeof FAULT_KINDS)[number];
/** @from arcflow/testing */
export declare function simulate<T>(
  job: (ctx: Context, controls: Controls) => Promise<T>,
  options?: SimulationOptions,
): Promise<Simulation<T>>;
/** @from arcflow/testing */
export interface Controls {
  dropAllBut(...datasets: Handle[]): void;
}
/** @from arcflow/testing */
export interface Simulation<T> {
  value: T;
  events: ArcflowEvent[];
  faults: FaultKind[];
  needless: TaskInfo[];
}
/** @from arcflow/testing */
export interface SimulationOptions extends Partial<Policy> {
  seed?: number;
  faults?: boolean | readonly Fault[];
  executors?: number;
  threads?: number;
  memory?: number;
  diskCapacity?: number;
}
type Fleet = any;
type Observers = any;
type RDDCore<T> = RDD<T>;
type RecordFormat = 'text' | 'csv' | 'jsonLines';
interface FleetOptions {
  executors?: number;
  threads?: number;
  memory?: number;
  heap?: number;
  cluster?: string | ClusterOptions;
  listen?: {
    host?: string;
    port?: number;
  };
  advertise?: string;
  tls?: boolean;
  token?: string;
  waitFor?: number;
  onListening?: (url: string) => void;
  checkpointDir?: string;
  heartbeatTimeout?: number;
}
interface ObserverOptions {
  ui?: boolean | DashboardOptions;
  eventLog?: string;
  name?: string;
}
interface Policy {
  maxAttempts: number;
  maxLosses: number;
  localityWait: number;
  speculation: boolean;
  speculateAfter: number;
  executorWait: number;
  checkpoints: 'periodic' | 'relaxed';
  checkpointInterval: number;
  checkpointAfter: number;
  snapshotAfter: number;
  snapshotInterval: number;
}
type Happening =
  | {
      type: 'executorJoined';
      executor: string;
      threads: number;
    }
  | {
      type: 'executorLost';
      executor: string;
      reason: string;
      blocksLost: number;
    }
  | {
      type: 'memory';
      executor: string;
      stored: number;
      resident: number;
    }
  | {
      type: 'jobStarted';
      job: number;
      operator: string;
      site: string;
    }
  | {
      type: 'jobEnded';
      job: number;
      status: 'done' | 'failed' | 'cancelled';
    }
  | ({
      type: 'planned';
      kind: Role['kind'];
      parents: number[];
    } & StageInfo)
  | ({
      type: 'stageStarted';
    } & StageInfo)
  | ({
      type: 'stageEnded';
    } & StageInfo)
  | ({
      type: 'taskStarted';
      recomputes: boolean;
      speculative: boolean;
    } & TaskInfo)
  | ({
      type: 'taskEnded';
      ms: number;
      bytes: number;
    } & TaskInfo)
  | ({
      type: 'taskFailed';
      reason: string;
    } & TaskInfo)
  | ({
      type: 'taskCancelled';
    } & TaskInfo)
  | {
      type: 'diverged';
      stage: number;
      partition: number;
    }
  | {
      type: 'checkpointed';
      stage: number;
      operator: string;
    }
  | {
      type: 'superstep';
      stage: number;
      step: number;
      name: string;
      ms: number;
      messages: number;
      bytes: number;
    }
  | {
      type: 'active';
      stage: number;
      vertices: number;
    }
  | {
      type: 'snapshot';
      stage: number;
      step: number;
    }
  | {
      type: 'resumed';
      operator: string;
      step?: number;
    }
  | {
      type: 'saved';
      operator: string;
    }
  | {
      type: 'rollback';
      stage: number;
      fromStep: number;
      toStep: number;
      reason: string;
    }
  | {
      type: 'progress';
      stage: number;
      text: string;
    };
interface ColumnType<C> {
  new (buffer: ArrayBufferLike): C;
  BYTES_PER_ELEMENT: number;
}
type StepName<State> = {
  [Name in keyof State]: State[Name] extends StepMethod ? Name : never;
}[keyof State];
type ArgumentsOf<Method> = Method extends (step: never, ...rest: infer Rest) => unknown ? Rest : never;
type ReportOf<Method> = Method extends (...parameters: never[]) => infer Report ? Awaited<Report> : never;
type Planner = any;
type Tupled<T> = T | readonly [never];
type PlanNode = any;
type Pairs<K, V> = RDDCore<readonly [K, V]>;
type Fractions<K> = Iterable<readonly [K, number]> | Record<string, number>;
type Produced<T> = Iterable<T> | AsyncIterable<T> | Promise<Iterable<T> | AsyncIterable<T>>;
interface Command {
  command: string | readonly string[];
  env?: Record<string, string>;
  cwd?: string;
}
interface RunOptions extends ActionOptions {
  partitions?: number[];
}
type Total<T> = any;
type VariablePort = any;
type Incumbent = any;
type GraphologyAttributes = Record<string, unknown>;
type Pairs2<U> = RDD<readonly [VertexId, U]>;
type VertexCut = 'EdgePartition1D' | 'EdgePartition2D' | 'RandomVertexCut' | 'CanonicalRandomVertexCut';
type Aggregators<A> = {
  [Name in keyof A]: Aggregator<A[Name]>;
};
interface PregelClock<A> {
  iteration: number;
  aggregated: A;
}
type Parts<V, E> = any;
type VertexUpdate<V, U> = (id: VertexId, attr: V, update: U) => V;
type VertexMap<V, U, W> = (id: VertexId, attr: V, other: U | undefined) => W;
type EdgeUpdate<E, U> = (edge: Edge<E>, update: U) => E;
interface Patch<T> {
  rows: Int32Array;
  values: Column<T>;
}
type ValueOf<Asked> = Asked extends
  | 'text'
  | {
      type: 'text';
    }
  ? string
  : number;
type Packing =
  | {
      kind: 'gzip';
    }
  | {
      kind: 'deflate';
      crc: number;
    };
interface HeadLine {
  text: string;
  line: number;
  start: number;
  next: number;
}
interface NumberStyle {
  decimal: '.' | ',';
  decimalIsStated?: boolean;
}
interface Units {
  geographic?: boolean;
}
interface NetworkOptions<V, E> {
  sources: Terminals<V>;
  sinks: Terminals<V>;
  capacity?: number | ((attr: E) => number);
  undirected?: boolean;
  signal?: AbortSignal;
}
type MaxFlowAlgorithm = (typeof MAX_FLOW_ALGORITHMS)[number];
declare const CLIQUE_STRATEGIES: readonly ['degree', 'whole', 'id', 'fixed-bound'];
declare const OVERLAP_MEASURES: readonly ['smaller', 'jaccard'];
type TableName = keyof typeof CASE_LAYOUT;
declare const CASE_LAYOUT: {
  readonly bus: {
    readonly id: 0;
    readonly type: 1;
    readonly pd: 2;
    readonly qd: 3;
    readonly gs: 4;
    readonly bs: 5;
    readonly vm: 7;
    readonly va: 8;
    readonly baseKv: 9;
    readonly vMax: 11;
    readonly vMin: 12;
  };
  readonly gen: {
    readonly pg: 1;
    readonly qg: 2;
    readonly qMax: 3;
    readonly qMin: 4;
    readonly vg: 5;
    readonly status: 7;
    readonly pMax: 8;
  };
  readonly branch: {
    readonly r: 2;
    readonly x: 3;
    readonly b: 4;
    readonly rating: 5;
    readonly tap: 8;
    readonly shift: 9;
    readonly status: 10;
  };
};
declare const FORMAT_NAMES: {
  matpower: string[];
  mat: never[];
  psse: string[];
  'grid-csv': never[];
};
interface CaseTableOptions extends FileOptions, Pick<DialectOptions, 'delimiter' | 'decimal'> {
  baseMva?: number;
}
type StudyOptions = Pick<PowerFlowOptions, 'qLimits' | 'tolerance' | 'maxIterations'>;
interface OutageResult extends OutageIslands, IslandState {
  otherIslands: OtherIsland[];
  unsolvedIslands: number;
  lostLoadMw: number;
  shortfallMw: number;
  severity: number;
}
interface Excess {
  value: number;
  limit: number;
  inBaseCase: boolean;
  baseValue: number;
}
declare const SPARSIFY_METHODS: readonly ['resistance', 'spielman-teng'];
interface Convergence {
  converged: boolean;
  iterations: number;
  error: number;
}
interface Arrow {
  src: VertexId;
  dst: VertexId;
  text?: string;
}
interface TaskInfo {
  attempt: number;
  stage: number;
  partition: number;
  executor: string;
  goal: 'store' | 'shuffle' | 'result' | 'checkpoint' | 'start';
}
interface ClusterOptions {
  manager: string;
  node?: string;
  partition?: string;
  time?: string;
  args?: readonly string[];
}
type Role =
  | {
      kind: 'records';
      slices?: Frame[][];
    }
  | {
      kind: 'shuffle';
      buckets: number;
    }
  | {
      kind: 'program';
    }
  | {
      kind: 'result';
    }
  | {
      kind: 'variable';
    };
interface StageInfo {
  stage: number;
  operator: string;
  site: string;
  partitions: number;
}
type StepMethod = (step: never, argument: never) => unknown;
declare const MAX_FLOW_ALGORITHMS: readonly ['auto', 'pseudoflow', 'push-relabel', 'edmonds-karp'];
type Frame = Uint8Array[];
