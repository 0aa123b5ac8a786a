import { CsrBuilder } from '../../arrays/csr.js';
import type { CellSummary } from './cells.js';

/** The links of cell `c` are the entries from `start[c]` to `start[c + 1]`. A pair of cells may have several. */
interface CellGraph {
  weight: Float64Array;
  start: Int32Array;
  neighbour: Int32Array;
  edges: Float64Array;
}

/** How far the two sides of a bisection may stray from their shares of the weight. */
const SLACK = 0.02;
const STARTS = 4;
const REFINING_PASSES = 4;

/** A cell's side in a bisection. Those that take no part in it have 0. */
const NEAR = 1;
const FAR = -1;

export interface Regions {
  regionOfCell: Int32Array;
  cutEdges: number;
  /** The heaviest region's weight over the mean. */
  imbalance: number;
}

/** Groups cells into regions of equal weight with few edges between them, by recursive bisection. */
export function formRegions(summaries: CellSummary[], cells: number, regions: number): Regions {
  const graph = cellGraph(summaries, cells);
  const regionOfCell = new Int32Array(cells);
  const everyCell = Array.from({ length: cells }, (_, cell) => cell);
  const pending = [{ members: everyCell.filter(cell => graph.weight[cell] > 0), first: 0, count: regions }];
  let heaviest = 0;
  let cutEdges = 0;
  for (const { members, first, count } of pending) {
    if (count === 1 || members.length === 0) {
      for (const cell of members) regionOfCell[cell] = first;
      heaviest = Math.max(heaviest, weightOf(graph, members));
      continue;
    }
    const half = count >> 1;
    const { side, cut } = bisect(graph, members, half / count);
    cutEdges += cut;
    pending.push({ members: members.filter(cell => side[cell] === NEAR), first, count: half });
    pending.push({ members: members.filter(cell => side[cell] === FAR), first: first + half, count: count - half });
  }
  return { regionOfCell, cutEdges, imbalance: (heaviest * regions) / weightOf(graph, everyCell) };
}

function cellGraph(summaries: CellSummary[], cells: number): CellGraph {
  const weight = new Float64Array(cells);
  for (const { weights } of summaries) {
    for (let at = 0; at < weights.length; at += 2) weight[weights[at]] += weights[at + 1];
  }
  const eachWay = (visit: (from: number, to: number, edges: number) => void): void => {
    for (const { links } of summaries) {
      for (let at = 0; at < links.length; at += 3) {
        visit(links[at], links[at + 1], links[at + 2]);
        visit(links[at + 1], links[at], links[at + 2]);
      }
    }
  };
  const csr = new CsrBuilder(cells);
  eachWay(from => csr.count(from));
  const size = csr.allocate();
  const graph = { weight, start: csr.offsets, neighbour: new Int32Array(size), edges: new Float64Array(size) };
  eachWay((from, to, edges) => {
    const link = csr.place(from);
    graph.neighbour[link] = to;
    graph.edges[link] = edges;
  });
  return graph;
}

function weightOf(graph: CellGraph, cells: number[]): number {
  return cells.reduce((weight, cell) => weight + graph.weight[cell], 0);
}

/** Takes `share` of the weight by breadth-first search from an outlying cell, and keeps the best of a few tries. */
function bisect(graph: CellGraph, members: number[], share: number): { side: Int8Array; cut: number } {
  const allFar = new Int8Array(graph.weight.length);
  for (const cell of members) allFar[cell] = FAR;
  const total = weightOf(graph, members);
  let best = { side: allFar, cut: Infinity };
  for (let attempt = 0; attempt < STARTS; attempt++) {
    const outlier = search(graph, allFar.slice(), members[Math.floor((attempt * members.length) / STARTS)]).at(-1)!;
    const unseen = allFar.slice();
    const order = [outlier, ...members].flatMap(cell => (unseen[cell] ? search(graph, unseen, cell) : []));

    const side = allFar.slice();
    let weight = 0;
    for (const cell of order) {
      if (weight + graph.weight[cell] / 2 > share * total) break;
      side[cell] = NEAR;
      weight += graph.weight[cell];
    }
    refine(graph, members, side, weight - share * total, SLACK * total);
    const cut = members.reduce((sum, cell) => sum + (side[cell] === NEAR ? edgesTo(graph, side, cell, FAR) : 0), 0);
    if (cut < best.cut) best = { side, cut };
  }
  return best;
}

/** The unseen cells that `first` reaches, nearest first. They are then seen, which is 0. */
function search({ start, neighbour }: CellGraph, unseen: Int8Array, first: number): number[] {
  const reached = [first];
  unseen[first] = 0;
  for (const cell of reached) {
    for (let link = start[cell]; link < start[cell + 1]; link++) {
      if (unseen[neighbour[link]] === 0) continue;
      unseen[neighbour[link]] = 0;
      reached.push(neighbour[link]);
    }
  }
  return reached;
}

/** Moves cells across while that shortens the cut and keeps the balance. `surplus` is the near side's. */
function refine(graph: CellGraph, members: number[], side: Int8Array, surplus: number, slack: number): void {
  for (let pass = 0; pass < REFINING_PASSES; pass++) {
    for (const cell of members) {
      const after = surplus - side[cell] * graph.weight[cell];
      if (Math.abs(after) > Math.max(slack, Math.abs(surplus))) continue;
      const across = edgesTo(graph, side, cell, -side[cell]);
      if (across === 0 || across <= edgesTo(graph, side, cell, side[cell])) continue;
      side[cell] = -side[cell];
      surplus = after;
    }
  }
}

function edgesTo({ start, neighbour, edges }: CellGraph, side: Int8Array, cell: number, wanted: number): number {
  let sum = 0;
  for (let link = start[cell]; link < start[cell + 1]; link++) if (side[neighbour[link]] === wanted) sum += edges[link];
  return sum;
}
