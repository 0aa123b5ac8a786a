// The power flow equations have many solutions, and a grid runs at only one of them.
import type { PowerEquations } from '../model/equations.js';
import { RADIANS_PER_DEGREE } from '../model/network.js';
import { DEAD } from '../model/schedule.js';

const COLLAPSED_VM = 0.5;

/** What shows that a solution is one of the others, if anything does. */
export function signOfCollapse({ vm, va, network, schedule: { role } }: PowerEquations): string | undefined {
  const { buses, branches } = network.grid;
  let lowest = -1;
  for (let bus = 0; bus < role.length; bus++) {
    if (role[bus] !== DEAD && vm[bus] < (lowest < 0 ? COLLAPSED_VM : vm[lowest])) lowest = bus;
  }
  if (lowest >= 0) return `bus ${buses.id[lowest]} is at ${vm[lowest].toFixed(3)} p.u.`;

  // Beyond a quarter turn, a branch carries less power the further its ends drift apart.
  for (let branch = 0; branch < network.inService.length; branch++) {
    const from = branches.fromRow[branch];
    const to = branches.toRow[branch];
    if (!network.inService[branch] || role[from] === DEAD) continue;
    const across = va[from] - va[to] - branches.shift[branch] * RADIANS_PER_DEGREE;
    if (Math.abs(across) <= Math.PI / 2 || Math.cos(across) >= 0) continue;
    const degrees = Math.acos(Math.cos(across)) / RADIANS_PER_DEGREE;
    return `the angle across branch ${buses.id[from]}-${buses.id[to]} is ${degrees.toFixed(0)} degrees`;
  }
  return undefined;
}
