// Spielman and Teng's method. The weights are scaled by a power of two and cut to their leading bits, which makes the
// graph a sum of unweighted layers, one a bit. Each layer is partitioned into parts of high conductance, inside which
// it is safe to sample by degree. A sum of sparsifiers is a sparsifier of the sum, so each partition works alone.
import { CsrBuilder, gather, sourcesOf } from '../../../advanced.js';
import type { LocalGraph } from '../core/local-graph.js';
import { fadeContracted } from './contraction.js';
import { forEachExpander } from './decompose.js';
import { degreesOf, type Subgraph } from './subgraph.js';

/** The error that decides the number of bits when the size is given instead. */
const USUAL_EPSILON = 0.5;
const MOST_BITS = 12;
const EXPONENTS = 2048;

/**
 * In a part, an edge's chance is a rate over the lesser degree of its ends. One draw serves all the layers that an
 * edge is in, with the greatest of their chances, so that their sum is one edge with all its bits.
 */
export function scoreByExpanders(
  local: LocalGraph,
  { epsilon = USUAL_EPSILON, p }: { epsilon?: number; p: number },
): void {
  const bits = Math.max(1, Math.min(MOST_BITS, Math.ceil(Math.log2(6 / epsilon))));
  const search = { attempts: Math.ceil(-Math.log10(p)), random: local.random };
  const { targets, weights } = local.edges;
  const scores = (local.scores = new Float64Array(targets.length));
  const sources = sourcesOf(local.edges);
  const layers = bitLayers(weights, bits);
  for (const edges of layers) {
    const layer = { size: local.size, edges, sources: gather(sources, edges), targets: gather(targets, edges) };
    forEachExpander(layer, search, part => scorePart(part, scores));
  }
  fadeContracted({ sources, targets, weights }, local.size, layers, scores);
}

function scorePart(part: Subgraph, scores: Float64Array): void {
  const { edges, sources, targets } = part;
  const degrees = degreesOf(part);
  for (let index = 0; index < edges.length; index++) {
    const score = 1 / Math.min(degrees[sources[index]], degrees[targets[index]]);
    if (score > scores[edges[index]]) scores[edges[index]] = score;
  }
}

/** For each power of two, heaviest first, the edges that have it among the `bits` leading bits of their weight. */
export function bitLayers(weights: Float64Array, bits: number): Int32Array[] {
  const double = new DataView(new ArrayBuffer(8));
  const visit = (onBit: (layer: number, edge: number) => void): void => {
    for (let edge = 0; edge < weights.length; edge++) {
      double.setFloat64(0, weights[edge]);
      const high = double.getInt32(0);
      const leading = EXPONENTS - (high >> 20);
      onBit(leading, edge);
      for (let bit = 1; bit < bits; bit++) if ((high >> (20 - bit)) & 1) onBit(leading + bit, edge);
    }
  };
  const csr = new CsrBuilder(EXPONENTS + bits);
  visit(layer => csr.count(layer));
  const edges = new Int32Array(csr.allocate());
  visit((layer, edge) => (edges[csr.place(layer)] = edge));
  const layers = Array.from(csr.next, (end, layer) => edges.subarray(csr.offsets[layer], end));
  return layers.filter(layer => layer.length > 0);
}
