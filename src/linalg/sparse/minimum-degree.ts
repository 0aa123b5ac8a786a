// Approximate minimum degree ordering, after Amestoy, Davis and Duff.
//
// Eliminating a variable joins its neighbours in a clique. The quotient graph never writes those edges: the variable
// becomes an *element* that lists the clique. A variable lists its elements first, then its remaining neighbours.
import { requireSquare } from '../checks.js';
import { NeighbourLists } from './neighbour-lists.js';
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

class QuotientGraph extends NeighbourLists {
  /** A variable's list only shrinks, and an element's is appended to the pool here. */
  private poolEnd = this.start[this.size];
  private readonly elementsEnd = this.start.slice();
  /** How many variables a variable stands for. 0 once it is merged into another or eliminated. */
  private readonly weight = this.column(1);
  /** The weight of an element's clique. 0 once a later element has absorbed it. */
  private readonly cliqueWeight = this.column(0);
  /** The part of that weight outside the pivot's clique. Valid where `seenBy` is the pivot. */
  private readonly outside = this.column(0);
  private readonly seenBy = this.column(NONE);
  private readonly degree = this.column(0);
  /** The variables of each degree, as doubly linked lists. */
  private readonly firstOfDegree = this.column(NONE);
  private readonly next = this.column(NONE);
  private readonly previous = this.column(NONE);
  private leastDegree = 0;
  /** The variables that one stands for, as a ring. */
  private readonly nextMember = this.column(0);
  private readonly hash = this.column(0);
  private readonly firstOfHash = this.column(NONE);
  private readonly listedBy = this.column(0);
  private comparisons = 0;
  private readonly order = this.column(0);
  private ordered = 0;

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

  private column(fill: number): Int32Array {
    return new Int32Array(this.size).fill(fill);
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
