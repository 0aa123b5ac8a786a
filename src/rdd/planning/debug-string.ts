import type { PlanNode } from '../../scheduler/lineage/plan.js';

const OPERATORS_SHOWN = 4;

function notesOn(node: PlanNode): string[] {
  const { role, partitions, stored } = node;
  const notes: string[] = [];
  if (role.kind === 'shuffle') notes.push(`shuffle to ${role.buckets}`);
  else if (node.kept) notes.push(node.persisted ? 'persisted' : 'cached automatically');
  if (stored > 0) notes.push(`${stored} of ${partitions} stored`);
  if (node.checkpointed) notes.push('checkpointed');
  else if (node.milestone === 'checkpoint') notes.push('to be checkpointed');
  return notes;
}

function describe(node: PlanNode): string {
  const notes = notesOn(node);
  return `(${node.partitions}) ${node.operator} #${node.id}${notes.length > 0 ? ` [${notes.join(', ')}]` : ''} at ${node.site}`;
}

/** The last few operators that led to a dataset, its partitions, what is stored of it, and where it was declared. */
export function summaryLine(type: string, node: PlanNode): string {
  const operators: string[] = [];
  let step: PlanNode | undefined = node;
  for (; step && operators.length < OPERATORS_SHOWN; step = step.dependencies[0]?.parent) {
    // The two sides of a shuffle have one name.
    if (step.role.kind !== 'shuffle' || step.operator !== operators[0]) operators.unshift(step.operator);
  }
  const chain = [...(step ? ['...'] : []), ...operators].join(' > ');
  const facts = [`${node.partitions} ${node.partitions === 1 ? 'partition' : 'partitions'}`, ...notesOn(node)];
  return `${type} [${chain}, ${facts.join(', ')}] at ${node.site}`;
}

/** One line a node, with its inputs below it. Only a fork indents, so a long chain stays narrow. */
export function debugString(root: PlanNode): string {
  const lines: string[] = [];
  const shown = new Set<PlanNode>();
  const pending = [{ node: root, lead: '', indent: '' }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { node, lead, indent } = next;
    lines.push(lead + (shown.has(node) ? `${node.operator} #${node.id}, as above` : describe(node)));
    if (shown.has(node)) continue;
    shown.add(node);
    const forks = node.dependencies.length > 1;
    for (const { parent } of node.dependencies.toReversed()) {
      pending.push({ node: parent, lead: forks ? `${indent}+- ` : indent, indent: forks ? `${indent}   ` : indent });
    }
  }
  return lines.join('\n');
}
