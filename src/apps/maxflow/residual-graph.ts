// The way from a network to a residual property graph, and from augmenting paths back to a flow on every edge.
import {
  gatherIds,
  numberColumn,
  numbersOf,
  onlyRecord,
  packColumn,
  packIds,
  sourcesOf,
  zipPartitions,
  type Batches,
  type Column,
  type EdgeBatch,
  type Fragment,
  type VertexBatch,
} from '../../advanced.js';
import { Graph, type VertexId, type ActionOptions, type RDD } from '../../core.js';
import { runTasks } from '../tasks.js';
import type { Amounts, FlowInput, NetworkPart, SolutionPart } from './network.js';

/** One edge for each ordered pair of neighbours, with its residual capacity. Vertices have their role. */
export function residualGraph({ network, problem: { undirected } }: FlowInput): Graph<number, number> {
  const edges = network.transform('residual', bothDirections, undirected);
  const vertices = network.map(rolesOf);
  return Graph.fromBatches({ edges, vertices, defaultAttr: 0 })
    .removeSelfEdges()
    .groupEdges((a, b) => a + b);
}

function columnOf(amounts: Amounts): Column<number> {
  return Array.isArray(amounts) ? (packColumn(amounts) as Column<unknown> as Column<number>) : numberColumn(amounts);
}

function zeros({ length, constructor }: Amounts): Amounts {
  return constructor === Array ? new Array<bigint>(length).fill(0n) : new Float64Array(length);
}

function bothDirections([parts]: [Batches<NetworkPart>], undirected: boolean): Batches<EdgeBatch<number>> {
  const { layout, adjacency, capacity } = onlyRecord(parts);
  const [src, dst] = [sourcesOf(adjacency), adjacency.targets].map(ends => gatherIds(layout.ids, ends));
  return [
    [{ src, dst, attr: columnOf(capacity) }],
    [{ src: dst, dst: src, attr: columnOf(undirected ? capacity : zeros(capacity)) }],
  ];
}

function rolesOf({ layout, role }: NetworkPart): VertexBatch<number> {
  return { ids: packIds(layout.ids.slice(0, layout.owned)), attr: numberColumn(Float64Array.from(role)) };
}

/** The net flow between the pairs of vertices that paths have passed through. */
export class PathFlows {
  readonly net = new Map<VertexId, Map<VertexId, bigint>>();

  add(path: VertexId[], width: number | bigint): void {
    for (let index = 1; index < path.length; index++) this.shift(path[index - 1], path[index], BigInt(width));
  }

  /** Takes as much of the flow from `src` to `dst` as an edge between them can carry. */
  take(src: VertexId, dst: VertexId, capacity: bigint, undirected: boolean): bigint {
    const wanted = this.net.get(src)!.get(dst)!;
    const least = undirected ? -capacity : 0n;
    const amount = wanted > capacity ? capacity : wanted < least ? least : wanted;
    this.shift(src, dst, -amount);
    return amount;
  }

  private shift(src: VertexId, dst: VertexId, amount: bigint): void {
    const set = (from: VertexId, to: VertexId, value: bigint): unknown =>
      this.net.set(from, (this.net.get(from) ?? new Map<VertexId, bigint>()).set(to, value));
    const net = (this.net.get(src)?.get(dst) ?? 0n) + amount;
    set(src, dst, net);
    set(dst, src, -net);
  }
}

interface UsedEdge {
  row: number;
  src: VertexId;
  dst: VertexId;
  capacity: bigint;
}

function usedEdges({ layout, adjacency, capacity }: NetworkPart, net: PathFlows['net']): UsedEdge[] {
  const used: UsedEdge[] = [];
  for (let source = 0; source < layout.owned; source++) {
    const src = layout.ids[source];
    const towards = net.get(src);
    for (let row = adjacency.offsets[source]; towards && row < adjacency.offsets[source + 1]; row++) {
      const dst = layout.ids[adjacency.targets[row]];
      if (towards.get(dst)) used.push({ row, src, dst, capacity: BigInt(capacity[row]) });
    }
  }
  return used;
}

type Share = [row: number, amount: bigint];

function assemble(inputs: { part: NetworkPart; sides: Fragment<unknown, unknown>; shares: Share[] }): SolutionPart {
  const { part, sides, shares } = inputs;
  const flow = zeros(part.capacity);
  for (const [row, amount] of shares) flow[row] = Array.isArray(flow) ? amount : Number(amount);
  return { flow, sourceSide: Uint8Array.from(numbersOf(sides.vertices.values)) };
}

/** Shares out the flow of each pair among its edges. Only the edges that paths have used come to the driver. */
export async function solutionOf(
  { graph, network, problem: { undirected } }: FlowInput,
  flows: PathFlows,
  reached: RDD<VertexId>,
  options: ActionOptions,
): Promise<RDD<SolutionPart>> {
  const { context, partitions } = graph;
  const used = await runTasks('flow', network, usedEdges, flows.net, options);
  const shares = used.map(edges =>
    edges.map(({ row, src, dst, capacity }): Share => [row, flows.take(src, dst, capacity, undirected)]),
  );
  const sides = graph
    .mapVertices(() => 0)
    .joinVertices(
      reached.map((id): [VertexId, number] => [id, 1]),
      () => 1,
    );
  const inputs = { part: network, sides: sides.fragments, shares: context.parallelize(shares, partitions) };
  return zipPartitions('flow', assemble, inputs, undefined).cache();
}
