// What the scheduler tells executors, and what it hears back.
import type { Frame } from '../wire/frame.js';

/** A plan node as executors know it. It crosses the wire once per executor. */
export interface NodeDefinition {
  id: number;
  partitions: number;
  payload: Frame;
  /** The shared variables that the payload mentions. Those that the executor lacks come with the task. */
  variables: number[];
  readOnly: boolean;
  /** Decides what `Math.random()` gives its functions, at first and after a redraw. */
  seed: number;
  redrawSeed: number;
  /** Whether tasks take a `Sample` of its records. */
  isSampled: boolean;
  /** Whether it is known not to be deterministic, so that its checksums must cover every byte. */
  isVolatile: boolean;
  /** Whether its function expects promises as its records, so that a `map` before it must not await them. */
  handlesPromises?: boolean;
  environment?: EnvironmentCheck[];
}

/** A variable that a node's functions read, the digest of its value on the driver, and what to say if it differs. */
export interface EnvironmentCheck {
  name: string;
  digest: string;
  warning: string;
}

/**
 * A stored output. Its id is that of the attempt which made it, so no two versions of a partition share one.
 * An attempt's side outputs have the ids that follow its own.
 */
export interface BlockRef {
  id: number;
  node: number;
  partition: number;
  executor: string;
}

/** One partition of one node within a task, and where its records come from. */
export type Step = { node: number; partition: number } &
  /** `redraws` says how often the partition has been given new random numbers. */
  (
    | { from: 'compute'; inputs: number[][]; slice?: Frame[]; redraws?: number; isSideOutput?: boolean }
    /** A later step of this task computes it, as a side output. */
    | { from: 'side' }
    | { from: 'cache'; blocks: [BlockRef]; readOnly: boolean }
    /** No blocks stand for those that this executor was last given for the node. */
    | { from: 'shuffle'; blocks: BlockRef[]; readOnly: boolean }
    | { from: 'checkpoint'; name: string }
    | { from: 'program'; run: number }
  );

/** What a task does with the records of its first step. */
export type Goal =
  | { kind: 'store' }
  | { kind: 'shuffle'; buckets: number }
  | { kind: 'result' }
  | { kind: 'checkpoint'; name: string }
  | { kind: 'start'; run: number };

/** A pipeline as a tree: `steps[0]` is the root, and a computed step lists the steps it reads for each dependency. */
export interface TaskSpec {
  attempt: number;
  goal: Goal;
  steps: Step[];
  /** Its siblings were over so fast that it may queue up on a busy thread. */
  quick: boolean;
  /** How many of its steps are stored as side outputs. */
  sideOutputs?: number;
}

/** The ids of an attempt's side outputs, in the order in which they are computed. */
export function sideBlockIds({ attempt, sideOutputs = 0 }: Pick<TaskSpec, 'attempt' | 'sideOutputs'>): number[] {
  return Array.from({ length: sideOutputs }, (_, at) => attempt + 1 + at);
}

export interface SuperstepSpec {
  run: number;
  step: number;
  command: Frame;
  /** How often the step has been given new random numbers. */
  redraws: number;
  /** Save each partition under this name, followed by its number, before the step begins. */
  snapshot?: string;
  /** The executor of every partition. Sent with the first step of a run. */
  hosts?: string[];
  /** This executor's partitions, each with the number of senders that it must hear from first. */
  partitions: [partition: number, senders: number][];
}

export type Order =
  | { type: 'task'; task: TaskSpec; definitions: NodeDefinition[] }
  | { type: 'cancel'; attempt: number; sideOutputs?: number }
  | { type: 'superstep'; superstep: SuperstepSpec }
  | { type: 'endRun'; run: number }
  | { type: 'forget'; nodes: number[]; blocks: number[] };

/** What one partition of a node added to an accumulator. */
export interface Tally {
  variable: number;
  node: number;
  partition: number;
  /** The superstep, if it was added in one. */
  step?: number;
  value: Frame;
}

/** Hashes of some records of one step of a task, to be compared with another computation of that partition. */
export interface Sample {
  step: number;
  /** Of its first record. */
  first?: number;
  /** Of records from all over it, and their number. Absent unless it was read to its end. */
  whole?: number;
}

export type Failure =
  /** User code threw. `fatal` errors would only repeat. */
  | {
      kind: 'error';
      node?: number;
      partition?: number;
      message: string;
      stack: string;
      thrown?: Frame;
      fatal: boolean;
      /** Whether the cause is a value that the codec cannot encode. */
      unshippable?: boolean;
    }
  /** The thread or executor died. */
  | { kind: 'crash'; message: string }
  /**
   * Through no fault of the task, something that it needed was gone: the listed blocks, a peer, or its thread.
   * It was `interrupted` if that thread was stopped on purpose, to end other work.
   */
  | { kind: 'unavailable'; blocks: BlockRef[]; message: string; interrupted?: boolean };

export interface SideOutcome {
  bytes: number;
  digest: number;
}

export interface TaskOutcome {
  attempt: number;
  ms: number;
  /** The size and checksum of what was stored. */
  bytes: number;
  digest: number;
  result?: Frame[];
  sides?: SideOutcome[];
  /** In order of step. */
  samples?: Sample[];
  /** What the author of the job should hear. */
  warnings?: string[];
  tallies: Tally[];
}

export interface StepOutcome {
  partition: number;
  report: Frame;
  sentTo: number[];
  messages: number;
  bytes: number;
  snapshotMs: number;
  /** Why the snapshot could not be written, if so. The step has run all the same. */
  snapshotError?: string;
  tallies: Tally[];
}

export type Report =
  | { type: 'done'; outcome: TaskOutcome }
  | { type: 'failed'; attempt: number; failure: Failure; warnings?: string[] }
  | { type: 'stepped'; run: number; step: number; outcomes: StepOutcome[] }
  | { type: 'runFailed'; run: number; failure: Failure };
