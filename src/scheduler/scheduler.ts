import type { Input, Instruction } from './instructions.js';
import { wantMilestone } from './jobs.js';
import type { NodeSpec, PlanNode } from './lineage/plan.js';
import { isUnpublished, redrawTentatively, type Randomness } from './lineage/redraws.js';
import { pipelineWithSideOutputs } from './lineage/side-outputs.js';
import { abandonProgram, loseExecutor, rollBack, taskFailed } from './outcomes/failures.js';
import { taskSucceeded } from './outcomes/successes.js';
import type { Policy } from './policy.js';
import type { Report } from './protocol.js';
import { SchedulerState } from './state.js';
import { pipelineOf, tracePipeline, type Pipeline } from './tasks/pipeline.js';
import { isLagging, type ReadyTask, type Task } from './tasks/task.js';

/**
 * Turns jobs into tasks, and keeps them going through failures. It does no I/O and reads no clock:
 * each input returns the instructions to carry out.
 *
 * Recovery is planning. Whenever something that the plan relied on is gone, the scheduler forgets the plan and
 * asks what the jobs still need. What survives is stored or running, so only lost work is wanted again.
 */
export class Scheduler {
  private readonly state: SchedulerState;
  private lastTick: number | undefined;
  private withoutExecutorsSince: number | undefined;

  constructor(
    policy: Policy,
    private readonly randomness: Randomness = { seed: 0 },
  ) {
    this.state = new SchedulerState(policy, randomness.seed);
  }

  /** Adds a node to the lineage. Nothing runs until a job needs it. */
  declare(spec: NodeSpec): PlanNode {
    return this.state.lineage.declare(spec);
  }

  get liveNodes(): number {
    return this.state.lineage.nodes.size;
  }

  /** The bytes of all side outputs so far, which no event reports. */
  get sideBytes(): number {
    return this.state.sideBytes;
  }

  handle(input: Input, now: number): Instruction[] {
    const { state } = this;
    state.outbox.now = now;
    this.apply(input);
    // A dataset that has left the cache is not worth recomputing just to be saved.
    for (const node of state.saving.keys()) state.planIsStale ||= !node.complete;
    do {
      if (state.planIsStale) this.replan();
      else state.demand.examine(task => this.examine(task));
    } while (state.planIsStale);
    state.placement.dispatch((task, executor) => state.attempts.launch(task, executor));
    state.lineage.flush(state.placement.executors());
    return state.outbox.drain();
  }

  private apply(input: Input): void {
    const { state } = this;
    switch (input.type) {
      case 'submit':
        return state.jobs.submit(input.node, input.partitions);
      case 'cancel':
        state.planIsStale = true;
        state.retries.forgiveInterruptions();
        return state.jobs.cancel(input.node);
      case 'release':
        return state.lineage.release(input.node);
      case 'unpersist':
        state.planIsStale = true;
        return state.lineage.unpersist(input.node);
      case 'fuse':
        return state.lineage.fusion.offer(input.node, input.consumer);
      case 'joined':
        state.planIsStale = true;
        state.outbox.emit({ type: 'executorJoined', executor: input.executor, threads: input.threads });
        return state.placement.join(input.executor, input.threads);
      case 'lost':
        return loseExecutor(state, input.executor, input.reason, input.crashed);
      case 'report':
        return state.placement.has(input.executor) ? this.receive(input.report) : undefined;
      case 'command':
        return state.programs.command(input);
      case 'concluded':
        if ('result' in input.conclusion) return state.programs.conclude(input.node, input.log, input.conclusion);
        return abandonProgram(state, input.node, input.log, input.conclusion.failure);
      case 'tick':
        return this.tick();
    }
  }

  private replan(): void {
    const { state } = this;
    state.planIsStale = false;
    state.placement.clearQueues();
    state.programs.forgetInterest();
    state.demand.rebuild(() => {
      state.jobs.pursueAll();
      for (const [node, share] of state.saving) {
        if (state.lineage.isLive(node) && node.complete) wantMilestone(state.demand, node, share);
        else state.saving.delete(node);
      }
      state.demand.examine(task => this.examine(task));
    });
    state.programs.endUnwanted();
    for (const attempt of state.attempts.all()) if (!state.demand.has(attempt.task.key)) state.attempts.cancel(attempt);
  }

