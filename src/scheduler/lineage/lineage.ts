import type { Outbox } from '../instructions.js';
import type { Policy } from '../policy.js';
import type { BlockRef } from '../protocol.js';
import { limitDepth } from './checkpoint-policy.js';
import { Fusion } from './fusion.js';
import { PlanNode, type NodeSpec } from './plan.js';
import { publishAncestors, retract } from './publication.js';

/** The live plan nodes, their stored outputs, and the reference counts that decide when each can go. */
export class Lineage {
  /** In order of declaration, so parents come before their children. */
  readonly nodes = new Map<number, PlanNode>();
  /** Ids get into payloads and snapshots, so every driver of a job must give the same ones. */
  private nextId = 0;
  readonly fusion = new Fusion();
  private forgottenNodes: number[] = [];
  private forgottenBlocks: number[] = [];
  private hasWarnedUnsaved = false;

  constructor(
    private readonly policy: Policy,
    private readonly outbox: Outbox,
    private readonly seed: number,
  ) {}

  declare(spec: NodeSpec): PlanNode {
    const variables = [...new Set(spec.variables)].map(id => this.nodes.get(id)!);
    const id = this.nextId++;
    const node = new PlanNode(id, spec, variables, this.seed + id);
    this.nodes.set(node.id, node);
    for (const variable of variables) variable.children++;
    for (const dependency of node.dependencies) {
      dependency.parent.children++;
      dependency.parent.openChildren++;
      dependency.parent.hasDerived ||= node.role.kind !== 'result';
      const reads = dependency.kind === 'listed' ? dependency.reads.flat() : [];
      dependency.parent.consumers += new Set(reads).size < reads.length ? 2 : 1;
    }
    limitDepth(node, this.policy);
    return node;
  }

  isLive(node: PlanNode): boolean {
    return this.nodes.has(node.id);
  }

  store(node: PlanNode, block: BlockRef): void {
    this.dropOutput(node, block.partition);
    node.outputs[block.partition] = block;
    node.stored++;
    if (node.complete) this.settle(node);
  }

  dropOutput(node: PlanNode, partition: number): void {
    const block = node.outputs[partition];
    if (!block) return;
    node.outputs[partition] = undefined;
    node.listing = undefined;
    node.stored--;
    this.forgetBlock(block.id);
  }

  dropOutputs(node: PlanNode): void {
    for (let partition = 0; node.stored > 0; partition++) this.dropOutput(node, partition);
  }

  forgetBlock(id: number): void {
    this.forgottenBlocks.push(id);
  }

  /** Forgets what was stored on a lost executor, and returns the number of blocks. */
  loseExecutor(executor: string): number {
    let lost = 0;
    for (const node of this.nodes.values()) {
      node.sentTo.delete(executor);
      node.outputs.forEach((block, partition) => {
        if (block?.executor !== executor) return;
        this.dropOutput(node, partition);
        lost++;
      });
    }
    return lost;
  }

  release(node: PlanNode): void {
    if (!node.held) return;
    node.held = false;
    if (node.openChildren === 0) {
      this.spend(node);
      this.settle(node);
    }
    this.freeUnused([node]);
  }

  /** Other datasets may have been made from its records. If none were, a later job may as well see new ones. */
  unpersist(node: PlanNode): void {
    node.persisted = false;
    node.consumers = 0;
    if (node.hasDerived && node.volatile) return;
    this.dropOutputs(node);
    if (node.hasDerived || node.checkpointed || node.role.kind === 'program') return;
    retract(node);
    for (let partition = 0; partition < node.partitions; partition++) node.redraw(partition);
  }

  /** Replaces a node's ancestry by its checkpoint. */
  cut(node: PlanNode): void {
    publishAncestors(node);
    node.checkpointed = true;
    node.cost = 0;
    this.freeUnused(this.detach(node));
  }

  /** A checkpoint could not be written, so the node keeps its ancestry. The next milestone tries again. */
  keepUncut(node: PlanNode, reason: string): void {
    node.milestone = 'cache';
    this.removeCheckpoints(node);
    this.warnUnsaved(reason);
  }

