import type { Frame } from '../../wire/frame.js';
import type { Outbox } from '../instructions.js';
import type { Lineage } from '../lineage/lineage.js';
import type { PlanNode, ProgramLog } from '../lineage/plan.js';
import { estimatedSaveMs, workBetweenSaves, type Policy } from '../policy.js';
import type { StepOutcome, SuperstepSpec } from '../protocol.js';
import type { Share } from '../tasks/fair-share.js';

/** The least time between the snapshots of a program that has been interrupted. */
const INTERRUPTED_SNAPSHOT_MS = 100;

interface StepUnderWay {
  name: string;
  startedAt: number;
  snapshot?: string;
  outcomes: Map<number, StepOutcome>;
}

/**
 * One life of a partition program: from its inputs or its last snapshot, through the logged commands, to the end.
 * A failure ends the run. The next one replays the log, so the coordinator never learns of it.
 */
export class ProgramRun {
  /** Where each partition's state lives. */
  readonly hosts: string[] = [];
  /** The next step to complete. */
  step: number;
  /** When the work that no snapshot covers began. */
  unsavedSince: number;
  private started = 0;
  private saveMs = 0;
  /** The last snapshot that could not be written. The next waits as long as it would have after a success. */
  private failedSnapshot: { step: number; endedAt: number } | undefined;
  private hostsAnnounced = false;
  private underWay: StepUnderWay | undefined;
  /** How many partitions sent something to each in the last step. */
  private senders: number[];

  constructor(
    readonly id: number,
    readonly node: PlanNode,
    readonly log: ProgramLog,
    /** The account of the job that wants it. */
    public share: Share,
    private readonly scheduler: { policy: Policy; outbox: Outbox; lineage: Lineage },
  ) {
    this.step = log.firstStep;
    this.unsavedSince = scheduler.outbox.now;
    this.senders = Array<number>(node.partitions).fill(0);
  }

  /** Whether every step is done, and only the output remains to be taken. */
  get finishing(): boolean {
    return this.isBetweenSteps && !this.nextCommand && this.log.conclusion !== undefined;
  }

  /** Whether its partitions are in place, and more supersteps may come. */
  get stepping(): boolean {
    return this.started === this.node.partitions && !this.finishing;
  }

  private get isBetweenSteps(): boolean {
    return this.started === this.node.partitions && !this.underWay;
  }

  private get nextCommand(): ProgramLog['commands'][number] | undefined {
    return this.log.commands[this.step - this.log.firstStep];
  }

  partitionStarted(partition: number, executor: string, inputBytes: number): void {
    this.hosts[partition] = executor;
    this.started++;
    this.saveMs += estimatedSaveMs(inputBytes);
    this.advance();
  }

  /** Sends the next superstep, if there is one and the partitions are ready for it. */
  advance(): void {
    const next = this.nextCommand;
    if (!next || !this.isBetweenSteps) return;
    const { id: run, step, hosts } = this;
    const snapshot = this.isSnapshotDue() ? `snapshot-${run}-${step}` : undefined;
    this.underWay = { name: next.name, startedAt: this.scheduler.outbox.now, snapshot, outcomes: new Map() };

    const shares = new Map<string, SuperstepSpec['partitions']>();
    hosts.forEach((executor, partition) => {
      if (!shares.has(executor)) shares.set(executor, []);
      shares.get(executor)!.push([partition, this.senders[partition]]);
    });
    for (const [executor, partitions] of shares) {
      const superstep: SuperstepSpec = {
        run,
        step,
        command: next.command,
        redraws: next.redraws,
        snapshot,
        partitions,
      };
      if (!this.hostsAnnounced) superstep.hosts = hosts;
      this.scheduler.outbox.send(executor, { type: 'superstep', superstep });
    }
    this.hostsAnnounced = true;
  }

