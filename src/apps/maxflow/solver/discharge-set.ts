import type { ResidualNetwork } from './residual-network.js';

/** The label of a vertex that cannot reach a sink, or is not in the set being discharged. */
export const DEAD = 0x3fffffff;
const UNSEEN = -1;

/** Some vertices whose excess should go to the sinks among them: terminals, or ghosts. A sink takes any amount. */
export interface DischargeSet {
  /** The sinks first. Only the first `size` can still reach one. */
  members: Int32Array;
  sinks: number;
  size: number;
  relabellings: number;
}

/** A sequential method that moves as much of a set's excess to its sinks as can get there. */
export abstract class LocalSolver {
  protected readonly label: Int32Array;
  /** No arc of a vertex before its current one is admissible. */
  protected readonly currentArc: Int32Array;
  /** Since the last global relabelling. */
  protected work = 0;

  constructor(protected readonly network: ResidualNetwork) {
    this.label = this.column().fill(DEAD);
    this.currentArc = this.column();
  }

  /** The members are admitted by a label of 0, and shut out again afterwards. */
  solve(set: DischargeSet): void {
    labelAll(set, this.label, 0);
    this.dischargeAll(set);
    labelAll(set, this.label, DEAD);
  }

  protected abstract dischargeAll(set: DischargeSet): void;

  /** A number for each vertex, or for each label. */
  protected column(): Int32Array {
    return new Int32Array(this.network.excess.length + 2);
  }
}

/**
 * Global relabelling: sets each member's label to its distance from the sinks, and sorts the members by it.
 * A partial search ends once it has met all the excess, and what lies beyond gets a lower bound. If a search runs
 * dry, the members that it has not met cannot reach a sink, and leave the discharge set.
 */
export function labelByDistance(network: ResidualNetwork, set: DischargeSet, label: Int32Array): void {
  const { firstArc, arcHead, mate, residual, excess } = network;
  const { members, sinks, size } = set;
  const before = members.slice(sinks, size);
  // Lower bounds are cheap and suit some networks, and others need exact labels, so every second search is full.
  let unmet = set.relabellings++ % 2;
  for (let index = 0; index < sinks; index++) label[members[index]] = 0;
  for (let index = 0; index < before.length; index++) {
    if (label[before[index]] === DEAD) continue;
    label[before[index]] = UNSEEN;
    if (excess[before[index]] > 0) unmet++;
  }

  let reached = sinks;
  let distance = 1;
  for (let index = 0; index < reached && unmet > 0; index++) {
    const vertex = members[index];
    const end = firstArc[vertex + 1];
    distance = label[vertex] + 1;
    for (let arc = firstArc[vertex]; arc < end; arc++) {
      const tail = arcHead[arc];
      if (label[tail] !== UNSEEN || residual[mate[arc]] === 0) continue;
      label[tail] = distance;
      members[reached++] = tail;
      if (excess[tail] > 0) unmet--;
    }
  }

  for (let index = 0; index < before.length; index++) {
    if (label[before[index]] !== UNSEEN) continue;
    label[before[index]] = unmet > 0 ? DEAD : distance;
    if (unmet === 0) members[reached++] = before[index];
  }
  set.size = reached;
}

function labelAll({ members, size }: DischargeSet, label: Int32Array, value: number): void {
  for (let index = 0; index < size; index++) label[members[index]] = value;
}

/**
 * One wave of pushes down fresh labels, from the farthest member to the nearest, with no relabelling. Excess that
 * shares a route gathers and travels once, where highest-label order would send each amount all the way alone.
 */
export function pushDownhill(network: ResidualNetwork, set: DischargeSet, label: Int32Array): void {
  const { members, sinks, size } = set;
  const { firstArc, arcHead, mate, residual, excess } = network;
  for (let index = size - 1; index >= sinks; index--) {
    const vertex = members[index];
    let remaining = excess[vertex];
    if (remaining === 0) continue;
    const below = label[vertex] - 1;
    for (let arc = firstArc[vertex]; remaining > 0 && arc < firstArc[vertex + 1]; arc++) {
      if (residual[arc] === 0 || label[arcHead[arc]] !== below) continue;
      const amount = Math.min(remaining, residual[arc]);
      residual[arc] -= amount;
      residual[mate[arc]] += amount;
      excess[arcHead[arc]] += amount;
      remaining -= amount;
    }
    excess[vertex] = remaining;
  }
}
