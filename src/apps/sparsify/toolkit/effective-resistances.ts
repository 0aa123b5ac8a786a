import { requireInteger, type Fragment, type Coordinator } from '../../../advanced.js';
import { Graph } from '../../../core.js';
import { BLOCK_WIDTH } from '../core/block.js';
import { findStructure } from '../core/connectivity.js';
import { BRIDGE } from '../core/forest.js';
import type { LocalGraph } from '../core/local-graph.js';
import { spectralProgram } from '../core/program.js';
import { toFragment } from '../core/simplify.js';
import { requireConvergence } from '../solver/conjugate-gradients.js';
import { prepareSolver } from '../solver/prepare.js';
import { scoreByResistance } from '../solver/resistances.js';

export interface ResistanceOptions {
  /** Rounded up to a multiple of 8. The relative standard error is at most √(2 / projections). By default 64. */
  projections?: number;
  seed?: number;
}

/**
 * The graph with one edge for each joined pair of vertices, whose attribute is the effective resistance between them,
 * when weights are conductances. A bridge's is exact. It costs one Laplacian solve per projection.
 * @example await effectiveResistances(graph, { projections: 256 }).edges.collect()
 */
export function effectiveResistances<V>(
  graph: Graph<V, number>,
  { projections = 64, seed }: ResistanceOptions = {},
): Graph<V, number> {
  const blocks = Math.ceil(requireInteger('effectiveResistances(): projections', projections, 1) / BLOCK_WIDTH);
  const job = { name: 'effectiveResistances', seed, args: blocks, drive: estimate, finish: resistancesOf };
  return Graph.fromFragments(spectralProgram(graph, job)) as Graph<V, number>;
}

const LIMITS = { which: 'graph', tolerance: 1e-3, maxIterations: 500 } as const;

async function estimate(coordinator: Coordinator<LocalGraph>, blocks: number): Promise<void> {
  const structure = await findStructure(coordinator);
  await coordinator.run(prepareSolver, { structure, withScores: false });
  await coordinator.run(project, blocks);
}

async function project(coordinator: Coordinator<LocalGraph>, blocks: number): Promise<void> {
  requireConvergence(await scoreByResistance(coordinator, blocks, LIMITS));
}

function resistancesOf(local: LocalGraph): Fragment<unknown, number>[] {
  const { edges, roles, scores } = local;
  const weights = edges.weights.map(
    (weight, edge) => (roles[edge] === BRIDGE ? 1 : Math.min(1, scores[edge])) / weight,
  );
  return [toFragment(local, { ...edges, weights })];
}
