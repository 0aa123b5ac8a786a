/** Disjoint sets of whole numbers, with path halving. A set is named by its least member, its root. */
export class UnionFind {
  /** No member comes before its parent. */
  readonly parent: Int32Array;

  /** Starts with the numbers below `size`, each alone, or carries on in place with an array of parents. */
  constructor(size: number | Int32Array) {
    const parent = (this.parent = typeof size === 'number' ? new Int32Array(size) : size);
    if (typeof size === 'number') for (let member = 0; member < size; member++) parent[member] = member;
  }

  find(member: number): number {
    const { parent } = this;
    while (parent[member] !== member) member = parent[member] = parent[parent[member]];
    return member;
  }

  /** Says whether the two were apart. */
  join(a: number, b: number): boolean {
    const first = this.find(a);
    const second = this.find(b);
    if (first < second) this.parent[second] = first;
    else this.parent[first] = second;
    return first !== second;
  }

  /** Points every member at its root, in one pass, and returns `parent`. */
  roots(): Int32Array {
    const { parent } = this;
    for (let member = 0; member < parent.length; member++) parent[member] = parent[parent[member]];
    return parent;
  }
}
