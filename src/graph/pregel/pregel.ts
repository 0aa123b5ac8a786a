import { InputError, requireInteger } from '../../errors.js';
import type { Batches } from '../../program/operation.js';
import type { Coordinator } from '../../program/program.js';
import { onlyRecord } from '../../rdd/operators/narrow.js';
import type { ProgramRDD } from '../../rdd/program-rdd.js';
import { knowsActiveEdges, requireDirection } from '../operators/aggregate-messages.js';
import { mayDetachMethods } from '../operators/messages/edge-scan.js';
import type { VertexColumn } from '../storage/fragment.js';
import { readsMirrors, type Parts } from '../storage/parts.js';
import { bundle } from '../storage/zip-partitions.js';
import type { Aggregators, PregelClock, PregelOptions, PregelOutcome, PregelPlan } from './options.js';
import { sumOf, zerosOf } from './totals.js';
import { PregelWorker, type PatchedFragment, type Report } from './worker.js';

export function pregel<V, E, M, A>(
  parts: Parts<V, E>,
  options: PregelOptions<V, E, M, A>,
): ProgramRDD<VertexColumn<V>, PregelOutcome<A>> {
  const { activeDirection = 'either', maxIterations = Infinity, aggregators = {} as Aggregators<A> } = options;
  for (const name of ['vertexProgram', 'sendMessage', 'mergeMessages'] as const) {
    if (typeof options[name] !== 'function') throw new InputError(`pregel(): the option ${name} must be a function`);
  }
  requireDirection('pregel', activeDirection);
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
  const fragment = bundle<PatchedFragment<V, E>>('pregel', {
    layout,
    adjacency,
    vertices: vertices.whole,
    edges: edges.layers,
  });
  return layout.context.program<
    [PatchedFragment<V, E>],
    typeof plan,
    PregelWorker<V, E, M, A>,
    VertexColumn<V>,
    PregelOutcome<A>
  >({ name: 'pregel', inputs: [fragment], program, args: plan, readOnly: true });
}

/** A partition that ran by itself is ahead of the others. */
function latestClock<A>(reports: Report<A>[]): PregelClock<A> {
  const { iteration, aggregated } = reports.reduce((a, b) => (b.iteration > a.iteration ? b : a));
  return { iteration, aggregated };
}

const program = {
  start: <V, E, M, A>(
    [fragment]: [Batches<PatchedFragment<V, E>>],
    plan: PregelPlan<V, E, M, A>,
  ): PregelWorker<V, E, M, A> => new PregelWorker(onlyRecord(fragment), plan),

  async drive<V, E, M, A>(
    workers: Coordinator<PregelWorker<V, E, M, A>>,
    { aggregators, maxIterations, until }: PregelPlan<V, E, M, A>,
  ): Promise<PregelOutcome<A>> {
    let reports = await workers.step('begin', { iteration: 0, aggregated: zerosOf(aggregators) });
    for (;;) {
      if (reports.some(report => report.awaitsMirrors)) reports = await workers.step('send', latestClock(reports));
      const { iteration } = latestClock(reports);
      workers.active(reports.reduce((count, report) => count + report.active, 0));
      const aggregated = sumOf(
        aggregators,
        reports.map(report => report.totals),
      );
      const recipients = [...new Set(reports.flatMap(report => report.recipients))];
      const converged = recipients.length === 0;
      if (converged || iteration >= maxIterations || until?.(aggregated, iteration)) {
        return { iterations: iteration, aggregated, converged };
      }
      const solo = recipients.length === 1 ? recipients[0] : undefined;
      reports = await workers.step('advance', { iteration: iteration + 1, aggregated, solo });
    }
  },

  finish: <V, E, M, A>(worker: PregelWorker<V, E, M, A>): VertexColumn<V>[] => [worker.result()],
};
