// The same six jobs as loops on typed arrays, with the same rounds and the same edges visited in each.
// Each takes what its program has at hand, and gives a function that does the timed work.
import { CORE, LABEL_ROUNDS, PATH_ROUNDS, ROUNDS } from './programs.js';

export interface Csr {
  ids: ArrayLike<number>;
  offsets: Int32Array;
  targets: Int32Array;
  weights: Float64Array;
  /** The same edges by target. */
  incoming: { offsets: Int32Array; targets: Int32Array };
  source: number;
}

/** Does the work, and gives a function that sums up the answer. */
type Run = () => () => number;

const sumOf = (count: number, valueAt: (vertex: number) => number) => (): number => {
  let sum = 0;
  for (let vertex = 0; vertex < count; vertex++) sum += valueAt(vertex);
  return sum;
};

function pagerank({ ids: { length }, offsets, targets }: Csr): Run {
  const degree = Float64Array.from({ length }, (_, vertex) => offsets[vertex + 1] - offsets[vertex]);
  return () => {
    const rank = new Float64Array(length).fill(1);
    const inflow = new Float64Array(length);
    for (let round = 0; round < ROUNDS; round++) rankRound(offsets, targets, degree, rank, inflow);
    return sumOf(length, vertex => rank[vertex]);
  };
}

function rankRound(
  offsets: Int32Array,
  targets: Int32Array,
  degree: Float64Array,
  rank: Float64Array,
  inflow: Float64Array,
): void {
  for (let vertex = 0; vertex < rank.length; vertex++) {
    const share = rank[vertex] / degree[vertex];
    for (let edge = offsets[vertex], end = offsets[vertex + 1]; edge < end; edge++) inflow[targets[edge]] += share;
  }
  for (let vertex = 0; vertex < rank.length; vertex++) {
    rank[vertex] = 0.15 + 0.85 * inflow[vertex];
    inflow[vertex] = 0;
  }
}

/** The least offer that each vertex has had in this round, and the vertices that have had any. */
class Offers {
  readonly best: Float64Array;
  readonly offered: Int32Array;
  count = 0;

  constructor(length: number) {
    this.best = new Float64Array(length).fill(Infinity);
    this.offered = new Int32Array(length);
  }

  make(vertex: number, value: number): void {
    if (this.best[vertex] === Infinity) this.offered[this.count++] = vertex;
    if (value < this.best[vertex]) this.best[vertex] = value;
  }

  /** Ends a round, and lists the vertices that it has changed in `active`. */
  accept(values: Float64Array, active: Int32Array): number {
    const { best, offered, count } = this;
    for (let index = 0; index < count; index++) {
      const vertex = (active[index] = offered[index]);
      values[vertex] = best[vertex];
      best[vertex] = Infinity;
    }
    this.count = 0;
    return count;
  }
}

function components(csr: Csr): Run {
  const { length } = csr.ids;
  return () => {
    const label = Float64Array.from(csr.ids);
    const offers = new Offers(length);
    const isActive = new Uint8Array(length);
    const active = new Int32Array(length);
    for (let vertex = 0; vertex < length; vertex++) active[vertex] = vertex;
    for (let round = 0, count = length; round < LABEL_ROUNDS && count > 0; round++) {
      for (let index = 0; index < count; index++) isActive[active[index]] = 1;
      compareLabels(csr, active, count, undefined, label, offers);
      if (round > 0) compareLabels(csr.incoming, active, count, isActive, label, offers);
      for (let index = 0; index < count; index++) isActive[active[index]] = 0;
      count = offers.accept(label, active);
    }
    return sumOf(length, vertex => label[vertex]);
  };
}

function compareLabels(
  { offsets, targets }: Csr['incoming'],
  active: Int32Array,
  count: number,
  isDone: Uint8Array | undefined,
  label: Float64Array,
  offers: Offers,
): void {
  for (let index = 0; index < count; index++) {
    const vertex = active[index];
    const own = label[vertex];
    for (let edge = offsets[vertex], end = offsets[vertex + 1]; edge < end; edge++) {
      const other = targets[edge];
      if (isDone !== undefined && isDone[other]) continue;
      if (own < label[other]) offers.make(other, own);
      else if (label[other] < own) offers.make(vertex, label[other]);
    }
  }
}

function paths(csr: Csr): Run {
  const { length } = csr.ids;
  return () => {
    const distance = new Float64Array(length).fill(Infinity);
    const offers = new Offers(length);
    const active = new Int32Array(length);
    distance[(active[0] = csr.source)] = 0;
    for (let round = 0, count = 1; round < PATH_ROUNDS && count > 0; round++) {
      relax(csr, active, count, distance, offers);
      count = offers.accept(distance, active);
    }
    return sumOf(length, vertex => (distance[vertex] === Infinity ? 0 : distance[vertex]));
  };
}

