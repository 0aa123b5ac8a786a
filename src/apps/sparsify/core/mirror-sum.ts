// Turns flows into potentials: mirrors send their parts to the owner, which sends the total back.
import type { Coordinator, Superstep } from '../../../program/program.js';
import type { Block } from './block.js';
import type { LocalGraph } from './local-graph.js';

/** Starts to total the columns over the copies of each vertex. `finishMirrorSum` must come next, and finishes it in place. */
export function beginMirrorSum(local: LocalGraph, step: Superstep<Block>, block: Block): void {
  local.sums = block;
  if (step.partitions === 1) return;
  const { mirrorStart } = local.layout;
  for (let owner = 0; owner < step.partitions; owner++) {
    if (mirrorStart[owner] === mirrorStart[owner + 1]) continue;
    step.send(
      owner,
      block.map(values => values.slice(mirrorStart[owner], mirrorStart[owner + 1])),
    );
  }
}

export async function finishMirrorSum(coordinator: Coordinator<LocalGraph>): Promise<void> {
  if (coordinator.partitions === 1) return;
  await coordinator.step(totalAtOwners);
  await coordinator.step(updateMirrors);
}

/** The local vertices that some other partition knows too. */
export function borderOf({ layout, size }: LocalGraph): Uint8Array {
  const onBorder = new Uint8Array(size).fill(1, layout.owned);
  for (const vertices of layout.exports) for (const vertex of vertices) onBorder[vertex] = 1;
  return onBorder;
}

export function gather(values: Float64Array, vertices: Int32Array): Float64Array {
  const gathered = new Float64Array(vertices.length);
  for (let index = 0; index < vertices.length; index++) gathered[index] = values[vertices[index]];
  return gathered;
}

export function addAt(values: Float64Array, vertices: Int32Array, addends: Float64Array): void {
  for (let index = 0; index < vertices.length; index++) values[vertices[index]] += addends[index];
}

function totalAtOwners(local: LocalGraph, _: undefined, step: Superstep<Block>): void {
  const block = local.sums;
  const { exports } = local.layout;
  for (const { from, message } of step.inbox) {
    block.forEach((values, column) => addAt(values, exports[from], message[column]));
  }
  for (const { from } of step.inbox) {
    step.send(
      from,
      block.map(values => gather(values, exports[from])),
    );
  }
}

function updateMirrors(local: LocalGraph, _: undefined, step: Superstep<Block>): void {
  const block = local.sums;
  for (const { from, message } of step.inbox) {
    block.forEach((values, column) => values.set(message[column], local.layout.mirrorStart[from]));
  }
}
