import { DEAD, labelByDistance, LocalSolver, pushDownhill, type DischargeSet } from './discharge-set.js';

const NONE = -1;
/** A relabel counts as this many arc scans, beside those that it makes. */
const RELABEL_WORK = 12;
/** Labels are recomputed globally after this much work per vertex and arc of the discharge set. */
const WORK_PER_VERTEX = 45;
const WORK_PER_ARC = 2;

/** Goldberg and Tarjan's push-relabel method: highest label first, with global relabelling and the gap rule. */
export class PushRelabel extends LocalSolver {
  /** For each label, a stack of the vertices that have excess. */
  private readonly firstActive = this.column().fill(NONE);
  private readonly nextActive = this.column();
  /** For each label, a doubly linked list of all its vertices. */
  private readonly firstOnLevel = this.column().fill(NONE);
  private readonly nextOnLevel = this.column();
  private readonly previousOnLevel = this.column();
  private highestActive = 0;
  private highestLevel = 0;

  protected dischargeAll(set: DischargeSet): void {
    const { firstActive, nextActive, network } = this;
    const workPerMember = WORK_PER_VERTEX + (WORK_PER_ARC * network.arcHead.length) / network.excess.length;
    this.relabelGlobally(set);
    while (this.highestActive > 0) {
      const vertex = firstActive[this.highestActive];
      if (vertex === NONE) {
        this.highestActive--;
        continue;
      }
      firstActive[this.highestActive] = nextActive[vertex];
      this.discharge(vertex);
      this.work++;
      if (this.work > workPerMember * set.size) this.relabelGlobally(set);
    }
  }

  private relabelGlobally(set: DischargeSet): void {
    const { label, currentArc } = this;
    const { firstArc, excess } = this.network;
    labelByDistance(this.network, set, label);
    pushDownhill(this.network, set, label);
    this.firstActive.fill(NONE, 0, this.highestLevel + 1);
    this.firstOnLevel.fill(NONE, 0, this.highestLevel + 1);
    this.highestActive = this.highestLevel = this.work = 0;
    for (let index = set.sinks; index < set.size; index++) {
      const vertex = set.members[index];
      currentArc[vertex] = firstArc[vertex];
      this.enterLevel(vertex, label[vertex]);
      if (excess[vertex] > 0) this.activate(vertex, label[vertex]);
    }
  }

  /** Pushes a vertex's excess downhill, and raises the vertex whenever it has no way down. */
  private discharge(vertex: number): void {
    const { label, currentArc } = this;
    const { firstArc, arcHead, mate, residual, excess } = this.network;
    const end = firstArc[vertex + 1];
    let remaining = excess[vertex];
    while (label[vertex] !== DEAD) {
      const below = label[vertex] - 1;
      for (let arc = currentArc[vertex]; arc < end; arc++) {
        const head = arcHead[arc];
        if (residual[arc] === 0 || label[head] !== below) continue;
        const amount = Math.min(remaining, residual[arc]);
        residual[arc] -= amount;
        residual[mate[arc]] += amount;
        if (below > 0 && excess[head] === 0) this.activate(head, below);
        excess[head] += amount;
        remaining -= amount;
        if (remaining > 0) continue;
        currentArc[vertex] = arc;
        excess[vertex] = 0;
        return;
      }
      this.relabel(vertex);
    }
    excess[vertex] = remaining;
  }

  private relabel(vertex: number): void {
    const { label } = this;
    const { firstArc, arcHead, residual } = this.network;
    const level = label[vertex];
    this.leaveLevel(vertex, level);
    label[vertex] = DEAD;
    if (this.firstOnLevel[level] === NONE) return this.closeGap(level);

    let lowest = DEAD;
    const end = firstArc[vertex + 1];
    for (let arc = firstArc[vertex]; arc < end; arc++) {
      if (residual[arc] === 0 || label[arcHead[arc]] >= lowest) continue;
      lowest = label[arcHead[arc]];
      this.currentArc[vertex] = arc;
    }
    this.work += RELABEL_WORK + end - firstArc[vertex];
    if (lowest === DEAD) return;
    label[vertex] = lowest + 1;
    this.enterLevel(vertex, lowest + 1);
  }

  /** The gap rule: a path to a sink descends one level at a time, so none starts above an empty level. */
  private closeGap(empty: number): void {
    const { label, firstOnLevel, nextOnLevel } = this;
    for (let level = empty + 1; level <= this.highestLevel; level++) {
      for (let vertex = firstOnLevel[level]; vertex !== NONE; vertex = nextOnLevel[vertex]) label[vertex] = DEAD;
      firstOnLevel[level] = this.firstActive[level] = NONE;
    }
    this.highestLevel = empty;
  }

  private activate(vertex: number, level: number): void {
    this.nextActive[vertex] = this.firstActive[level];
    this.firstActive[level] = vertex;
    if (level > this.highestActive) this.highestActive = level;
  }

  private enterLevel(vertex: number, level: number): void {
    const next = this.firstOnLevel[level];
    this.nextOnLevel[vertex] = next;
    this.previousOnLevel[vertex] = NONE;
    if (next !== NONE) this.previousOnLevel[next] = vertex;
    this.firstOnLevel[level] = vertex;
    if (level > this.highestLevel) this.highestLevel = level;
  }

  private leaveLevel(vertex: number, level: number): void {
    const next = this.nextOnLevel[vertex];
    const previous = this.previousOnLevel[vertex];
    if (previous === NONE) this.firstOnLevel[level] = next;
    else this.nextOnLevel[previous] = next;
    if (next !== NONE) this.previousOnLevel[next] = previous;
  }
}
