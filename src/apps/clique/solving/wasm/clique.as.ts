// Maximum weight clique on a matrix of bits. The host calls `begin`, writes `rows` and `givenWeights`, and then calls
// one of the three searches once. Weights are whole and positive, and their sum is below 2^53.
import { AnyWidth, Bits, FourWords, OneWord, ThreeWords, TwoWords, words } from './bits.as';
import { colour, prepareColouring } from './colouring.as';
import { fastWClq } from './fast-wclq.as';
import { accept, everyVertex, symmetrise } from './problem.as';
import { seedRandom } from './random.as';
import { orderByDegeneracy, prepareReduction, reduce, remainingCount } from './reduction.as';
import { search } from './search.as';
import { tabuSearch } from './tabu.as';

export { begin, givenWeights, listing, rows } from './problem.as';

/** Searches exhaustively for cliques that outweigh `floor`. Returns false if the first bounds left nothing to search. */
export function solve(floor: f64): bool {
  accept();
  if (isCovered(floor as i64)) return false;
  symmetrise();
  prepareReduction();
  reduce(floor as i64);
  if (remainingCount === 0) return false;
  orderByDegeneracy();
  if (words === 1) search<OneWord>(floor as i64);
  else if (words === 2) search<TwoWords>(floor as i64);
  else if (words === 3) search<ThreeWords>(floor as i64);
  else if (words === 4) search<FourWords>(floor as i64);
  else search<AnyWidth>(floor as i64);
  return true;
}

/** A colouring looks only upwards, so it can dismiss most sub-problems of a sparse graph before any other work. */
function isCovered(floor: i64): bool {
  const uncovered = everyVertex();
  prepareColouring();
  colour<AnyWidth>(uncovered, floor);
  return Bits.first<AnyWidth>(uncovered) < 0;
}

/** Looks for cliques that outweigh `floor` by FastWClq. Returns a bound on any that it missed, or 0 if it has proof. */
export function construct(floor: f64, seed: i32): f64 {
  accept();
  symmetrise();
  seedRandom(seed);
  prepareReduction();
  return fastWClq(floor as i64) as f64;
}

/** Looks for cliques that outweigh `floor` by local search. */
export function improve(floor: f64, moves: i32, seed: i32): void {
  accept();
  symmetrise();
  seedRandom(seed);
  tabuSearch(floor as i64, moves);
}
