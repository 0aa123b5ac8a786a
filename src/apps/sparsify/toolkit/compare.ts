import type { Coordinator } from '../../../advanced.js';
import type { Graph, ActionOptions } from '../../../core.js';
import { findStructure, sampleSpans } from '../core/connectivity.js';
import { filterEdges, type EdgeRows } from '../core/edges.js';
import { StateKey, type LocalGraph } from '../core/local-graph.js';
import { spectralProgram } from '../core/program.js';
import { prepareSolver } from '../solver/prepare.js';
import { DEFAULT_RISK, measureSpectrum, requireRisk, spectralError, type SpectralError } from '../solver/spectrum.js';
import { overlay } from './overlay.js';

export interface CompareSpectraOptions extends ActionOptions {
  /** The accepted chance that an eigenvalue is more than 0.01 further out than its estimate. By default 0.1. */
  p?: number;
  seed?: number;
}

/**
 * The least and greatest `x'L_H x / x'L_G x`, estimated by Lanczos in each component of `g`. `lambdaMin` is 0 if `h`
 * falls apart where `g` does not, and `lambdaMax` is infinite if `h` joins what `g` does not.
 * It costs about 40 Laplacian solves.
 * @example const { lambdaMin, lambdaMax, epsilon } = await compareSpectra(graph, sample);
 */
export async function compareSpectra<V, W>(
  g: Graph<V, number>,
  h: Graph<W, number>,
  { p = DEFAULT_RISK, seed, signal }: CompareSpectraOptions = {},
): Promise<SpectralError> {
  const name = 'compareSpectra';
  requireRisk(name, p);
  const both = overlay(name, g as Graph<unknown, number>, h as Graph<unknown, number>, -1);
  return spectralProgram(both, { name, seed, args: p, unchecked: true, drive: compare }).result({ signal });
}

async function compare(coordinator: Coordinator<LocalGraph>, risk: number): Promise<SpectralError> {
  await coordinator.step(splitBySign);
  const structure = await findStructure(coordinator);
  await coordinator.run(prepareSolver, { structure, withScores: false });
  const joins = (await coordinator.step(confineToComponents, structure.ranks.length)).includes(true);
  const spans = await sampleSpans(coordinator, structure);
  const { lambdaMin, lambdaMax } = await coordinator.run(measureSpectrum, { structure, risk });
  return spectralError(spans ? lambdaMin : 0, joins ? Infinity : lambdaMax);
}

const OTHER = new StateKey<EdgeRows>('other graph');

/** In the overlay, the weights of the second graph are negative. */
function splitBySign(local: LocalGraph): void {
  const { edges } = local;
  const [g, h] = [1, -1].map(sign => filterEdges(edges, (_source, edge) => sign * edges.weights[edge] > 0));
  local.edges = g;
  OTHER.set(local, { ...h, weights: h.weights.map(weight => -weight) });
}

/** Makes the other graph the sample, without its edges between components. Says whether it had any. */
function confineToComponents(local: LocalGraph, isolated: number): boolean {
  const { components } = local;
  const other = OTHER.take(local);
  const { targets } = other;
  local.sample = filterEdges(other, (source, edge) =>
    components[source] === isolated ? source === targets[edge] : components[source] === components[targets[edge]],
  );
  return local.sample.targets.length < targets.length;
}
