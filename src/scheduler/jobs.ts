import type { Frame } from '../wire/frame.js';
import type { JobFailure, Outbox } from './instructions.js';
import type { Lineage } from './lineage/lineage.js';
import { unfinishedAncestry, type PlanNode } from './lineage/plan.js';
import { publish } from './lineage/publication.js';
import { MergeOrder } from './merge-order.js';
import type { Demand } from './tasks/demand.js';
import type { FairShares, Share } from './tasks/fair-share.js';
import { Queue } from './tasks/queue.js';

interface Job {
  node: PlanNode;
  partitions: number[];
  share: Share;
  /** Reached one by one, oldest first, so that only a bounded stretch of a long lineage is ever planned. */
  milestones: Queue<PlanNode>;
  results: Map<number, Frame[]>;
}

/** The actions under way. */
export class Jobs {
  private readonly jobs = new Map<PlanNode, Job>();
  private readonly mergeOrder: MergeOrder;

  constructor(
    private readonly demand: Demand,
    private readonly lineage: Lineage,
    private readonly outbox: Outbox,
    private readonly shares: FairShares,
  ) {
    this.mergeOrder = new MergeOrder(outbox);
  }

  nodes(): PlanNode[] {
    return [...this.jobs.keys()];
  }

  submit(node: PlanNode, partitions: number[]): void {
    const job: Job = { node, partitions, share: this.shares.open(), milestones: new Queue(), results: new Map() };
    const ancestry = unfinishedAncestry(node);
    this.lineage.fusion.review(ancestry);
    this.mergeOrder.jobStarted(node, ancestry);
    for (const ancestor of ancestry) {
      if (!ancestor.announced) this.announce(ancestor);
      if (!isReached(ancestor)) job.milestones.push(ancestor);
    }
    this.jobs.set(node, job);
    this.outbox.emit({ type: 'jobStarted', job: node.id, operator: node.operator, site: node.site });
    this.pursue(job);
  }

  /** Asks for what each job needs next. */
  pursueAll(): void {
    for (const job of this.jobs.values()) this.pursue(job);
  }

  deliver(node: PlanNode, partition: number, result: Frame[]): void {
    const job = this.jobs.get(node)!;
    job.results.set(partition, result);
    this.outbox.push({ type: 'partitionDone', job: node.id, partition, result });
    this.finishIfWhole(job);
  }

  /** Discards the results that came from a partition which has since changed. */
  forgetResults(tainted: Set<PlanNode>): void {
    for (const job of this.jobs.values()) if (tainted.has(job.node)) job.results.clear();
  }

  cancel(node: PlanNode): void {
    if (this.jobs.has(node)) this.end(node, 'cancelled');
  }

  fail(node: PlanNode, reason: JobFailure): void {
    this.outbox.push({ type: 'jobFailed', job: node.id, reason });
    this.end(node, 'failed');
  }

  /** Fails the jobs that cannot go on without `culprit`. */
  failDependents(culprit: PlanNode, reason: JobFailure): void {
    for (const { node, milestones } of [...this.jobs.values()]) {
      if (milestones.first === culprit || unfinishedAncestry(node).includes(culprit)) this.fail(node, reason);
    }
  }

  private announce(node: PlanNode): void {
    const { id: stage, operator, site, partitions, role, dependencies } = node;
    const parents = dependencies.map(({ parent }) => parent.id);
    node.announced = true;
    this.outbox.emit({ type: 'planned', stage, operator, site, partitions, kind: role.kind, parents });
  }

  private pursue(job: Job): void {
    const { milestones, node, partitions, results, share } = job;
    while (milestones.first && (isReached(milestones.first) || !this.lineage.isLive(milestones.first))) {
      milestones.shift();
    }
    if (milestones.first) return wantMilestone(this.demand, milestones.first, share);
    for (const partition of partitions) if (!results.has(partition)) this.demand.want('output', node, partition, share);
    this.finishIfWhole(job);
  }

  private finishIfWhole({ node, partitions, results }: Job): void {
    if (results.size < partitions.length) return;
    this.mergeOrder.jobEnded(node, publish(node, partitions));
    this.outbox.push({ type: 'jobDone', job: node.id, results: partitions.map(partition => results.get(partition)!) });
    this.end(node, 'done');
  }

  private end(node: PlanNode, status: 'done' | 'failed' | 'cancelled'): void {
    this.jobs.delete(node);
    this.shares.close();
    if (status !== 'done') this.mergeOrder.jobEnded(node, []);
    this.outbox.emit({ type: 'jobEnded', job: node.id, status });
    this.lineage.release(node);
  }
}

function isReached(node: PlanNode): boolean {
  return node.milestone === 'none' || node.checkpointed || (node.milestone === 'cache' && node.complete);
}

export function wantMilestone(demand: Demand, node: PlanNode, share: Share): void {
  if (node.milestone === 'cache') return demand.wantAllOutputs(node, share);
  for (let partition = 0; partition < node.partitions; partition++) {
    if (!node.checkpoints[partition]) demand.want('checkpoint', node, partition, share);
  }
}
