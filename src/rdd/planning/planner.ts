import { InputError, requireInteger, ShippingError } from '../../errors.js';
import type { VariableListener } from '../../fleet/driver/driver-variables.js';
import type { Fleet } from '../../fleet/fleet.js';
import type { Operation } from '../../program/operation.js';
import type { VariablePayload } from '../../program/variable.js';
import type { Dependency, NodeSpec, PlanNode, Role } from '../../scheduler/lineage/plan.js';
import { decodeBatch } from '../../wire/batch.js';
import type { Effects } from '../../wire/closures/effects.js';
import { encode } from '../../wire/codec.js';
import { VARIABLE_ID, type Entry, type SharedVariable } from '../../wire/entry.js';
import type { Frame } from '../../wire/frame.js';
import type { Partitioner } from '../partitioner.js';
import { callSite } from './call-site.js';
import { explain, type FunctionPath } from './explain.js';
import { review } from './review.js';

/** The user's handle on a plan node. The node is released when its handle can no longer be reached. */
export interface Handle<T = unknown> {
  readonly node: PlanNode;
  readonly planner: Planner;
  /** Only carries the type of the records. */
  readonly recordType?: T;
}

/** What a node reads: a dataset partition by partition, a shuffle bucket by bucket, or the listed partitions. */
export type Source<T> = Handle<T> | { dataset: Handle<T>; reads: number[][] };

/** What every kind of node is declared with. */
export interface Declaration<Inputs extends unknown[], Args> {
  /** The operator's name, for errors and events. */
  name: string;
  inputs: { [Index in keyof Inputs]: Source<Inputs[Index]> };
  /** By default, as many as the first input has. */
  partitions?: number;
  /** Captured now, and given to the code of every partition. */
  args: Args;
  /** Promises that nobody writes to the records. Their typed arrays are then shared instead of copied. */
  readOnly?: boolean;
  /** Says that recomputing it costs no more than reading it back, so it is never cached unasked. */
  cheap?: boolean;
  /** Promises that its records are pairs, each in the partition that this gives for its key. */
  partitioner?: Partitioner;
  /** Promises that each partition is one read-only record, so a task may store it on the side. @internal */
  isOneRecord?: boolean;
  /** Tells `explain()` how the functions among the arguments are run. @internal */
  explain?(args: NoInfer<Args>): FunctionPath[];
}

export interface ActionOptions {
  /** Aborting it cancels the job and stops its tasks. The action rejects with the signal's reason. */
  signal?: AbortSignal;
}

export interface RunOptions extends ActionOptions {
  /** The partitions to compute. By default, all. */
  partitions?: number[];
  /** The dataset need not be stored, as long as nothing else reads it. @internal */
  fuses?: boolean;
}

/** Turns declarations into plan nodes, capturing their closures, and actions into jobs. */
export class Planner {
  /** The handles of this context's shared variables. Their ids say nothing, since another context gives the same. */
  private readonly variables = new WeakSet<object>();

  constructor(readonly fleet: Fleet) {}

  declare(declaration: Omit<Declaration<unknown[], unknown>, 'args'>, role: Role, code: unknown): PlanNode {
    const { name, inputs, readOnly, cheap, isOneRecord, explain } = declaration;
    const counts = inputs.map(partitionsRead);
    const partitions = requireInteger(`${name}(): the number of partitions`, declaration.partitions ?? counts[0], 1);
    if (counts.some(count => count !== partitions)) {
      throw new InputError(
        `${name}(): needs inputs of ${partitions} partitions each, but they have ${counts.join(' and ')}`,
      );
    }
    const dependencies = inputs.map(source => this.dependencyOn(source, name));
    return this.add({ operator: name, role, partitions, dependencies, readOnly, cheap, isOneRecord, explain }, code);
  }

  /** Lets a cached dataset be computed in its consumer's tasks and not stored, unless something else reads it too. */
  fuse(input: Handle, consumer: Handle): void {
    this.fleet.driver.handle({ type: 'fuse', node: input.node, consumer: consumer.node });
  }

  explain(datasets: Handle[]): string {
    return explain(
      datasets.map(({ node }) => node),
      payload => this.fleet.driver.variables.decode(payload),
    );
  }

  /** Declares a shared variable, and makes its handle. */
  variable<H extends object>(
    name: string,
    code: VariablePayload,
    listener: VariableListener,
    handle: (id: number) => H,
  ): H {
    const node = this.add({ operator: name, role: { kind: 'variable' }, partitions: 0, dependencies: [] }, code);
    if (listener.improved) node.volatile = 'a shared best, whose value depends on timing';
    this.fleet.driver.variables.add(node.id, node.payload, listener);
    const variable = handle(node.id);
    this.variables.add(variable);
    this.fleet.watch(variable, node);
    return variable;
  }

