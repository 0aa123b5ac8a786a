import { Outbox, type Input, type Instruction } from './instructions.js';
import { Jobs, wantMilestone } from './jobs.js';
import { isWorthSaving, makeMilestone } from './lineage/checkpoint-policy.js';
import {
  contradictsStored,
  findDivergence,
  hasOtherDigest,
  divergenceMessage,
  REMEDY,
  type Divergence,
} from './lineage/divergence.js';
import { Lineage } from './lineage/lineage.js';
import type { NodeSpec, PlanNode } from './lineage/plan.js';
import { forgetUnpublishedSamples, recordComputations, retract } from './lineage/publication.js';
import { isUnpublished, redrawTentatively, redrawUncomputed, type Randomness } from './lineage/redraws.js';
import type { Policy } from './policy.js';
import { Programs } from './programs/programs.js';
import type { Failure, Report, TaskOutcome } from './protocol.js';
import { Attempts, checkpointName } from './tasks/attempts.js';
import { Demand } from './tasks/demand.js';
import { FairShares, type Share } from './tasks/fair-share.js';
import { pipelineOf, tracePipeline, type Pipeline } from './tasks/pipeline.js';
import { Placement } from './tasks/placement.js';
import { Strikes, type Cause } from './tasks/retry-budget.js';
import { isLagging, type Attempt, type ReadyTask, type Task } from './tasks/task.js';

/**
 * Turns jobs into tasks, and keeps them going through failures. It does no I/O and reads no clock:
 * each input returns the instructions to carry out.
 *
 * Recovery is planning. Whenever something that the plan relied on is gone, the scheduler forgets the plan and
 * asks what the jobs still need. What survives is stored or running, so only lost work is wanted again.
 */
export class Scheduler {
  private readonly outbox = new Outbox();
  private readonly demand = new Demand(this.outbox);
  private readonly shares = new FairShares();
  private readonly lineage: Lineage;
  private readonly placement: Placement;
  private readonly attempts: Attempts;
  private readonly jobs: Jobs;
  private readonly programs: Programs;
  private readonly strikes: Strikes;
  /** Datasets being checkpointed because of their cost. No job waits for them, but each is charged to one. */
  private readonly saving = new Map<PlanNode, Share>();
  private planIsStale = false;
  private lastTick: number | undefined;
  private desertedSince: number | undefined;

  constructor(
    private readonly policy: Policy,
    private readonly randomness: Randomness = { seed: 0 },
  ) {
    const { outbox, demand, shares } = this;
    this.lineage = new Lineage(policy, outbox, randomness.seed);
    this.placement = new Placement(policy, shares);
    this.attempts = new Attempts(this.placement, outbox);
    this.jobs = new Jobs(demand, this.lineage, outbox, shares);
    this.programs = new Programs({ policy, outbox, demand, lineage: this.lineage, placement: this.placement });
    this.strikes = new Strikes(policy);
  }

  /** Adds a node to the lineage. Nothing runs until a job needs it. */
  declare(spec: NodeSpec): PlanNode {
    return this.lineage.declare(spec);
  }

  get liveNodes(): number {
    return this.lineage.nodes.size;
  }

  handle(input: Input, now: number): Instruction[] {
    this.outbox.now = now;
    this.apply(input);
    // A dataset that has left the cache is not worth recomputing just to be saved.
    for (const node of this.saving.keys()) this.planIsStale ||= !node.complete;
    do {
      if (this.planIsStale) this.replan();
      else this.demand.examine(task => this.examine(task));
    } while (this.planIsStale);
    this.placement.dispatch((task, executor) => this.attempts.launch(task, executor));
    this.lineage.flush(this.placement.executors());
    return this.outbox.drain();
  }

  private apply(input: Input): void {
    switch (input.type) {
      case 'submit':
        return this.jobs.submit(input.node, input.partitions);
      case 'cancel':
        this.planIsStale = true;
        this.strikes.forgiveInterruptions();
        return this.jobs.cancel(input.node);
      case 'release':
        return this.lineage.release(input.node);
      case 'unpersist':
        this.planIsStale = true;
        return this.lineage.unpersist(input.node);
      case 'joined':
        this.planIsStale = true;
        this.outbox.emit({ type: 'executorJoined', executor: input.executor, threads: input.threads });
        return this.placement.join(input.executor, input.threads);
      case 'lost':
        return this.loseExecutor(input.executor, input.reason, input.crashed);
      case 'report':
        return this.placement.has(input.executor) ? this.hear(input.report) : undefined;
      case 'command':
        return this.programs.command(input);
      case 'concluded':
        if ('result' in input.conclusion) return this.programs.conclude(input.node, input.log, input.conclusion);
        return this.abandonProgram(input.node, input.log, input.conclusion.failure);
      case 'tick':
        return this.tick();
    }
  }

