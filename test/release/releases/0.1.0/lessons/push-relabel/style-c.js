import { Graph } from 'arcflow';

/**
 * Style C, fused: a vertex can either push or rise, never both, so one survey of its edges serves for either.
 * Its pushes stay in the vertex, where the edges and the receivers read them.
 */
export async function styleC(ctx, { edges, vertices, source, sink }, { partitions, onStart, onRound }) {
  const isActive = (id, { excess }) => excess > 0 && id !== source && id !== sink;

  /** What an active vertex learns from one edge. A neighbour that may push to it now is about to give it room. */
  function surveyOf(own, other, otherIsActive, room, edgeId) {
    if (room > 0 && own.label === other.label + 1) return { downhill: [[edgeId, room]], lowest: other.label };
    const mayReceive = otherIsActive && other.label === own.label + 1;
    return { downhill: [], lowest: room > 0 || mayReceive ? other.label : Infinity };
  }

  function act({ excess, label }, survey) {
    if (!survey) return { excess, label, pushes: [] };
    if (survey.downhill.length === 0) return { excess, label: survey.lowest + 1, pushes: [] };
    const pushes = [];
    let left = excess;
    for (const [edgeId, room] of survey.downhill) {
      if (left > 0) pushes.push([edgeId, Math.min(left, room)]);
      left -= Math.min(left, room);
    }
    return { excess: left, label, pushes };
  }

  const pushedAlong = ({ pushes }, edgeId) => pushes.find(([id]) => id === edgeId)?.[1] ?? 0;

  const numbered = edges.map(({ src, dst, attr }, id) => ({
    src,
    dst,
    attr: { id, capacity: attr, flow: src === source ? attr : 0 },
  }));
  const network = Graph.fromEdges(ctx.parallelize(numbered, partitions), 0);
  const flood = network.aggregateMessages(
    edge => edge.sendToDst(edge.attr.flow),
    (a, b) => a + b,
  );
  let graph = network.outerJoinVertices(flood, (id, _, excess = 0) => ({
    excess,
    label: id === source ? vertices : 0,
    pushes: [],
  }));

  onStart?.(graph);
  while ((await graph.vertices.filter(([id, vertex]) => isActive(id, vertex)).count()) > 0) {
    const surveys = graph.aggregateMessages(
      edge => {
        const { attr, srcAttr, dstAttr } = edge;
        const srcIsActive = isActive(edge.src, srcAttr);
        const dstIsActive = isActive(edge.dst, dstAttr);
        if (srcIsActive) edge.sendToSrc(surveyOf(srcAttr, dstAttr, dstIsActive, attr.capacity - attr.flow, attr.id));
        if (dstIsActive) edge.sendToDst(surveyOf(dstAttr, srcAttr, srcIsActive, attr.flow, attr.id));
      },
      (a, b) => ({ downhill: [...a.downhill, ...b.downhill], lowest: Math.min(a.lowest, b.lowest) }),
    );
    const acted = graph
      .outerJoinVertices(surveys, (id, vertex, survey) => act(vertex, survey))
      .mapTriplets(({ attr, srcAttr, dstAttr }) => {
        return { ...attr, flow: attr.flow + pushedAlong(srcAttr, attr.id) - pushedAlong(dstAttr, attr.id) };
      });
    const inflow = acted.aggregateMessages(
      edge => {
        const amount = pushedAlong(edge.srcAttr, edge.attr.id) - pushedAlong(edge.dstAttr, edge.attr.id);
        if (amount > 0) edge.sendToDst(amount);
        if (amount < 0) edge.sendToSrc(-amount);
      },
      (a, b) => a + b,
    );
    graph = acted.joinVertices(inflow, (id, vertex, amount) => ({ ...vertex, excess: vertex.excess + amount }));
    onRound?.(graph);
  }
  const [{ excess }] = await graph.vertices.lookup(sink);
  return excess;
}
