// Edmonds and Karp ("Theoretical improvements in algorithmic efficiency for network flow problems", 1972) on the graph
// operators. Find a shortest residual path P by Pregel, broadcast it, and join it with the edges, until there is none:
//
//   f(e) += min { c(a) - f(a) : a in P }   for each e in P
import {
  compareIds,
  type ComputedGraph,
  type Graph,
  type PregelOutcome,
  type VertexId,
  type ActionOptions,
  type RDD,
  type Accumulator,
} from '../../core.js';
import { SINK, SOURCE, type FlowInput, type SolutionPart } from './network.js';
import { PathFlows, residualGraph, solutionOf } from './residual-graph.js';

/** What the algorithm sent, for comparison with the bound of O(cm) messages and O(cnk) broadcast ids. */
export interface Communication {
  /** The number of augmenting paths. */
  rounds: number;
  messages: number;
  /** The vertices of all paths, times the number of partitions that each is broadcast to. */
  broadcastIds: number;
}

/** Amounts are typed as numbers, but may all be bigints. Only comparison, addition and negation touch them. */
interface Visit {
  role: number;
  distance: number;
  /** The least residual capacity on the path that leads here. */
  width: number;
  parent: VertexId;
  /** The most residual capacity on an edge from here into a sink, and that sink. */
  exit: number;
  sink: VertexId;
}

type PathMessage = Pick<Visit, 'width' | 'parent'>;

/** The end of a path: from `parent`, over the one or two vertices of `rest`, to a sink. */
type PathEnd = PathMessage & { rest: VertexId[] };
type Arrival = { arrival: PathEnd | undefined };

export interface Solved {
  solution: RDD<SolutionPart>;
  communication?: Communication;
}

export async function edmondsKarp(input: FlowInput, options: ActionOptions): Promise<Solved> {
  const { context: ctx, partitions } = input.graph;
  const messages = ctx.accumulator();
  const flows = new PathFlows();
  let residual = withExits(
    residualGraph(input).mapVertices((id, role): Visit => {
      return { role, distance: role === SOURCE ? 0 : Infinity, width: Infinity, parent: id, exit: 0, sink: id };
    }),
  );

  for (let rounds = 0, broadcastIds = 0; ; rounds++) {
    const searched = search(residual, messages);
    const { arrival } = (await searched.outcome(options)).aggregated;
    if (!arrival) {
      const reached = searched.vertices.filter(([, visit]) => visit.distance < Infinity);
      const solution = await solutionOf(input, flows, reached.keys(), options);
      return { solution, communication: { rounds, messages: messages.value, broadcastIds } };
    }

    const { width } = arrival;
    const path = ctx.broadcast([...(await walkBack(searched, arrival.parent, options)), ...arrival.rest]);
    const changes = ctx.range(1, path.value.length, { partitions: 1 }).flatMap(index => {
      const [src, dst] = path.value.slice(index - 1, index + 1);
      return [
        { src, dst, attr: -width },
        { src: dst, dst: src, attr: width },
      ];
    });
    residual = residual.joinEdges(changes, (edge, change) => edge.attr + change);
    residual = withExits(residual, ctx.parallelize<[VertexId, null]>([[path.value.at(-2)!, null]], 1));
    flows.add(path.value, width);
    broadcastIds += path.value.length * partitions;
  }
}

/** Tells the `active` vertices, or all, of their widest edge into a sink. */
function withExits(residual: Graph<Visit, number>, active?: RDD<[VertexId, null]>): Graph<Visit, number> {
  const exits = residual.aggregateMessages<PathMessage>(
    edge => edge.dstAttr.role === SINK && edge.sendToSrc({ width: edge.attr, parent: edge.dst }),
    wider,
    { active, direction: 'out' },
  );
  return residual.joinVertices(exits, (_, visit, { width, parent }) => ({ ...visit, exit: width, sink: parent }));
}

/**
 * Breadth first from all sources. Among paths of equal length, the widest wins. It stops one edge short of the sinks,
 * since that last level would often have most of the graph's edges.
 */
function search(
  residual: Graph<Visit, number>,
  messages: Accumulator<number>,
): ComputedGraph<Visit, number, PregelOutcome<Arrival>> {
  return residual.pregel<PathMessage, Arrival>({
    initiallyActive: (_, visit) => visit.distance === 0,
    activeDirection: 'out',
    sendMessage(edge, round) {
      if (edge.dstAttr.distance < Infinity || !(edge.attr > 0)) return;
      const { width } = edge.srcAttr;
      const message = { width: edge.attr < width ? edge.attr : width, parent: edge.src };
      messages.add(1);
      const { role, exit, sink } = edge.dstAttr;
      if (role === SINK) return round.aggregate('arrival', { ...message, rest: [edge.dst] });
      edge.sendToDst(message);
      if (exit > 0) {
        const narrowest = exit < message.width ? exit : message.width;
        round.aggregate('arrival', { ...message, width: narrowest, rest: [edge.dst, sink] });
      }
    },
    mergeMessages: wider,
    vertexProgram: (_, visit, { width, parent }, round) => ({ ...visit, distance: round.iteration, width, parent }),
    aggregators: { arrival: { zero: undefined, merge: (a, b) => (a && b ? shorter(a, b) : (a ?? b)) } },
    until: ({ arrival }) => arrival !== undefined,
  });
}

function shorter(a: PathEnd, b: PathEnd): PathEnd {
  if (a.rest.length === b.rest.length) return wider(a, b);
  return a.rest.length < b.rest.length ? a : b;
}

function wider<T extends PathMessage>(a: T, b: T): T {
  if (a.width !== b.width) return a.width > b.width ? a : b;
  return compareIds(a.parent, b.parent) <= 0 ? a : b;
}

/** The vertices of the path to `last`. A token follows the parents back, and marks each vertex by a width of -1. */
async function walkBack(searched: Graph<Visit, number>, last: VertexId, options: ActionOptions): Promise<VertexId[]> {
  const marked = searched.pregel<true>({
    initiallyActive: id => id === last,
    activeDirection: 'out',
    sendMessage(edge) {
      if (edge.dst === edge.srcAttr.parent) edge.sendToDst(true);
    },
    mergeMessages: token => token,
    vertexProgram: (_, visit) => ({ ...visit, width: -1 }),
  });
  const before = await marked.vertices.filter(([, visit]) => visit.width < 0).collect(options);
  return [...before.sort(([, a], [, b]) => a.distance - b.distance).map(([id]) => id), last];
}
