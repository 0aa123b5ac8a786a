import type { Frame } from '../../wire/frame.js';
import type { Outbox } from '../instructions.js';
import type { Lineage } from '../lineage/lineage.js';
import type { Conclusion, PlanNode } from '../lineage/plan.js';
import type { Policy } from '../policy.js';
import type { Demand } from '../tasks/demand.js';
import type { Share } from '../tasks/fair-share.js';
import { pipelineOf, tracePipeline } from '../tasks/pipeline.js';
import type { Placement } from '../tasks/placement.js';
import type { ReadyTask, Task } from '../tasks/task.js';
import { ProgramRun } from './program-run.js';

interface SchedulerParts {
  policy: Policy;
  outbox: Outbox;
  demand: Demand;
  lineage: Lineage;
  placement: Placement;
}

/**
 * Fits partition programs in among tasks. A run begins with one `start` task per partition, and ends with one
 * `output` task per partition, which wait while the supersteps go by.
 */
export class Programs {
  private readonly runs = new Map<PlanNode, ProgramRun>();
  /** The runs that the current plan has asked for. */
  private readonly wanted = new Set<ProgramRun>();
  private nextId = 0;

  constructor(private readonly scheduler: SchedulerParts) {}

  byId(id: number): ProgramRun | undefined {
    for (const run of this.runs.values()) if (run.id === id) return run;
    return undefined;
  }

  hostedBy(executor: string): ProgramRun[] {
    return [...this.runs.values()].filter(run => run.hosts.includes(executor));
  }

  /** What a program's task needs in order to run. An output task is blocked until the run is finishing. */
  prepare(task: Task): Pick<ReadyTask, 'pipeline' | 'run' | 'pinnedTo'> | undefined {
    const { node, partition } = task;
    const run = this.want(node, task.share);
    if (task.purpose === 'start') {
      const { snapshot } = run.log;
      const restore = { node: node.id, partition, from: 'checkpoint', name: `${snapshot}-${partition}` } as const;
      return { run: run.id, pipeline: snapshot ? pipelineOf(restore, [node]) : tracePipeline(node, partition, true) };
    }
    if (!run.finishing) {
      this.scheduler.demand.block(task, `finish ${node.id}`);
      return undefined;
    }
    const pipeline = pipelineOf({ node: node.id, partition, from: 'program', run: run.id }, [node]);
    return { run: run.id, pinnedTo: run.hosts[partition], pipeline };
  }

  started({ node, partition, pipeline }: ReadyTask, executor: string): void {
    const inputBytes = pipeline.sources.reduce((sum, source) => sum + (source.sizes[partition] ?? 0), 0);
    const run = this.runs.get(node)!;
    run.partitionStarted(partition, executor, inputBytes);
    if (run.stepping) this.scheduler.placement.reserve(run);
    this.finishIfDone(run);
  }

  command({ node, log, name, command }: { node: PlanNode; log: object; name: string; command: Frame }): void {
    if (node.log !== log) return;
    node.log.commands.push({ name, command, redraws: 0 });
    this.runs.get(node)?.advance();
  }

  conclude(node: PlanNode, log: object, conclusion: Conclusion): void {
    if (node.log !== log) return;
    node.log.conclusion = conclusion;
    const run = this.runs.get(node);
    if (run) this.finishIfDone(run);
  }

  finishIfDone(run: ProgramRun): void {
    if (!run.finishing) return;
    this.scheduler.placement.release(run);
    run.node.cost += this.scheduler.outbox.now - run.unsavedSince;
    this.scheduler.demand.signal(`finish ${run.node.id}`);
  }

  rollBack(run: ProgramRun, reason: string): void {
    const { node, step, log } = run;
    this.scheduler.outbox.emit({ type: 'rollback', stage: node.id, fromStep: step, toStep: log.firstStep, reason });
    this.retire(node);
  }

  /** Ends the node's run, if it has one. Its log stays, so a later run carries on from there. */
  retire(node: PlanNode): void {
    const run = this.runs.get(node);
    if (!run) return;
    this.runs.delete(node);
    this.wanted.delete(run);
    this.scheduler.placement.release(run);
    run.end(this.scheduler.placement.executors());
  }

  forgetInterest(): void {
    this.wanted.clear();
  }

  endUnwanted(): void {
    for (const [node, run] of this.runs) if (!this.wanted.has(run)) this.retire(node);
  }

  private want(node: PlanNode, share: Share): ProgramRun {
    const { demand, outbox } = this.scheduler;
    if (!node.log) {
      const { snapshot, firstStep = 0 } = node.inherited ?? {};
      node.log = { snapshot, firstStep, commands: [], answered: firstStep };
      node.inherited = undefined;
      outbox.push({ type: 'coordinate', node, log: node.log });
    }
    const run = this.runs.get(node) ?? new ProgramRun(this.nextId++, node, node.log, share, this.scheduler);
    this.runs.set(node, run);
    if (this.wanted.has(run)) return run;
    this.wanted.add(run);
    run.share = share;
    // The state is given up at the end of a run, so every partition is stored then, asked for or not.
    demand.wantAllOutputs(node, share);
    for (let partition = 0; partition < node.partitions; partition++) {
      if (run.hosts[partition] === undefined) demand.want('start', node, partition, share);
    }
    return run;
  }
}
