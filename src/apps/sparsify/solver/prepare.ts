// Readies the solver. The factors of a dense graph would be dearer than the graph, so those of a skeleton are used:
// a rough sparsifier with a few edges per vertex. A good skeleton needs resistances, which need a solver, so each is
// improved in turn.
import type { Coordinator } from '../../../advanced.js';
import { InputError } from '../../../core.js';
import type { Structure } from '../core/connectivity.js';
import type { LocalGraph } from '../core/local-graph.js';
import { drawSample } from '../sampling/draw.js';
import { factorise } from './preconditioner.js';
import { scoreByDegrees, scoreByResistance } from './resistances.js';

const SKELETON_EDGES_PER_VERTEX = 8;
/** Blocks of projections for the scores. The sparser the graph, the more of a resistance is left to chance. */
const BLOCKS = { sparse: 6, dense: 2 };
/** Across a cut that is fainter than this, rounding errors in the flows outweigh the flow itself. */
const WIDEST_RANGE = 1e24;
const ROUGHLY = { tolerance: 0.25, maxIterations: 30 };

interface SolverSetup {
  structure: Structure;
  /** Whether the edges' leverages are wanted too, well enough to sample by. */
  withScores: boolean;
}

/** It may overwrite the sample. */
export async function prepareSolver(
  coordinator: Coordinator<LocalGraph>,
  { structure, withScores }: SolverSetup,
): Promise<void> {
  requireResolvable(structure);
  const edges = SKELETON_EDGES_PER_VERTEX * structure.forestEdges;
  if (structure.edges <= 1.5 * edges) {
    await factorise(coordinator, 'graph', structure);
    if (withScores) await scoreByResistance(coordinator, BLOCKS.sparse, { ...ROUGHLY, which: 'graph' });
    return;
  }
  const renewSkeleton = async (): Promise<void> => {
    await drawSample(coordinator, { edges, withForest: true });
    await factorise(coordinator, 'sample', structure);
  };
  await coordinator.step(scoreByDegrees);
  await renewSkeleton();
  // This skeleton has too little of the cuts that degrees miss, so it overstates their resistance: a safe error.
  await scoreByResistance(coordinator, 1, { ...ROUGHLY, which: 'sample' });
  await renewSkeleton();
  await scoreByResistance(coordinator, withScores ? BLOCKS.dense : 1, { ...ROUGHLY, which: 'graph' });
  await renewSkeleton();
}

function requireResolvable({ extremes: [lightest, heaviest] }: Structure): void {
  if (heaviest / lightest <= WIDEST_RANGE) return;
  throw new InputError(
    `a component with weights up to ${heaviest} is held together by one of ${lightest}, which is too faint beside them ` +
      `to compute with; remove the edges below ${((10 * heaviest) / WIDEST_RANGE).toPrecision(1)}`,
  );
}
