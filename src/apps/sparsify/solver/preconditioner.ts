// One approximate Cholesky factorisation across all shards. Each eliminates its inner vertices, and the root
// eliminates the border that is left, so the quality does not depend on the number of partitions.
import { sourcesOf } from '../../../graph/storage/fragment.js';
import type { Superstep } from '../../../program/program.js';
import { zeroBlock, type Block } from '../core/block.js';
import { addAt, borderOf, gather } from '../core/border.js';
import type { Crew } from '../core/crew.js';
import { joinEdgeLists, renumber, type EdgeList } from '../core/edges.js';
import { edgesOf, ROOT, Slot, type Shard, type Subject } from '../core/shard.js';
import type { Census } from '../core/simplify.js';
import { approximateCholesky, type Factor } from './cholesky.js';
import { sweep } from './kernel.js';

const INNER = new Slot<{ factor: Factor; border: Int32Array }>('inner factor');
/** Only at the root. `borders[p]` has the numbers of partition `p`'s border vertices. */
const OUTER = new Slot<{ factor: Factor; borders: Int32Array[] }>('outer factor');

interface Complement {
  edges: EdgeList;
  border: Int32Array;
}

export async function factorise(crew: Crew, subject: Subject, { borderVertices }: Census): Promise<void> {
  await crew.each(eliminateInner, subject);
  await crew.each(eliminateBorder, borderVertices);
}

function eliminateInner(shard: Shard, subject: Subject, step: Superstep<Complement>): void {
  const rows = edgesOf(shard, subject);
  const onBorder = borderOf(shard);
  const { factor, remainder } = approximateCholesky({ ...rows, sources: sourcesOf(rows) }, onBorder, shard.random);
  const border = Int32Array.from(onBorder.keys()).filter(vertex => onBorder[vertex]);
  INNER.set(shard, { factor, border });
  step.send(ROOT, { edges: renumber(remainder, shard.numbers), border: border.map(vertex => shard.numbers[vertex]) });
}

function eliminateBorder(shard: Shard, borderVertices: number, { partition, inbox }: Superstep<Complement>): void {
  if (partition !== ROOT) return;
  const edges = joinEdgeLists(inbox.map(({ message }) => message.edges));
  const { factor } = approximateCholesky(edges, new Uint8Array(borderVertices), shard.random);
  OUTER.set(shard, { factor, borders: inbox.map(({ message }) => message.border.slice()) });
}

// Applying it turns flows into potentials, in place, over three supersteps.

export function beginPreconditioning(shard: Shard, step: Superstep<Block>, block: Block): void {
  const { factor, border } = INNER.of(shard);
  for (const values of block) sweep('sweepForward', factor, values);
  if (border.length === 0) return;
  step.send(
    ROOT,
    block.map(values => gather(values, border)),
  );
}

export function preconditionBorder(shard: Shard, _: undefined, step: Superstep<Block>): void {
  const { inbox } = step;
  if (inbox.length === 0) return;
  const { factor, borders } = OUTER.of(shard);
  const block = zeroBlock(inbox[0].message.length, factor.order.length);
  block.forEach((values, column) => {
    for (const { from, message } of inbox) addAt(values, borders[from], message[column]);
    sweep('sweepForward', factor, values);
    sweep('sweepBackward', factor, values);
  });
  for (const { from } of inbox) {
    step.send(
      from,
      block.map(values => gather(values, borders[from])),
    );
  }
}

export function finishPreconditioning(shard: Shard, { inbox }: Superstep<Block>, block: Block): void {
  const { factor, border } = INNER.of(shard);
  block.forEach((values, column) => {
    const potentials = inbox[0]?.message[column];
    for (let index = 0; index < border.length; index++) values[border[index]] = potentials[index];
    sweep('sweepBackward', factor, values);
  });
}
