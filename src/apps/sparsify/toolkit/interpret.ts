// Finds out what the numbers of a file that was read as an undirected graph stand for.
import {
  numberColumn,
  numbersOf,
  sharedArray,
  zipPartitions,
  type Column,
  type Coordinator,
  type Fragment,
  type Superstep,
} from '../../../advanced.js';
import type { Graph, ActionOptions } from '../../../core.js';
import { LocalGraph } from '../core/local-graph.js';
import { beginMirrorSum, finishMirrorSum } from '../core/mirror-sum.js';
import { spectralProgram, sum } from '../core/program.js';
import { scramble } from '../core/random.js';
import { describeVertices } from '../core/simplify.js';

export interface WeightFindings {
  /** The entries were a Laplacian's: none positive off the diagonal, and loops that cancel them. */
  isLaplacian: boolean;
  /** Every edge was there in both directions with one weight, as in a symmetric matrix. */
  isListedTwice: boolean;
  /** The edges between different vertices, as they were listed. */
  positive: number;
  negative: number;
  loops: number;
}

/**
 * Turns a Laplacian, or a listing of each edge in both directions, into the weighted graph that it stands for.
 * Any other graph comes back as it is. Two passes over the edges.
 * @example const { graph, isLaplacian } = await interpretWeights(file.graph);
 */
export async function interpretWeights<V>(
  graph: Graph<V, number>,
  options?: ActionOptions,
): Promise<WeightFindings & { graph: Graph<V, number> }> {
  const name = 'interpretWeights';
  const findings = await spectralProgram(graph, { name, unchecked: true, drive: inspect }).result(options);
  const factor = (findings.isLaplacian ? -1 : 1) / (findings.isListedTwice ? 2 : 1);
  if (factor === 1) return { ...findings, graph };
  const weights = zipPartitions(name, scaleEdges, graph.fragments, factor);
  return { ...findings, graph: graph.withEdges(weights) };
}

/** Rows of a Laplacian that was printed with a few digits sum to 0 only roughly. */
const ROW_SUM_TOLERANCE = 0.01;

async function inspect(coordinator: Coordinator<LocalGraph>): Promise<WeightFindings> {
  await describeVertices(coordinator);
  const reports = await coordinator.step(countEdges);
  await finishMirrorSum(coordinator);
  const total = (field: keyof EdgeCounts): number => sum(reports.map(counts => counts[field]));
  const [positive, negative, loops] = [total('positive'), total('negative'), total('loops')];
  const isListedTwice = positive + negative > 0 && (total('asymmetry') | 0) === 0;
  const couldBeLaplacian = negative > 0 && positive === 0;
  const isLaplacian = couldBeLaplacian && (await coordinator.step(rowsCancel, isListedTwice ? 2 : 1)).every(Boolean);
  return { isLaplacian, isListedTwice, positive, negative, loops };
}

interface EdgeCounts extends Pick<WeightFindings, 'positive' | 'negative' | 'loops'> {
  /** Each edge adds a hash, or takes it away, according to its direction. */
  asymmetry: number;
}

function countEdges(local: LocalGraph, _: undefined, step: Superstep): EdgeCounts {
  const { offsets, targets, weights } = local.edges;
  const diagonal = new Float64Array(local.size);
  const keys = local.globalIndex.map(number => scramble(number + 1));
  // Programs that compute the two triangles apart differ in the last bits, which single precision hides.
  const rounded = new Float32Array(1);
  const bits = new Int32Array(rounded.buffer);
  let [positive, negative, loops, asymmetry] = [0, 0, 0, 0];
  for (let source = 0; source < local.size; source++) {
    for (let edge = offsets[source], end = offsets[source + 1]; edge < end; edge++) {
      const target = targets[edge];
      const weight = (rounded[0] = weights[edge]);
      if (weight === 0) continue;
      if (target === source) {
        diagonal[source] += weight;
        loops++;
        continue;
      }
      if (weight < 0) negative++;
      else positive++;
      const hash = scramble(scramble(keys[source] + keys[target]) ^ bits[0]);
      asymmetry = (asymmetry + (keys[source] < keys[target] ? hash : -hash)) | 0;
    }
  }
  beginMirrorSum(local, step, [diagonal]);
  return { positive, negative, loops, asymmetry };
}

function rowsCancel(local: LocalGraph, listings: number): boolean {
  const [diagonal] = local.sums;
  return diagonal.every(
    (entry, vertex) => Math.abs(entry + local.degrees[vertex] / listings) <= ROW_SUM_TOLERANCE * entry,
  );
}

/** Loops get the weight 0. */
function scaleEdges({ adjacency, edges }: Fragment<unknown, unknown>, factor: number): Column<number> {
  const { offsets, targets } = adjacency;
  const weights = numbersOf(edges);
  const scaled = sharedArray(Float64Array, weights.length);
  for (let source = 0; source + 1 < offsets.length; source++) {
    for (let edge = offsets[source]; edge < offsets[source + 1]; edge++) {
      if (targets[edge] !== source && weights[edge] !== 0) scaled[edge] = factor * weights[edge];
    }
  }
  return numberColumn(scaled);
}
