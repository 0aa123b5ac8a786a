import { messageOf } from '../../errors.js';
import type { Batches, OperationPayload, PipelinePlace, Routed, TaskContext } from '../../program/operation.js';
import { sideBlockIds, type Sample, type Step, type Tally, type TaskSpec } from '../../scheduler/protocol.js';
import { checksum, readSegment, sampledChecksum, type Block, type BlockWriter } from '../../storage/block.js';
import { decodeBatch } from '../../wire/batch.js';
import { frameBytes, type Frame } from '../../wire/frame.js';
import { failureOf, Unavailable } from '../failures.js';
import type { FromThread, StepInput } from '../links/messages.js';
import { isCancelled } from './cancellations.js';
import type { ProgramHost } from './program-host.js';
import type { RandomStream } from './repeatable-random.js';
import { Sampler } from './sampler.js';
import type { HeldBlock, Workspace } from './workspace.js';

interface TaskOutput {
  bytes: number;
  digest: number;
  block?: Block;
  result?: Frame[];
}

/** A side output, as it is stored and as the steps after it read it. */
interface SideOutput extends TaskOutput {
  batches: (readonly unknown[])[];
}

/** What accompanies one step while its records are pulled. */
interface Watchers {
  random: RandomStream;
  sampler?: Sampler;
  takeTallies(): Tally[];
}

interface PipelineShape {
  /** For each step but the root, the step that reads it. */
  consumers: (number | undefined)[];
  isChain: boolean;
}

const NO_OUTPUT: TaskOutput = { bytes: 0, digest: 0 };
const RESTARTED = 'the task starts again, to await a promise';

/** One attempt at a task: opens its pipeline from the leaves up, and pulls batches through it into the goal. */
export class TaskRun {
  private readonly opened: Batches<unknown>[] = [];
  private readonly tallies: Tally[] = [];
  private readonly samples: Sample[] = [];
  private readonly temporaries: BlockWriter[] = [];
  /** By node, in the order of their computation. */
  private readonly sides = new Map<number, SideOutput>();
  private readonly ledger = { held: 0 };
  /** The step that threw first. An error passes through every step downstream of its origin. */
  private culprit: Step | undefined;
  /** A node that met a promise when it was too late to wait for it. */
  private surprised: number | undefined;
  private shape: PipelineShape | undefined;

  constructor(
    private readonly task: TaskSpec,
    private readonly inputs: (StepInput | undefined)[],
    private readonly workspace: Workspace,
    private readonly programs: ProgramHost,
    /** The nodes that surprised earlier runs of this attempt. */
    private readonly awaiting: readonly number[] = [],
  ) {}

  async run(): Promise<FromThread> {
    const report = await this.runOnce();
    const { task, inputs, workspace, programs, awaiting, surprised } = this;
    workspace.definitions.payloads.taskEnded(report.type === 'done');
    if (surprised !== undefined) return new TaskRun(task, inputs, workspace, programs, [...awaiting, surprised]).run();
    const warnings = workspace.definitions.takeWarnings();
    if (warnings) (report.type === 'done' ? report.outcome : report).warnings = warnings;
    return report;
  }

  private async runOnce(): Promise<FromThread & { type: 'done' | 'failed' }> {
    const { attempt, steps } = this.task;
    const startedAt = this.workspace.clock.now();
    try {
      this.stopIfCancelled();
      for (let index = steps.length - 1; index > 0; index--) {
        const step = steps[index];
        const batches = await this.open(index);
        if (step.from === 'compute' && step.isSideOutput) this.storeSide(step, batches);
        else this.opened[index] = batches;
      }
      const { block, ...output } = await this.reachGoal();
      const ms = this.workspace.clock.now() - startedAt;
      const samples = this.samples.reverse();
      const outcome = { attempt, ms, tallies: this.tallies, samples, ...output };
      if (this.sides.size === 0) return { type: 'done', outcome, block };
      const sides = Array.from(this.sides.values(), ({ bytes, digest }) => ({ bytes, digest }));
      return { type: 'done', outcome: { ...outcome, sides }, block, sideBlocks: this.holdSides() };
    } catch (error) {
      return { type: 'failed', attempt, failure: failureOf(error, this.culprit ?? steps[0]) };
    } finally {
      for (const writer of this.temporaries) writer.discard();
    }
  }

