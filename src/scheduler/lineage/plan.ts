import type { Effects } from '../../wire/closures/effects.js';
import type { Frame } from '../../wire/frame.js';
import type { EnvironmentCheck, BlockRef, Failure, Sample, Tally } from '../protocol.js';

/** How a node's partitions read those of a parent. */
export type Dependency =
  /** Partition `p` reads partition `p`. */
  | { kind: 'aligned'; parent: PlanNode }
  /** Partition `p` reads the partitions `reads[p]`, in that order. */
  | { kind: 'listed'; parent: PlanNode; reads: number[][] }
  /** Partition `p` reads bucket `p` of every partition of a shuffle node. */
  | { kind: 'shuffle'; parent: PlanNode };

export type Role =
  /** A dataset. `slices` are its partitions, if they come from the driver. */
  | { kind: 'records'; slices?: Frame[][] }
  /** The map side of a shuffle: each partition is stored as one bucket per reader. */
  | { kind: 'shuffle'; buckets: number }
  /** A dataset made by a partition program. */
  | { kind: 'program' }
  /** The last step of an action: its partitions go to the driver. */
  | { kind: 'result' }
  /** A shared variable. It has a payload and no tasks. */
  | { kind: 'variable' };

export interface NodeSpec {
  /** The operator's name, and the place in the user's code where it was called. */
  operator: string;
  site: string;
  role: Role;
  partitions: number;
  dependencies: Dependency[];
  /** The code and arguments, captured at declaration. */
  payload: Frame;
  /** The ids of the shared variables that the payload mentions. */
  variables: number[];
  /** Recomputing it costs no more than reading it back, so it is not cached unasked. */
  cheap?: boolean;
  /** Nobody writes to its records, so they are stored and read without copies. */
  readOnly?: boolean;
  /** Each partition is one read-only record, which is made whole in memory. */
  isOneRecord?: boolean;
  effects?: Effects;
  /** Kept for the planner, which describes the node's functions with it. */
  explain?(args: unknown): unknown;
  handlesPromises?: boolean;
  environment?: EnvironmentCheck[];
}

/** Accumulator updates that count together, and once. */
export interface Updates {
  tallies: Tally[];
  isCounted: boolean;
  /** Others that count when these do. */
  parts?: Updates[];
}

/** What is remembered of the last computation of a partition, stored or not. See `publication.ts`. */
export interface Computation extends Updates {
  sample?: Sample;
  isPublished: boolean;
}

/** How a program's coordinator has ended. */
export type Conclusion = { result: Frame } | { failure: Failure };

/** What the driver remembers of a partition program: enough to replay it without its coordinator. */
export interface ProgramLog {
  /** The last snapshot, which holds the state before `firstStep`. */
  snapshot?: string;
  firstStep: number;
  commands: { name: string; command: Frame; redraws: number }[];
  /** Steps below this have been answered, and are replayed in silence. */
  answered: number;
  conclusion?: Conclusion;
  /** Whether it has lost its state to the stopping of other work. That may recur, so it is saved more often. */
  wasInterrupted?: boolean;
}

/** A node of the lineage DAG, with the scheduler's knowledge of it. */
export class PlanNode {
  readonly operator: string;
  readonly site: string;
  readonly partitions: number;
  readonly cheap: boolean;
  readonly readOnly: boolean;
  readonly isOneRecord: boolean;
  /** Whether it is a dataset whose recomputation is spot-checked. */
  readonly isSampled: boolean;
  readonly handlesPromises: boolean | undefined;
  readonly environment: EnvironmentCheck[] | undefined;
  /** Whether a partition of it may never end. */
  readonly isEndless: boolean;
  /** What its functions use that makes it impossible to compute again, such as a clock. It is then kept. */
  volatile: string | undefined;
  /** Decides `Math.random()` in its functions. A driver that resumes a job puts its predecessor's here. */
  seed: number;
  role: Role;
  dependencies: Dependency[];
  payload: Frame;

  /** Whether the user's program or a job still holds it. */
  held = true;
  /** How many live nodes depend on it, and how many of those may still have to read it. */
  children = 0;
  openChildren = 0;
  /** Whether it has stopped counting among its parents' open children. */
  settled = false;
  /** How many datasets and actions were ever declared on it. */
  consumers = 0;
  /** Whether anything but an action was ever declared on it. */
  hasDerived = false;
  /** Whether an event has told of it. */
  announced = false;
  /** Whether the user asked for it to be cached. */
  persisted = false;
  /** The consumer that computes it in passing, though it is persisted. That ends when any other comes to read it. */
  fusedInto: number | undefined;
  readonly explain: NodeSpec['explain'];

