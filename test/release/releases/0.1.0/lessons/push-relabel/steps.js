import { styleC } from './style-c.js';

const PIPES = 'sa6 sb4 ab2 ac3 bd3 dc1 ct5 dt2';
const NAMES = ['s', 'a', 'b', 'c', 'd', 't'];

/** Runs style C on a small network, and makes a page of its rounds. Graphs are immutable, so each is still there. */
export async function stepperOf(ctx) {
  const edges = PIPES.split(' ').map(([src, dst, capacity]) => ({ src, dst, attr: Number(capacity) }));
  const network = { edges, vertices: NAMES.length, source: 's', sink: 't' };
  const graphs = [];
  const value = await styleC(ctx, network, {
    partitions: 2,
    onStart: graph => graphs.push(graph),
    onRound: graph => graphs.push(graph),
  });

  const rounds = [];
  for (const graph of graphs)
    rounds.push({ vertices: await graph.vertices.collectAsMap(), edges: await graph.edges.collect() });
  const steps = rounds.map((round, index) => stepOf(round, rounds[index - 1], index, edges));
  steps.at(-1).caption += ` No excess is left on the way, so the flow of ${value} is a maximum.`;
  return {
    title: 'Push-relabel',
    introduction:
      'A label is a height. A vertex with excess pushes it one level down, along an edge with room or back against a flow. If it cannot, it rises. Edges show flow/capacity, and full ones are blue.',
    edges,
    steps,
  };
}

function stepOf({ vertices, edges }, before, index, pipes) {
  const pushes = NAMES.flatMap(id =>
    vertices.get(id).pushes.map(([pipe, amount]) => {
      const { src, dst } = pipes[pipe];
      return { src: id, dst: id === src ? dst : src, text: String(amount) };
    }),
  );
  const risen = NAMES.filter(id => before && vertices.get(id).label > before.vertices.get(id).label);
  const deeds = [
    ...pushes.map(({ src, dst, text }) => `${src} pushes ${text} to ${dst}`),
    ...risen.map(id => `${id} rises to ${vertices.get(id).label}`),
  ];
  const flood = pipes.filter(({ src }) => src === 's').map(({ src, dst, attr }) => ({ src, dst, text: String(attr) }));
  return {
    caption: before
      ? `Round ${index}: ${deeds.join('; ') || 'all wait'}.`
      : `The source stands at height ${NAMES.length}, and fills all its edges.`,
    vertices: NAMES.map(id => [id, { label: vertices.get(id).label, excess: vertices.get(id).excess }]),
    active: NAMES.slice(1, -1).filter(id => vertices.get(id).excess > 0),
    messages: before ? pushes : flood,
    edges: edges.map(({ src, dst, attr }) => ({
      src,
      dst,
      text: `${attr.flow}/${attr.capacity}`,
      strong: attr.flow === attr.capacity,
    })),
  };
}
