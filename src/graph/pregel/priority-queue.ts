// A queue that hands out the vertices of lowest priority in batches. It is a quickheap: quicksort carried out lazily,
// only ever on the lowest part, and here only until that is the size of a batch.

/** A batch is large enough to repay starting a loop, and small enough that few of its vertices improve each other. */
const MOST_PER_BATCH = 2048;
const BATCHES_PER_QUEUE = 3;
const PIVOT_SAMPLES = 31;

/** Entries whose priority is below `limit`, and not below the limit of the pile on top of this one. */
class Pile {
  limit = Infinity;
  length = 0;
  vertices = new Int32Array(16);
  priorities = new Float64Array(16);

  reserve(more: number): void {
    if (this.length + more <= this.vertices.length) return;
    const { vertices, priorities } = this;
    (this.vertices = new Int32Array(2 * (this.length + more))).set(vertices);
    (this.priorities = new Float64Array(this.vertices.length)).set(priorities);
  }

  get lowest(): number {
    const { priorities, length } = this;
    let lowest = Infinity;
    for (let at = 0; at < length; at++) if (priorities[at] < lowest) lowest = priorities[at];
    return lowest;
  }

  /** Moves the entries below `limit` to the end of another pile. */
  moveBelow(limit: number, to: Pile): void {
    to.reserve(this.length + 1);
    const { vertices, priorities, length } = this;
    let [kept, moved] = [0, to.length];
    // Each entry is written to both, since a branch on it could not be predicted.
    for (let at = 0; at < length; at++) {
      const priority = priorities[at];
      const isBelow = Number(priority < limit);
      to.vertices[moved] = vertices[kept] = vertices[at];
      to.priorities[moved] = priorities[kept] = priority;
      moved += isBelow;
      kept += 1 - isBelow;
    }
    this.length = kept;
    to.length = moved;
  }
}

export class PriorityQueue {
  size = 0;
  /** Of each waiting vertex, and NaN for the others. An entry of a pile that says otherwise is out of date. */
  private readonly priorities: Float64Array;
  /** Those up to `top` are in use. */
  private readonly piles = [new Pile()];
  private top = 0;

  constructor(vertices: number) {
    this.priorities = new Float64Array(vertices).fill(NaN);
  }

  /** Adds vertices, or changes their priorities. NaN goes last. */
  pushAll(vertices: Int32Array, given: Float64Array): void {
    const { piles, top, priorities } = this;
    for (let depth = 0; depth <= top; depth++) piles[depth].reserve(vertices.length);
    for (let index = 0; index < vertices.length; index++) {
      const vertex = vertices[index];
      const priority = given[index] === given[index] ? given[index] : Infinity;
      const old = priorities[vertex];
      if (old === priority) continue;
      if (old !== old) this.size++;
      priorities[vertex] = priority;
      let depth = top;
      while (depth > 0 && priority >= piles[depth].limit) depth--;
      const pile = piles[depth];
      pile.vertices[pile.length] = vertex;
      pile.priorities[pile.length++] = priority;
    }
  }

  /** Brings the next batch to the top, and gives a bound below all priorities. The queue must not be empty. */
  peek(): number {
    const { piles } = this;
    const wanted = Math.min(MOST_PER_BATCH, Math.ceil(this.size / BATCHES_PER_QUEUE));
    for (; this.top > 0; this.top--) {
      const [top, next] = [piles[this.top], piles[this.top - 1]];
      if (top.length > 0 && (2 * top.length >= wanted || next.length > 16 * MOST_PER_BATCH)) break;
      top.moveBelow(Infinity, next);
    }
    const { lowest } = piles[this.top];
    while (piles[this.top].length > 2 * wanted && this.splitTop(wanted, lowest));
    return lowest;
  }

  /** Removes the batch that `peek` has brought to the top. It is empty if all its entries were out of date. */
  take(): Int32Array {
    const pile = this.piles[this.top];
    const { vertices, priorities, length } = pile;
    let count = 0;
    for (let at = 0; at < length; at++) {
      const vertex = vertices[at];
      if (this.priorities[vertex] !== priorities[at]) continue;
      this.priorities[vertex] = NaN;
      vertices[count++] = vertex;
    }
    this.size -= count;
    pile.length = 0;
    return vertices.slice(0, count);
  }

  /** Moves the lower part of the top pile to a new one. That cannot be done if all its priorities are equal. */
  private splitTop(wanted: number, lowest: number): boolean {
    const pile = this.piles[this.top];
    const { priorities, length } = pile;
    const sample = new Float64Array(PIVOT_SAMPLES);
    for (let at = 0; at < sample.length; at++)
      sample[at] = priorities[Math.floor(((at + 0.5) * length) / sample.length)];
    const isHigher = (priority: number): boolean => priority > lowest;
    const rank = Math.floor(Math.max(1 / 8, wanted / length) * sample.length);
    const limit = sample.sort().subarray(rank).find(isHigher) ?? priorities.subarray(0, length).find(isHigher);
    if (limit === undefined) return false;
    const lower = (this.piles[++this.top] ??= new Pile());
    lower.limit = limit;
    pile.moveBelow(limit, lower);
    return true;
  }
}