  /** Takes in some partitions' outcomes, and says whether a snapshot was completed by them. */
  stepped(step: number, outcomes: StepOutcome[]): boolean {
    const { underWay, node } = this;
    if (!underWay || step !== this.step) return false;
    for (const outcome of outcomes) underWay.outcomes.set(outcome.partition, outcome);
    if (underWay.outcomes.size < node.partitions) return false;

    const all = this.hosts.map((_, partition) => underWay.outcomes.get(partition)!);
    this.senders.fill(0);
    for (const { sentTo } of all) for (const partition of sentTo) this.senders[partition]++;
    const isSaved = underWay.snapshot !== undefined && this.settleSnapshot(underWay.snapshot, all);
    this.report(underWay, all);
    this.underWay = undefined;
    this.step++;
    this.advance();
    return isSaved;
  }

  /** The step under way has failed. Unless it has succeeded before, its next try gets other random numbers. */
  redrawStep(): void {
    if (this.underWay && this.step >= this.log.answered) this.nextCommand!.redraws++;
  }

  end(executors: Iterable<string>): void {
    for (const executor of executors) this.scheduler.outbox.send(executor, { type: 'endRun', run: this.id });
    if (this.underWay?.snapshot) this.scheduler.lineage.removeSnapshot(this.node, this.underWay.snapshot);
  }

  private isSnapshotDue(): boolean {
    const { policy, outbox } = this.scheduler;
    const steps = this.step - (this.failedSnapshot?.step ?? this.log.firstStep);
    if (steps === 0 || policy.checkpoints === 'relaxed') return false;
    const unsavedMs = outbox.now - (this.failedSnapshot?.endedAt ?? this.unsavedSince);
    const snapshotAfter = Math.min(policy.snapshotAfter, this.log.wasInterrupted ? INTERRUPTED_SNAPSHOT_MS : Infinity);
    return steps >= policy.snapshotInterval || unsavedMs >= workBetweenSaves({ snapshotAfter }, this.saveMs);
  }

  /** Says whether the snapshot is whole. If not, the last one and the log of steps since then still serve. */
  private settleSnapshot(name: string, outcomes: StepOutcome[]): boolean {
    this.saveMs = outcomes.reduce((slowest, outcome) => Math.max(slowest, outcome.snapshotMs), 0);
    const error = outcomes.find(outcome => outcome.snapshotError !== undefined)?.snapshotError;
    if (error === undefined) {
      this.failedSnapshot = undefined;
      this.commitSnapshot(name);
      return true;
    }
    this.failedSnapshot = { step: this.step, endedAt: this.underWay!.startedAt + this.saveMs };
    this.scheduler.lineage.removeSnapshot(this.node, name);
    this.scheduler.lineage.warnUnsaved(error);
    return false;
  }

  private commitSnapshot(name: string): void {
    const { log, step, node, scheduler } = this;
    scheduler.outbox.push({ type: 'keepSnapshot', node, name, step, previousStep: log.firstStep });
    scheduler.lineage.removeSnapshot(node);
    log.snapshot = name;
    log.commands = log.commands.slice(step - log.firstStep);
    log.firstStep = step;
    this.unsavedSince = this.underWay!.startedAt + this.saveMs;
    scheduler.outbox.emit({ type: 'snapshot', stage: node.id, step });
  }

  private report({ name, startedAt }: StepUnderWay, outcomes: StepOutcome[]): void {
    const { log, step } = this;
    const { outbox } = this.scheduler;
    const messages = outcomes.reduce((sum, outcome) => sum + outcome.messages, 0);
    const bytes = outcomes.reduce((sum, outcome) => sum + outcome.bytes, 0);
    outbox.emit({ type: 'superstep', stage: this.node.id, step, name, ms: outbox.now - startedAt, messages, bytes });
    if (step < log.answered) return;
    log.answered = step + 1;
    const tallies = outcomes.flatMap(outcome => outcome.tallies);
    this.node.addStepTallies(step, tallies);
    outbox.push({
      type: 'answer',
      node: this.node,
      log,
      reports: outcomes.map((outcome): Frame => outcome.report),
      tallies,
    });
  }
}
