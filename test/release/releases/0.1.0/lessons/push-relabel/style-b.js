import { Graph } from 'arcflow';

/**
 * Style B, after Pregel: a vertex carries its own arcs, with the room on each and the label that it last heard from
 * the other end. It decides alone, and the edges only carry its news.
 */
export async function styleB(ctx, { edges, vertices, source, sink }, { partitions, onRound }) {
  const isActive = (id, { excess }) => excess > 0 && id !== source && id !== sink;
  const firstLabel = id => (id === source ? vertices : 0);
  const concatenate = (a, b) => [...a, ...b];
  const eachArc = (arcs, change) =>
    new Map([...arcs].map(([other, arc]) => [other, { ...arc, ...change(arc, other) }]));

  function push(id, vertex) {
    let { excess } = vertex;
    const arcs = eachArc(vertex.arcs, ({ room, label }) => {
      const sent = isActive(id, vertex) && vertex.label === label + 1 ? Math.min(excess, room) : 0;
      excess -= sent;
      return { room: room - sent, sent };
    });
    return { ...vertex, excess, arcs };
  }

  function relabel(id, vertex) {
    if (!isActive(id, vertex)) return { ...vertex, rose: false };
    const label = 1 + Math.min(...[...vertex.arcs.values()].filter(arc => arc.room > 0).map(arc => arc.label));
    return { ...vertex, label, rose: label > vertex.label };
  }

  function deliverFlow(graph) {
    const gifts = graph.aggregateMessages(edge => {
      const { sent } = edge.srcAttr.arcs.get(edge.dst);
      if (sent > 0) edge.sendToDst([[edge.src, sent]]);
    }, concatenate);
    return graph.joinVertices(gifts, (id, vertex, received) => {
      const from = new Map(received);
      const arcs = eachArc(vertex.arcs, ({ room }, other) => ({ room: room + (from.get(other) ?? 0) }));
      return { ...vertex, arcs, excess: received.reduce((total, [, amount]) => total + amount, vertex.excess) };
    });
  }

  function announceLabels(graph) {
    const news = graph.aggregateMessages(edge => {
      if (edge.srcAttr.rose) edge.sendToDst([[edge.src, edge.srcAttr.label]]);
    }, concatenate);
    return graph.joinVertices(news, (id, vertex, heard) => {
      const labels = new Map(heard);
      return { ...vertex, arcs: eachArc(vertex.arcs, ({ label }, other) => ({ label: labels.get(other) ?? label })) };
    });
  }

  const bothWays = ctx
    .parallelize(edges, partitions)
    .flatMap(edge => [edge, { src: edge.dst, dst: edge.src, attr: 0 }]);
  const links = Graph.fromEdges(bothWays, 0).groupEdges((a, b) => a + b);
  const flooded = links.outerJoinVertices(links.collectEdges('out'), (id, _, outgoing) => {
    const arcOf = ({ dst, attr }) => ({
      room: id === source ? 0 : attr,
      sent: id === source ? attr : 0,
      label: firstLabel(dst),
    });
    return {
      excess: 0,
      label: firstLabel(id),
      rose: false,
      arcs: new Map(outgoing.map(edge => [edge.dst, arcOf(edge)])),
    };
  });

  let graph = deliverFlow(flooded);
  while ((await graph.vertices.filter(([id, vertex]) => isActive(id, vertex)).count()) > 0) {
    const pushed = deliverFlow(graph.mapVertices(push));
    graph = announceLabels(pushed.mapVertices(relabel));
    onRound?.();
  }
  const [{ excess }] = await graph.vertices.lookup(sink);
  return excess;
}
