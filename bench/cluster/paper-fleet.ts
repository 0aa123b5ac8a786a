// The real scheduler, with executors that exist only on paper: each task is done as soon as its turn comes.
import type { Input } from '../../src/scheduler/instructions.js';
import type { PlanNode, Role } from '../../src/scheduler/lineage/plan.js';
import { DEFAULT_POLICY } from '../../src/scheduler/policy.js';
import { Scheduler } from '../../src/scheduler/scheduler.js';
import { Queue } from '../../src/scheduler/tasks/queue.js';

const TASK_MS = 1000;
const TICK_MS = 100;

export interface Run {
  tasks: number;
  ms: number;
  /** The block references in all the orders sent, which is most of their size. */
  references: number;
}

/** One job of `tasks` tasks: a single stage, or the two sides of a shuffle. Only the job is timed. */
export function schedule(executors: number, tasks: number, shape: 'map' | 'shuffle'): Run {
  const scheduler = new Scheduler({ ...DEFAULT_POLICY, speculation: true });
  const declare = (role: Role, partitions: number, parent?: PlanNode): PlanNode => {
    const kind = parent?.role.kind === 'shuffle' ? 'shuffle' : 'aligned';
    const spec = { operator: role.kind, site: '', role, partitions, payload: [], variables: [] };
    return scheduler.declare({ ...spec, dependencies: parent ? [{ kind, parent }] : [] });
  };
  const width = shape === 'map' ? tasks : tasks / 2;
  const source = declare({ kind: 'records' }, width);
  const last = shape === 'map' ? source : declare({ kind: 'shuffle', buckets: width }, width, source);
  const node = declare({ kind: 'result' }, width, last);
  for (let number = 0; number < executors; number++) {
    scheduler.handle({ type: 'joined', executor: `executor-${number}`, threads: 1 }, 0);
  }

  const run = { tasks: 0, ms: 0, references: 0 };
  const inputs = new Queue<{ input: Input; at: number }>();
  inputs.push({ input: { type: 'submit', node, partitions: [...Array(width).keys()] }, at: 0 });
  const startedAt = performance.now();
  for (let now = 0; inputs.first;) {
    const input: Input = inputs.first.at > now ? ((now += TICK_MS), { type: 'tick' }) : inputs.shift()!.input;
    for (const instruction of scheduler.handle(input, now)) {
      if (instruction.type === 'jobDone') return { ...run, ms: performance.now() - startedAt };
      if (instruction.type !== 'send' || instruction.order.type !== 'task') continue;
      const { attempt, steps } = instruction.order.task;
      run.tasks++;
      for (const step of steps) run.references += 'blocks' in step ? step.blocks.length : 0;
      const outcome = { attempt, ms: TASK_MS, bytes: 100, digest: 1, tallies: [], result: [] };
      const report = { type: 'done', outcome } as const;
      inputs.push({ input: { type: 'report', executor: instruction.executor, report }, at: now + TASK_MS });
    }
  }
  throw new Error('the job stalled');
}
