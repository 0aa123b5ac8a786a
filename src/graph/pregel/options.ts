import type { EdgeContext, EdgeDirection } from '../operators/messages/edge-scan.js';
import type { VertexId } from '../storage/ids.js';

/** A total over one iteration. `zero` must leave a value unchanged when merged with it. */
export interface Aggregator<T> {
  zero: T;
  merge(total: T, addend: T): T;
}

export type Aggregators<A> = { [Name in keyof A]: Aggregator<A[Name]> };

/** The totals of a call that names only its message type, so that the compiler infers nothing of its aggregators. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- each total has a type of its own
export type UntypedTotals = Record<string, any>;

/** Where a run stands. */
export interface PregelClock<A> {
  /** 0 for the initial message, and then the number of rounds of messages that have been delivered. */
  iteration: number;
  /** The totals of the iteration before this one. In iteration 0 they are the zeros. */
  aggregated: A;
}

/** The last parameter of `vertexProgram` and `sendMessage`. */
export interface PregelRound<A> extends Readonly<PregelClock<A>> {
  aggregate<Name extends keyof A>(name: Name, addend: A[Name]): void;
}

export interface PregelOptions<V, E, M, A = object, Id extends VertexId = VertexId> {
  /** Given to every vertex before the first messages are sent. Without it, vertices start as they are. */
  initialMessage?: M;
  /** The vertices whose edges send the first messages, asked after the initial message. By default all. */
  initiallyActive?(id: Id, attr: V): unknown;
  /** The new attribute of a vertex that has a message. That vertex is then active. */
  vertexProgram(id: Id, attr: V, message: M, round: PregelRound<A>): V;
  /** Called for the edges of the active vertices. */
  sendMessage(edge: EdgeContext<V, E, M, Id>, round: PregelRound<A>): void;
  mergeMessages(a: M, b: M): M;
  /** The default is `either`. With `out` and a `sendMessage` that reads no `dstAttr`, a round is one superstep. */
  activeDirection?: EdgeDirection;
  /** The most rounds of messages to deliver. By default it runs until there are none. */
  maxIterations?: number;
  /**
   * Lets active vertices send in this order, lowest first, and not in rounds. It saves the work that later messages
   * would undo. You promise that the final attributes do not depend on the order. An iteration is then a superstep.
   * @example priority: (id, distance) => distance
   */
  priority?(id: Id, attr: V): number;
  aggregators?: Aggregators<A>;
  /** Ends the run after an iteration, given that iteration's totals. */
  until?(aggregated: A, iteration: number): unknown;
}

export interface PregelOutcome<A> {
  iterations: number;
  /** The totals of the last iteration. */
  aggregated: A;
  /** Whether it ended because no messages were left. */
  converged: boolean;
}

/** The options, and what the driver has worked out from them. */
export interface PregelPlan<V, E, M, A> extends PregelOptions<V, E, M, A> {
  activeDirection: EdgeDirection;
  maxIterations: number;
  aggregators: Aggregators<A>;
  bindsMethods: boolean;
  /** Whether mirrors must hear of changed attributes, and of becoming active. */
  shipsValues: boolean;
  shipsActivity: boolean;
}
