// The extreme eigenvalues of L_sample x = λ L_graph x, by Lanczos on L_graph⁺ (L_sample - L_graph) in the energy
// product of the graph. Working on the difference makes the solver's error a share of epsilon, and not of 1.
// Each component has a recurrence of its own. They advance side by side, and share the solves.
import type { Coordinator, Superstep } from '../../../advanced.js';
import { InputError, tridiagonalEigen } from '../../../core.js';
import type { Block } from '../core/block.js';
import type { Structure } from '../core/connectivity.js';
import { StateKey, type LocalGraph } from '../core/local-graph.js';
import { sumEach } from '../core/program.js';
import { beginSolve, requireConvergence, solve, SOLVE } from './conjugate-gradients.js';
import { multiply } from './kernel.js';

/** How far one Laplacian is from another: `lambdaMin * x'L_G x <= x'L_H x <= lambdaMax * x'L_G x` for all `x`. */
export interface SpectralError {
  lambdaMin: number;
  lambdaMax: number;
  /** `max(1 - lambdaMin, lambdaMax - 1)` */
  epsilon: number;
}

export function spectralError(lambdaMin: number, lambdaMax: number): SpectralError {
  return { lambdaMin, lambdaMax, epsilon: Math.max(1 - lambdaMin, lambdaMax - 1) };
}

export interface Measurement {
  structure: Structure;
  /** The accepted chance that an eigenvalue is further out than the estimate by more than `ACCURACY`. */
  risk: number;
  /** Estimates only move outwards, so the measurement ends early once epsilon is past this. */
  abandonAbove?: number;
}

export const DEFAULT_RISK = 0.1;

export function requireRisk(name: string, p: number): void {
  if (!(p > 0 && p < 1)) throw new InputError(`${name}(): p must be between 0 and 1, not ${p}`);
}

const ACCURACY = 0.01;
/** The error allowed as a share of the spectrum's width. A few edges in one partition make steps nearly free. */
const RELATIVE_ACCURACY = { usual: 0.02, cheap: 0.002 };
const MOST_CHEAP_EDGES = 10_000;
const LEAST_STEPS = 12;
const MOST_STEPS = 400;
/** A new direction this short is rounding: the component's Krylov space is exhausted. */
const BREAKDOWN = 1e-7;
const SOLVE_LIMITS = { which: 'graph', maxIterations: 500, negligible: BREAKDOWN / 10 } as const;
const TOLERANCE = { closest: 1e-6, loosest: 0.04 };
/** Up to this rank Lanczos exhausts the space, so close solves give the eigenvalues themselves, and cost little. */
const EXACT_RANK = 16;

/** One component's tridiagonal matrix so far. */
interface Recurrence {
  component: number;
  diagonal: number[];
  offDiagonal: number[];
}

export async function measureSpectrum(
  coordinator: Coordinator<LocalGraph>,
  measurement: Measurement,
): Promise<SpectralError> {
  const { structure, risk, abandonAbove = Infinity } = measurement;
  const { ranks, forestEdges } = structure;
  const isCheap = coordinator.partitions === 1 && structure.edges <= MOST_CHEAP_EDGES;
  const relativeAccuracy = isCheap ? RELATIVE_ACCURACY.cheap : RELATIVE_ACCURACY.usual;
  let active: Recurrence[] = Array.from(ranks, (_, component) => ({ component, diagonal: [], offDiagonal: [] }));
  let [least, most] = [Infinity, -Infinity];
  const observe = ({ diagonal, offDiagonal }: Recurrence): void => {
    const { values } = tridiagonalEigen(diagonal, offDiagonal);
    least = Math.min(least, 1 + values[0]);
    most = Math.max(most, 1 + values[values.length - 1]);
  };

  await coordinator.step(beginLanczos);
  for (let steps = 1, due = LEAST_STEPS, norm = 0; ; steps++) {
    requireConvergence(await solve(coordinator, { ...SOLVE_LIMITS, tolerance: toleranceFor(norm, active, ranks) }));
    // A vector's energy in a component is made equal to the rank, so that every direction weighs the same in a solve.
    const energies = sumEach(await coordinator.step(weighComponents, ranks.length));
    const lengths = new Float64Array(ranks.length + 1);
    active = active.filter(recurrence => {
      const { component, diagonal, offDiagonal } = recurrence;
      const length = Math.sqrt(energies[component] / ranks[component]);
      const goesOn = length > BREAKDOWN && diagonal.length < 2 * ranks[component];
      if (!goesOn && diagonal.length > 0) observe(recurrence);
      if (goesOn && diagonal.length > 0) offDiagonal.push(length);
      if (goesOn) lengths[component] = length;
      return goesOn;
    });
    if (active.length === 0) break;

    const overlaps = sumEach(await coordinator.step(applyDifference, lengths));
    for (const { component, diagonal, offDiagonal } of active) {
      diagonal.push((overlaps[component] /= ranks[component]));
      norm = Math.max(norm, Math.abs(overlaps[component]) + 1.5 * (offDiagonal.at(-1) ?? 0));
    }
    if (steps >= due) {
      active.forEach(observe);
      const needed = stepsNeeded(Math.min(relativeAccuracy, ACCURACY / (most - least)), forestEdges, risk);
      if (steps >= needed || spectralError(least, most).epsilon > abandonAbove) break;
      due = Math.min(needed, Math.ceil(1.1 * steps));
    }
    await coordinator.step(orthogonalise, overlaps);
  }
  return least > most ? spectralError(1, 1) : spectralError(Math.max(0, least), most);
}

