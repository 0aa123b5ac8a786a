// The algorithms straight from their definitions, on the model.
import { ModelGraph, order } from './model.js';

export const modelOf = (vertices, edges) => ModelGraph.from(vertices, edges, undefined);

const idsOf = graph => graph.vertices.map(([id]) => id);
const sum = values => values.reduce((total, value) => total + value, 0);

/** Bellman and Ford. */
export function shortestPaths(graph, sources) {
  const distance = graph.mapVertices(id => (sources.includes(id) ? 0 : Infinity)).attrs;
  for (let changed = true; changed;) {
    changed = false;
    for (const { src, dst, attr } of graph.edges) {
      if (!(distance.get(src) + attr < distance.get(dst))) continue;
      distance.set(dst, distance.get(src) + attr);
      changed = true;
    }
  }
  return graph.mapVertices(id => distance.get(id));
}

const unweighted = graph => graph.withEdges(graph.edges.map(edge => ({ ...edge, attr: 1 })));
export const breadthFirstSearch = (graph, sources) => shortestPaths(unweighted(graph), sources);

function allDistances(graph) {
  const from = new Map(idsOf(graph).map(id => [id, shortestPaths(graph, [id]).attrs]));
  return (src, dst) => from.get(src).get(dst);
}

export function landmarkDistances(graph, landmarks, { weighted }) {
  const distance = allDistances(weighted ? graph : unweighted(graph));
  return graph.mapVertices(
    id => new Map(landmarks.map(to => [to, distance(id, to)]).filter(([, length]) => length < Infinity)),
  );
}

export function stronglyConnectedComponents(graph) {
  const distance = allDistances(unweighted(graph));
  const ids = idsOf(graph).sort(order);
  return graph.mapVertices(id => ids.find(other => distance(id, other) + distance(other, id) < Infinity));
}

export const connectedComponents = graph => stronglyConnectedComponents(graph.symmetrize());

export function pageRank(graph, { iterations, damping, sources = idsOf(graph) }) {
  const degree = new Map(graph.outDegrees);
  const landing = id => (sources.includes(id) ? 1 / sources.length : 0);
  let ranks = graph.mapVertices(landing);
  for (let round = 0; round < iterations; round++) {
    const stranded = sum(ranks.vertices.map(([id, rank]) => (degree.has(id) ? 0 : rank)));
    const { triplets } = ranks;
    const inflow = id =>
      sum(triplets.filter(({ dst }) => dst === id).map(({ src, srcAttr }) => srcAttr / degree.get(src)));
    ranks = ranks.mapVertices(id => (1 - damping) * landing(id) + damping * (inflow(id) + stranded * landing(id)));
  }
  return ranks;
}

function neighbourSets(graph, direction = 'either') {
  return new Map(
    graph
      .removeSelfEdges()
      .collectNeighborIds(direction)
      .map(([id, ids]) => [id, new Set(ids)]),
  );
}

/** The ordered pairs of a vertex's neighbours that are linked. */
function links(graph, direction) {
  const [around, onward] = [neighbourSets(graph), neighbourSets(graph, direction)];
  return graph.mapVertices(id => {
    const neighbours = [...around.get(id)];
    const linked = sum(neighbours.map(from => neighbours.filter(to => onward.get(from).has(to)).length));
    return { linked, possible: neighbours.length * (neighbours.length - 1) };
  });
}

export const triangleCount = graph => links(graph, 'either').mapVertices((_, { linked }) => linked / 2);

export const clusteringCoefficient = (graph, { directed }) =>
  links(graph, directed ? 'out' : 'either').mapVertices((_, { linked, possible }) => linked && linked / possible);

export function labelPropagation(graph, { iterations }) {
  const neighbours = new Map(graph.removeSelfEdges().collectNeighborIds('either'));
  let labels = graph.mapVertices(id => id);
  for (let round = 0; round < iterations; round++) {
    const { attrs } = labels;
    labels = labels.mapVertices((id, own) => {
      const votes = neighbours.get(id).map(other => attrs.get(other));
      const count = label => votes.filter(vote => vote === label).length;
      return [...new Set(votes)].sort((a, b) => count(b) - count(a) || order(a, b))[0] ?? own;
    });
  }
  return labels;
}

export function kCore(graph, k) {
  const around = neighbourSets(graph);
  const kept = new Set(idsOf(graph));
  for (let before = Infinity; kept.size < before;) {
    before = kept.size;
    for (const id of kept) if ([...around.get(id)].filter(other => kept.has(other)).length < k) kept.delete(id);
  }
  return graph.subgraph({ vertex: id => kept.has(id) });
}

export function coreNumbers(graph) {
  const cores = [];
  for (let core = graph; core.attrs.size > 0; core = kCore(core, cores.length)) cores.push(core);
  return graph.mapVertices(id => cores.findLastIndex(core => core.attrs.has(id)));
}