  /** Runs `operation` on partitions of a dataset, and gives the records that it yields for each. */
  async run<T, Args, Out>(
    name: string,
    dataset: Handle<T>,
    operation: Operation<[T], Args, Out>,
    args: Args,
    options?: RunOptions,
  ): Promise<Out[][]> {
    const results = await this.runEncoded(name, dataset, operation, args, options);
    return results.map(frames => concatenate(frames.splice(0).map(frame => decodeBatch<Out>(frame))));
  }

  /** As `run`, but hands over each partition's records when they are done, and again if they had to be redone. */
  async runEach<T, Out>(
    name: string,
    dataset: Handle<T>,
    operation: Operation<[T], undefined, Out>,
    onPartition: (partition: number, records: Out[]) => void,
    { signal, partitions }: RunOptions & { partitions: number[] },
  ): Promise<void> {
    signal?.throwIfAborted();
    const node = this.declare({ name, inputs: [dataset] }, { kind: 'result' }, { operation });
    await this.fleet.driver.run(node, partitions, signal, (partition, frames) =>
      onPartition(partition, concatenate(frames.map(frame => decodeBatch<Out>(frame)))),
    );
  }

  /** As `run`, but leaves the batches encoded. The job is cancelled once they take more than `limit.bytes`. */
  async runEncoded<T, Args>(
    name: string,
    dataset: Handle<T>,
    operation: Operation<[T], Args, unknown>,
    args: Args,
    { signal, partitions, fuses }: RunOptions = {},
    limit?: { bytes: number; error(): Error },
  ): Promise<Frame[][]> {
    signal?.throwIfAborted();
    const { driver } = this.fleet;
    const node = this.declare({ name, inputs: [dataset] }, { kind: 'result' }, { operation, args });
    if (fuses) this.fuse(dataset, { node, planner: this });
    const wanted = partitions ?? Array.from({ length: node.partitions }, (_, partition) => partition);
    if (!limit) return driver.run(node, wanted, signal);

    const guard = new AbortController();
    const relay = (): void => guard.abort(signal!.reason);
    const sizes: number[] = [];
    let bytes = 0;
    const unsubscribe = driver.subscribe(event => {
      if (event.type !== 'taskEnded' || event.stage !== node.id) return;
      bytes += event.bytes - (sizes[event.partition] ?? 0);
      sizes[event.partition] = event.bytes;
      if (bytes > limit.bytes) guard.abort(limit.error());
    });
    signal?.addEventListener('abort', relay);
    try {
      return await driver.run(node, wanted, guard.signal);
    } finally {
      unsubscribe();
      signal?.removeEventListener('abort', relay);
    }
  }

  private add(spec: Omit<NodeSpec, 'site' | 'payload' | 'variables'>, code: unknown): PlanNode {
    const captured: SharedVariable[] = [];
    let effects: Effects | undefined;
    let entries: readonly Entry[] = [];
    const payload = shipped(spec.operator, () =>
      encode(code, {
        variables: captured,
        onEffects: found => (effects = found),
        onEntries: table => (entries = table),
      }),
    );
    if (captured.some(variable => !this.variables.has(variable))) throw foreign(spec.operator, 'a shared variable');
    const variables = captured.map(variable => variable[VARIABLE_ID]);
    const site = callSite();
    const { handlesPromises, environment } = review(spec.operator, site, entries);
    // Promises cannot be stored, so their maker has to run in the same task.
    if (handlesPromises)
      for (const { parent } of spec.dependencies) if (parent.operator === 'map') parent.volatile = undefined;
    return this.fleet.driver.declare({ ...spec, site, payload, variables, effects, handlesPromises, environment });
  }

  private dependencyOn(source: Source<unknown>, name: string): Dependency {
    const { node: parent, planner } = 'reads' in source ? source.dataset : source;
    if (planner !== this) throw foreign(name, 'a dataset');
    if ('reads' in source) return { kind: 'listed', parent, reads: source.reads };
    return { kind: parent.role.kind === 'shuffle' ? 'shuffle' : 'aligned', parent };
  }
}

/** Puts the operator's name in front of a complaint about what it was given. */
export function shipped<T extends Frame | Frame[][]>(operator: string, capture: () => T): T {
  try {
    return capture();
  } catch (error) {
    throw error instanceof ShippingError ? new ShippingError(`${operator}(): ${error.message}`) : error;
  }
}

export function concatenate<T>(lists: T[][]): T[] {
  if (lists.length === 1) return lists[0];
  const all: T[] = [];
  for (const list of lists) for (const item of list) all.push(item);
  return all;
}

function partitionsRead(source: Source<unknown>): number {
  if ('reads' in source) return source.reads.length;
  const { role, partitions } = source.node;
  return role.kind === 'shuffle' ? role.buckets : partitions;
}

function foreign(operator: string, what: string): InputError {
  return new InputError(`${operator}(): was given ${what} of another context`);
}
