import { Graph } from 'arcflow';

/**
 * Style A: the state of an edge lives on the edge, and every step is a named graph. Each round derives a dozen
 * datasets and uses several of them twice, so without automatic caching and checkpoints its cost would explode.
 */
export async function styleA(ctx, { edges, vertices, source, sink }, { partitions, onRound }) {
  const isActive = (id, { excess }) => excess > 0 && id !== source && id !== sink;
  const sum = (a, b) => a + b;

  /** Hands the amounts that are under way on the edges to the vertices at their ends. */
  function deliver(graph) {
    const inflow = graph.aggregateMessages(edge => {
      if (edge.attr.moving > 0) edge.sendToDst(edge.attr.moving);
      if (edge.attr.moving < 0) edge.sendToSrc(-edge.attr.moving);
    }, sum);
    const received = graph.joinVertices(inflow, (id, vertex, amount) => ({
      ...vertex,
      excess: vertex.excess + amount,
    }));
    return received.mapEdges(({ attr: { forward, backward, moving } }) => {
      return { forward: forward - moving, backward: backward + moving, moving: 0 };
    });
  }

  /** Each active vertex hears of its arcs that lead downhill, and shares its excess out among them. */
  function push(graph) {
    const downhill = graph.aggregateMessages(
      ({ src, dst, attr, srcAttr, dstAttr, sendToSrc, sendToDst }) => {
        if (isActive(src, srcAttr) && attr.forward > 0 && srcAttr.label === dstAttr.label + 1) {
          sendToSrc([{ src, dst, sign: 1, room: attr.forward, excess: srcAttr.excess }]);
        }
        if (isActive(dst, dstAttr) && attr.backward > 0 && dstAttr.label === srcAttr.label + 1) {
          sendToDst([{ src, dst, sign: -1, room: attr.backward, excess: dstAttr.excess }]);
        }
      },
      (a, b) => [...a, ...b],
    );
    const plans = downhill.map(([id, arcs]) => {
      let left = arcs[0].excess;
      const pushes = arcs.map(({ src, dst, sign, room }) => {
        const amount = Math.min(left, room);
        left -= amount;
        return { src, dst, attr: sign * amount };
      });
      return [id, { left, pushes }];
    });
    const drained = graph.joinVertices(plans, (id, vertex, { left }) => ({ ...vertex, excess: left }));
    const pushes = plans.flatMap(([, plan]) => plan.pushes);
    return drained.joinEdges(pushes, (edge, moving) => ({ ...edge.attr, moving }));
  }

  /** Each active vertex rises to just above the lowest neighbour that it has room to. */
  function relabel(graph) {
    const lowest = graph.aggregateMessages(edge => {
      if (isActive(edge.src, edge.srcAttr) && edge.attr.forward > 0) edge.sendToSrc(edge.dstAttr.label);
      if (isActive(edge.dst, edge.dstAttr) && edge.attr.backward > 0) edge.sendToDst(edge.srcAttr.label);
    }, Math.min);
    return graph.joinVertices(lowest, (id, vertex, label) => ({ ...vertex, label: label + 1 }));
  }

  const flooded = Graph.fromEdges(ctx.parallelize(edges, partitions), 0)
    .mapVertices(id => ({ excess: 0, label: id === source ? vertices : 0 }))
    .mapEdges(({ src, attr }) => ({ forward: attr, backward: 0, moving: src === source ? attr : 0 }));

  let graph = deliver(flooded);
  while ((await graph.vertices.filter(([id, vertex]) => isActive(id, vertex)).count()) > 0) {
    graph = relabel(deliver(push(graph)));
    onRound?.();
  }
  const [{ excess }] = await graph.vertices.lookup(sink);
  return excess;
}
