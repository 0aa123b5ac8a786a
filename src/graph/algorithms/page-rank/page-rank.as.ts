import { addTo, cellOf, intAt, setInt } from '../arrays.as';

/**
 * Turns each target into the address at which its inflow is added up, with the lowest bit set on the last edge of a
 * vertex. That address is in the table `cells`, or without one in `inflow`.
 */
export function linkEdges(offsets: usize, targets: usize, inflow: usize, cells: usize, first: i32, end: i32): void {
  for (let edge = intAt(offsets, first), last = intAt(offsets, end); edge < last; edge++) {
    const target = intAt(targets, edge);
    setInt(targets, edge, cells === 0 ? <i32>cellOf(inflow, target) : intAt(cells, target));
  }
  for (let vertex = first; vertex < end; vertex++) {
    const last = intAt(offsets, vertex + 1) - 1;
    if (last >= intAt(offsets, vertex)) setInt(targets, last, intAt(targets, last) | 1);
  }
}

export function addAt(totals: usize, vertices: usize, addends: usize, count: i32): void {
  for (let slot = 0; slot < count; slot++)
    addTo(cellOf(totals, intAt(vertices, slot)), load<f64>(cellOf(addends, slot)));
}

/**
 * Turns the inflow of some vertices into their ranks, clears it, and lists the share of each vertex that has edges.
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
    store<f64>(shares, next / <f64>degree);
    shares += (<usize>(degree > 0)) << 3;
  }
  addTo(sums, change);
  addTo(sums + 8, stranded);
}

/** One loop over the linked edges of some vertices. A loop for each vertex would end on a missed branch every time. */
export function spreadShares(offsets: usize, links: usize, shares: usize, first: i32, end: i32): void {
  for (let edge = intAt(offsets, first), last = intAt(offsets, end); edge < last; edge++) {
    const link = <usize>intAt(links, edge);
    addTo(link & ~1, load<f64>(shares));
    shares += (link & 1) << 3;
  }
}
