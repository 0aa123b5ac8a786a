import { InputError, JobError, compareIds, type Graph, type Triplet, type VertexId } from '../../core.js';
import type { CutEdge } from './certify.js';
import { maxFlow, type MaxFlowOptions } from './max-flow.js';
import { terminalTest } from './zones.js';

export interface SensorOptions<V, E> extends Omit<MaxFlowOptions<V, E>, 'capacity'> {
  /** What a sensor costs on a segment. By default 1, which asks for the fewest sensors. */
  cost?: (attr: E) => number;
  /** Whether no sensor can go on a segment. */
  forbidden?: (attr: E) => unknown;
}

export interface Sensor<V, E> extends Triplet<V, E> {
  cost: number;
}

export interface SensorPlacement<V, E> {
  count: number;
  cost: number;
  /** The number of edges in the graph, and the share of them that get a sensor. */
  segments: number;
  share: number;
  /** In order of id. Of equally cheap placements, this is the one farthest from the protected area. */
  sensors: Sensor<V, E>[];
}

/**
 * The cheapest set of road segments that every route from a source (outside) to a sink (the protected area) must
 * cross. One-way streets are respected, so a sensor watches the inbound direction. It is a minimum cut.
 * @example const { sensors } = await placeSensors(roads, ringCordon({ centre: [0, 0], inner: 2, outer: 8 }));
 */
export async function placeSensors<V, E>(
  roads: Graph<V, E>,
  options: SensorOptions<V, E>,
): Promise<SensorPlacement<V, E>> {
  const { cost, forbidden, signal } = options;
  const costOf = (attr: E): number => (forbidden?.(attr) ? Infinity : cost ? cost(attr) : 1);
  const { value, cut } = await maxFlow(roads, { ...options, capacity: cost || forbidden ? costOf : 1 });
  if (value === Infinity) {
    throw new InputError('no placement exists: some route into the area has no segment that can take a sensor');
  }

  const hasSensor = memberOf(cut);
  await requireDisconnected(roads.subgraph({ edge: ({ src, dst }) => !hasSensor(src, dst) }), options);
  const chosen = await roads.subgraph({ edge: ({ src, dst }) => hasSensor(src, dst) }).triplets.collect({ signal });
  const sensors = chosen
    .map(triplet => ({ ...triplet, cost: costOf(triplet.attr) }))
    .sort((a, b) => compareIds(a.src, b.src) || compareIds(a.dst, b.dst));
  const { edges: segments } = await roads.size({ signal });
  return { count: sensors.length, cost: value, segments, share: sensors.length / Math.max(1, segments), sensors };
}

/** Parallel edges are all in a cut or all out of it, so their ends identify them. */
function memberOf(cut: CutEdge[]): (src: VertexId, dst: VertexId) => boolean {
  const targets = new Map<VertexId, VertexId[]>();
  for (const { src, dst } of cut) (targets.get(src) ?? targets.set(src, []).get(src)!).push(dst);
  return (src, dst) => targets.get(src)?.includes(dst) ?? false;
}

const UNREACHED = 0;
const REACHED = 1;
const PROTECTED = 2;

/** Drives everywhere that the sources lead to without passing a sensor. */
async function requireDisconnected<V, E>(
  unwatched: Graph<V, E>,
  { sources, sinks, undirected, signal }: SensorOptions<V, E>,
): Promise<void> {
  const [isSource, isSink] = [terminalTest(sources), terminalTest(sinks)];
  const tour = unwatched
    .mapVertices((id, attr): number => (isSource(id, attr) ? REACHED : isSink(id, attr) ? PROTECTED : UNREACHED))
    .pregel<number, { breaches: number }>({
      initiallyActive: (_, state) => state === REACHED,
      activeDirection: undirected ? 'either' : 'out',
      sendMessage(edge) {
        if (edge.srcAttr === REACHED && edge.dstAttr !== REACHED) edge.sendToDst(REACHED);
        if (undirected && edge.dstAttr === REACHED && edge.srcAttr !== REACHED) edge.sendToSrc(REACHED);
      },
      mergeMessages: message => message,
      vertexProgram(_, state, message, round) {
        if (state === PROTECTED) round.aggregate('breaches', 1);
        return message;
      },
      aggregators: { breaches: { zero: 0, merge: (a, b) => a + b } },
      until: ({ breaches }) => breaches > 0,
    });
  if ((await tour.outcome({ signal })).aggregated.breaches === 0) return;
  throw new JobError('placeSensors(): a route avoids every sensor, which is a bug in Arcflow');
}
