import { rowsWhere } from '../../arrays.js';
import { solutionOf, type Piece, type Solution } from './piece.js';

/** A gain must stand clear of the rounding errors that the sums gather. */
const TOLERANCE = 1e-9;

/**
 * A heavy independent set by iterated local search. After a greedy start, each round forces a random vertex in, lets
 * in whatever then outweighs its chosen neighbours, and is undone if the set has become lighter.
 */
export function searchLocally(piece: Piece, rounds: number, seed: number, isDue = (): boolean => false): Solution {
  const { rows } = piece;
  const heaviest = piece.weights.reduce((most, weight) => (weight > most ? weight : most), 1n);
  const weights = Float64Array.from(piece.weights, weight => Number((weight << 52n) / heaviest) + 1);
  const isChosen = new Uint8Array(rows.length);
  /** The weight of each vertex's chosen neighbours. */
  const blocked = new Float64Array(rows.length);
  const flipped: number[] = [];
  const freed: number[] = [];
  let gain = 0;

  const flip = (vertex: number): void => {
    const change = isChosen[vertex] ? -weights[vertex] : weights[vertex];
    isChosen[vertex] ^= 1;
    gain += change;
    for (const neighbour of rows[vertex]) blocked[neighbour] += change;
  };
  const force = (vertex: number): void => {
    for (const neighbour of rows[vertex]) {
      if (!isChosen[neighbour]) continue;
      flip(neighbour);
      flipped.push(neighbour);
      for (const other of rows[neighbour]) freed.push(other);
    }
    flip(vertex);
    flipped.push(vertex);
  };

  const merit = weights.map((weight, vertex) => weight / (1 + rows[vertex].length));
  for (const vertex of [...rows.keys()].sort((a, b) => merit[b] - merit[a])) if (blocked[vertex] === 0) flip(vertex);

  const margin = TOLERANCE * 2 ** 52;
  for (let round = 0, state = seed; round < rounds && (round % 1024 > 0 || !isDue()); round++) {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    const forced = Math.floor((state / 2 ** 32) * rows.length);
    if (isChosen[forced]) continue;
    gain = flipped.length = 0;
    force(forced);
    for (let vertex = freed.pop(); vertex !== undefined; vertex = freed.pop()) {
      if (!isChosen[vertex] && weights[vertex] > blocked[vertex] + margin) force(vertex);
    }
    if (gain < -margin) flipped.forEach(flip);
  }
  const chosen = rowsWhere(rows.length, vertex => isChosen[vertex]);
  return solutionOf(piece, chosen);
}
