// Approximate minimum degree ordering, after Amestoy, Davis and Duff.
//
// Eliminating a variable joins its neighbours in a clique. The quotient graph never writes those edges: the variable
// becomes an *element* that lists the clique. A variable lists its elements first, then its remaining neighbours.
import { CsrBuilder } from '../../arrays/csr.js';
import { requireSquare } from '../checks.js';
import type { SparsePattern } from './sparse-matrix.js';

const NONE = -1;

/**
 * An order of elimination that keeps the factors of a square matrix sparse: `order[k]` is the k-th row and column.
 * It looks at the pattern of the matrix plus its transpose, and takes nearly linear time in practice.
 * @example const order = minimumDegreeOrder(matrix);
 */
export function minimumDegreeOrder(pattern: SparsePattern): Int32Array {
  requireSquare('minimumDegreeOrder', pattern);
  return new QuotientGraph(pattern).eliminateAll();
}

class QuotientGraph {
  private readonly size: number;
  /** All lists, end to end. A variable's list only shrinks, and an element's is appended. */
  private pool: Int32Array;
  private poolEnd: number;
  private readonly start: Int32Array;
  private readonly end: Int32Array;
  private readonly elementsEnd: Int32Array;
  /** How many variables a variable stands for. 0 once it is merged into another or eliminated. */
  private readonly weight: Int32Array;
  /** The weight of an element's clique. 0 once a later element has absorbed it. */
  private readonly cliqueWeight: Int32Array;
  /** The part of that weight outside the pivot's clique. Valid where `seenBy` is the pivot. */
  private readonly outside: Int32Array;
  private readonly seenBy: Int32Array;
  private readonly degree: Int32Array;
  /** The variables of each degree, as doubly linked lists. */
  private readonly firstOfDegree: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private leastDegree = 0;
  /** The variables that one stands for, as a ring. */
  private readonly nextMember: Int32Array;
  private readonly hash: Int32Array;
  private readonly firstOfHash: Int32Array;
  private readonly listedBy: Int32Array;
  private comparisons = 0;
  private readonly order: Int32Array;
  private ordered = 0;

  constructor(pattern: SparsePattern) {
    const size = (this.size = pattern.rows);
    const column = (fill: number): Int32Array => new Int32Array(size).fill(fill);
    ({ pool: this.pool, poolEnd: this.poolEnd, start: this.start, end: this.end } = neighbourLists(pattern));
    this.elementsEnd = this.start.slice();
    this.weight = column(1);
    this.cliqueWeight = column(0);
    this.outside = column(0);
    this.seenBy = column(NONE);
    this.degree = column(0);
    this.firstOfDegree = column(NONE);
    this.next = column(NONE);
    this.previous = column(NONE);
    this.nextMember = column(0);
    this.hash = column(0);
    this.firstOfHash = column(NONE);
    this.listedBy = column(0);
    this.order = column(0);
  }

  eliminateAll(): Int32Array {
    const { size, start, end, firstOfDegree } = this;
    // A hub would be scanned at almost every step, and it belongs at the end anyway.
    const hubDegree = 16 + 10 * Math.sqrt(size);
    let hubsFrom = size;
    for (let variable = 0; variable < size; variable++) {
      this.nextMember[variable] = variable;
      if (end[variable] - start[variable] <= hubDegree) {
        this.enlist(variable, end[variable] - start[variable]);
      } else {
        this.weight[variable] = 0;
        this.order[--hubsFrom] = variable;
      }
    }
    while (this.ordered < hubsFrom) {
      while (firstOfDegree[this.leastDegree] === NONE) this.leastDegree++;
      const pivot = firstOfDegree[this.leastDegree];
      this.delist(pivot);
      this.emit(pivot);
      this.formElement(pivot);
      this.measureOverlaps(pivot);
      for (let slot = start[pivot]; slot < end[pivot]; slot++) this.prune(this.pool[slot], pivot);
      this.mergeTwins(pivot);
      this.settleDegrees(pivot);
    }
    return this.order;
  }

  /** Gathers the pivot's clique from its neighbours and its elements, which it absorbs. */
  private formElement(pivot: number): void {
    if (this.poolEnd + this.size > this.pool.length) {
      const larger = new Int32Array(2 * this.pool.length);
      larger.set(this.pool);
      this.pool = larger;
    }
    const { pool, start, end, elementsEnd, cliqueWeight } = this;
    const cliqueStart = this.poolEnd;
    for (let slot = start[pivot]; slot < elementsEnd[pivot]; slot++) {
      const element = pool[slot];
      if (cliqueWeight[element] > 0) this.gather(start[element], end[element], pivot);
      cliqueWeight[element] = 0;
    }
    this.gather(elementsEnd[pivot], end[pivot], pivot);
    start[pivot] = cliqueStart;
    end[pivot] = this.poolEnd;
  }

  private gather(from: number, to: number, pivot: number): void {
    const { pool, weight, seenBy } = this;
    for (let slot = from; slot < to; slot++) {
      const variable = pool[slot];
      if (weight[variable] === 0 || seenBy[variable] === pivot) continue;
      seenBy[variable] = pivot;
      pool[this.poolEnd++] = variable;
      this.delist(variable);
    }
  }

  private measureOverlaps(pivot: number): void {
    const { pool, start, end, elementsEnd, weight, cliqueWeight, outside, seenBy } = this;
    for (let member = start[pivot]; member < end[pivot]; member++) {
      const variable = pool[member];
      for (let slot = start[variable]; slot < elementsEnd[variable]; slot++) {
        const element = pool[slot];
        outside[element] = (seenBy[element] === pivot ? outside[element] : cliqueWeight[element]) - weight[variable];
        seenBy[element] = pivot;
      }
    }
  }

