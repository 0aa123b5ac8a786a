import type { CellSummary } from './cells.js';

interface CellGraph {
  weight: Float64Array;
  /** For each cell, the number of edges to each neighbouring cell. */
  links: Map<number, number>[];
}

/** How far the two sides of a bisection may stray from their shares of the weight. */
const SLACK = 0.02;
const STARTS = 4;
const REFINING_PASSES = 4;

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
  const loads: number[] = [];
  for (const { members, first, count } of pending) {
    if (count === 1 || members.length === 0) {
      for (const cell of members) regionOfCell[cell] = first;
      loads.push(weightOf(graph, members));
      continue;
    }
    const half = count >> 1;
    const near = bisect(graph, members, half / count);
    pending.push({ members: members.filter(cell => near.has(cell)), first, count: half });
    pending.push({ members: members.filter(cell => !near.has(cell)), first: first + half, count: count - half });
  }

  let cutEnds = 0;
  graph.links.forEach((links, cell) => {
    for (const [other, edges] of links) if (regionOfCell[other] !== regionOfCell[cell]) cutEnds += edges;
  });
  return {
    regionOfCell,
    cutEdges: cutEnds / 2,
    imbalance: (Math.max(...loads) * regions) / weightOf(graph, everyCell),
  };
}

function cellGraph(summaries: CellSummary[], cells: number): CellGraph {
  const graph: CellGraph = { weight: new Float64Array(cells), links: Array.from({ length: cells }, () => new Map()) };
  const link = (from: number, to: number, edges: number): unknown =>
    graph.links[from].set(to, (graph.links[from].get(to) ?? 0) + edges);
  for (const { weights, links } of summaries) {
    for (let at = 0; at < weights.length; at += 2) graph.weight[weights[at]] += weights[at + 1];
    for (let at = 0; at < links.length; at += 3) {
      link(links[at], links[at + 1], links[at + 2]);
      link(links[at + 1], links[at], links[at + 2]);
    }
  }
  return graph;
}

function weightOf(graph: CellGraph, cells: Iterable<number>): number {
  let weight = 0;
  for (const cell of cells) weight += graph.weight[cell];
  return weight;
}

/** Takes `share` of the weight by breadth-first search from an outlying cell, and keeps the best of a few tries. */
function bisect(graph: CellGraph, members: number[], share: number): Set<number> {
  const inside = new Set(members);
  const total = weightOf(graph, members);
  let best = { near: new Set<number>(), cut: Infinity };
  for (let attempt = 0; attempt < STARTS; attempt++) {
    const outlier = [...search(graph, inside, members[Math.floor((attempt * members.length) / STARTS)])].at(-1)!;
    const order = search(graph, inside, outlier);
    for (const cell of members)
      if (!order.has(cell)) for (const reached of search(graph, inside, cell)) order.add(reached);

    const near = new Set<number>();
    let weight = 0;
    for (const cell of order) {
      if (weight + graph.weight[cell] / 2 > share * total) break;
      near.add(cell);
      weight += graph.weight[cell];
    }
    const cut = refine(graph, inside, near, weight - share * total, SLACK * total);
    if (cut < best.cut) best = { near, cut };
  }
  return best.near;
}

/** The cells that `start` reaches within `inside`, nearest first. */
function search(graph: CellGraph, inside: Set<number>, start: number): Set<number> {
  const reached = new Set([start]);
  for (const cell of reached) for (const other of graph.links[cell].keys()) if (inside.has(other)) reached.add(other);
  return reached;
}

/** Moves cells across while that shortens the cut and keeps the balance. Returns the edges that are still cut. */
function refine(graph: CellGraph, inside: Set<number>, near: Set<number>, surplus: number, slack: number): number {
  const edgesOf = (cell: number, across: boolean): number => {
    let sum = 0;
    for (const [other, edges] of graph.links[cell]) {
      if (inside.has(other) && (near.has(other) !== near.has(cell)) === across) sum += edges;
    }
    return sum;
  };
  for (let pass = 0; pass < REFINING_PASSES; pass++) {
    for (const cell of inside) {
      const after = surplus + (near.has(cell) ? -graph.weight[cell] : graph.weight[cell]);
      if (Math.abs(after) > Math.max(slack, Math.abs(surplus)) || edgesOf(cell, true) <= edgesOf(cell, false)) continue;
      if (!near.delete(cell)) near.add(cell);
      surplus = after;
    }
  }
  return [...near].reduce((cut, cell) => cut + edgesOf(cell, true), 0);
}