  private async reachGoal(): Promise<TaskOutput> {
    const { goal, steps } = this.task;
    const [root] = steps;
    switch (goal.kind) {
      case 'start':
        await this.programs.start(goal.run, root, this.inputsOf(root), this.contextOf(root), this.randomOf(root));
        return NO_OUTPUT;
      case 'checkpoint':
        this.workspace.datasetCheckpoints.write(goal.name, this.storedFrames());
        return NO_OUTPUT;
      case 'result': {
        const result = Array.from(await this.open(0), batch => this.workspace.encode(batch));
        return { bytes: result.reduce((sum, frame) => sum + frameBytes(frame), 0), digest: 0, result };
      }
      case 'shuffle':
        return this.store(goal.buckets, flatten((await this.open(0)) as Batches<Routed<unknown>>));
      case 'store':
        return this.store(1, toOneBucket(await this.open(0)));
    }
  }

  /** Its readers get it back from its bytes, as they would in a task of their own. */
  private storeSide(step: Step, records: Batches<unknown>): void {
    try {
      const output = this.store(1, toOneBucket(records), step);
      this.sides.set(step.node, { ...output, batches: [...this.workspace.read(output.block!.buckets[0], true)] });
    } catch (error) {
      this.culprit ??= step;
      throw error;
    }
  }

  /** The next round is likely to read them on this thread, and need not decode them again. */
  private holdSides(): [id: number, block: Block][] {
    const ids = sideBlockIds(this.task);
    return Array.from(this.sides.values(), ({ block, batches }, at) => {
      this.workspace.held.set(ids[at], { segments: block!.buckets[0], batches });
      return [ids[at], block!];
    });
  }

  /** @param side the step whose records these are, if not the first. Its block stays in memory. */
  private store(buckets: number, batches: Iterable<Routed<unknown>>, side?: Step): TaskOutput {
    const { workspace, task } = this;
    const { readOnly, isVolatile } = workspace.definitions.get((side ?? task.steps[0]).node);
    const digestOf = readOnly && !isVolatile ? sampledChecksum : checksum;
    const { storeMemory, taskMemory } = workspace.settings;
    const memory = readOnly ? storeMemory : taskMemory / 2;
    const writer = workspace.writer(`block-${task.attempt}`, side ? Infinity : memory, buckets);
    let digest = 0;
    try {
      for (const { bucket, records } of batches) {
        if (!(bucket in writer.block.buckets)) throw new RangeError(`there is no partition ${bucket} of ${buckets}`);
        if (records.length === 0) continue;
        const frame = workspace.encode(records, readOnly);
        digest = digestOf(frame, (digest + bucket + 1) >>> 0);
        writer.add(frame, bucket);
      }
    } catch (error) {
      writer.discard();
      throw error;
    }
    return { bytes: writer.block.bytes, digest, block: writer.block };
  }

  private *storedFrames(): Iterable<Frame> {
    for (const segment of this.inputs[0]!.segments ?? this.heldBlock(0).segments) {
      this.stopIfCancelled();
      try {
        yield readSegment(this.workspace.disk, segment);
      } catch (error) {
        throw this.unreadable(0, error);
      }
    }
  }

  private async open(index: number): Promise<Batches<unknown>> {
    const { workspace } = this;
    const step = this.task.steps[index];
    switch (step.from) {
      case 'cache':
      case 'shuffle':
        return this.readInput(index, step.readOnly);
      case 'side':
        return this.sides.get(step.node)!.batches;
      case 'checkpoint':
        return workspace.read(workspace.checkpoints.open(step.name), true);
      case 'program': {
        const random = this.randomOf(step);
        const { batches, takeTallies } = random.during(() => this.programs.finish(step.run, step.partition));
        return this.watch(step, batches, { random, takeTallies });
      }
      case 'compute':
        try {
          // What one task does to its captured values no other can see.
          const scope = workspace.definitions.scope(step.node, step.partition);
          const { isSampled } = workspace.definitions.get(step.node);
          const { operation, args } = scope.payload<OperationPayload>();
          const random = this.randomOf(step);
          const batches = await random.during(() =>
            operation(this.inputsOf(step), args, this.contextOf(step, this.placeOf(index, random))),
          );
          const sampler = isSampled ? this.samplerOf(index) : undefined;
          return this.watch(step, batches, { random, sampler, takeTallies: scope.takeTallies });
        } catch (error) {
          this.culprit ??= step;
          throw error;
        }
    }
  }

