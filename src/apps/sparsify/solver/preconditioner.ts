// One approximate Cholesky factorisation across all partitions. Each eliminates its inner vertices, and the root
// eliminates the border that is left, so the quality does not depend on the number of partitions.
import { addAt, gather, borderOf, sourcesOf, type Coordinator, type Superstep } from '../../../advanced.js';
import { gatherBlock, zeroBlock, type Block } from '../core/block.js';
import { joinEdgeLists, renumber, type EdgeList } from '../core/edges.js';
import { ROOT, StateKey, type LocalGraph, type WhichGraph } from '../core/local-graph.js';
import type { GraphCounts } from '../core/simplify.js';
import { approximateCholesky, type Factor } from './cholesky.js';
import { sweep } from './kernel.js';

const INNER = new StateKey<{ factor: Factor; border: Int32Array }>('inner factor');
/** Only at the root. `borders[p]` has the global indices of partition `p`'s border vertices. */
const OUTER = new StateKey<{ factor: Factor; borders: Int32Array[] }>('outer factor');

interface Complement {
  edges: EdgeList;
  border: Int32Array;
}

export async function factorise(
  coordinator: Coordinator<LocalGraph>,
  which: WhichGraph,
  { borderVertices }: GraphCounts,
): Promise<void> {
  await coordinator.step(eliminateInner, which);
  await coordinator.step(eliminateBorder, borderVertices);
}

function eliminateInner(local: LocalGraph, which: WhichGraph, step: Superstep<Complement>): void {
  const rows = local.edgesOf(which);
  const onBorder = borderOf(local.layout);
  const { factor, remainder } = approximateCholesky({ ...rows, sources: sourcesOf(rows) }, onBorder, local.random);
  const border = Int32Array.from(onBorder.keys()).filter(vertex => onBorder[vertex]);
  INNER.set(local, { factor, border });
  step.send(ROOT, { edges: renumber(remainder, local.globalIndex), border: gather(local.globalIndex, border) });
}

function eliminateBorder(local: LocalGraph, borderVertices: number, { partition, inbox }: Superstep<Complement>): void {
  if (partition !== ROOT) return;
  const edges = joinEdgeLists(inbox.map(({ message }) => message.edges));
  const { factor } = approximateCholesky(edges, new Uint8Array(borderVertices), local.random);
  OUTER.set(local, { factor, borders: inbox.map(({ message }) => message.border.slice()) });
}

// Applying it turns flows into potentials, in place, over three supersteps.

export function beginPreconditioning(local: LocalGraph, step: Superstep<Block>, block: Block): void {
  const { factor, border } = INNER.get(local);
  for (const values of block) sweep('sweepForward', factor, values);
  if (border.length > 0) step.send(ROOT, gatherBlock(block, border));
}

export function preconditionBorder(local: LocalGraph, _: undefined, step: Superstep<Block>): void {
  const { inbox } = step;
  if (inbox.length === 0) return;
  const { factor, borders } = OUTER.get(local);
  const block = zeroBlock(inbox[0].message.length, factor.order.length);
  block.forEach((values, column) => {
    for (const { from, message } of inbox) addAt(values, borders[from], message[column]);
    sweep('sweepForward', factor, values);
    sweep('sweepBackward', factor, values);
  });
  for (const { from } of inbox) step.send(from, gatherBlock(block, borders[from]));
}

export function finishPreconditioning(local: LocalGraph, { inbox }: Superstep<Block>, block: Block): void {
  const { factor, border } = INNER.get(local);
  block.forEach((values, column) => {
    const potentials = inbox[0]?.message[column];
    for (let index = 0; index < border.length; index++) values[border[index]] = potentials[index];
    sweep('sweepBackward', factor, values);
  });
}
