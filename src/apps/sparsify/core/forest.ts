import { UnionFind } from '../../../advanced.js';
import type { EdgeRows } from './edges.js';
import { scramble } from './random.js';

/** The part that an edge plays in keeping its graph connected. */
export const SPARE = 0;
export const IN_FOREST = 1;
export const BRIDGE = 2;

export interface Forest {
  roles: Uint8Array;
  /** The least vertex of each vertex's component. */
  roots: Int32Array;
}

/** A spanning forest of greatest weight, by Borůvka's rounds, and the bridges among its edges. O(m log n). */
export function spanningForest(edges: EdgeRows): Forest {
  const { offsets, targets, weights } = edges;
  const size = offsets.length - 1;
  const roles = new Uint8Array(targets.length);
  const trees = new UnionFind(size);
  const roots = trees.parent.slice();
  const heaviest = new Float64Array(size);
  const heaviestEdge = new Int32Array(size);
  const heaviestSource = new Int32Array(size);

  for (let grew = true; grew;) {
    heaviest.fill(0);
    for (let source = 0; source < size; source++) {
      const near = roots[source];
      for (let edge = offsets[source], end = offsets[source + 1]; edge < end; edge++) {
        const far = roots[targets[edge]];
        if (far === near) continue;
        const weight = weights[edge];
        if (weight > heaviest[near]) {
          heaviest[near] = weight;
          heaviestEdge[near] = edge;
          heaviestSource[near] = source;
        }
        if (weight > heaviest[far]) {
          heaviest[far] = weight;
          heaviestEdge[far] = edge;
          heaviestSource[far] = source;
        }
      }
    }
    grew = false;
    for (let tree = 0; tree < size; tree++) {
      if (heaviest[tree] === 0 || !trees.join(heaviestSource[tree], targets[heaviestEdge[tree]])) continue;
      roles[heaviestEdge[tree]] = IN_FOREST;
      grew = true;
    }
    roots.set(trees.roots());
  }
  markBridges(edges, roles);
  return { roles, roots };
}

/**
 * Each spare edge puts a label on both its ends. The labels below a forest edge cancel if no spare edge leaves that
 * subtree, which makes it a bridge. One edge in 2^32 is taken for a bridge by chance, and is merely never dropped.
 */
function markBridges({ offsets, targets }: EdgeRows, roles: Uint8Array): void {
  const size = offsets.length - 1;
  const labels = new Int32Array(size);
  const branches = new Int32Array(size);
  // Sums by exclusive or, so a leaf is left with its one neighbour and its one edge.
  const neighbours = new Int32Array(size);
  const forestEdges = new Int32Array(size);
  const attach = (vertex: number, neighbour: number, edge: number, change: number): void => {
    branches[vertex] += change;
    neighbours[vertex] ^= neighbour;
    forestEdges[vertex] ^= edge;
  };
  for (let source = 0; source < size; source++) {
    for (let edge = offsets[source], end = offsets[source + 1]; edge < end; edge++) {
      const target = targets[edge];
      if (roles[edge] === SPARE) {
        const label = scramble(edge + 1);
        labels[source] ^= label;
        labels[target] ^= label;
      } else {
        attach(source, target, edge, 1);
        attach(target, source, edge, 1);
      }
    }
  }
  for (let start = 0; start < size; start++) {
    for (let leaf = start; branches[leaf] === 1; leaf = neighbours[leaf]) {
      if (labels[leaf] === 0) roles[forestEdges[leaf]] = BRIDGE;
      labels[neighbours[leaf]] ^= labels[leaf];
      attach(neighbours[leaf], leaf, forestEdges[leaf], -1);
      branches[leaf] = 0;
    }
  }
}
