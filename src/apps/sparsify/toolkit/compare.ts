import type { Graph } from '../../../graph/graph.js';
import { numbersOf } from '../../../graph/storage/column.js';
import type { Fragment } from '../../../graph/storage/fragment.js';
import type { ActionOptions } from '../../../rdd/planning/planner.js';
import { COMPONENTS, findStructure, sampleSpans } from '../core/connectivity.js';
import { spectralProgram, type Crew } from '../core/crew.js';
import { filterEdges, type EdgeRows } from '../core/edges.js';
import type { RandomStream } from '../core/random.js';
import { SAMPLE, Shard, Slot } from '../core/shard.js';
import { simplify } from '../core/simplify.js';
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
  return spectralProgram(both, { name, seed, argument: p, open: openBoth, routine: compare }).result({ signal });
}

const OTHER = new Slot<EdgeRows>('other graph');

function openBoth({ layout, vertices, adjacency, edges }: Fragment<unknown, number>, random: RandomStream): Shard {
  const weights = numbersOf(edges);
  const both = { offsets: adjacency.offsets, targets: adjacency.targets, weights };
  const [g, h] = [1, -1].map(sign => filterEdges(both, (_source, edge) => sign * weights[edge] > 0));
  const shard = new Shard(layout, vertices, g, random);
  OTHER.set(shard, { ...h, weights: h.weights.map(weight => -weight) });
  return shard;
}

async function compare(crew: Crew, risk: number): Promise<SpectralError> {
  const structure = await findStructure(crew, await simplify(crew));
  await crew.run(prepareSolver, { structure, withScores: false });
  const joins = (await crew.each(confineToComponents, structure.ranks.length)).includes(true);
  const spans = await sampleSpans(crew, structure);
  const { lambdaMin, lambdaMax } = await crew.run(measureSpectrum, { structure, risk });
  return spectralError(spans ? lambdaMin : 0, joins ? Infinity : lambdaMax);
}

/** Makes the other graph the sample, without its edges between components. Says whether it had any. */
function confineToComponents(shard: Shard, isolated: number): boolean {
  const components = COMPONENTS.of(shard);
  const other = OTHER.take(shard);
  const { targets } = other;
  const confined = filterEdges(other, (source, edge) =>
    components[source] === isolated ? source === targets[edge] : components[source] === components[targets[edge]],
  );
  return SAMPLE.set(shard, confined).targets.length < targets.length;
}
