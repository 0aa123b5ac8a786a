/** A small or sparse simple graph with exact, positive weights. Each edge is in the rows of both its ends. */
export interface Piece {
  rows: number[][];
  weights: bigint[];
}

/** An independent set of a piece. */
export interface Solution {
  vertices: number[];
  exact: bigint;
}

export function solutionOf({ weights }: Piece, vertices: number[]): Solution {
  return { vertices, exact: vertices.reduce((sum, vertex) => sum + weights[vertex], 0n) };
}

/** The complement of a piece with more vertices than this is never built. */
const MOST_PER_MATRIX = 4096;
/** Up to this size the kernel's stronger bound is worth more than reductions, however sparse the piece. */
const ALWAYS_AS_MATRIX = 200;
/** A piece this small takes no time to solve. */
export const SMALL_PIECE = 64;
const DENSE = 0.08;

/** Whether it is better searched as a clique problem on its complement than by branching and reducing. */
export function suitsMatrix({ rows }: Piece): boolean {
  if (rows.length <= ALWAYS_AS_MATRIX) return true;
  return rows.length <= MOST_PER_MATRIX && rows.reduce((arcs, row) => arcs + row.length, 0) > DENSE * rows.length ** 2;
}

/**
 * A bound from covering the vertices by weighted cliques, since an independent set has at most one vertex of each.
 * The weight of a vertex may be split over several cliques.
 */
export function cliqueCoverBound({ rows, weights }: Piece): bigint {
  const lacking = [...weights];
  const adjacentMembers = new Int32Array(rows.length);
  let bound = 0n;
  for (const first of [...rows.keys()].sort((a, b) => rows[a].length - rows[b].length)) {
    while (lacking[first] > 0n) {
      const clique = [first];
      let weight = lacking[first];
      for (const vertex of rows[first]) {
        if (lacking[vertex] === 0n || adjacentMembers[vertex] < clique.length - 1) continue;
        clique.push(vertex);
        if (lacking[vertex] < weight) weight = lacking[vertex];
        for (const neighbour of rows[vertex]) adjacentMembers[neighbour]++;
      }
      for (const vertex of clique) {
        lacking[vertex] -= weight;
        if (vertex !== first) for (const neighbour of rows[vertex]) adjacentMembers[neighbour] = 0;
      }
      bound += weight;
    }
  }
  return bound;
}