  private replan(): void {
    this.planIsStale = false;
    this.placement.clearQueues();
    this.programs.forgetInterest();
    this.demand.rebuild(() => {
      this.jobs.pursueAll();
      for (const [node, share] of this.saving) {
        if (this.lineage.isLive(node) && node.complete) wantMilestone(this.demand, node, share);
        else this.saving.delete(node);
      }
      this.demand.examine(task => this.examine(task));
    });
    this.programs.endUnwanted();
    for (const attempt of this.attempts.all()) if (!this.demand.has(attempt.task.key)) this.attempts.cancel(attempt);
  }

  /** Queues a task, or wants whatever it lacks. */
  private examine(task: Task): void {
    const { node, partition, purpose, share } = task;
    const isProgramWork = node.role.kind === 'program' && purpose !== 'checkpoint' && !node.checkpointed;
    const programWork = isProgramWork ? this.programs.prepare(task) : undefined;
    if (task.blockers > 0 || this.attempts.isRunning(task.key)) return;

    const pipeline = programWork?.pipeline ?? this.pipelineFor(node, partition, purpose === 'output');
    for (const [input, inputPartition] of pipeline.missing) {
      if (inputPartition !== undefined)
        this.demand.block(task, this.demand.want('output', input, inputPartition, share));
      else if (this.demand.block(task, `whole ${input.id}`)) this.demand.wantAllOutputs(input, share);
    }
    if (task.blockers > 0) return;
    const wasLost = purpose === 'output' && !programWork && node.digests[partition] !== undefined;
    const isRedrawn = this.randomness.redrawsLost && wasLost && isUnpublished(pipeline);
    if (isRedrawn) redrawTentatively(pipeline);
    this.placement.enqueue({ ...task, ...programWork, pipeline, isRedrawn, readyAt: this.outbox.now });
  }

  private pipelineFor(node: PlanNode, partition: number, compute: boolean): Pipeline {
    if (!compute || !node.checkpointed) return tracePipeline(node, partition, compute);
    return pipelineOf({ node: node.id, partition, from: 'checkpoint', name: node.checkpoints[partition]! });
  }

  private hear(report: Report): void {
    switch (report.type) {
      case 'done': {
        const attempt = this.attempts.get(report.outcome.attempt);
        return attempt && this.succeed(attempt, report.outcome);
      }
      case 'failed': {
        const attempt = this.attempts.get(report.attempt);
        return attempt && this.fail(attempt, report.failure);
      }
      case 'stepped': {
        const run = this.programs.byId(report.run);
        if (run?.stepped(report.step, report.outcomes)) this.strikes.clear(`program ${run.node.id}`);
        return run && this.programs.finishIfDone(run);
      }
      case 'runFailed':
        return this.rollBack(report.run, report.failure);
    }
  }

  private succeed(attempt: Attempt, outcome: TaskOutcome): void {
    const { task, executor } = attempt;
    const { node, partition, pipeline } = task;
    if (task.isRedrawn && !isUnpublished(pipeline)) return this.discard(attempt);
    if (contradictsStored(task, outcome)) return this.discard(attempt);
    const divergence = findDivergence(task, outcome);
    if (divergence?.isPublished) return this.refuse(attempt, divergence);
    this.attempts.succeed(attempt, outcome);
    this.strikes.clear(task.key);
    this.shares.charge(task.share, outcome.ms);
    this.demand.complete(task);
    recordComputations(task, outcome);
    node.slowestTaskMs = Math.max(outcome.ms, (node.slowestTaskMs ?? 0) / 2);
    node.tasksDone++;
    node.tasksMs += outcome.ms;
    const inheritedCost = pipeline.sources.reduce((most, source) => Math.max(most, source.cost), 0);
    node.cost = Math.max(node.cost, inheritedCost + outcome.ms);

    if (task.purpose === 'start' && divergence) this.restartFrom(divergence);
    else if (task.purpose === 'start') this.programs.started(task, executor);
    else if (task.purpose === 'checkpoint') this.saved(node, partition, checkpointName(attempt.id));
    else if (node.role.kind === 'result') this.jobs.deliver(node, partition, outcome.result!);
    else this.stored(attempt, outcome, divergence !== undefined || hasOtherDigest(task, outcome));
  }

