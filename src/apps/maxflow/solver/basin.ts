import type { ResidualNetwork } from './residual-network.js';

/** The label of a vertex that cannot reach an outlet, or is not in the basin being drained. */
export const DEAD = 0x3fffffff;
const UNSEEN = -1;

/** Some vertices whose excess should go to the outlets among them. An outlet takes any amount. */
export interface Basin {
  /** The outlets first. Only the first `size` can still reach one. */
  members: Int32Array;
  outlets: number;
  size: number;
  relabellings: number;
}

/** Moves as much of a basin's excess to its outlets as can get there. */
export interface Drainer {
  drain(basin: Basin): void;
}

/**
 * Global relabelling: sets each member's label to its distance from the outlets, and sorts the members by it.
 * A partial search ends once it has met all the excess, and what lies beyond gets a lower bound. If a search runs
 * dry, the members that it has not met cannot reach an outlet, and leave the basin.
 */
export function labelByDistance(network: ResidualNetwork, basin: Basin, label: Int32Array): void {
  const { firstArc, arcHead, mate, residual, excess } = network;
  const { members, outlets, size } = basin;
  const before = members.slice(outlets, size);
  // Lower bounds are cheap and suit some networks, and others need exact labels, so every second search is full.
  let unmet = basin.relabellings++ % 2;
  for (let index = 0; index < outlets; index++) label[members[index]] = 0;
  for (let index = 0; index < before.length; index++) {
    if (label[before[index]] === DEAD) continue;
    label[before[index]] = UNSEEN;
    if (excess[before[index]] > 0) unmet++;
  }

  let reached = outlets;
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
  basin.size = reached;
}

/** Gives every member the same label: 0 to admit them before draining, and `DEAD` to shut them out after. */
export function labelAll({ members, size }: Basin, label: Int32Array, value: number): void {
  for (let index = 0; index < size; index++) label[members[index]] = value;
}

/**
 * One wave of pushes down fresh labels, from the farthest member to the nearest, with no relabelling. Excess that
 * shares a route gathers and travels once, where highest-label order would send each amount all the way alone.
 */
export function pushDownhill(network: ResidualNetwork, { members, outlets, size }: Basin, label: Int32Array): void {
  const { firstArc, arcHead, mate, residual, excess } = network;
  for (let index = size - 1; index >= outlets; index--) {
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
