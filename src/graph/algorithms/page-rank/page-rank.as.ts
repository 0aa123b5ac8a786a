import { addTo, cellOf, intAt } from '../arrays.as';
import { TARGET_BITS, TARGET_MASK } from './tiles.as';

/**
 * Turns the inflow of some vertices into their ranks, clears it, and notes the share that each of their edges carries.
 * Adds the change of the ranks, and then the rank of the dead ends, to the two numbers at `sums`.
 */
export function settleRanks(
  offsets: usize,
  rank: usize,
  inflow: usize,
  isLanding: usize,
  shares: usize,
  sums: usize,
  damping: f64,
  jump: f64,
  first: i32,
  end: i32,
): void {
  let change: f64 = 0;
  let stranded: f64 = 0;
  for (let vertex = first; vertex < end; vertex++) {
    const next = damping * load<f64>(cellOf(inflow, vertex)) + jump * <f64>(<i32>load<u8>(isLanding + vertex));
    store<f64>(cellOf(inflow, vertex), 0);
    change += abs(next - load<f64>(cellOf(rank, vertex)));
    store<f64>(cellOf(rank, vertex), next);

    const degree = intAt(offsets, vertex + 1) - intAt(offsets, vertex);
    stranded += next * <f64>(<i32>(degree === 0));
    store<f64>(cellOf(shares, vertex), next / <f64>degree);
  }
  addTo(sums, change);
  addTo(sums + 8, stranded);
}

/** Sends shares along some edges of one tile. `shares` and `inflow` begin at the tile's first source and target. */
export function spreadShares(edges: usize, shares: usize, inflow: usize, first: i32, end: i32): void {
  for (let edge = first; edge < end; edge++) {
    const ends = intAt(edges, edge);
    addTo(cellOf(inflow, ends & TARGET_MASK), load<f64>(cellOf(shares, ends >>> TARGET_BITS)));
  }
}
