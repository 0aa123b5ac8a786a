import { createHash, type Hash } from 'node:crypto';
import type { PlanNode } from '../../scheduler/lineage/plan.js';
import type { Frame } from '../../wire/frame.js';

/**
 * Names each plan node by all that decides its content: its code, its arguments and its ancestry. The size and the
 * time of change of an input file are among the arguments of its reader.
 */
export class Fingerprints {
  private readonly known = new WeakMap<PlanNode, string>();

  /** Must be called for each node when it is declared, since a checkpoint erases its payload. */
  take(node: PlanNode): void {
    const { operator, partitions, role, payload, dependencies, variables } = node;
    const edges = dependencies.map(edge => [this.of(edge.parent), edge.kind === 'listed' ? edge.reads : edge.kind]);
    const shape = [operator, partitions, role.kind === 'shuffle' ? role.buckets : role.kind];
    const hash = createHash('sha256').update(JSON.stringify([shape, edges, variables.map(other => this.of(other))]));
    absorb(hash, payload);
    for (const slice of (role.kind === 'records' && role.slices) || []) absorb(hash, slice.flat());
    this.known.set(node, hash.digest('hex'));
  }

  of(node: PlanNode): string {
    return this.known.get(node)!;
  }

  /** The fingerprint of something that is made from a node and some arguments. */
  derived(node: PlanNode, args: Frame): string {
    return absorb(createHash('sha256').update(this.of(node)), args).digest('hex');
  }
}

function absorb(hash: Hash, frame: Frame): Hash {
  hash.update(`${frame.map(part => part.length).join()};`);
  for (const part of frame) hash.update(part);
  return hash;
}
