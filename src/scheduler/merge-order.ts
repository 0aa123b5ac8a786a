import type { Outbox } from './instructions.js';
import type { PlanNode } from './lineage/plan.js';
import type { Tally } from './protocol.js';

/**
 * Puts accumulator updates in the order of their nodes, steps and partitions, whichever of several concurrent jobs
 * ends first. An update that a running job's could still precede is provisional: it shows in the total, and is merged
 * for good once its place is sure.
 */
export class MergeOrder {
  /** By accumulator: the running jobs that may add to it, each with the first of its nodes that may. */
  private readonly adders = new Map<number, Map<PlanNode, number>>();
  private readonly provisional = new Map<number, Tally[]>();

  constructor(private readonly outbox: Outbox) {}

  /** @param ancestry the nodes that the job may compute, oldest first */
  jobStarted(job: PlanNode, ancestry: readonly PlanNode[]): void {
    for (const node of ancestry) {
      for (const { id } of node.variables) {
        const jobs = this.adders.get(id) ?? new Map<PlanNode, number>();
        if (!jobs.has(job)) this.adders.set(id, jobs.set(job, node.id));
      }
    }
  }

  jobEnded(job: PlanNode, tallies: readonly Tally[]): void {
    const changed = new Set<number>();
    for (const [variable, jobs] of this.adders) {
      if (jobs.delete(job) && this.provisional.has(variable)) changed.add(variable);
      if (jobs.size === 0) this.adders.delete(variable);
    }
    for (const tally of tallies) {
      if (!this.provisional.has(tally.variable)) this.provisional.set(tally.variable, []);
      this.provisional.get(tally.variable)!.push(tally);
      changed.add(tally.variable);
    }
    for (const variable of changed) this.settle(variable);
  }

  private settle(variable: number): void {
    let firstOpen = Infinity;
    for (const node of this.adders.get(variable)?.values() ?? []) firstOpen = Math.min(firstOpen, node);
    const provisional = this.provisional.get(variable)!.sort(inMergeOrder);
    const settled = provisional.splice(0, provisional.findLastIndex(({ node }) => node < firstOpen) + 1);
    if (provisional.length === 0) this.provisional.delete(variable);
    this.outbox.push({ type: 'tally', variable, settled, provisional: [...provisional] });
  }
}

function inMergeOrder(a: Tally, b: Tally): number {
  const stepOf = ({ step = Number.MAX_SAFE_INTEGER }: Tally): number => step;
  return a.node - b.node || stepOf(a) - stepOf(b) || a.partition - b.partition;
}
