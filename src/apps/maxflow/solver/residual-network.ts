import { CsrBuilder, type Adjacency } from '../../../advanced.js';

/** The whole units that each edge can still carry, along and against its direction. */
export interface Capacities {
  forward: Float64Array;
  backward: Float64Array;
}

export type CapacityGraph = Adjacency & Capacities;

/** Arcs by tail. Each arc has a mate in the other direction, and pushing along one widens the other. */
export interface ResidualNetwork {
  firstArc: Int32Array;
  arcHead: Int32Array;
  mate: Int32Array;
  residual: Float64Array;
  excess: Float64Array;
  /** The arc that runs along each edge, or -1 for an edge that can carry nothing. */
  arcOfEdge: Int32Array;
}

const UNUSED = -1;
const OWN_ARC = -2;
/** Longer edge lists are not searched for a two-way street's other half. */
const SHORT_LIST = 12;

/**
 * Gives each edge a pair of arcs. The two directions of a two-way link share a pair, which halves most road
 * networks and grids. Only vertices below `mergeBelow` are considered for that.
 */
export function buildResidualNetwork(graph: CapacityGraph, mergeBelow: number, reversed: boolean): ResidualNetwork {
  const { offsets, targets, forward, backward } = graph;
  const vertexCount = offsets.length - 1;
  const csr = new CsrBuilder(vertexCount);
  const arcOfEdge = findTwins(graph, mergeBelow, csr);
  const arcCount = csr.allocate();
  const { offsets: firstArc, next: nextArc } = csr;
  const arcHead = new Int32Array(arcCount);
  const mate = new Int32Array(arcCount);
  const residual = new Float64Array(arcCount);
  // The arcs that run with the flow come first, so that on a tie flow goes on rather than back the way it came.
  const lastFree = firstArc.slice(1);
  for (let tail = 0; tail < vertexCount; tail++) {
    for (let edge = offsets[tail]; edge < offsets[tail + 1]; edge++) {
      const twin = arcOfEdge[edge];
      if (twin === UNUSED) continue;
      if (twin === OWN_ARC) {
        const head = targets[edge];
        const arc = reversed ? --lastFree[tail] : nextArc[tail]++;
        const back = reversed ? nextArc[head]++ : --lastFree[head];
        arcHead[arc] = head;
        arcHead[back] = tail;
        mate[arc] = back;
        mate[back] = arc;
        residual[arc] = forward[edge];
        residual[back] = backward[edge];
        arcOfEdge[edge] = arc;
      } else {
        const back = arcOfEdge[twin];
        residual[mate[back]] += forward[edge];
        residual[back] += backward[edge];
        arcOfEdge[edge] = mate[back];
      }
    }
  }
  return { firstArc, arcHead, mate, residual, excess: new Float64Array(vertexCount), arcOfEdge };
}

/** For each edge: an earlier edge in the other direction, `OWN_ARC` or `UNUSED`. Counts the arcs into `csr`. */
function findTwins(graph: CapacityGraph, mergeBelow: number, csr: CsrBuilder): Int32Array {
  const { offsets, targets, forward, backward } = graph;
  const twins = new Int32Array(targets.length);
  for (let tail = 0; tail + 1 < offsets.length; tail++) {
    for (let edge = offsets[tail]; edge < offsets[tail + 1]; edge++) {
      const head = targets[edge];
      let twin = head === tail || forward[edge] + backward[edge] === 0 ? UNUSED : OWN_ARC;
      if (twin === OWN_ARC && head < tail && tail < mergeBelow && offsets[head + 1] - offsets[head] <= SHORT_LIST) {
        for (let other = offsets[head]; other < offsets[head + 1]; other++) {
          if (targets[other] === tail && twins[other] === OWN_ARC) twin = other;
        }
      }
      twins[edge] = twin;
      if (twin !== OWN_ARC) continue;
      csr.count(tail);
      csr.count(head);
    }
  }
  return twins;
}

/**
 * Writes the flow on the first edges into `flow`, times `sign`. Flow against an edge is negative. Each edge takes its
 * capacity back out of its arcs, together with as much flow as the rest could not carry. That uses the network up.
 */
export function extractFlow(
  { mate, residual, arcOfEdge }: ResidualNetwork,
  graph: CapacityGraph,
  sign: 1 | -1,
  flow: Float64Array,
): void {
  const { forward, backward } = graph;
  for (let edge = 0; edge < flow.length; edge++) {
    const arc = arcOfEdge[edge];
    if (arc === UNUSED) continue;
    const back = mate[arc];
    const amount = Math.max(0, forward[edge] - residual[arc]) - Math.max(0, backward[edge] - residual[back]);
    residual[arc] -= forward[edge] - amount;
    residual[back] -= backward[edge] + amount;
    if (amount !== 0) flow[edge] = sign * amount;
  }
}