  /** Drops from a variable's list what the new element covers, and bounds its degree outside that element. */
  private prune(variable: number, pivot: number): void {
    const { pool, start, end, elementsEnd, weight, outside, seenBy } = this;
    let kept = start[variable];
    let degree = 0;
    let hash = 0;
    for (let slot = kept; slot < elementsEnd[variable]; slot++) {
      const element = pool[slot];
      if (outside[element] <= 0) continue;
      degree += outside[element];
      hash = (hash + element) | 0;
      pool[kept++] = element;
    }
    const firstNeighbour = kept;
    for (let slot = elementsEnd[variable]; slot < end[variable]; slot++) {
      const neighbour = pool[slot];
      if (weight[neighbour] === 0 || seenBy[neighbour] === pivot) continue;
      degree += weight[neighbour];
      hash = (hash + neighbour) | 0;
      pool[kept++] = neighbour;
    }
    // The list has lost the pivot or one of the pivot's elements, so there is room for the new element.
    pool[kept] = pool[firstNeighbour];
    pool[firstNeighbour] = pivot;
    elementsEnd[variable] = firstNeighbour + 1;
    end[variable] = kept + 1;
    this.degree[variable] = Math.min(this.degree[variable], degree);
    this.hash[variable] = (hash & 0x3fffffff) % this.size;
    // With no neighbour outside the clique, it can go now without any fill.
    if (degree === 0) this.emit(variable);
  }

  /** Variables with equal lists stay alike for good, so one can stand for them all. */
  private mergeTwins(pivot: number): void {
    const { pool, start, end, weight, hash, firstOfHash, next, nextMember } = this;
    for (let member = start[pivot]; member < end[pivot]; member++) {
      const variable = pool[member];
      if (weight[variable] === 0) continue;
      let twin = firstOfHash[hash[variable]];
      while (twin !== NONE && !this.haveEqualLists(twin, variable)) twin = next[twin];
      if (twin === NONE) {
        next[variable] = firstOfHash[hash[variable]];
        firstOfHash[hash[variable]] = variable;
      } else {
        weight[twin] += weight[variable];
        weight[variable] = 0;
        const afterTwin = nextMember[twin];
        nextMember[twin] = nextMember[variable];
        nextMember[variable] = afterTwin;
      }
    }
  }

  private haveEqualLists(one: number, other: number): boolean {
    const { pool, start, end, listedBy } = this;
    if (end[one] - start[one] !== end[other] - start[other]) return false;
    const comparison = ++this.comparisons;
    for (let slot = start[one]; slot < end[one]; slot++) listedBy[pool[slot]] = comparison;
    for (let slot = start[other]; slot < end[other]; slot++) if (listedBy[pool[slot]] !== comparison) return false;
    return true;
  }

  private settleDegrees(pivot: number): void {
    const { pool, start, end, weight, degree } = this;
    let kept = start[pivot];
    let cliqueWeight = 0;
    for (let member = kept; member < end[pivot]; member++) {
      const variable = pool[member];
      if (weight[variable] === 0) continue;
      this.firstOfHash[this.hash[variable]] = NONE;
      cliqueWeight += weight[variable];
      pool[kept++] = variable;
    }
    this.poolEnd = end[pivot] = kept;
    this.cliqueWeight[pivot] = cliqueWeight;
    for (let member = start[pivot]; member < kept; member++) {
      const variable = pool[member];
      this.enlist(variable, Math.min(degree[variable] + cliqueWeight, this.size - this.ordered) - weight[variable]);
    }
  }

  private emit(variable: number): void {
    let member = variable;
    do {
      this.order[this.ordered++] = member;
      member = this.nextMember[member];
    } while (member !== variable);
    this.weight[variable] = 0;
  }

  private enlist(variable: number, degree: number): void {
    const first = this.firstOfDegree[degree];
    if (first !== NONE) this.previous[first] = variable;
    this.next[variable] = first;
    this.previous[variable] = NONE;
    this.firstOfDegree[degree] = variable;
    this.degree[variable] = degree;
    if (degree < this.leastDegree) this.leastDegree = degree;
  }

  private delist(variable: number): void {
    const before = this.previous[variable];
    const after = this.next[variable];
    if (after !== NONE) this.previous[after] = before;
    if (before !== NONE) this.next[before] = after;
    else this.firstOfDegree[this.degree[variable]] = after;
  }
}

/** The neighbours of each index in the pattern plus its transpose, each once, with spare room behind them. */
export function neighbourLists({ rows: size, rowStart, columnOf }: SparsePattern): {
  pool: Int32Array;
  poolEnd: number;
  start: Int32Array;
  end: Int32Array;
} {
  const csr = new CsrBuilder(size).countEach(columnOf).countLike(rowStart);
  const pool = new Int32Array(csr.allocate() + 2 * size);
  const { offsets: start, next: end } = csr;
  for (let row = 0; row < size; row++) {
    for (let slot = rowStart[row]; slot < rowStart[row + 1]; slot++) {
      if (columnOf[slot] !== row) pool[end[columnOf[slot]]++] = row;
    }
  }
  const listedBy = new Int32Array(size).fill(NONE);
  for (let row = 0; row < size; row++) {
    listedBy[row] = row;
    for (let slot = start[row]; slot < end[row]; slot++) listedBy[pool[slot]] = row;
    for (let slot = rowStart[row]; slot < rowStart[row + 1]; slot++) {
      if (listedBy[columnOf[slot]] !== row) pool[end[row]++] = columnOf[slot];
    }
  }
  return { pool, poolEnd: start[size], start, end };
}
