import type { TaskInfo } from '../events.js';
import type { Outbox } from '../instructions.js';
import type { PlanNode } from '../lineage/plan.js';
import { sideOutputsOf } from '../lineage/side-outputs.js';
import type { Goal, NodeDefinition, Step, TaskOutcome } from '../protocol.js';
import type { Placement } from './placement.js';
import { isQuick, type Attempt, type ReadyTask } from './task.js';

/** The attempts that are on executors now. A report on any other attempt is stale. */
export class Attempts {
  private readonly byId = new Map<number, Attempt>();
  private readonly byTask = new Map<string, Attempt>();
  private nextId = 0;

  constructor(
    private readonly placement: Placement,
    private readonly outbox: Outbox,
  ) {}

  get(id: number): Attempt | undefined {
    return this.byId.get(id);
  }

  isRunning(taskKey: string): boolean {
    return this.byTask.has(taskKey);
  }

  all(): Attempt[] {
    return [...this.byId.values()];
  }

  /** @param rival the lagging attempt that this one is to race */
  launch(task: ReadyTask, executor: string, rival?: Attempt): void {
    const sideOutputs = sideOutputsOf(task.pipeline).length;
    const attempt = { id: this.nextId, task, executor, startedAt: this.outbox.now, sideOutputs, rival: rival?.id };
    this.nextId += 1 + sideOutputs;
    if (rival) rival.rival = attempt.id;
    this.byId.set(attempt.id, attempt);
    this.byTask.set(task.key, attempt);
    const spec = {
      attempt: attempt.id,
      goal: goalOf(attempt),
      steps: stepsFor(task, executor),
      quick: isQuick(task),
      sideOutputs,
    };
    this.outbox.send(executor, { type: 'task', task: spec, definitions: newDefinitions(task, executor) });
    const recomputes = task.purpose === 'output' && task.node.digests[task.partition] !== undefined;
    this.outbox.emit({ type: 'taskStarted', recomputes, speculative: rival !== undefined, ...infoOf(attempt) });
  }

  succeed(attempt: Attempt, { ms, bytes }: TaskOutcome): void {
    this.end(attempt);
    this.outbox.emit({ type: 'taskEnded', ms, bytes, ...infoOf(attempt) });
    const loser = this.rivalOf(attempt);
    if (loser) this.cancel(loser);
  }

  fail(attempt: Attempt, reason: string): void {
    this.end(attempt);
    this.outbox.emit({ type: 'taskFailed', reason, ...infoOf(attempt) });
  }

  cancel(attempt: Attempt): void {
    this.end(attempt);
    this.outbox.send(attempt.executor, { type: 'cancel', attempt: attempt.id, sideOutputs: attempt.sideOutputs });
    this.outbox.emit({ type: 'taskCancelled', ...infoOf(attempt) });
  }

  private rivalOf({ rival }: Attempt): Attempt | undefined {
    return rival === undefined ? undefined : this.byId.get(rival);
  }

  private end(attempt: Attempt): void {
    const { id, task, executor } = attempt;
    const rival = this.rivalOf(attempt);
    this.byId.delete(id);
    if (rival) this.byTask.set(task.key, rival);
    else this.byTask.delete(task.key);
    this.placement.vacate(executor);
  }
}

export function checkpointName(attempt: number): string {
  return `checkpoint-${attempt}`;
}

function goalOf({ id, task }: Attempt): Goal {
  if (task.purpose === 'checkpoint') return { kind: 'checkpoint', name: checkpointName(id) };
  if (task.purpose === 'start') return { kind: 'start', run: task.run! };
  const { role } = task.node;
  return role.kind === 'shuffle' || role.kind === 'result' ? role : { kind: 'store' };
}

function infoOf(attempt: Attempt): TaskInfo {
  const { id, task, executor } = attempt;
  return { attempt: id, stage: task.node.id, partition: task.partition, executor, goal: goalOf(attempt).kind };
}

/** The list of a shuffle's blocks goes to an executor once, or a shuffle would cost the driver maps times reduces. */
function stepsFor({ pipeline }: ReadyTask, executor: string): Step[] {
  if (pipeline.sources.length === 0) return pipeline.steps;
  return pipeline.steps.map(step => {
    if (step.from !== 'shuffle') return step;
    const { listing } = pipeline.sources.find(source => source.id === step.node)!;
    // A task that was planned before the list changed leaves its executor with the old one.
    if (listing?.blocks !== step.blocks) listing?.sentTo.delete(executor);
    else if (listing.sentTo.has(executor)) return { ...step, blocks: [] };
    else listing.sentTo.add(executor);
    return step;
  });
}

/** The definitions that a task needs and its executor lacks. */
function newDefinitions(task: ReadyTask, executor: string): NodeDefinition[] {
  const definitions: NodeDefinition[] = [];
  const needed = new Set<PlanNode>([task.node, ...task.pipeline.computed]);
  for (const node of needed) {
    if (node.sentTo.has(executor)) continue;
    node.sentTo.add(executor);
    for (const variable of node.variables) needed.add(variable);
    const { id, partitions, payload, readOnly, seed, redrawSeed, isSampled, handlesPromises, environment } = node;
    const variables = node.variables.map(variable => variable.id);
    definitions.push({
      id,
      partitions,
      payload,
      readOnly,
      seed,
      redrawSeed,
      isSampled,
      isVolatile: node.volatile !== undefined,
      handlesPromises,
      environment,
      variables,
    });
  }
  return definitions;
}
