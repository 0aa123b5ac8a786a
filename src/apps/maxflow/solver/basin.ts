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
}

/** Moves as much of a basin's excess to its outlets as can get there. */
export interface Drainer {
  drain(basin: Basin): void;
}

/**
 * Global relabelling: sets each member's label to its exact distance from the outlets. Members that cannot reach one
 * leave the basin, and the rest end up in order of distance.
 */
export function labelByDistance(
  { firstArc, arcHead, mate, residual }: ResidualNetwork,
  basin: Basin,
  label: Int32Array,
): void {
  const { members, outlets, size } = basin;
  const before = members.slice(outlets, size);
  for (let index = 0; index < outlets; index++) label[members[index]] = 0;
  for (let index = 0; index < before.length; index++) {
    if (label[before[index]] !== DEAD) label[before[index]] = UNSEEN;
  }
  let reached = outlets;
  for (let index = 0; index < reached; index++) {
    const vertex = members[index];
    const distance = label[vertex] + 1;
    const end = firstArc[vertex + 1];
    for (let arc = firstArc[vertex]; arc < end; arc++) {
      const tail = arcHead[arc];
      if (label[tail] !== UNSEEN || residual[mate[arc]] === 0) continue;
      label[tail] = distance;
      members[reached++] = tail;
    }
    if (reached === size) break;
  }
  if (reached < size) {
    for (let index = 0; index < before.length; index++)
      if (label[before[index]] === UNSEEN) label[before[index]] = DEAD;
  }
  basin.size = reached;
}

/** Gives every member the same label: 0 to admit them before draining, and `DEAD` to shut them out after. */
export function labelAll({ members, size }: Basin, label: Int32Array, value: number): void {
  for (let index = 0; index < size; index++) label[members[index]] = value;
}
