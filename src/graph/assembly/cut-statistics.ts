// What a partition can tell by itself about whether regions are worth looking for.
import type { Adjacency, Layout } from '../storage/fragment.js';

export interface CutStatistics {
  vertices: number;
  edges: number;
  /** Edges that cross partitions, apart from those of hubs, which cross under any split. */
  cutEdges: number;
  /** Edges of a part that has no small cut: one that hubs dominate, or that expands like a random graph. */
  inseparableEdges: number;
}

const HUB_DEGREE = 64;
const HUB_TIMES_MEAN = 16;
/** A part with more than this share of its edges out of vertices of a high degree is dominated by them. */
const HUB_SHARE = 0.25;
const BALL_VERTICES = 4096;
const BALLS = 3;

export function measureCut({ owned }: Layout, adjacency: Adjacency): CutStatistics {
  const { offsets, targets } = adjacency;
  const statistics = { vertices: owned, edges: targets.length, cutEdges: 0, inseparableEdges: 0 };
  let hubEdges = 0;
  for (let vertex = 0; vertex < owned; vertex++) {
    const degree = offsets[vertex + 1] - offsets[vertex];
    // One or two giants, such as the source of a flow network, leave the rest of the graph its shape.
    if (degree > HUB_DEGREE && degree < owned / 8) hubEdges += degree;
  }
  if (hubEdges > HUB_SHARE * targets.length || expands(adjacency, owned)) {
    return { ...statistics, cutEdges: targets.length, inseparableEdges: targets.length };
  }
  if (owned === offsets.length - 1) return statistics;

  const isHub = hubsOf(adjacency);
  for (let vertex = 0; vertex < owned; vertex++) {
    if (isHub[vertex]) continue;
    for (let edge = offsets[vertex]; edge < offsets[vertex + 1]; edge++) {
      if (targets[edge] >= owned && !isHub[targets[edge]]) statistics.cutEdges++;
    }
  }
  return statistics;
}

/** Marks the local vertices that have far more edges here than most. */
export function hubsOf({ offsets, targets }: Adjacency): Uint8Array {
  const isHub = new Uint8Array(offsets.length - 1);
  const inDegree = new Int32Array(isHub.length);
  for (let edge = 0; edge < targets.length; edge++) inDegree[targets[edge]]++;
  const most = Math.max(HUB_DEGREE, (HUB_TIMES_MEAN * 2 * targets.length) / isHub.length);
  for (let vertex = 0; vertex < isHub.length; vertex++) {
    if (inDegree[vertex] + offsets[vertex + 1] - offsets[vertex] > most) isHub[vertex] = 1;
  }
  return isHub;
}

/** Whether large balls hardly ever meet a vertex twice, although there are too many edges for a tree. */
function expands({ offsets, targets }: Adjacency, owned: number): boolean {
  if (targets.length <= 4 * owned) return false;
  for (let sample = 0; sample < BALLS; sample++) {
    const ball = new Set([Math.floor(((sample + 0.5) * owned) / BALLS)]);
    let edges = 0;
    for (const vertex of ball) {
      const end = Math.min(offsets[vertex + 1], offsets[vertex] + HUB_DEGREE);
      for (let edge = offsets[vertex]; edge < end; edge++, edges++) ball.add(targets[edge]);
      if (ball.size >= BALL_VERTICES) break;
    }
    if (ball.size < BALL_VERTICES || ball.size < 0.8 * edges) return false;
  }
  return true;
}