  /** The longest chain of ancestors that a failure could make it recompute, and the time that would take. */
  depth = 0;
  cost = 0;
  /** A milestone is computed whole before anything after it, and checkpointed unless the policy is relaxed. */
  milestone: 'none' | 'cache' | 'checkpoint' = 'none';
  checkpoints: (string | undefined)[] = [];
  checkpointed = false;

  outputs: (BlockRef | undefined)[] = [];
  stored = 0;
  /** Sizes and checksums outlive the outputs, to be compared with a recomputation. */
  sizes: number[] = [];
  digests: (number | undefined)[] = [];
  computations: (Computation | undefined)[] = [];
  /** The partitions that have been computed since a finished job last depended on them. */
  readonly unpublished = new Set<number>();
  /** What a program's supersteps have added to accumulators, and what the ancestors behind a checkpoint have. */
  stepUpdates: Updates | undefined;
  ancestorUpdates: Updates | undefined;
  /** How often each partition has been given new random numbers. */
  redraws: number[] = [];
  /** How often its records have been retracted. */
  revision = 0;
  slowestTaskMs: number | undefined;
  tasksDone = 0;
  tasksMs = 0;
  /** The executors that have its definition. */
  readonly sentTo = new Set<string>();
  /** A whole shuffle's outputs as one list that all readers share, and the executors that have that list. */
  listing: { blocks: BlockRef[]; sentTo: Set<string> } | undefined;
  log: ProgramLog | undefined;
  /** The snapshot that an earlier driver left of this program, until a run begins from it. */
  inherited: Pick<ProgramLog, 'snapshot' | 'firstStep'> | undefined;

  constructor(
    readonly id: number,
    spec: NodeSpec,
    public variables: PlanNode[],
    /** Decides `Math.random()` after a redraw. It is this driver's own, so a job that is run again has new luck. */
    readonly redrawSeed: number,
  ) {
    this.seed = redrawSeed;
    this.operator = spec.operator;
    this.site = spec.site;
    this.partitions = spec.partitions;
    this.cheap = spec.cheap ?? false;
    this.readOnly = spec.readOnly ?? false;
    this.isOneRecord = spec.isOneRecord ?? false;
    this.role = spec.role;
    this.dependencies = spec.dependencies;
    this.payload = spec.payload;
    this.explain = spec.explain;
    this.handlesPromises = spec.handlesPromises;
    this.environment = spec.environment;

    const { role, effects } = spec;
    this.isSampled = role.kind === 'records' && !role.slices && !this.cheap && !this.readOnly;
    this.isEndless =
      role.kind === 'records' && (effects?.endless || this.dependencies.some(({ parent }) => parent.isEndless));
    const captured = effects?.hasOwnCode ? variables.find(variable => variable.volatile) : undefined;
    this.volatile = this.isEndless ? undefined : (effects?.volatile ?? captured?.volatile);
    if (role.kind === 'program') this.stepUpdates = { tallies: [], isCounted: false };
  }

  get complete(): boolean {
    return this.stored === this.partitions;
  }

  /** Whether it ends a stage and is stored, instead of being pipelined into its reader. */
  get kept(): boolean {
    if (this.volatile || this.milestone !== 'none' || this.role.kind === 'program') return true;
    return this.fusedInto === undefined && (this.persisted || (this.consumers > 1 && !this.cheap));
  }

  /** Notes what a program's superstep has added to accumulators. It counts when a job that needed it ends. */
  addStepTallies(step: number, tallies: readonly Tally[]): void {
    const updates = this.stepUpdates!;
    if (!updates.isCounted) for (const tally of tallies) updates.tallies.push({ ...tally, node: this.id, step });
  }

  redraw(partition: number): void {
    this.redraws[partition] = (this.redraws[partition] ?? 0) + 1;
  }
}

/** `node` and the ancestors that computing it may involve, oldest first. The walk stops at what is stored whole. */
export function unfinishedAncestry(node: PlanNode): PlanNode[] {
  const seen = new Set([node]);
  for (const next of seen) {
    if (!next.complete) for (const { parent } of next.dependencies) seen.add(parent);
  }
  return [...seen].sort((a, b) => a.id - b.id);
}
