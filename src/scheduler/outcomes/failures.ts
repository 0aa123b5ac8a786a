// What the scheduler does when a task, a program or an executor fails: tries again, or fails the jobs that need it.
import type { PlanNode } from '../lineage/plan.js';
import { retract } from '../lineage/publication.js';
import { redrawUncomputed } from '../lineage/redraws.js';
import type { Failure } from '../protocol.js';
import type { SchedulerState } from '../state.js';
import type { Cause } from '../tasks/retry-budget.js';
import type { Attempt } from '../tasks/task.js';

export function taskFailed(state: SchedulerState, attempt: Attempt, failure: Failure, cause = causeOf(failure)): void {
  const { task } = attempt;
  state.attempts.fail(attempt, failure.message);
  if (failure.kind === 'unavailable') {
    for (const { id, node: nodeId, partition } of failure.blocks) {
      const node = state.lineage.nodes.get(nodeId);
      if (node?.outputs[partition]?.id !== id) continue;
      state.lineage.dropOutput(node, partition);
      state.planIsStale = true;
    }
  }
  // A checkpoint's task only copies what is stored, so an error is the disk's, and the job can do without it.
  if (task.purpose === 'checkpoint' && failure.kind === 'error') {
    state.saving.delete(task.node);
    state.planIsStale = true;
    return state.lineage.keepUncut(task.node, failure.message);
  }
  // A function that throws at random must have another chance.
  if (cause === 'fault') redrawUncomputed(task.pipeline);
  // Records that never leave their task need not be encodable, so keeping them unasked must not fail the job.
  if (failure.kind === 'error' && failure.unshippable && task.node.volatile && task.node.role.kind === 'records') {
    task.node.volatile = undefined;
    state.planIsStale = true;
    return;
  }
  // A failed attempt may have spoilt a program's state, so the whole run goes back.
  if (task.run !== undefined) rollBack(state, task.run, failure, cause);
  else if (mayRetry(state, task.key, task.node, failure, cause)) state.demand.retry(task.key);
}

export function rollBack(state: SchedulerState, runId: number, failure: Failure, cause = causeOf(failure)): void {
  const run = state.programs.byId(runId);
  if (!run) return;
  if (cause === 'fault') run.redrawStep();
  run.log.wasInterrupted ||= cause === 'interruption';
  state.programs.rollBack(run, failure.message);
  for (const attempt of state.attempts.all()) if (attempt.task.run === runId) state.attempts.cancel(attempt);
  mayRetry(state, `program ${run.node.id}`, run.node, failure, cause);
  state.planIsStale = true;
}

/** Counts a failure, and says whether the work may be tried again. If not, the jobs that need it fail. */
function mayRetry(state: SchedulerState, key: string, node: PlanNode, failure: Failure, cause: Cause): boolean {
  const attempts = state.retries.add(key, cause, failure.kind === 'error' && failure.fatal);
  if (attempts === undefined) return true;
  const culprit = failure.kind === 'error' && state.lineage.nodes.get(failure.node ?? node.id);
  state.saving.delete(node);
  state.retries.forgiveInterruptions();
  state.jobs.failDependents(node, { failure, node: culprit || node, attempts });
  state.planIsStale = true;
  return false;
}

export function abandonProgram(state: SchedulerState, node: PlanNode, log: object, failure: Failure): void {
  if (node.log !== log) return;
  state.jobs.failDependents(node, { failure, node, attempts: 1 });
  state.programs.retire(node);
  state.lineage.removeSnapshot(node);
  node.log = undefined;
  retract(node);
  state.planIsStale = true;
}

export function loseExecutor(state: SchedulerState, executor: string, reason: string, crashed = false): void {
  if (!state.placement.has(executor)) return;
  state.placement.leave(executor);
  const blocksLost = state.lineage.loseExecutor(executor);
  state.outbox.emit({ type: 'executorLost', executor, reason, blocksLost });
  const failure: Failure = { kind: 'crash', message: `${executor} was lost: ${reason}` };
  const attempts = state.attempts.all().filter(attempt => attempt.executor === executor);
  // A crash counts against the work only if nothing else there can have caused it.
  const suspects = [
    ...attempts.map(({ task }) => task.node),
    ...state.programs.hostedBy(executor).map(run => run.node),
  ];
  const cause = crashed && new Set(suspects).size === 1 ? 'fault' : 'loss';
  for (const attempt of attempts) if (state.attempts.get(attempt.id)) taskFailed(state, attempt, failure, cause);
  for (const run of state.programs.hostedBy(executor)) rollBack(state, run.id, failure, cause);
  state.planIsStale = true;
}

function causeOf(failure: Failure): Cause {
  if (failure.kind !== 'unavailable') return 'fault';
  return failure.interrupted ? 'interruption' : 'loss';
}
