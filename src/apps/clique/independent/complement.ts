// An independent set of a piece is a clique of its complement, which is built only for small or dense pieces.
import { gather } from '../../../advanced.js';
import type { Neighbourhoods } from '../partitioning/neighbourhoods.js';
import { floorOf, scaleFor, unitsOf, type Scale } from '../scale.js';
import { blankProblem, SUSPEND } from '../solving/wasm-search.js';
import type { Piece } from './piece.js';

export function scaleOf({ weights }: Piece): Scale {
  const lightest = weights.reduce((a, b) => (a < b ? a : b));
  const heaviest = weights.reduce((a, b) => (a > b ? a : b));
  return scaleFor(0, lightest, heaviest, weights.length);
}

/** The complement as the clique search reads it. A vertex's rank and id are its number in the piece. */
function complementOf(piece: Piece): Neighbourhoods {
  const { rows, weights } = piece;
  const size = rows.length;
  const offsets = new Int32Array(size + 1);
  const targets = new Int32Array((size * (size - 1) - rows.reduce((arcs, row) => arcs + row.length, 0)) / 2);
  const lastSeenFrom = new Int32Array(size).fill(-1);
  for (let vertex = 0, arcs = 0; vertex < size; vertex++) {
    for (const neighbour of rows[vertex]) lastSeenFrom[neighbour] = vertex;
    for (let other = vertex + 1; other < size; other++) if (lastSeenFrom[other] !== vertex) targets[arcs++] = other;
    offsets[vertex + 1] = arcs;
  }
  const scale = scaleOf(piece);
  const ids = Int32Array.from(rows.keys());
  const units = Float64Array.from(weights, weight => unitsOf(weight, scale));
  return { table: { ids, weights, units, scale }, roots: ids.toReversed(), offsets, targets };
}

/** The complement with its vertices ranked by degree, as the clique search orders them. Ids are numbers in the piece. */
export function orderedComplementOf({ rows, weights }: Piece): Neighbourhoods {
  const ids = Int32Array.from(rows.keys()).sort((a, b) => rows[b].length - rows[a].length || a - b);
  const rankOf = new Int32Array(ids.length);
  ids.forEach((vertex, rank) => (rankOf[vertex] = rank));
  const complement = complementOf({
    rows: Array.from(ids, vertex => rows[vertex].map(neighbour => rankOf[neighbour])),
    weights: gather(weights, ids),
  });
  return { ...complement, table: { ...complement.table, ids } };
}

export interface SearchListener {
  /** The exact weight to beat, which `found` may raise. */
  floor(): bigint;
  found(vertices: number[]): void;
  isDue(): boolean;
}

/** Searches the complement on this thread. Returns a bound on what was left unsearched, or -1. */
export function searchComplement(piece: Piece, listener: SearchListener): bigint {
  const { rows } = piece;
  const { offsets, targets, table } = complementOf(piece);
  const { scale, units } = table;
  const gap = (): number => Math.max(0, floorOf(listener.floor(), scale));
  let unsearched = -1;
  const { matrix, rowLength, weights, searches } = blankProblem(rows.length, {
    found: clique => (listener.found([...clique]), gap()),
    poll: () => (listener.isDue() ? SUSPEND : gap()),
    defer: (_clique, _candidates, bound) => void (unsearched = Math.max(unsearched, bound)),
  });
  weights.set(units);
  for (let vertex = 0; vertex < rows.length; vertex++) {
    for (let arc = offsets[vertex]; arc < offsets[vertex + 1]; arc++) {
      matrix[vertex * rowLength + (targets[arc] >> 5)] |= 1 << targets[arc];
    }
  }
  searches.solve(gap());
  return unsearched < 0 ? -1n : BigInt(unsearched) * scale.unit;
}