/**
 * A solve's error is a share of the operator's norm, so a sample that is further off needs closer solves. It is also
 * a share of the energy of all components, and may all fall on the smallest.
 */
function toleranceFor(norm: number, active: Recurrence[], ranks: Int32Array): number {
  let [total, smallest] = [0, Infinity];
  for (const { component } of active) {
    total += ranks[component];
    smallest = Math.min(smallest, ranks[component]);
  }
  if (total <= EXACT_RANK) return TOLERANCE.closest;
  return Math.max(TOLERANCE.closest, Math.min(TOLERANCE.loosest, ACCURACY / norm) * Math.sqrt(smallest / total));
}

/** Kuczyński and Woźniakowski's bound for a random start, which holds whatever the gaps between the eigenvalues. */
function stepsNeeded(relativeError: number, rank: number, risk: number): number {
  return Math.min(MOST_STEPS, Math.ceil(Math.log((1.648 * Math.sqrt(rank)) / risk) / (2 * Math.sqrt(relativeError))));
}

/** Lanczos vectors, each as its product with the graph's Laplacian: the latest, and the next one in the making. */
const BASIS = new StateKey<{ latest: Float64Array; next: Float64Array }>('Lanczos basis');

function beginLanczos(local: LocalGraph, _: undefined, step: Superstep<Block>): void {
  BASIS.set(local, { latest: new Float64Array(local.size), next: new Float64Array(0) });
  beginSolve(local, step, [randomStart(local)]);
}

/**
 * A flow whose covariance is a multiple of the Laplacian, so that it favours no eigenvector. Lanczos never finds one
 * that its start is orthogonal to, so the currents are drawn from an interval: with random signs alone they often
 * cancel exactly, around a cycle or between the symmetric parts of a graph.
 */
function randomStart({ edges: { offsets, targets, weights }, size, random }: LocalGraph): Float64Array {
  const flow = new Float64Array(size);
  for (let source = 0; source < size; source++) {
    for (let edge = offsets[source], end = offsets[source + 1]; edge < end; edge++) {
      const current = Math.sqrt(weights[edge]) * (2 * random.uniform() - 1);
      flow[source] += current;
      flow[targets[edge]] -= current;
    }
  }
  return flow;
}

function dotByComponent(local: LocalGraph, potential: Float64Array, flow: Float64Array, count: number): Float64Array {
  const { components } = local;
  const dots = new Float64Array(count + 1);
  for (let vertex = 0; vertex < flow.length; vertex++) dots[components[vertex]] += potential[vertex] * flow[vertex];
  return dots;
}

function weighComponents(local: LocalGraph, count: number): Float64Array {
  const { solution, solutionFlow } = SOLVE.get(local);
  return dotByComponent(local, solution[0], solutionFlow[0], count);
}

function applyDifference(local: LocalGraph, lengths: Float64Array): Float64Array {
  const { components } = local;
  const { solution, solutionFlow } = SOLVE.take(local);
  const [[vector], [latest]] = [solution, solutionFlow];
  const previous = BASIS.get(local).latest;
  const next = new Float64Array(local.size);
  multiply(local.sample, [vector], [next]);
  for (let vertex = 0; vertex < next.length; vertex++) {
    const length = lengths[components[vertex]];
    const scale = length > 0 ? 1 / length : 0;
    vector[vertex] *= scale;
    latest[vertex] *= scale;
    next[vertex] = scale * next[vertex] - latest[vertex] - length * previous[vertex];
  }
  BASIS.set(local, { latest, next });
  return dotByComponent(local, vector, next, lengths.length - 1);
}

function orthogonalise(local: LocalGraph, overlaps: Float64Array, step: Superstep<Block>): void {
  const { components } = local;
  const { latest, next } = BASIS.get(local);
  for (let vertex = 0; vertex < next.length; vertex++) next[vertex] -= overlaps[components[vertex]] * latest[vertex];
  beginSolve(local, step, [next]);
}
