import type { PlanNode } from './plan.js';

/**
 * Decides which cached datasets are instead computed in passing by their only consumer. That a dataset has no other
 * is a guess, since the program may declare one later. A wrong guess costs one recomputation, once per place in the code.
 */
export class Fusion {
  private readonly wrongSites = new Set<string>();

  offer(node: PlanNode, consumer: PlanNode): void {
    if (node.fusedInto !== undefined) this.undo(node);
    else if (!node.announced && node.readOnly && !this.wrongSites.has(node.site)) node.fusedInto = consumer.id;
  }

  /** A job is about to compute these nodes. Whatever it reads besides its one consumer is stored after all. */
  review(ancestry: readonly PlanNode[]): void {
    for (const { id, dependencies } of ancestry) {
      for (const { parent } of dependencies)
        if (parent.fusedInto !== undefined && parent.fusedInto !== id) this.undo(parent);
    }
  }

  private undo(node: PlanNode): void {
    node.fusedInto = undefined;
    if (node.announced) this.wrongSites.add(node.site);
  }
}
