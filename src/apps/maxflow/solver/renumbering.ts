// Vertices are numbered in order of id. Where ids are arbitrary, neighbours then lie far apart in memory, and the
// solver would wait for every one of them. Breadth-first order brings them together again.
import { gather, renumberOwned, sharedArray, type Adjacency } from '../../../advanced.js';
import { INNER, type Amounts, type NetworkPart, type SolutionPart } from '../network.js';

/** So many vertices fit in the processor's cache in any order. */
const FEW_VERTICES = 1 << 15;
const SAMPLES = 1024;

type Permutation = Record<'oldVertex' | 'newVertex', Int32Array>;

/** The old number of each vertex, and the old edge lists. Each vertex keeps its edges in their order. */
export interface Renumbering {
  oldVertex: Int32Array;
  oldOffsets: Int32Array;
  newOffsets: Int32Array;
}

/** Whether most edges join vertices whose numbers are far apart. */
export function isScattered({ layout: { owned }, adjacency: { offsets, targets } }: NetworkPart): boolean {
  if (owned <= FEW_VERTICES) return false;
  let balance = 0;
  for (let sample = 0; sample < SAMPLES; sample++) {
    const vertex = Math.floor((sample * owned) / SAMPLES);
    if (offsets[vertex] === offsets[vertex + 1]) continue;
    balance += Math.abs(targets[offsets[vertex]] - vertex) > owned / 16 ? 1 : -1;
  }
  return balance > 0;
}

/** The same network with its owned vertices in breadth-first order. Mirrors keep their numbers. */
export function renumber(part: NetworkPart): { part: NetworkPart; renumbering: Renumbering } {
  const { layout, adjacency, role, capacity } = part;
  const { oldVertex, newVertex, offsets, targets } = searchBreadthFirst(part);
  const renumbering = { oldVertex, oldOffsets: adjacency.offsets, newOffsets: offsets };
  return {
    renumbering,
    part: {
      layout: renumberOwned(layout, newVertex),
      adjacency: { offsets, targets },
      role: gather(role, oldVertex),
      capacity: moveRows(capacity, renumbering, true),
    },
  };
}

/** A solution of the renumbered network, in the numbers of the original. */
export function restore({ flow, sourceSide }: SolutionPart, renumbering: Renumbering): SolutionPart {
  const { oldVertex } = renumbering;
  const side = sharedArray(Uint8Array, sourceSide.length);
  for (let vertex = 0; vertex < side.length; vertex++) side[oldVertex[vertex]] = sourceSide[vertex];
  return { flow: moveRows(flow, renumbering, false), sourceSide: side };
}

/** The search stops at terminals, since one that stands for many places would join them all in a single level. */
function searchBreadthFirst({ layout: { owned }, adjacency, role }: NetworkPart): Adjacency & Permutation {
  const oldVertex = new Int32Array(owned);
  const newVertex = new Int32Array(owned).fill(-1);
  const offsets = new Int32Array(adjacency.offsets.length).fill(adjacency.targets.length);
  const targets = new Int32Array(adjacency.targets.length);
  let numbered = 0;
  for (let vertex = 0, start = 0, filled = 0; vertex < owned; vertex++) {
    if (vertex === numbered) {
      while (newVertex[start] >= 0) start++;
      oldVertex[numbered] = start;
      newVertex[start] = numbered++;
    }
    const old = oldVertex[vertex];
    offsets[vertex] = filled;
    for (let edge = adjacency.offsets[old], end = adjacency.offsets[old + 1]; edge < end; edge++) {
      const target = adjacency.targets[edge];
      targets[filled++] = target;
      if (target >= owned || newVertex[target] >= 0 || role[old] !== INNER) continue;
      oldVertex[numbered] = target;
      newVertex[target] = numbered++;
    }
  }
  for (let edge = 0; edge < targets.length; edge++) if (targets[edge] < owned) targets[edge] = newVertex[targets[edge]];
  return { oldVertex, newVertex, offsets, targets };
}

function moveRows(amounts: Amounts, { oldVertex, oldOffsets, newOffsets }: Renumbering, toNew: boolean): Amounts {
  const moved = Array.isArray(amounts) ? amounts.slice() : sharedArray(Float64Array, amounts.length);
  for (let vertex = 0; vertex < oldVertex.length; vertex++) {
    let old = oldOffsets[oldVertex[vertex]];
    for (let edge = newOffsets[vertex]; edge < newOffsets[vertex + 1]; edge++, old++) {
      if (toNew) moved[edge] = amounts[old];
      else moved[old] = amounts[edge];
    }
  }
  return moved;
}
