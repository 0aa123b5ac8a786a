// The linear relaxation, solved as a maximum flow. Each vertex has a left copy that supplies its weight and a right
// copy that demands it, and flow may go from a left copy to the right copies of the neighbours. By the theorem of
// Nemhauser and Trotter, a vertex that the relaxation takes whole is in some optimum.
import { CsrBuilder } from '../../../advanced.js';
import type { Piece } from './piece.js';

export interface Relaxation {
  bound: bigint;
  /** Vertices that some optimum has all of. For a bipartite piece they are that optimum. */
  certain: number[];
}

/** Dinic's algorithm. Node `v` is a left copy and `size + v` a right one. */
class DoubleCover {
  /** The distance from an unspent supply, or -1. */
  readonly level: Int32Array;
  moved = 0n;
  private readonly size: number;
  /** What each node has yet to supply or to receive. */
  private readonly balance: bigint[];
  private readonly offsets: Int32Array;
  private readonly targets: Int32Array;
  private readonly opposite: Int32Array;
  /** `inflow[arc]` goes from the left copy of the arc's target to the right copy of its source. */
  private readonly inflow: bigint[];

  constructor({ rows, weights }: Piece) {
    this.size = rows.length;
    this.level = new Int32Array(2 * rows.length);
    this.balance = weights.concat(weights);
    const csr = new CsrBuilder(rows.length);
    rows.forEach((row, vertex) => csr.count(vertex, row.length));
    this.offsets = csr.offsets;
    this.targets = new Int32Array(csr.allocate());
    this.opposite = new Int32Array(this.targets.length);
    this.inflow = Array.from(this.targets, () => 0n);
    rows.forEach((row, vertex) => {
      for (const other of row) {
        if (other < vertex) continue;
        const [there, back] = [csr.place(vertex), csr.place(other)];
        [this.targets[there], this.opposite[there]] = [other, back];
        [this.targets[back], this.opposite[back]] = [vertex, there];
      }
    });
  }

  /** Says whether any demand can still be reached. */
  label(): boolean {
    const { level, balance, offsets, size } = this;
    const reached: number[] = [];
    level.fill(-1);
    for (let node = 0; node < size; node++) if (balance[node] > 0n) level[reached[reached.push(node) - 1]] = 0;
    for (const node of reached) {
      for (let arc = offsets[node % size]; arc < offsets[(node % size) + 1]; arc++) {
        const head = this.headOf(node, arc);
        if (head < 0 || level[head] >= 0) continue;
        level[head] = level[node] + 1;
        reached.push(head);
      }
    }
    return reached.some(node => node >= size && balance[node] > 0n);
  }

  /** Sends flow along rising levels until every such path is blocked. */
  block(): void {
    const { level, balance, offsets, size } = this;
    const current = Int32Array.from(level, (_, node) => offsets[node % size]);
    for (let source = 0; source < size; source++) {
      for (let path = [source]; path.length > 0 && balance[source] > 0n;) {
        const node = path[path.length - 1];
        if (node >= size && balance[node] > 0n) {
          this.augment(path, current);
          path = [source];
        } else if (current[node] === offsets[(node % size) + 1]) {
          level[path.pop()!] = -1;
        } else {
          const head = this.headOf(node, current[node]);
          if (head >= 0 && level[head] === level[node] + 1) path.push(head);
          else current[node]++;
        }
      }
    }
  }

  /** Or -1 if the arc is saturated: a right copy can only send back what it has received. */
  private headOf(node: number, arc: number): number {
    if (node < this.size) return this.size + this.targets[arc];
    return this.inflow[arc] > 0n ? this.targets[arc] : -1;
  }

  private augment(path: number[], current: Int32Array): void {
    const { balance, inflow, opposite } = this;
    const [source, sink] = [path[0], path[path.length - 1]];
    let amount = balance[source] < balance[sink] ? balance[source] : balance[sink];
    for (let step = 1; step < path.length - 1; step += 2) {
      if (inflow[current[path[step]]] < amount) amount = inflow[current[path[step]]];
    }
    for (let step = 0; step < path.length - 1; step++) {
      if (step % 2 === 0) inflow[opposite[current[path[step]]]] += amount;
      else inflow[current[path[step]]] -= amount;
    }
    balance[source] -= amount;
    balance[sink] -= amount;
    this.moved += amount;
  }
}

/** The side of each vertex of a connected piece, unless it has an odd cycle. */
function sidesOf({ rows }: Piece): Int8Array | undefined {
  const sides = new Int8Array(rows.length);
  const reached = [0];
  sides[0] = 1;
  for (const vertex of reached) {
    for (const neighbour of rows[vertex]) {
      if (sides[neighbour] === sides[vertex]) return undefined;
      if (sides[neighbour] === 0) reached.push(neighbour);
      sides[neighbour] = -sides[vertex];
    }
  }
  return sides;
}

/** Relaxes a connected piece. If it is stopped the bound still holds, but no vertex is certain. */
export function relax(piece: Piece, isDue: () => boolean): Relaxation {
  const { rows, weights } = piece;
  const network = new DoubleCover(piece);
  let isOpen: boolean;
  while ((isOpen = network.label()) && !isDue()) network.block();
  const bound = (2n * weights.reduce((sum, weight) => sum + weight) - network.moved) / 2n;
  if (isOpen) return { bound, certain: [] };

  const hasLeft = (vertex: number): boolean => network.level[vertex] >= 0;
  const hasRight = (vertex: number): boolean => network.level[rows.length + vertex] < 0;
  // The double cover of a bipartite graph is two copies of it, and the minimum cut solves each.
  const sides = sidesOf(piece);
  const isCertain = (vertex: number): boolean =>
    sides ? (sides[vertex] > 0 ? hasLeft : hasRight)(vertex) : hasLeft(vertex) && hasRight(vertex);
  return { bound, certain: [...rows.keys()].filter(isCertain) };
}
