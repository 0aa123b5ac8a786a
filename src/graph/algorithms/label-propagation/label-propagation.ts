// Synchronous label propagation, after Raghavan, Albert and Kumara, "Near linear time algorithm to detect community
// structures in large-scale networks" (2007).
//
//   label'(v) = the least l that maximises |{ edges between v and some u : label(u) = l }|
import { requireInteger } from '../../../errors.js';
import type { Coordinator, Superstep } from '../../../program/program.js';
import { checkOptions } from '../../../rdd/planning/unknown-options.js';
import { Exchange } from '../../exchange/exchange.js';
import type { ComputedGraph, Graph } from '../../graph.js';
import type { Fragment, VertexColumn } from '../../storage/fragment.js';
import { distinctIds, idMapFor } from '../../storage/id-map.js';
import { concatenateIds, gatherIds, idsAsColumn, type IdColumn, type VertexId } from '../../storage/ids.js';
import { undirected } from '../undirected.js';

export interface LabelPropagationOutcome {
  iterations: number;
  /** Whether the last round changed no label. Labels may swing for ever, as on any two vertices with one edge. */
  converged: boolean;
}

/**
 * Communities. Every vertex starts with its id as label, and in each round all take the commonest label at the far
 * ends of their edges, the least on a tie. Loops do not vote. One pass over the edges and one superstep a round.
 * @example await labelPropagation(graph, { iterations: 5 }).vertices.collect()
 */
export function labelPropagation<V, E, Id extends VertexId = VertexId>(
  graph: Graph<V, E, Id>,
  options: { iterations?: number } = {},
): ComputedGraph<VertexId, E, LabelPropagationOutcome, Id> {
  checkOptions('labelPropagation', options, ['iterations']);
  const { iterations = 10 } = options;
  requireInteger('labelPropagation(): iterations', iterations, 0);
  return graph.withOutcome(undirected(graph).program('labelPropagation', program, iterations));
}

const program = {
  start: (fragment: Fragment<unknown, unknown>): Labels => new Labels(fragment),

  async drive(labels: Coordinator<Labels>, iterations: number): Promise<LabelPropagationOutcome> {
    const outcome = { iterations: 0, converged: false };
    for (; outcome.iterations < iterations && !outcome.converged; outcome.iterations++) {
      const changes = (await labels.step('vote')).reduce((sum, count) => sum + count);
      labels.active(changes);
      outcome.converged = changes === 0;
    }
    return outcome;
  },

  finish: ({ labels, fragment }: Labels): VertexColumn<VertexId>[] => [
    { values: idsAsColumn(labels.slice(0, fragment.layout.owned)), present: fragment.vertices.present },
  ],
};

class Labels {
  /** Of the owned vertices. At first also of the mirrors, whose labels later come from their owners. */
  labels: IdColumn;
  private readonly exchange: Exchange;

  constructor(readonly fragment: Fragment<unknown, unknown>) {
    this.labels = fragment.layout.ids;
    this.exchange = new Exchange(fragment.layout);
  }

  /** Returns how many labels changed. */
  vote(step: Superstep): number {
    const { layout, adjacency } = this.fragment;
    const { offsets, targets } = adjacency;
    const { candidates, labelOf } = numberLabels(
      concatenateIds([this.labels, ...this.exchange.pieces<IdColumn>(step)]),
    );
    const votes = new Int32Array(candidates.length);
    const winners = new Int32Array(layout.owned);
    let changes = 0;
    for (let vertex = 0; vertex < layout.owned; vertex++) {
      let winner = labelOf[vertex];
      let most = 0;
      for (let edge = offsets[vertex]; edge < offsets[vertex + 1]; edge++) {
        const candidate = labelOf[targets[edge]];
        const count = ++votes[candidate];
        if (count < most || (count === most && candidate > winner)) continue;
        winner = candidate;
        most = count;
      }
      for (let edge = offsets[vertex]; edge < offsets[vertex + 1]; edge++) votes[labelOf[targets[edge]]] = 0;
      winners[vertex] = winner;
      if (winner !== labelOf[vertex]) changes++;
    }
    this.labels = gatherIds(candidates, winners);
    this.exchange.toMirrors(step, this.labels);
    return changes;
  }
}

/** The distinct labels in order, and the position of each vertex's label among them. */
function numberLabels(labels: IdColumn): { candidates: IdColumn; labelOf: Int32Array } {
  const positions = idMapFor([labels]);
  const candidates = distinctIds([labels], positions);
  for (let position = 0; position < candidates.length; position++) positions.set(candidates[position], position);
  const labelOf = new Int32Array(labels.length);
  for (let vertex = 0; vertex < labels.length; vertex++) labelOf[vertex] = positions.get(labels[vertex]);
  return { candidates, labelOf };
}
