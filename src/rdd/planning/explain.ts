// What `explain()` prints: the stages of a dataset, and the path that each of the user's functions takes.
import type { PlanNode } from '../../scheduler/lineage/plan.js';
import { isRevived } from '../../wire/closures/closure.js';
import { sourceText } from '../../wire/closures/function-source.js';
import type { Frame } from '../../wire/frame.js';

export interface FunctionPath {
  /** What the operator calls it. */
  role: string;
  fn: object;
  path: 'compiled' | 'general';
  reason?: string;
}

type Decode = (payload: Frame) => { args?: unknown };

const LONGEST_QUOTE = 60;

/** A stage that a loop repeats is told once, so the text stays short. */
export function explain(roots: PlanNode[], decode: Decode): string {
  const ends = new Set(roots.flatMap(root => (root.cheap ? viewed(root) : root)));
  const members = new Map<PlanNode, PlanNode[]>();
  for (const end of ends) {
    const nodes = new Set([end]);
    for (const node of nodes) {
      for (const { parent } of node.dependencies)
        (parent.kept || parent.role.kind === 'shuffle' ? ends : nodes).add(parent);
    }
    members.set(end, [...nodes].filter(node => !node.cheap || node.dependencies.length === 0).sort(byAge));
  }

  const stages = new Map<string, { end: PlanNode; times: number }>();
  for (const end of [...ends].sort(byAge)) {
    const key = [
      heading(end),
      ...members.get(end)!.map(({ operator, site, dependencies }) => [operator, site, dependencies.length]),
    ].join();
    if (stages.has(key)) stages.get(key)!.times++;
    else stages.set(key, { end, times: 1 });
  }
  return Array.from(stages.values(), ({ end, times }, index) => [
    `stage ${index + 1}${times > 1 ? `, ${times} times` : ''}: ${heading(end)}`,
    ...members.get(end)!.flatMap(node => [`  ${node.operator} at ${node.site}`, ...pathsOf(node, decode).map(lineOf)]),
  ])
    .flat()
    .join('\n');
}

/** The datasets behind a view, which adds no work of its own. */
function viewed(view: PlanNode): PlanNode[] {
  const nodes = new Set([view]);
  for (const node of nodes) if (node.cheap) for (const { parent } of node.dependencies) nodes.add(parent);
  return [...nodes].filter(node => !node.cheap || node.dependencies.length === 0);
}

function byAge(a: PlanNode, b: PlanNode): number {
  return a.id - b.id;
}

function heading({ role, partitions, kept, checkpointed }: PlanNode): string {
  const tasks = `${partitions} ${partitions === 1 ? 'task' : 'tasks'}`;
  if (checkpointed) return `${tasks}, read from a checkpoint`;
  if (role.kind === 'program')
    return `a program of supersteps in ${partitions} ${partitions === 1 ? 'partition' : 'partitions'}`;
  return role.kind === 'shuffle' ? `${tasks}, shuffled to ${role.buckets}` : kept ? `${tasks}, stored` : tasks;
}

function pathsOf({ payload, explain }: PlanNode, decode: Decode): FunctionPath[] {
  if (payload.length === 0) return [];
  const { args } = decode(payload);
  if (explain) return explain(args) as FunctionPath[];
  const reason = 'this operator calls its functions as they are';
  return functionsIn(args, 'function', 2).map(([role, fn]) => ({ role, fn, path: 'general', reason }));
}

function functionsIn(value: unknown, role: string, depth: number): [string, object][] {
  if (typeof value === 'function') return isRevived(value) ? [[role, value]] : [];
  if (depth === 0 || typeof value !== 'object' || value === null || Object.getPrototypeOf(value) !== Object.prototype)
    return [];
  return Object.entries(value).flatMap(([key, member]) => functionsIn(member, key === 'args' ? role : key, depth - 1));
}

function lineOf(found: FunctionPath): string {
  const isOff = found.path === 'compiled' && process.env.ARCFLOW_COMPILE === 'never';
  const { role, fn, path, reason } = isOff ? { ...found, path: 'general', reason: 'ARCFLOW_COMPILE is never' } : found;
  const text = sourceText(fn)
    .replace(/\s+/g, ' ')
    .replace(/^(async )?"method"/, '$1');
  const quote = text.endsWith('{ [native code] }') ? (fn as { name: string }).name : text;
  const short = quote.length > LONGEST_QUOTE ? `${quote.slice(0, LONGEST_QUOTE - 3)}...` : quote;
  return `    ${role} \`${short}\`: ${path}${reason ? `; ${reason}` : ''}`;
}