  /** Accumulator updates count only once a partition has been computed to its end. */
  private *watch(step: Step, batches: Batches<unknown>, { random, sampler, takeTallies }: Watchers): Batches<unknown> {
    try {
      for (const batch of random.serving(batches)) {
        this.stopIfCancelled();
        sampler?.add(batch);
        yield batch;
      }
    } catch (error) {
      this.culprit ??= step;
      throw error;
    }
    // A user's function may have caught what was thrown to stop the run.
    if (this.surprised !== undefined) throw new Unavailable(RESTARTED);
    sampler?.finish();
    this.tallies.push(...takeTallies());
  }

  private randomOf(step: Step): RandomStream {
    const redraws = step.from === 'compute' ? (step.redraws ?? 0) : -1;
    return this.workspace.definitions.random(step.node, step.partition, redraws);
  }

  private samplerOf(step: number): Sampler {
    const sample: Sample = { step };
    this.samples.push(sample);
    return new Sampler(sample);
  }

  private stopIfCancelled(): void {
    if (isCancelled(this.workspace.settings.cancellations, this.task.attempt)) throw new Unavailable('cancelled');
  }

  private *readInput(index: number, readOnly: boolean): Batches<unknown> {
    const { workspace } = this;
    const { segments, hold } = this.inputs[index]!;
    if (hold !== undefined) {
      const held = this.heldBlock(index);
      return yield* (held.batches ??= [...workspace.read(held.segments, true)]);
    }
    try {
      for (const batch of workspace.read(segments!, readOnly)) {
        this.stopIfCancelled();
        yield batch;
      }
    } catch (error) {
      throw segments!.every(segment => Array.isArray(segment)) ? error : this.unreadable(index, error);
    }
  }

  private heldBlock(index: number): HeldBlock {
    const held = this.workspace.held.get(this.inputs[index]!.hold!);
    if (!held) throw new Unavailable('a stored input left memory while the task was reading it');
    return held;
  }

  private unreadable(index: number, error: unknown): Unavailable {
    const step = this.task.steps[index];
    return new Unavailable(`a stored input is unreadable: ${messageOf(error)}`, 'blocks' in step ? step.blocks : []);
  }

  private inputsOf(step: Step): Batches<unknown>[] {
    if (step.from !== 'compute') return [];
    if (step.slice) return [step.slice.map(frame => decodeBatch(frame))];
    return step.inputs.map(reads => (reads.length === 1 ? this.opened[reads[0]] : this.concatenate(reads)));
  }

  private *concatenate(reads: number[]): Batches<unknown> {
    for (const index of reads) yield* this.opened[index];
  }

  private placeOf(index: number, random: RandomStream): PipelinePlace {
    const { steps } = this.task;
    const { definitions } = this.workspace;
    const { node } = steps[index];
    const { consumers, isChain } = (this.shape ??= shapeOf(steps));
    const next = consumers[index];
    return {
      isChain,
      mustAwait: this.awaiting.includes(node),
      feedsPromiseHandler: next !== undefined && definitions.get(steps[next].node).handlesPromises === true,
      restartAwaiting: () => {
        this.surprised ??= node;
        throw new Unavailable(RESTARTED);
      },
      *laterArguments() {
        for (let later = next; later !== undefined; later = consumers[later]) {
          const { node, partition } = steps[later];
          yield definitions.scope(node, partition).decode<OperationPayload>(definitions.get(node).payload).args;
        }
      },
      repeatably: work => random.during(work),
    };
  }

  private contextOf({ node, partition }: Step, pipeline?: PipelinePlace): TaskContext {
    const { workspace, temporaries, task } = this;
    const memory = workspace.settings.taskMemory;
    return {
      partition,
      partitions: workspace.definitions.get(node).partitions,
      memory,
      ledger: this.ledger,
      pipeline,
      buffer(memoryLimit = memory / 4) {
        const writer = workspace.writer(`spill-${task.attempt}-${temporaries.length}`, memoryLimit);
        temporaries.push(writer);
        return workspace.buffer(writer);
      },
    };
  }
}

function shapeOf(steps: Step[]): PipelineShape {
  const shape: PipelineShape = { consumers: [], isChain: true };
  steps.forEach((step, index) => {
    const reads = step.from === 'compute' ? step.inputs.flat() : [];
    for (const read of reads) shape.consumers[read] = index;
    if (reads.length > 1) shape.isChain = false;
  });
  return shape;
}

function* flatten<T>(batches: Batches<T>): Iterable<T> {
  for (const batch of batches) yield* batch;
}

function* toOneBucket<T>(batches: Batches<T>): Iterable<Routed<T>> {
  for (const records of batches) yield { bucket: 0, records };
}
