import { ArcflowError, messageOf } from '../../errors.js';
import { inBatches, type Batches, type TaskContext } from '../../program/operation.js';
import type { ProgramPayload, Superstep } from '../../program/program.js';
import { callStep, type StepTarget } from '../../program/steps.js';
import type { Step, StepOutcome, Tally } from '../../scheduler/protocol.js';
import { readSegment } from '../../storage/block.js';
import { decode, encode } from '../../wire/codec.js';
import { frameBytes } from '../../wire/frame.js';
import { failureOf, Unavailable } from '../failures.js';
import type { FromThread, Mail, ThreadSuperstep } from '../links/messages.js';
import type { Scope } from './definitions.js';
import type { RandomStream } from './repeatable-random.js';
import type { Workspace } from './workspace.js';

/** A snapshot is the state before a step, together with the mail that the step is about to read. */
interface Snapshot {
  state: Record<string, unknown>;
  mail: Mail[];
}

interface HostedPartition extends Snapshot, ProgramPayload {
  node: number;
  partitions: number;
  scope: Scope;
}

/** The partitions of running programs whose state lives on this thread. */
export class ProgramHost {
  private readonly runs = new Map<number, Map<number, HostedPartition>>();

  constructor(private readonly workspace: Workspace) {}

  async start(
    run: number,
    step: Step,
    inputs: Batches<unknown>[],
    task: TaskContext,
    random: RandomStream,
  ): Promise<void> {
    const { checkpoints, definitions, disk } = this.workspace;
    const { node, partition } = step;
    const hostedPartitions = this.runs.get(run) ?? new Map<number, HostedPartition>();
    this.runs.set(run, hostedPartitions);
    const scope = definitions.scope(node, partition);
    const { program, args } = scope.decode<ProgramPayload>(definitions.get(node).payload);
    const snapshot: Snapshot =
      step.from === 'checkpoint'
        ? scope.decode(readSegment(disk, checkpoints.open(step.name)[0]), true)
        : { state: await random.during(() => program.start(inputs, args, task)), mail: [] };
    hostedPartitions.set(partition, { ...snapshot, program, args, node, scope, partitions: task.partitions });
  }

  async superstep(order: ThreadSuperstep): Promise<FromThread> {
    const { run, step } = order;
    const outcomes: StepOutcome[] = [];
    const mail: Mail[] = [];
    for (const [partition, inbox] of order.inboxes) {
      try {
        outcomes.push(await this.runStep(order, partition, inbox.splice(0), mail));
      } catch (error) {
        return { type: 'runFailed', run, failure: failureOf(error, { partition }) };
      }
    }
    return { type: 'stepped', run, step, outcomes, mail };
  }

  finish(run: number, partition: number): { batches: Batches<unknown>; takeTallies: () => Tally[] } {
    const { program, state, args, scope } = this.hosted(run, partition);
    this.runs.get(run)!.delete(partition);
    return { batches: inBatches(program.finish(state, args)), takeTallies: scope.takeTallies };
  }

  end(run: number): void {
    this.runs.delete(run);
  }

  private hosted(run: number, partition: number): HostedPartition {
    const hosted = this.runs.get(run)?.get(partition);
    if (!hosted) throw new Unavailable(`the state of partition ${partition} is gone`);
    return hosted;
  }

  private async runStep(
    order: ThreadSuperstep,
    partition: number,
    received: Mail[],
    sent: Mail[],
  ): Promise<StepOutcome> {
    const hosted = this.hosted(order.run, partition);
    const { state, scope, partitions } = hosted;
    received.push(...hosted.mail.splice(0));
    const saved = order.snapshot
      ? this.save(`${order.snapshot}-${partition}`, { state, mail: received })
      : { snapshotMs: 0 };

    const outgoing = new Map<number, unknown[]>();
    let lend = true;
    const step: Superstep = {
      partition,
      partitions,
      inbox: this.openMail(received),
      send(to, message, options) {
        if (!Number.isInteger(to) || to < 0 || to >= partitions) {
          throw new ArcflowError(`send(): there is no partition ${to} of ${partitions}`);
        }
        if (!outgoing.has(to)) outgoing.set(to, []);
        outgoing.get(to)!.push(message);
        lend &&= options?.lend ?? false;
      },
    };
    const [target, argument] = scope.decode<[StepTarget, unknown]>(order.command);
    const random = this.workspace.definitions.random(hosted.node, partition, order.redraws, order.step);
    const report = encode(await random.during(() => callStep(state, target, argument, step)));

    let messages = 0;
    let bytes = 0;
    for (const [to, batch] of outgoing) {
      const frame = encode(batch, { lend });
      sent.push({ from: partition, to, frame });
      messages += batch.length;
      if (to !== partition) bytes += frameBytes(frame);
    }
    this.workspace.reclaimer.released(bytes);
    return {
      partition,
      report,
      sentTo: [...outgoing.keys()],
      messages,
      bytes,
      ...saved,
      tallies: scope.takeTallies(),
    };
  }

  /** Empties `mail`, so that a step which drops its inbox frees the memory. */
  private openMail(mail: Mail[]): Superstep['inbox'] {
    const inbox: Superstep['inbox'] = [];
    for (const { from, frame } of mail.splice(0).sort((a, b) => a.from - b.from)) {
      this.workspace.reclaimer.released(frameBytes(frame));
      for (const message of decode<unknown[]>(frame, { borrow: true })) inbox.push({ from, message });
    }
    return inbox;
  }

  private save(name: string, snapshot: Snapshot): Pick<StepOutcome, 'snapshotMs' | 'snapshotError'> {
    const { checkpoints, clock } = this.workspace;
    const startedAt = clock.now();
    const frame = encode(snapshot, { alias: true });
    let snapshotError: string | undefined;
    try {
      checkpoints.write(name, [frame]);
    } catch (error) {
      snapshotError = messageOf(error);
    }
    return { snapshotMs: clock.now() - startedAt, snapshotError };
  }
}