  /** Once is enough, since a full disk fails every try. */
  warnUnsaved(reason: string): void {
    const message = `a checkpoint could not be written; the job goes on, and would redo more after a failure: ${reason}`;
    if (!this.hasWarnedUnsaved) this.outbox.push({ type: 'warn', message });
    this.hasWarnedUnsaved = true;
  }

  /** Erases all that was computed from `origin`, short of finished checkpoints. Returns the nodes concerned. */
  eraseDescendants(origin: PlanNode): Set<PlanNode> {
    const tainted = new Set([origin]);
    for (const node of this.nodes.values()) {
      if (!node.dependencies.some(({ parent }) => tainted.has(parent))) continue;
      tainted.add(node);
      this.dropOutputs(node);
      retract(node);
      this.removeSnapshot(node);
      node.log = node.inherited = undefined;
    }
    for (const node of tainted) this.removeCheckpoints(node);
    tainted.delete(origin);
    return tainted;
  }

  removeSnapshot(node: PlanNode, name = node.log?.snapshot): void {
    if (name === undefined) return;
    for (let partition = 0; partition < node.partitions; partition++) {
      this.outbox.push({ type: 'removeCheckpoint', name: `${name}-${partition}` });
    }
  }

  /** Tells the executors what has gone. All of them hear it, since any may have fetched a copy. */
  flush(executors: Iterable<string>): void {
    const { forgottenNodes: nodes, forgottenBlocks: blocks } = this;
    if (nodes.length === 0 && blocks.length === 0) return;
    for (const executor of executors) this.outbox.send(executor, { type: 'forget', nodes, blocks });
    this.forgottenNodes = [];
    this.forgottenBlocks = [];
  }

  /**
   * A node that nobody holds, and whose children are all stored, is needed only after a failure. Its cached
   * partitions go at once. Shuffle outputs wait for the next checkpoint, or one lost partition would cost a whole
   * stage, and so does what cannot be computed again. Where no checkpoint will come, they go too.
   */
  private spend(node: PlanNode): void {
    const waits = node.role.kind === 'shuffle' || (node.volatile && !node.readOnly);
    if (!waits || this.policy.checkpoints === 'relaxed') this.dropOutputs(node);
  }

  private settle(start: PlanNode): void {
    const pending = [start];
    for (let node = pending.pop(); node; node = pending.pop()) {
      if (node.settled) continue;
      node.settled = true;
      for (const { parent } of node.dependencies) {
        if (--parent.openChildren > 0 || parent.held) continue;
        this.spend(parent);
        pending.push(parent);
      }
    }
  }

  /** Unhooks a node from everything that it would need to be recomputed, and returns those nodes. */
  private detach(node: PlanNode): PlanNode[] {
    this.settle(node);
    const needed = [...node.dependencies.map(({ parent }) => parent), ...node.variables];
    for (const parent of needed) parent.children--;
    node.dependencies = [];
    node.variables = [];
    node.payload = [];
    if (node.role.kind === 'records') node.role = { kind: 'records' };
    this.removeSnapshot(node);
    if (node.log) node.log = { ...node.log, snapshot: undefined, commands: [] };
    return needed;
  }

  private freeUnused(pending: PlanNode[]): void {
    for (let node = pending.pop(); node; node = pending.pop()) {
      if (node.held || node.children > 0 || !this.nodes.delete(node.id)) continue;
      this.dropOutputs(node);
      this.removeCheckpoints(node);
      if (node.sentTo.size > 0) this.forgottenNodes.push(node.id);
      if (node.role.kind === 'variable' || node.log) this.outbox.push({ type: 'freed', node: node.id });
      for (const parent of this.detach(node)) pending.push(parent);
    }
  }

  private removeCheckpoints(node: PlanNode): void {
    for (const name of node.checkpoints) if (name) this.outbox.push({ type: 'removeCheckpoint', name });
    node.checkpoints = [];
  }
}
