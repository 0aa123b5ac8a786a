// Partitions the edges of an unweighted graph into parts in which no cut of low conductance can be found.
import { gather, lowerBound, UnionFind } from '../../../advanced.js';
import type { RandomStream } from '../core/random.js';
import { degreesOf, splitSubgraph, type Subgraph } from './subgraph.js';

export interface CutSearch {
  /** How many random walks must find no cut before a subgraph is taken as a part. */
  attempts: number;
  random: RandomStream;
}

/** How much of the way to its neighbours' mean a vertex moves in a step. Below 1, so that no walk oscillates. */
const WALK_RATE = 2 / 3;
const MOST_STEPS = 40;
/** Each direction starts with a variance of 1 / 12 on average. */
const MIXED_VARIANCE = 3e-4;

/** Cuts the layer recursively. The edges that were cut are partitioned in their turn, until every edge is in a part. */
export function forEachExpander(layer: Subgraph, search: CutSearch, onPart: (part: Subgraph) => void): void {
  // Below one over the depth of the recursion, so that a round cuts only a fraction of its edges.
  const conductance = 1 / Math.max(4, Math.log2(2 * layer.edges.length));
  for (let rest = layer; rest.edges.length > 0;) {
    const cutEdges: number[] = [];
    const pending = componentsOf(rest);
    for (let subgraph = pending.pop(); subgraph; subgraph = pending.pop()) {
      const sides = findSparseCut(subgraph, conductance, search);
      if (!sides) {
        onPart(subgraph);
        continue;
      }
      const { subgraphs, between } = splitSubgraph(subgraph, sides);
      for (const edge of between) cutEdges.push(edge);
      for (const side of subgraphs) for (const component of componentsOf(side)) pending.push(component);
    }
    rest = restrict(rest, Int32Array.from(cutEdges).sort());
  }
}

/** The subgraph with only some of its edges. Both lists of edges are ascending. */
function restrict(subgraph: Subgraph, edges: Int32Array): Subgraph {
  const { size, sources, targets } = subgraph;
  const places = edges.map(edge => lowerBound(subgraph.edges, edge));
  return { size, edges, sources: gather(sources, places), targets: gather(targets, places) };
}

function componentsOf(subgraph: Subgraph): Subgraph[] {
  const { size, sources, targets } = subgraph;
  const sets = new UnionFind(size);
  let count = size;
  for (let edge = 0; edge < sources.length && count > 1; edge++) if (sets.join(sources[edge], targets[edge])) count--;
  return count === 1 ? [subgraph] : splitSubgraph(subgraph, sets.roots()).subgraphs;
}

/** The side of each vertex of a connected subgraph, if cuts below the given conductance turn up. */
function findSparseCut(
  subgraph: Subgraph,
  conductance: number,
  { attempts, random }: CutSearch,
): Int32Array | undefined {
  if (conductance * subgraph.edges.length <= 1) return undefined;
  const degrees = degreesOf(subgraph);
  for (let attempt = 0; attempt < attempts; attempt++) {
    const values = diffuse(subgraph, degrees, conductance, random);
    const sides = values && sweep(subgraph, degrees, values, conductance);
    if (sides) return sides;
  }
  return undefined;
}

/**
 * Random values after a lazy walk, which evens them out everywhere but across sparse cuts. It stops once the values
 * hardly change, and gives nothing if they fade instead: a sparse cut would have kept its share of their variance.
 */
function diffuse(
  subgraph: Subgraph,
  degrees: Int32Array,
  conductance: number,
  random: RandomStream,
): Float64Array | undefined {
  const { size, sources } = subgraph;
  const values = Float64Array.from(degrees, degree => (random.uniform() - 0.5) / Math.sqrt(degree));
  const mean = values.reduce((total, value, vertex) => total + value * degrees[vertex], 0) / (2 * sources.length);
  for (let vertex = 0; vertex < size; vertex++) values[vertex] -= mean;
  const sums = new Float64Array(size);
  for (let step = 0, before = Infinity; step < MOST_STEPS; step++) {
    sumNeighbours(subgraph, values, sums);
    let variance = 0;
    for (let vertex = 0; vertex < size; vertex++) {
      values[vertex] += WALK_RATE * (sums[vertex] / degrees[vertex] - values[vertex]);
      variance += degrees[vertex] * values[vertex] ** 2;
    }
    if (variance < MIXED_VARIANCE) return undefined;
    if (variance > (1 - conductance / 4) * before) break;
    before = variance;
  }
  return values;
}

function sumNeighbours({ sources, targets }: Subgraph, values: Float64Array, sums: Float64Array): void {
  sums.fill(0);
  // The edges of one source are together, so its sum can stay in a register.
  for (let edge = 0; edge < sources.length;) {
    const source = sources[edge];
    const value = values[source];
    let sum = 0;
    for (; edge < sources.length && sources[edge] === source; edge++) {
      const target = targets[edge];
      sum += values[target];
      sums[target] += value;
    }
    sums[source] += sum;
  }
}

/**
 * Orders the vertices by value, and cuts that order at its sparsest point, and then each side of it likewise, while
 * the conductance is below `limit`. One walk thus sets several clusters apart. Gives the interval of each vertex.
 */
function sweep(subgraph: Subgraph, degrees: Int32Array, values: Float64Array, limit: number): Int32Array | undefined {
  const { size, sources, targets } = subgraph;
  const order = Int32Array.from(values.keys()).sort((a, b) => values[a] - values[b]);
  const ranks = new Int32Array(size);
  order.forEach((vertex, rank) => (ranks[vertex] = rank));
  const closing = new Int32Array(size);
  for (let edge = 0; edge < sources.length; edge++) closing[Math.max(ranks[sources[edge]], ranks[targets[edge]])]++;
  // The volume of the vertices before each rank, and the edges that leave them.
  const volumes = new Float64Array(size + 1);
  const cuts = new Float64Array(size + 1);
  order.forEach((vertex, rank) => {
    volumes[rank + 1] = volumes[rank] + degrees[vertex];
    cuts[rank + 1] = cuts[rank] + degrees[vertex] - 2 * closing[rank];
  });

  const intervalOfRank = new Int32Array(size);
  const intervals = [[0, size]];
  for (const [start, end] of intervals) {
    let sparsest = limit;
    let middle = -1;
    for (let rank = start + 1; rank < end; rank++) {
      const conductance = cuts[rank] / Math.min(volumes[rank] - volumes[start], volumes[end] - volumes[rank]);
      if (conductance >= sparsest) continue;
      sparsest = conductance;
      middle = rank;
    }
    if (middle < 0) intervalOfRank.fill(start, start, end);
    else intervals.push([start, middle], [middle, end]);
  }
  return intervals.length > 1 ? gather(intervalOfRank, ranks) : undefined;
}
