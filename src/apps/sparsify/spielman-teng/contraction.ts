// Spielman and Teng contract whatever far heavier layers connect, since a light edge inside it changes nothing.
// Their threshold is a factor of n³, which real weights seldom reach, so here an edge fades out by degrees.
import type { EdgeList } from '../core/edges.js';
import { LEAST_SCORE } from '../solver/resistances.js';

/**
 * Caps each score at the edge's weight times the resistance of a heavier path between its ends. That path is taken to
 * have log₂ n edges, each as light as its lightest. `layers` are heaviest first.
 */
export function fadeContracted(edges: EdgeList, size: number, layers: Int32Array[], scores: Float64Array): void {
  const { sources, targets, weights } = edges;
  // Sets joined by size and never flattened, so a path to a root is short and passes ever later links.
  const parent = new Int32Array(size).fill(-1);
  const members = new Int32Array(size).fill(1);
  const linkTime = new Float64Array(size).fill(Infinity);
  const linkWeight = new Float64Array(size);
  const hops = Math.max(2, Math.log2(size));
  let time = 0;

  for (const layer of layers) {
    for (let index = 0; index < layer.length; index++) {
      const edge = layer[index];
      let near = sources[edge];
      let far = targets[edge];
      let bottleneck = Infinity;
      while (near !== far && (parent[near] >= 0 || parent[far] >= 0)) {
        const earlier = linkTime[near] < linkTime[far] ? near : far;
        bottleneck = linkWeight[earlier];
        if (earlier === near) near = parent[near];
        else far = parent[far];
      }
      if (near === far) {
        scores[edge] = Math.min(scores[edge], (hops * weights[edge]) / bottleneck + LEAST_SCORE);
        continue;
      }
      const smaller = members[near] < members[far] ? near : far;
      const larger = near + far - smaller;
      parent[smaller] = larger;
      members[larger] += members[smaller];
      linkTime[smaller] = time++;
      linkWeight[smaller] = weights[edge];
    }
  }
}
