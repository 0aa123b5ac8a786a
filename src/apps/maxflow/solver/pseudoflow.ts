import { DEAD, labelByDistance, LocalSolver, pushDownhill, type DischargeSet } from './discharge-set.js';

const NONE = -1;
/**
 * Labels are recomputed globally after this much work per vertex of the discharge set. Pushes count as well, since
 * exact labels let amounts that would each travel a long path alone meet and travel together.
 */
const WORK_PER_VERTEX = 120;
const RELABEL_WORK = 8;

/**
 * Hochbaum's pseudoflow method, highest label first. It is push-relabel with a memory: vertices that flow has passed
 * through stay joined in a tree, whose root holds the excess. A whole tree looks for a way down, and the excess then
 * travels all along the tree it lands in. Labels never fall from a root towards its leaves.
 */
export class Pseudoflow extends LocalSolver {
  /** The arc from a vertex to its parent, or `NONE` for a root. */
  private readonly upArc = this.column();
  private readonly firstChild = this.column();
  private readonly nextSibling = this.column();
  private readonly previousSibling = this.column();
  /** For each label, a queue of the roots that have excess. A root has no siblings, so `nextSibling` links it. */
  private readonly firstRoot = this.column();
  private readonly lastRoot = this.column();
  private readonly levelSize = this.column();
  private highestRoot = 0;

  protected dischargeAll(set: DischargeSet): void {
    const { firstRoot, nextSibling } = this;
    this.relabelGlobally(set);
    while (this.highestRoot > 0) {
      const root = firstRoot[this.highestRoot];
      if (root === NONE) {
        this.highestRoot--;
        continue;
      }
      firstRoot[this.highestRoot] = nextSibling[root];
      if (this.levelSize[this.highestRoot - 1] === 0) this.abandon(root);
      else this.processRoot(root);
      if (this.work > WORK_PER_VERTEX * set.size) this.relabelGlobally(set);
    }
  }

  /** Exact labels need not rise along the old trees, so every vertex starts afresh as a tree of its own. */
  private relabelGlobally(set: DischargeSet): void {
    const { label, levelSize, currentArc, upArc, firstChild } = this;
    const { firstArc, excess } = this.network;
    const levels = set.size + 2;
    labelByDistance(this.network, set, label);
    pushDownhill(this.network, set, label);
    this.firstRoot.fill(NONE, 0, levels);
    levelSize.fill(0, 0, levels);
    this.highestRoot = this.work = 0;
    for (let index = 0; index < set.size; index++) {
      const vertex = set.members[index];
      currentArc[vertex] = firstArc[vertex];
      upArc[vertex] = firstChild[vertex] = NONE;
      levelSize[label[vertex]]++;
      if (excess[vertex] > 0 && index >= set.sinks) this.enqueue(vertex);
    }
  }

  /** Searches the root's level of its tree, depth first, for an arc to the level below. Fruitless vertices rise. */
  private processRoot(root: number): void {
    const { label, currentArc, upArc, firstChild, nextSibling, levelSize } = this;
    const { firstArc, arcHead, residual } = this.network;
    const level = label[root];
    let vertex = root;
    for (;;) {
      const end = firstArc[vertex + 1];
      for (let arc = currentArc[vertex]; arc < end; arc++) {
        if (residual[arc] === 0 || label[arcHead[arc]] !== level - 1) continue;
        currentArc[vertex] = arc;
        this.hang(vertex, arc);
        return this.pushUp(root);
      }
      currentArc[vertex] = end;

      let child = firstChild[vertex];
      for (;;) {
        while (child !== NONE && label[child] !== level) child = nextSibling[child];
        if (child !== NONE) break;
        label[vertex] = level + 1;
        levelSize[level]--;
        levelSize[level + 1]++;
        currentArc[vertex] = firstArc[vertex];
        this.work += RELABEL_WORK;
        if (vertex === root) return this.enqueue(root);
        child = nextSibling[vertex];
        vertex = arcHead[upArc[vertex]];
      }
      vertex = child;
    }
  }

  /** Hangs a tree from one of its vertices by `arc`, which turns the path from there to the old root around. */
  private hang(start: number, arc: number): void {
    const { upArc } = this;
    const { arcHead, mate } = this.network;
    for (let vertex = start, newArc = arc; ;) {
      const oldArc = upArc[vertex];
      if (oldArc !== NONE) this.detach(vertex);
      this.attach(vertex, newArc);
      if (oldArc === NONE) return;
      vertex = arcHead[oldArc];
      newArc = mate[oldArc];
    }
  }

  /** Sends the old root's excess towards the new root. Where an arc is too narrow, the tree breaks. */
  private pushUp(start: number): void {
    const { upArc, label } = this;
    const { arcHead, mate, residual, excess } = this.network;
    let amount = excess[start];
    excess[start] = 0;
    let vertex = start;
    for (let arc = upArc[vertex]; arc !== NONE; arc = upArc[vertex]) {
      if (amount > residual[arc]) {
        excess[vertex] = amount - residual[arc];
        amount = residual[arc];
        this.detach(vertex);
        this.enqueue(vertex);
        if (amount === 0) return;
      }
      residual[arc] -= amount;
      residual[mate[arc]] += amount;
      vertex = arcHead[arc];
      this.work++;
    }
    if (excess[vertex] === 0 && label[vertex] > 0) this.enqueue(vertex);
    excess[vertex] += amount;
  }

  /** The gap rule: with no vertex on the level below its root, nothing in this tree can reach a sink. */
  private abandon(root: number): void {
    const { label, levelSize, firstChild, nextSibling } = this;
    const pending = [root];
    for (let vertex = pending.pop(); vertex !== undefined; vertex = pending.pop()) {
      levelSize[label[vertex]]--;
      label[vertex] = DEAD;
      for (let child = firstChild[vertex]; child !== NONE; child = nextSibling[child]) pending.push(child);
    }
  }

  private attach(vertex: number, arc: number): void {
    const parent = this.network.arcHead[arc];
    const next = this.firstChild[parent];
    this.upArc[vertex] = arc;
    this.nextSibling[vertex] = next;
    this.previousSibling[vertex] = NONE;
    if (next !== NONE) this.previousSibling[next] = vertex;
    this.firstChild[parent] = vertex;
  }

  private detach(vertex: number): void {
    const next = this.nextSibling[vertex];
    const previous = this.previousSibling[vertex];
    if (previous === NONE) this.firstChild[this.network.arcHead[this.upArc[vertex]]] = next;
    else this.nextSibling[previous] = next;
    if (next !== NONE) this.previousSibling[next] = previous;
    this.upArc[vertex] = NONE;
  }

  private enqueue(root: number): void {
    const level = this.label[root];
    if (level > this.highestRoot) this.highestRoot = level;
    if (this.firstRoot[level] === NONE) this.firstRoot[level] = root;
    else this.nextSibling[this.lastRoot[level]] = root;
    this.lastRoot[level] = root;
    this.nextSibling[root] = NONE;
  }
}
