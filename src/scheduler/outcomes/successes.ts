// What the scheduler does with a task's output: compares it with any earlier version, and then keeps or refuses it.
import { wantMilestone } from '../jobs.js';
import { isWorthSaving, makeMilestone } from '../lineage/checkpoint-policy.js';
import {
  contradictsStored,
  findDivergence,
  hasOtherDigest,
  divergenceMessage,
  REMEDY,
  type Divergence,
} from '../lineage/divergence.js';
import type { PlanNode } from '../lineage/plan.js';
import { forgetUnpublishedSamples, recordComputations } from '../lineage/publication.js';
import { isUnpublished } from '../lineage/redraws.js';
import { contradictsSideOutputs, sideOutputsOf } from '../lineage/side-outputs.js';
import { sideBlockIds, type SideOutcome, type TaskOutcome } from '../protocol.js';
import type { SchedulerState } from '../state.js';
import { checkpointName } from '../tasks/attempts.js';
import { taskKey, type Attempt } from '../tasks/task.js';
import { taskFailed } from './failures.js';

export function taskSucceeded(state: SchedulerState, attempt: Attempt, outcome: TaskOutcome): void {
  const { task, executor } = attempt;
  const { node, partition, pipeline } = task;
  if (task.isRedrawn && !isUnpublished(pipeline)) return discard(state, attempt);
  if (contradictsStored(task, outcome)) return discard(state, attempt);
  if (outcome.sides && contradictsSideOutputs(pipeline, outcome.sides)) return discard(state, attempt);
  const divergence = findDivergence(task, outcome);
  if (divergence?.isPublished) return refuse(state, attempt, divergence);
  state.attempts.succeed(attempt, outcome);
  state.retries.clear(task.key);
  state.shares.charge(task.share, outcome.ms);
  state.demand.complete(task);
  recordComputations(task, outcome);
  node.slowestTaskMs = Math.max(outcome.ms, (node.slowestTaskMs ?? 0) / 2);
  node.tasksDone++;
  node.tasksMs += outcome.ms;
  const inheritedCost = pipeline.sources.reduce((most, source) => Math.max(most, source.cost), 0);
  node.cost = Math.max(node.cost, inheritedCost + outcome.ms);
  if (outcome.sides) sideOutputsStored(state, attempt, outcome.sides);

  if (task.purpose === 'start' && divergence) restartFrom(state, divergence);
  else if (task.purpose === 'start') state.programs.started(task, executor);
  else if (task.purpose === 'checkpoint') checkpointWritten(state, node, partition, checkpointName(attempt.id));
  else if (node.role.kind === 'result') state.jobs.deliver(node, partition, outcome.result!);
  else outputStored(state, attempt, outcome, divergence !== undefined || hasOtherDigest(task, outcome));
}

function sideOutputsStored(state: SchedulerState, attempt: Attempt, outcomes: SideOutcome[]): void {
  const { task, executor } = attempt;
  const ids = sideBlockIds({ attempt: attempt.id, sideOutputs: attempt.sideOutputs });
  sideOutputsOf(task.pipeline).forEach((node, at) => {
    if (node.complete) return state.lineage.forgetBlock(ids[at]);
    // A job that began later may have a task of its own for it, which is now needless.
    state.planIsStale ||= state.demand.has(taskKey('output', node, 0));
    state.sideBytes += outcomes[at].bytes;
    node.cost = Math.max(node.cost, task.node.cost);
    outputStored(state, { id: ids[at], task: { ...task, node, partition: 0 }, executor }, outcomes[at], false);
  });
}

/** The lost version was published while its replacement was being drawn, so it is the one to be made again. */
function discard(state: SchedulerState, attempt: Attempt): void {
  state.attempts.cancel(attempt);
  state.lineage.forgetBlock(attempt.id);
  state.demand.retry(attempt.task.key);
}

/** A program's input has changed, so the steps in its log no longer fit. */
function restartFrom(state: SchedulerState, { node, partition }: Divergence): void {
  forgetUnpublishedSamples(node);
  redoConsumers(state, node, partition);
}

/** An earlier job has seen other records, so these would make a mixture. */
function refuse(state: SchedulerState, attempt: Attempt, { node, partition }: Divergence): void {
  state.lineage.forgetBlock(attempt.id);
  for (const id of sideBlockIds({ attempt: attempt.id, sideOutputs: attempt.sideOutputs }))
    state.lineage.forgetBlock(id);
  const message = divergenceMessage(node);
  taskFailed(state, attempt, { kind: 'error', node: node.id, partition, message, stack: '', fatal: true });
}

function outputStored(
  state: SchedulerState,
  { id, task, executor }: Pick<Attempt, 'id' | 'task' | 'executor'>,
  { bytes, digest }: Pick<TaskOutcome, 'bytes' | 'digest'>,
  diverged: boolean,
): void {
  const { node, partition } = task;
  if (!state.lineage.isLive(node)) return state.lineage.forgetBlock(id);
  node.digests[partition] = digest;
  node.sizes[partition] = bytes;
  state.lineage.store(node, { id, node: node.id, partition, executor });
  if (diverged) redoConsumers(state, node, partition);
  if (!node.complete) return;

  state.demand.signal(`whole ${node.id}`);
  state.programs.retire(node);
  if (node.milestone === 'cache') state.jobs.pursueAll();
  if (node.milestone === 'none' && isWorthSaving(node, state.policy)) {
    makeMilestone(node, 'checkpoint');
    state.saving.set(node, task.share);
    wantMilestone(state.demand, node, task.share);
  }
}

/** Records made from two versions of a partition could be lost or doubled, so only the new version may count. */
function redoConsumers(state: SchedulerState, node: PlanNode, partition: number): void {
  state.outbox.emit({ type: 'diverged', stage: node.id, partition });
  // Only its checksum has changed, which may be no more than another encoding of the same records.
  if (node.computations[partition]?.isPublished) {
    const message = `${node.operator}() at ${node.site} may have other records now than an earlier job saw; ${REMEDY}`;
    state.outbox.push({ type: 'warn', message });
  }
  const tainted = state.lineage.eraseDescendants(node);
  state.jobs.forgetResults(tainted);
  for (const descendant of tainted) state.programs.retire(descendant);
  for (const attempt of state.attempts.all()) {
    const savesOldVersion = attempt.task.node === node && attempt.task.purpose === 'checkpoint';
    if (savesOldVersion || tainted.has(attempt.task.node)) state.attempts.cancel(attempt);
  }
  state.planIsStale = true;
}

function checkpointWritten(state: SchedulerState, node: PlanNode, partition: number, name: string): void {
  if (!state.lineage.isLive(node)) return state.outbox.push({ type: 'removeCheckpoint', name });
  node.checkpoints[partition] = name;
  if (node.checkpoints.length < node.partitions || node.checkpoints.includes(undefined)) return;
  state.saving.delete(node);
  state.programs.retire(node);
  state.lineage.cut(node);
  state.outbox.emit({ type: 'checkpointed', stage: node.id, operator: node.operator });
  state.planIsStale = true;
}
