// Turns flows into potentials: mirrors send their parts to the owner, which sends the total back.
import type { Coordinator, Superstep } from '../../../advanced.js';
import type { Block } from './block.js';
import type { LocalGraph } from './local-graph.js';

/** Starts to total the columns over the copies of each vertex, in place. They stay at hand as `local.sums`. */
export function beginMirrorSum(local: LocalGraph, step: Superstep, columns: Block): void {
  local.sums = columns;
  local.exchange.toOwners(step, { columns });
}

/** Must follow the step that called `beginMirrorSum`. */
export async function finishMirrorSum(coordinator: Coordinator<LocalGraph>): Promise<void> {
  if (coordinator.partitions === 1) return;
  await coordinator.step(totalAtOwners);
  await coordinator.step(updateMirrors);
}

function totalAtOwners({ exchange, sums }: LocalGraph, _: undefined, step: Superstep): void {
  exchange.receive(step, { columns: sums }, 'sum');
  exchange.toMirrors(step, { columns: sums });
}

function updateMirrors({ exchange, sums }: LocalGraph, _: undefined, step: Superstep): void {
  exchange.receive(step, { columns: sums });
}