  /** The lost version was published while its replacement was being drawn, so it is the one to be made again. */
  private discard(attempt: Attempt): void {
    this.attempts.cancel(attempt);
    this.lineage.forgetBlock(attempt.id);
    this.demand.retry(attempt.task.key);
  }

  /** A program's input has changed, so the steps in its log no longer fit. */
  private restartFrom({ node, partition }: Divergence): void {
    forgetUnpublishedSamples(node);
    this.redoConsumers(node, partition);
  }

  /** An earlier job has seen other records, so these would make a mixture. */
  private refuse(attempt: Attempt, { node, partition }: Divergence): void {
    this.lineage.forgetBlock(attempt.id);
    const message = divergenceMessage(node);
    this.fail(attempt, { kind: 'error', node: node.id, partition, message, stack: '', fatal: true });
  }

  private stored({ id, task, executor }: Attempt, { bytes, digest }: TaskOutcome, diverged: boolean): void {
    const { node, partition } = task;
    if (!this.lineage.isLive(node)) return this.lineage.forgetBlock(id);
    node.digests[partition] = digest;
    node.sizes[partition] = bytes;
    this.lineage.store(node, { id, node: node.id, partition, executor });
    if (diverged) this.redoConsumers(node, partition);
    if (!node.complete) return;

    this.demand.signal(`whole ${node.id}`);
    this.programs.retire(node);
    if (node.milestone === 'cache') this.jobs.pursueAll();
    if (node.milestone === 'none' && isWorthSaving(node, this.policy)) {
      makeMilestone(node, 'checkpoint');
      this.saving.set(node, task.share);
      wantMilestone(this.demand, node, task.share);
    }
  }

  /** Records made from two versions of a partition could be lost or doubled, so only the new version may count. */
  private redoConsumers(node: PlanNode, partition: number): void {
    this.outbox.emit({ type: 'diverged', stage: node.id, partition });
    // Only its checksum has changed, which may be no more than another encoding of the same records.
    if (node.computations[partition]?.isPublished) {
      const message = `${node.operator}() at ${node.site} may have other records now than an earlier job saw; ${REMEDY}`;
      this.outbox.push({ type: 'warn', message });
    }
    const tainted = this.lineage.eraseDescendants(node);
    this.jobs.forgetResults(tainted);
    for (const descendant of tainted) this.programs.retire(descendant);
    for (const attempt of this.attempts.all()) {
      const savesOldVersion = attempt.task.node === node && attempt.task.purpose === 'checkpoint';
      if (savesOldVersion || tainted.has(attempt.task.node)) this.attempts.cancel(attempt);
    }
    this.planIsStale = true;
  }

  private saved(node: PlanNode, partition: number, name: string): void {
    if (!this.lineage.isLive(node)) return this.outbox.push({ type: 'removeCheckpoint', name });
    node.checkpoints[partition] = name;
    if (node.checkpoints.length < node.partitions || node.checkpoints.includes(undefined)) return;
    this.saving.delete(node);
    this.programs.retire(node);
    this.lineage.cut(node);
    this.outbox.emit({ type: 'checkpointed', stage: node.id, operator: node.operator });
    this.planIsStale = true;
  }

  private fail(attempt: Attempt, failure: Failure, cause = causeOf(failure)): void {
    const { task } = attempt;
    this.attempts.fail(attempt, failure.message);
    if (failure.kind === 'unavailable') {
      for (const { id, node: nodeId, partition } of failure.blocks) {
        const node = this.lineage.nodes.get(nodeId);
        if (node?.outputs[partition]?.id !== id) continue;
        this.lineage.dropOutput(node, partition);
        this.planIsStale = true;
      }
    }
    // A checkpoint's task only copies what is stored, so an error is the disk's, and the job can do without it.
    if (task.purpose === 'checkpoint' && failure.kind === 'error') {
      this.saving.delete(task.node);
      this.planIsStale = true;
      return this.lineage.keepUncut(task.node, failure.message);
    }
    // A function that throws at random must have another chance.
    if (cause === 'fault') redrawUncomputed(task.pipeline);
    // Records that never leave their task need not be encodable, so keeping them unasked must not fail the job.
    if (failure.kind === 'error' && failure.unshippable && task.node.volatile && task.node.role.kind === 'records') {
      task.node.volatile = undefined;
      this.planIsStale = true;
      return;
    }
    // A failed attempt may have spoilt a program's state, so the whole run goes back.
    if (task.run !== undefined) this.rollBack(task.run, failure, cause);
    else if (this.strike(task.key, task.node, failure, cause)) this.demand.retry(task.key);
  }

