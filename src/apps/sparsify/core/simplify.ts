// Makes the shards a simple undirected graph: no loops, no edges of weight 0, and one edge a pair of vertices.
import { numberColumn } from '../../../graph/storage/column.js';
import type { Fragment } from '../../../graph/storage/fragment.js';
import type { Superstep } from '../../../program/program.js';
import type { Block } from './block.js';
import { borderOf, settle, share } from './border.js';
import { sum, type Crew } from './crew.js';
import { emptyEdgeList, sortIntoRows, visitorOf, weightedDegrees, type EdgeList, type EdgeRows } from './edges.js';
import { Slot, type Shard } from './shard.js';

export interface Census {
  /** How many vertex numbers there are, and how many of them belong to vertices with mirrors. */
  vertices: number;
  borderVertices: number;
  edges: number;
}

const DRAFT_NUMBERS = new Slot<Float64Array>('draft numbers');
const HANDED_OVER = new Slot<Uint8Array>('handed over');

/** Also gives each shard its degrees and vertex numbers. Parallel edges add up, whichever way they point. */
export async function simplify(crew: Crew): Promise<Census> {
  const vertices = await describeVertices(crew);
  await crew.each(handOver);
  return { ...vertices, edges: sum(await crew.each(mergeEdges)) };
}

export async function describeVertices(crew: Crew): Promise<Omit<Census, 'edges'>> {
  const counts = await crew.each(countVertices);
  const borderVertices = sum(counts.map(count => count.border));
  let [border, inner] = [0, borderVertices];
  const firstNumbers = counts.map(count => {
    const first = { border, inner };
    border += count.border;
    inner += count.inner;
    return first;
  });
  await crew.each(numberAndWeigh, firstNumbers);
  await settle(crew);
  await crew.each(adoptNumbers);
  return { vertices: inner, borderVertices };
}

interface VertexCount {
  border: number;
  inner: number;
}

function countVertices(shard: Shard): VertexCount {
  const { owned } = shard.layout;
  const border = borderOf(shard)
    .subarray(0, owned)
    .reduce((count, flag) => count + flag, 0);
  return { border, inner: owned - border };
}

function numberAndWeigh(shard: Shard, firstNumbers: VertexCount[], step: Superstep<Block>): void {
  let { border, inner } = firstNumbers[step.partition];
  const onBorder = borderOf(shard);
  const numbers = DRAFT_NUMBERS.set(shard, new Float64Array(shard.size));
  for (let vertex = 0; vertex < shard.layout.owned; vertex++) numbers[vertex] = onBorder[vertex] ? border++ : inner++;
  shard.degrees = weightedDegrees(shard.edges);
  share(shard, step, [numbers, shard.degrees]);
}

function adoptNumbers(shard: Shard): void {
  shard.numbers = new Int32Array(DRAFT_NUMBERS.take(shard));
}

/**
 * An edge lies with the owner of its source, so the two directions of a pair may be apart. Then each owner mirrors
 * the other's vertex, and both can tell that; the parity of the vertex numbers says which of them takes the pair.
 */
function handOver(shard: Shard, _: undefined, step: Superstep<EdgeList>): void {
  const { layout, edges, numbers } = shard;
  const { offsets, targets, weights } = edges;
  const handedOver = HANDED_OVER.set(shard, new Uint8Array(targets.length));
  layout.exports.forEach((known, other) => {
    const [first, end] = [layout.mirrorStart[other], layout.mirrorStart[other + 1]];
    const parity = Number(other < step.partition);
    const visit = (onEdge: (slot: number, edge: number) => void): void => {
      for (let slot = 0; slot < known.length; slot++) {
        const source = known[slot];
        for (let edge = offsets[source]; edge < offsets[source + 1]; edge++) {
          const target = targets[edge];
          if (target >= first && target < end && ((numbers[source] ^ numbers[target]) & 1) === parity)
            onEdge(slot, edge);
        }
      }
    };
    let count = 0;
    if (first < end) visit(() => count++);
    if (count === 0) return;
    const parcel = emptyEdgeList(count);
    count = 0;
    visit((slot, edge) => {
      handedOver[edge] = 1;
      parcel.sources[count] = slot;
      parcel.targets[count] = targets[edge] - first;
      parcel.weights[count++] = weights[edge];
    });
    step.send(other, parcel);
  });
}

/** Puts each edge in the row of its lighter end, which is the end that it matters more to, and merges each row. */
function mergeEdges(shard: Shard, _: undefined, step: Superstep<EdgeList>): number {
  const { layout, degrees, numbers, edges } = shard;
  const handedOver = HANDED_OVER.take(shard);
  const ranks = new Int32Array(shard.size);
  Int32Array.from(ranks.keys())
    .sort((a, b) => degrees[a] - degrees[b] || numbers[a] - numbers[b])
    .forEach((vertex, rank) => (ranks[vertex] = rank));

  const rows = sortIntoRows(shard.size, onEdge => {
    const offer = (a: number, b: number, weight: number): void => {
      const lighter = ranks[a] < ranks[b] ? a : b;
      if (a !== b && weight > 0) onEdge(lighter, a + b - lighter, weight);
    };
    const { offsets, targets, weights } = edges;
    for (let source = 0; source < ranks.length; source++) {
      for (let edge = offsets[source], end = offsets[source + 1]; edge < end; edge++) {
        if (!handedOver[edge]) offer(source, targets[edge], weights[edge]);
      }
    }
    for (const { from, message } of step.inbox) {
      const [firstMirror, known] = [layout.mirrorStart[from], layout.exports[from]];
      for (let edge = 0; edge < message.weights.length; edge++) {
        offer(firstMirror + message.sources[edge], known[message.targets[edge]], message.weights[edge]);
      }
    }
  });
  shard.edges = mergeParallel(rows);
  return shard.edges.targets.length;
}

function mergeParallel({ offsets, targets, weights }: EdgeRows): EdgeRows {
  const lastEdgeTo = new Int32Array(offsets.length).fill(-1);
  let count = 0;
  for (let row = 1, edge = 0; row < offsets.length; row++) {
    const rowStart = count;
    for (const end = offsets[row]; edge < end; edge++) {
      const target = targets[edge];
      if (lastEdgeTo[target] >= rowStart) {
        weights[lastEdgeTo[target]] += weights[edge];
        continue;
      }
      lastEdgeTo[target] = count;
      targets[count] = target;
      weights[count++] = weights[edge];
    }
    offsets[row] = count;
  }
  if (count === targets.length) return { offsets, targets, weights };
  return { offsets, targets: targets.slice(0, count), weights: weights.slice(0, count) };
}

/** Turns edges of a shard back into a fragment, on the same layout. Each edge starts at an end that is owned here. */
export function toFragment({ layout, vertices, size }: Shard, edges: EdgeRows): Fragment<unknown, number> {
  // Owned vertices have the lowest local numbers, in the order of their ids.
  const visit = visitorOf(edges);
  const { offsets, targets, weights } = sortIntoRows(size, onEdge =>
    visit((a, b, weight) => onEdge(Math.min(a, b), Math.max(a, b), weight)),
  );
  return { layout, vertices, adjacency: { offsets, targets }, edges: numberColumn(weights) };
}