function relax(
  { offsets, targets, weights }: Csr,
  active: Int32Array,
  count: number,
  distance: Float64Array,
  offers: Offers,
): void {
  for (let index = 0; index < count; index++) {
    const vertex = active[index];
    const own = distance[vertex];
    for (let edge = offsets[vertex], end = offsets[vertex + 1]; edge < end; edge++) {
      if (own + weights[edge] < distance[targets[edge]]) offers.make(targets[edge], own + weights[edge]);
    }
  }
}

function kCore(csr: Csr): Run {
  const {
    ids: { length },
    offsets,
    incoming,
  } = csr;
  const degreeOf = (_: unknown, vertex: number): number =>
    offsets[vertex + 1] - offsets[vertex] + incoming.offsets[vertex + 1] - incoming.offsets[vertex];
  const start = Float64Array.from({ length }, degreeOf);
  return () => {
    const [degree, lost, isOut] = [start.slice(), new Float64Array(length), new Uint8Array(length)];
    for (let round = 0; round < ROUNDS; round++) peelRound(csr, degree, lost, isOut);
    return sumOf(length, vertex => (isOut[vertex] ? 0 : degree[vertex]));
  };
}

function peelRound({ offsets, targets }: Csr, degree: Float64Array, lost: Float64Array, isOut: Uint8Array): void {
  for (let vertex = 0; vertex < degree.length; vertex++) {
    const isGone = isOut[vertex] === 1;
    const isLeaving = degree[vertex] < CORE;
    for (let edge = offsets[vertex], end = offsets[vertex + 1]; edge < end; edge++) {
      const other = targets[edge];
      if (isGone || isOut[other]) continue;
      if (isLeaving) lost[other]++;
      if (degree[other] < CORE) lost[vertex]++;
    }
  }
  for (let vertex = 0; vertex < degree.length; vertex++) {
    if (degree[vertex] < CORE) isOut[vertex] = 1;
    degree[vertex] -= lost[vertex];
    lost[vertex] = 0;
  }
}

function heat(csr: Csr): Run {
  const start = Float64Array.from(csr.ids, id => id % 100);
  return () => {
    const [warmth, gain] = [start.slice(), new Float64Array(start.length)];
    for (let round = 0; round < ROUNDS; round++) heatRound(csr, warmth, gain);
    return sumOf(start.length, vertex => warmth[vertex] ** 2);
  };
}

function heatRound({ offsets, targets, weights }: Csr, warmth: Float64Array, gain: Float64Array): void {
  for (let vertex = 0; vertex < warmth.length; vertex++) {
    const own = warmth[vertex];
    for (let edge = offsets[vertex], end = offsets[vertex + 1]; edge < end; edge++) {
      const flow = 1e-7 * weights[edge] * (own - warmth[targets[edge]]);
      gain[targets[edge]] += flow;
      gain[vertex] -= flow;
    }
  }
  for (let vertex = 0; vertex < warmth.length; vertex++) {
    warmth[vertex] += gain[vertex];
    gain[vertex] = 0;
  }
}

function records(csr: Csr): Run {
  const start = Float64Array.from(csr.ids, id => id % 100);
  return () => {
    const mean = start.slice();
    const [peak, sum, weight, most] = [0, 1, 2, 3].map(() => new Float64Array(start.length));
    for (let round = 0; round < ROUNDS; round++) averageRound(csr, mean, peak, sum, weight, most);
    return sumOf(start.length, vertex => mean[vertex] + peak[vertex]);
  };
}

function averageRound(
  { offsets, targets, weights }: Csr,
  mean: Float64Array,
  peak: Float64Array,
  sum: Float64Array,
  weight: Float64Array,
  most: Float64Array,
): void {
  for (let vertex = 0; vertex < mean.length; vertex++) {
    const own = mean[vertex];
    for (let edge = offsets[vertex], end = offsets[vertex + 1]; edge < end; edge++) {
      const other = targets[edge];
      sum[other] += own * weights[edge];
      weight[other] += weights[edge];
      most[other] = Math.max(most[other], own);
    }
  }
  for (let vertex = 0; vertex < mean.length; vertex++) {
    if (weight[vertex] === 0) continue;
    mean[vertex] = sum[vertex] / weight[vertex];
    peak[vertex] = most[vertex];
    sum[vertex] = weight[vertex] = most[vertex] = 0;
  }
}

export const HAND_LOOPS = { pagerank, components, paths, 'k-core': kCore, heat, records };