  private rollBack(runId: number, failure: Failure, cause = causeOf(failure)): void {
    const run = this.programs.byId(runId);
    if (!run) return;
    if (cause === 'fault') run.redrawStep();
    run.log.wasInterrupted ||= cause === 'interruption';
    this.programs.rollBack(run, failure.message);
    for (const attempt of this.attempts.all()) if (attempt.task.run === runId) this.attempts.cancel(attempt);
    this.strike(`program ${run.node.id}`, run.node, failure, cause);
    this.planIsStale = true;
  }

  /** Counts a failure, and says whether the work may be tried again. If not, the jobs that need it fail. */
  private strike(key: string, node: PlanNode, failure: Failure, cause: Cause): boolean {
    const attempts = this.strikes.add(key, cause, failure.kind === 'error' && failure.fatal);
    if (attempts === undefined) return true;
    const culprit = failure.kind === 'error' && this.lineage.nodes.get(failure.node ?? node.id);
    this.saving.delete(node);
    this.strikes.forgiveInterruptions();
    this.jobs.failDependents(node, { failure, node: culprit || node, attempts });
    this.planIsStale = true;
    return false;
  }

  private abandonProgram(node: PlanNode, log: object, failure: Failure): void {
    if (node.log !== log) return;
    this.jobs.failDependents(node, { failure, node, attempts: 1 });
    this.programs.retire(node);
    this.lineage.removeSnapshot(node);
    node.log = undefined;
    retract(node);
    this.planIsStale = true;
  }

  private loseExecutor(executor: string, reason: string, crashed = false): void {
    if (!this.placement.has(executor)) return;
    this.placement.leave(executor);
    const blocksLost = this.lineage.loseExecutor(executor);
    this.outbox.emit({ type: 'executorLost', executor, reason, blocksLost });
    const failure: Failure = { kind: 'crash', message: `${executor} was lost: ${reason}` };
    const attempts = this.attempts.all().filter(attempt => attempt.executor === executor);
    // A crash counts against the work only if nothing else there can have caused it.
    const suspects = [
      ...attempts.map(({ task }) => task.node),
      ...this.programs.hostedBy(executor).map(run => run.node),
    ];
    const cause = crashed && new Set(suspects).size === 1 ? 'fault' : 'loss';
    for (const attempt of attempts) if (this.attempts.get(attempt.id)) this.fail(attempt, failure, cause);
    for (const run of this.programs.hostedBy(executor)) this.rollBack(run.id, failure, cause);
    this.planIsStale = true;
  }

  /** Races each lagging attempt against a second one. That is planned afresh, since inputs may have moved. */
  private speculate(now: number): void {
    for (const attempt of this.attempts.all()) {
      if (!isLagging(attempt, now, this.policy.speculateAfter)) continue;
      const { task } = attempt;
      const pipeline = this.pipelineFor(task.node, task.partition, true);
      const executor = pipeline.missing.length === 0 && this.placement.occupyOtherThan(attempt.executor);
      if (executor) this.attempts.launch({ ...task, pipeline, isRedrawn: false }, executor, attempt);
    }
  }

  private tick(): void {
    const { now } = this.outbox;
    if (this.shares.size > 1) this.placement.chargeReservations(now - (this.lastTick ?? now));
    this.lastTick = now;
    this.placement.steal(now, (task: ReadyTask, executor) => this.attempts.launch(task, executor));
    if (this.policy.speculation && this.placement.hasIdleThread) this.speculate(now);
    const waiting = this.placement.size === 0 ? this.jobs.nodes() : [];
    this.desertedSince = waiting.length > 0 ? (this.desertedSince ?? now) : undefined;
    if (this.desertedSince === undefined || now - this.desertedSince < this.policy.executorWait) return;
    const message = `no executor has been connected for ${Math.round(this.policy.executorWait / 1000)} s`;
    for (const node of waiting) this.jobs.fail(node, { failure: { kind: 'crash', message }, node, attempts: 0 });
    this.planIsStale = true;
  }
}

function causeOf(failure: Failure): Cause {
  if (failure.kind !== 'unavailable') return 'fault';
  return failure.interrupted ? 'interruption' : 'loss';
}
