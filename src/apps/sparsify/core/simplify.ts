// Makes the graph simple and undirected: no loops, no edges of weight 0, and one edge per pair of vertices.
import {
  borderOf,
  mirrorRange,
  sharedWith,
  numberColumn,
  type Fragment,
  type Coordinator,
  type Superstep,
} from '../../../advanced.js';
import { emptyEdgeList, sortIntoRows, visitorOf, weightedDegrees, type EdgeList, type EdgeRows } from './edges.js';
import { StateKey, type LocalGraph } from './local-graph.js';
import { beginMirrorSum, finishMirrorSum } from './mirror-sum.js';
import { sum } from './program.js';

export interface GraphCounts {
  /** How many vertices there are, and how many of them have mirrors. */
  vertices: number;
  borderVertices: number;
  edges: number;
}

const HANDED_OVER = new StateKey<Uint8Array>('handed over');

/** Also gives each partition its degrees and global indices. Parallel edges add up, whichever way they point. */
export async function simplify(coordinator: Coordinator<LocalGraph>): Promise<GraphCounts> {
  const vertices = await describeVertices(coordinator);
  await coordinator.step(handOver);
  return { ...vertices, edges: sum(await coordinator.step(mergeEdges)) };
}

export async function describeVertices(coordinator: Coordinator<LocalGraph>): Promise<Omit<GraphCounts, 'edges'>> {
  const counts = await coordinator.step(countVertices);
  const borderVertices = sum(counts.map(count => count.border));
  let [border, inner] = [0, borderVertices];
  const firstIndices = counts.map(count => {
    const first = { border, inner };
    border += count.border;
    inner += count.inner;
    return first;
  });
  await coordinator.step(indexAndWeigh, firstIndices);
  await finishMirrorSum(coordinator);
  await coordinator.step(keepGlobalIndex);
  return { vertices: inner, borderVertices };
}

interface VertexCount {
  border: number;
  inner: number;
}

function countVertices(local: LocalGraph): VertexCount {
  const { owned } = local.layout;
  const border = borderOf(local.layout)
    .subarray(0, owned)
    .reduce((count, flag) => count + flag, 0);
  return { border, inner: owned - border };
}

function indexAndWeigh(local: LocalGraph, firstIndices: VertexCount[], step: Superstep): void {
  let { border, inner } = firstIndices[step.partition];
  const onBorder = borderOf(local.layout);
  const globalIndex = new Float64Array(local.size);
  for (let vertex = 0; vertex < local.layout.owned; vertex++)
    globalIndex[vertex] = onBorder[vertex] ? border++ : inner++;
  local.degrees = weightedDegrees(local.edges);
  beginMirrorSum(local, step, [globalIndex, local.degrees]);
}

function keepGlobalIndex(local: LocalGraph): void {
  local.globalIndex = new Int32Array(local.sums[0]);
}

/**
 * An edge lies with the owner of its source, so the two directions of a pair may be apart. Then each owner mirrors
 * the other's vertex, and both can tell that; the parity of the global indices says which of them takes the pair.
 */
function handOver(local: LocalGraph, _: undefined, step: Superstep<EdgeList>): void {
  const { layout, edges, globalIndex } = local;
  const { offsets, targets, weights } = edges;
  const handedOver = HANDED_OVER.set(local, new Uint8Array(targets.length));
  for (let other = 0; other < step.partitions; other++) {
    const known = sharedWith(layout, other);
    const [first, end] = mirrorRange(layout, other);
    const parity = Number(other < step.partition);
    const visit = (onEdge: (slot: number, edge: number) => void): void => {
      for (let slot = 0; slot < known.length; slot++) {
        const source = known[slot];
        for (let edge = offsets[source]; edge < offsets[source + 1]; edge++) {
          const target = targets[edge];
          if (target >= first && target < end && ((globalIndex[source] ^ globalIndex[target]) & 1) === parity)
            onEdge(slot, edge);
        }
      }
    };
    let count = 0;
    if (first < end) visit(() => count++);
    if (count === 0) continue;
    const batch = emptyEdgeList(count);
    count = 0;
    visit((slot, edge) => {
      handedOver[edge] = 1;
      batch.sources[count] = slot;
      batch.targets[count] = targets[edge] - first;
      batch.weights[count++] = weights[edge];
    });
    step.send(other, batch);
  }
}

/** Puts each edge in the row of its lighter end, which is the end that it matters more to, and merges each row. */
function mergeEdges(local: LocalGraph, _: undefined, step: Superstep<EdgeList>): number {
  const { layout, degrees, globalIndex, edges } = local;
  const handedOver = HANDED_OVER.take(local);
  const ranks = new Int32Array(local.size);
  Int32Array.from(ranks.keys())
    .sort((a, b) => degrees[a] - degrees[b] || globalIndex[a] - globalIndex[b])
    .forEach((vertex, rank) => (ranks[vertex] = rank));

  const rows = sortIntoRows(local.size, onEdge => {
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
      const [firstMirror] = mirrorRange(layout, from);
      const known = sharedWith(layout, from);
      for (let edge = 0; edge < message.weights.length; edge++) {
        offer(firstMirror + message.sources[edge], known[message.targets[edge]], message.weights[edge]);
      }
    }
  });
  local.edges = mergeParallel(rows);
  return local.edges.targets.length;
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

/** Turns local edges back into a fragment, on the same layout. Each edge starts at an end that is owned here. */
export function toFragment({ layout, vertices, size }: LocalGraph, edges: EdgeRows): Fragment<unknown, number> {
  // Owned vertices have the lowest local numbers, in the order of their ids.
  const visit = visitorOf(edges);
  const { offsets, targets, weights } = sortIntoRows(size, onEdge =>
    visit((a, b, weight) => onEdge(Math.min(a, b), Math.max(a, b), weight)),
  );
  return { layout, vertices, adjacency: { offsets, targets }, edges: numberColumn(weights) };
}
