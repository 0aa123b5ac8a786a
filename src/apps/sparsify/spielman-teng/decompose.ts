// Partitions the edges of an unweighted graph into parts in which no cut of low conductance can be found.
import type { RandomStream } from '../core/random.js';
import { UnionFind } from '../core/union-find.js';
import { degreesOf, splitPiece, type Piece } from './piece.js';

export interface CutSearch {
  /** How many random walks must find no cut before a piece is taken as a part. */
  attempts: number;
  random: RandomStream;
}

/** How much of the way to its neighbours' mean a vertex moves in a step. Below 1, so that no walk oscillates. */
const RESTLESSNESS = 2 / 3;
const MOST_STEPS = 40;
/** Each direction starts with a variance of 1 / 12 on average. */
const FADED = 3e-4;

/** Cuts the layer recursively. The edges that were cut are partitioned in their turn, until every edge is in a part. */
export function forEachExpander(layer: Piece, search: CutSearch, onPart: (part: Piece) => void): void {
  // Below one over the depth of the recursion, so that a round cuts only a fraction of its edges.
  const conductance = 1 / Math.max(4, Math.log2(2 * layer.edges.length));
  for (let rest = layer; rest.edges.length > 0;) {
    const cutEdges: number[] = [];
    const pending = componentsOf(rest);
    for (let piece = pending.pop(); piece; piece = pending.pop()) {
      const sides = findSparseCut(piece, conductance, search);
      if (!sides) {
        onPart(piece);
        continue;
      }
      const { pieces, between } = splitPiece(piece, sides);
      for (const edge of between) cutEdges.push(edge);
      for (const side of pieces) for (const component of componentsOf(side)) pending.push(component);
    }
    rest = restrict(rest, Int32Array.from(cutEdges).sort());
  }
}

/** The piece with only some of its edges. Both lists of edges are ascending. */
function restrict(piece: Piece, edges: Int32Array): Piece {
  let place = 0;
  const places = edges.map(edge => {
    while (piece.edges[place] !== edge) place++;
    return place;
  });
  const pick = (ends: Int32Array): Int32Array => places.map(index => ends[index]);
  return { size: piece.size, edges, sources: pick(piece.sources), targets: pick(piece.targets) };
}

function componentsOf(piece: Piece): Piece[] {
  const { size, sources, targets } = piece;
  const sets = new UnionFind(size);
  let count = size;
  for (let edge = 0; edge < sources.length && count > 1; edge++) if (sets.join(sources[edge], targets[edge])) count--;
  if (count === 1) return [piece];
  const leaders = sets.parent.map((_, vertex) => sets.find(vertex));
  return splitPiece(piece, leaders).pieces;
}

/** The side of each vertex of a connected piece, if cuts below the given conductance turn up. */
function findSparseCut(piece: Piece, conductance: number, { attempts, random }: CutSearch): Int32Array | undefined {
  if (conductance * piece.edges.length <= 1) return undefined;
  const degrees = degreesOf(piece);
  for (let attempt = 0; attempt < attempts; attempt++) {
    const values = diffuse(piece, degrees, conductance, random);
    const sides = values && sweep(piece, degrees, values, conductance);
    if (sides) return sides;
  }
  return undefined;
}

/**
 * Random values after a lazy walk, which evens them out everywhere but across sparse cuts. It stops once the values
 * hardly change, and gives nothing if they fade instead: a sparse cut would have kept its share of their variance.
 */
function diffuse(
  piece: Piece,
  degrees: Int32Array,
  conductance: number,
  random: RandomStream,
): Float64Array | undefined {
  const { size, sources } = piece;
  const values = Float64Array.from(degrees, degree => (random.uniform() - 0.5) / Math.sqrt(degree));
  const mean = values.reduce((total, value, vertex) => total + value * degrees[vertex], 0) / (2 * sources.length);
  for (let vertex = 0; vertex < size; vertex++) values[vertex] -= mean;
  const sums = new Float64Array(size);
  for (let step = 0, before = Infinity; step < MOST_STEPS; step++) {
    sumNeighbours(piece, values, sums);
    let variance = 0;
    for (let vertex = 0; vertex < size; vertex++) {
      values[vertex] += RESTLESSNESS * (sums[vertex] / degrees[vertex] - values[vertex]);
      variance += degrees[vertex] * values[vertex] ** 2;
    }
    if (variance < FADED) return undefined;
    if (variance > (1 - conductance / 4) * before) break;
    before = variance;
  }
  return values;
}

function sumNeighbours({ sources, targets }: Piece, values: Float64Array, sums: Float64Array): void {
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
 * the conductance is below `limit`. One walk thus sets several clusters apart. Gives the stretch of each vertex.
 */
function sweep(piece: Piece, degrees: Int32Array, values: Float64Array, limit: number): Int32Array | undefined {
  const { size, sources, targets } = piece;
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

  const stretchOfRank = new Int32Array(size);
  const stretches = [[0, size]];
  for (const [start, end] of stretches) {
    let sparsest = limit;
    let middle = -1;
    for (let rank = start + 1; rank < end; rank++) {
      const conductance = cuts[rank] / Math.min(volumes[rank] - volumes[start], volumes[end] - volumes[rank]);
      if (conductance >= sparsest) continue;
      sparsest = conductance;
      middle = rank;
    }
    if (middle < 0) stretchOfRank.fill(start, start, end);
    else stretches.push([start, middle], [middle, end]);
  }
  return stretches.length > 1 ? ranks.map(rank => stretchOfRank[rank]) : undefined;
}
