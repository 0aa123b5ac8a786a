// Spectral sparsification by effective resistances: Spielman and Srivastava, "Graph Sparsification by Effective
// Resistances" (2008). An edge of weight w and resistance R is kept with the chance p = min(1, rate · w · R), and then
// weighs w / p. With O(n log n / ε²) edges kept, the sample H and the graph G satisfy, for every x,
//
//     (1 - ε) · x'L_G x  ≤  x'L_H x  ≤  (1 + ε) · x'L_G x
//
// The other method scores edges by degree within expanders: Spielman and Teng, "Spectral Sparsification of Graphs"
// (2011). Either way ε is measured, and the rate is calibrated against it.
import type { Fragment, Coordinator } from '../../advanced.js';
import { InputError, Graph, type ActionOptions } from '../../core.js';
import { findStructure, type Structure } from './core/connectivity.js';
import type { LocalGraph } from './core/local-graph.js';
import { spectralProgram } from './core/program.js';
import { toFragment } from './core/simplify.js';
import { findBestOfSize, findSmallestWithin } from './sampling/search.js';
import { Trials } from './sampling/trials.js';
import { prepareSolver } from './solver/prepare.js';
import { DEFAULT_RISK, requireRisk, type SpectralError } from './solver/spectrum.js';
import { scoreByExpanders } from './spielman-teng/layers.js';

export const SPARSIFY_METHODS = ['resistance', 'spielman-teng'] as const;

export interface SparsifyOptions extends ActionOptions {
  /** The greatest error to accept. Give this or `keep`. */
  epsilon?: number;
  /** The share of the edges to keep, above 0 and at most 1. */
  keep?: number;
  method?: (typeof SPARSIFY_METHODS)[number];
  /** The accepted chance that a measurement, or a search for a cut, misses what is there. By default 0.1. */
  p?: number;
  /** The same seed and partition count give the same graph, bit for bit. By default 0. */
  seed?: number;
}

export interface Sparsifier<V> extends SpectralError {
  /** All the vertices with their attributes, and each kept edge once, with its new weight. */
  graph: Graph<V, number>;
  /** Pairs of vertices that the input joins. Loops and edges of weight 0 do not count. */
  edgesBefore: number;
  edgesAfter: number;
  /** How many samples were drawn and measured. */
  trials: number;
}

type Goal = Pick<SparsifyOptions, 'epsilon' | 'keep'> & Required<Pick<SparsifyOptions, 'method' | 'p'>>;

/**
 * A graph with fewer edges and nearly the same Laplacian, with the measured error. Edges are undirected, their
 * attributes are weights, and parallel edges add up. Components, bridges and vertices are always preserved.
 * It costs about 200 passes over the edges for each trial, and about 100 bytes of memory per edge.
 * @example const { graph: sparse, epsilon } = await sparsify(graph, { keep: 0.1, seed: 7 });
 */
export async function sparsify<V>(graph: Graph<V, number>, options: SparsifyOptions): Promise<Sparsifier<V>> {
  const { epsilon, keep, method = 'resistance', p = DEFAULT_RISK, seed, signal } = options;
  const args = checked({ epsilon, keep, method, p });
  const fragments = spectralProgram(graph, { name: 'sparsify', seed, args, drive: outline, finish: bestSample });
  const result = await fragments.result({ signal });
  return { graph: Graph.fromFragments(fragments) as Graph<V, number>, ...result };
}

async function outline(coordinator: Coordinator<LocalGraph>, goal: Goal): Promise<Omit<Sparsifier<unknown>, 'graph'>> {
  const structure = await findStructure(coordinator);
  const size = goal.keep === undefined ? undefined : sizeFor(goal.keep, structure);
  const trials = new Trials(coordinator, structure, goal.p);
  if ((size ?? structure.forestEdges) < structure.edges) {
    await scoreEdges(coordinator, structure, goal);
    await (size === undefined ? findSmallestWithin(trials, goal.epsilon!) : findBestOfSize(trials, size));
  }
  const { edges: edgesAfter, ...error } = trials.best;
  return { edgesBefore: structure.edges, edgesAfter, ...error, trials: trials.count };
}

async function scoreEdges(coordinator: Coordinator<LocalGraph>, structure: Structure, goal: Goal): Promise<void> {
  const { method, epsilon, p } = goal;
  coordinator.progress(method === 'resistance' ? 'estimating resistances' : 'preparing the solver');
  await coordinator.run(prepareSolver, { structure, withScores: method === 'resistance' });
  if (method === 'resistance') return;
  coordinator.progress('partitioning by conductance');
  await coordinator.step(scoreByExpanders, { epsilon, p });
}

function bestSample(local: LocalGraph): Fragment<unknown, number>[] {
  return [toFragment(local, local.best ?? local.edges)];
}

function sizeFor(keep: number, { edges, forestEdges }: Structure): number {
  // 0.29 * 100 is just under 29 in binary.
  const size = Math.floor(keep * edges * (1 + 1e-14));
  if (size >= forestEdges) return size;
  const unit = 10 ** (3 - Math.floor(Math.log10(forestEdges / edges)));
  const smallest = Math.ceil((forestEdges * unit) / edges) / unit;
  throw new InputError(
    `a share of ${keep} is ${size} of the ${edges} edges, but ${forestEdges} are needed to keep the graph connected; ` +
      `the smallest share that works is ${smallest}`,
  );
}

function checked(goal: Goal): Goal {
  const { epsilon, keep, method, p } = goal;
  const refuse = (problem: string): never => {
    throw new InputError(`sparsify(): ${problem}`);
  };
  if ((epsilon === undefined) === (keep === undefined)) refuse('give either epsilon or keep');
  if (epsilon !== undefined && !(epsilon > 0 && Number.isFinite(epsilon)))
    refuse(`epsilon must be above 0, not ${epsilon}`);
  if (keep !== undefined && !(keep > 0 && keep <= 1)) refuse(`keep must be above 0 and at most 1, not ${keep}`);
  if (!SPARSIFY_METHODS.includes(method)) refuse(`the method must be ${SPARSIFY_METHODS.join(' or ')}, not ${method}`);
  requireRisk('sparsify', p);
  return goal;
}
