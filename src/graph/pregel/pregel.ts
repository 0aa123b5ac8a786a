import { InputError, requireInteger } from '../../errors.js';
import type { Batches } from '../../program/operation.js';
import type { Coordinator } from '../../program/program.js';
import { onlyRecord } from '../../rdd/operators/narrow.js';
import type { FunctionPath } from '../../rdd/planning/explain.js';
import type { ProgramRDD } from '../../rdd/program-rdd.js';
import { knowsActiveEdges, requireDirection } from '../operators/aggregate-messages.js';
import { explainMessaging, pathOf } from '../operators/compiled/explanations.js';
import { mayDetachMethods } from '../operators/messages/edge-scan.js';
import { needsIncoming } from '../operators/messages/message-aggregator.js';
import type { VertexColumn } from '../storage/fragment.js';
import { incomingIndex, readsMirrors, type Parts } from '../storage/parts.js';
import { bundle } from '../storage/zip-partitions.js';
import { driveByPriority, PriorityWorker } from './by-priority.js';
import type { Aggregators, PregelOptions, PregelOutcome, PregelPlan } from './options.js';
import { PregelPartition, type PregelFragment } from './partition.js';
import { driveRounds, RoundWorker } from './rounds.js';

export function pregel<V, E, M, A>(
  parts: Parts<V, E>,
  options: PregelOptions<V, E, M, A>,
): ProgramRDD<VertexColumn<V>, PregelOutcome<A>> {
  const { activeDirection = 'either', maxIterations = Infinity, aggregators = {} as Aggregators<A> } = options;
  for (const name of ['vertexProgram', 'sendMessage', 'mergeMessages'] as const) {
    if (typeof options[name] !== 'function') throw new InputError(`pregel(): the option ${name} must be a function`);
  }
  requireDirection('pregel', activeDirection);
  if (options.priority !== undefined && (typeof options.priority !== 'function' || activeDirection === 'both')) {
    throw new InputError('pregel(): the option priority must be a function, and the direction not "both"');
  }
  if (maxIterations !== Infinity) requireInteger('pregel(): maxIterations', maxIterations, 0);
  const plan: PregelPlan<V, E, M, A> = {
    ...options,
    activeDirection,
    maxIterations,
    aggregators,
    bindsMethods: mayDetachMethods(options.sendMessage),
    shipsValues: readsMirrors(parts, options.sendMessage),
    shipsActivity: !knowsActiveEdges(parts, activeDirection),
  };
  const { layout, adjacency, vertices, edges } = parts;
  const fragment = bundle<PregelFragment<V, E>>('pregel', {
    layout,
    adjacency,
    incoming: needsIncoming(activeDirection) ? incomingIndex('pregel', adjacency) : undefined,
    vertices: vertices.whole,
    edges: edges.layers,
  });
  type Plan = typeof plan;
  return layout.context.program<[PregelFragment<V, E>], Plan, Worker<V, E, M, A>, VertexColumn<V>, PregelOutcome<A>>({
    name: 'pregel',
    inputs: [fragment],
    program,
    args: plan,
    readOnly: true,
    explain: explainPregel,
  });
}

type Worker<V, E, M, A> = RoundWorker<V, E, M, A> | PriorityWorker<V, E, M, A>;

const program = {
  start<V, E, M, A>([fragment]: [Batches<PregelFragment<V, E>>], plan: PregelPlan<V, E, M, A>): Worker<V, E, M, A> {
    const partition = new PregelPartition(onlyRecord(fragment), plan);
    return plan.priority ? new PriorityWorker(partition) : new RoundWorker(partition);
  },

  drive: <V, E, M, A>(
    workers: Coordinator<Worker<V, E, M, A>>,
    plan: PregelPlan<V, E, M, A>,
  ): Promise<PregelOutcome<A>> =>
    plan.priority ? driveByPriority(workers as never, plan) : driveRounds(workers as never, plan),

  finish: <V, E, M, A>({ partition }: Worker<V, E, M, A>): VertexColumn<V>[] => [partition.result()],
};

function explainPregel<V, E, M, A>(plan: PregelPlan<V, E, M, A>): FunctionPath[] {
  const roles = ['vertexProgram', 'initiallyActive', 'priority'] as const;
  const messaging = explainMessaging({ send: plan.sendMessage, merge: plan.mergeMessages }).map((path, at) => ({
    ...path,
    role: at === 0 ? 'sendMessage' : 'mergeMessages',
  }));
  return [...messaging, ...roles.flatMap(role => (plan[role] ? pathOf(role, plan[role]) : []))];
}