  /** Queues a task, or wants whatever it lacks. */
  private examine(task: Task): void {
    const { state } = this;
    const { node, partition, purpose, share } = task;
    const isProgramWork = node.role.kind === 'program' && purpose !== 'checkpoint' && !node.checkpointed;
    const programWork = isProgramWork ? state.programs.prepare(task) : undefined;
    if (task.blockers > 0 || state.attempts.isRunning(task.key)) return;

    const isAlone = purpose === 'output' && !programWork && !node.checkpointed && state.demand.unblocked === 1;
    const pipeline =
      programWork?.pipeline ??
      (isAlone ? pipelineWithSideOutputs(node, partition) : undefined) ??
      this.pipelineFor(node, partition, purpose === 'output');
    for (const [input, inputPartition] of pipeline.missing) {
      if (inputPartition !== undefined)
        state.demand.block(task, state.demand.want('output', input, inputPartition, share));
      else if (state.demand.block(task, `whole ${input.id}`)) state.demand.wantAllOutputs(input, share);
    }
    if (task.blockers > 0) return;
    const wasLost = purpose === 'output' && !programWork && node.digests[partition] !== undefined;
    const isRedrawn = this.randomness.redrawsLost && wasLost && isUnpublished(pipeline);
    if (isRedrawn) redrawTentatively(pipeline);
    state.placement.enqueue({ ...task, ...programWork, pipeline, isRedrawn, readyAt: state.outbox.now });
  }

  private pipelineFor(node: PlanNode, partition: number, compute: boolean): Pipeline {
    if (!compute || !node.checkpointed) return tracePipeline(node, partition, compute);
    return pipelineOf({ node: node.id, partition, from: 'checkpoint', name: node.checkpoints[partition]! });
  }

  private receive(report: Report): void {
    const { state } = this;
    switch (report.type) {
      case 'done': {
        const attempt = state.attempts.get(report.outcome.attempt);
        return attempt && taskSucceeded(state, attempt, report.outcome);
      }
      case 'failed': {
        const attempt = state.attempts.get(report.attempt);
        return attempt && taskFailed(state, attempt, report.failure);
      }
      case 'stepped': {
        const run = state.programs.byId(report.run);
        if (run?.stepped(report.step, report.outcomes)) state.retries.clear(`program ${run.node.id}`);
        return run && state.programs.finishIfDone(run);
      }
      case 'runFailed':
        return rollBack(state, report.run, report.failure);
    }
  }

  /** Races each lagging attempt against a second one. That is planned afresh, since inputs may have moved. */
  private speculate(now: number): void {
    const { state } = this;
    for (const attempt of state.attempts.all()) {
      if (!isLagging(attempt, now, state.policy.speculateAfter)) continue;
      const { task } = attempt;
      const pipeline = this.pipelineFor(task.node, task.partition, true);
      const executor = pipeline.missing.length === 0 && state.placement.occupyOtherThan(attempt.executor);
      if (executor) state.attempts.launch({ ...task, pipeline, isRedrawn: false }, executor, attempt);
    }
  }

  private tick(): void {
    const { state } = this;
    const { now } = state.outbox;
    if (state.shares.size > 1) state.placement.chargeReservations(now - (this.lastTick ?? now));
    this.lastTick = now;
    state.placement.steal(now, (task: ReadyTask, executor) => state.attempts.launch(task, executor));
    if (state.policy.speculation && state.placement.hasIdleThread) this.speculate(now);
    const waiting = state.placement.size === 0 ? state.jobs.nodes() : [];
    this.withoutExecutorsSince = waiting.length > 0 ? (this.withoutExecutorsSince ?? now) : undefined;
    if (this.withoutExecutorsSince === undefined || now - this.withoutExecutorsSince < state.policy.executorWait)
      return;
    const message = `no executor has been connected for ${Math.round(state.policy.executorWait / 1000)} s`;
    for (const node of waiting) state.jobs.fail(node, { failure: { kind: 'crash', message }, node, attempts: 0 });
    state.planIsStale = true;
  }
}
