// The plainest graph that has the operators' meanings: a Map of vertices and a list of edges.

/** Numbers and bigints by value, and then strings. */
export function order(a, b) {
  const rank = id => ['number', 'bigint', 'string'].indexOf(typeof id);
  if (rank(a) !== rank(b) && Math.max(rank(a), rank(b)) === 2) return rank(a) - rank(b);
  return a < b ? -1 : a > b ? 1 : rank(a) - rank(b);
}

export const sameEnds = (a, b) => a.src === b.src && a.dst === b.dst;
export const byEnds = (a, b) => order(a.src, b.src) || order(a.dst, b.dst);
const flip = ({ src, dst, attr }) => ({ src: dst, dst: src, attr });

export class ModelGraph {
  constructor(attrs, edges) {
    this.attrs = attrs;
    this.edges = edges;
  }

  static from(vertices, edges, defaultAttr) {
    const attrs = new Map();
    const ends = edges.flatMap(({ src, dst }) => [src, dst]).map(id => [id, defaultAttr]);
    for (const [id, attr] of [...vertices, ...ends]) if (!attrs.has(id)) attrs.set(id, attr);
    return new ModelGraph(attrs, edges);
  }

  get vertices() {
    return [...this.attrs];
  }

  get triplets() {
    return this.edges.map(edge => ({ ...edge, srcAttr: this.attrs.get(edge.src), dstAttr: this.attrs.get(edge.dst) }));
  }

  get degrees() {
    return this.collectEdges('either').map(([id, edges]) => [id, edges.length]);
  }

  get inDegrees() {
    return this.collectEdges('in').map(([id, edges]) => [id, edges.length]);
  }

  get outDegrees() {
    return this.reverse().inDegrees;
  }

  size() {
    return { vertices: this.attrs.size, edges: this.edges.length };
  }

  withEdges(edges) {
    return new ModelGraph(this.attrs, edges);
  }

  partitionBy() {
    return this;
  }

  mapVertices(transform) {
    return new ModelGraph(new Map(this.vertices.map(([id, attr]) => [id, transform(id, attr)])), this.edges);
  }

  mapEdges(transform) {
    return this.mapTriplets(transform);
  }

  mapTriplets(transform) {
    return this.withEdges(
      this.triplets.map(triplet => ({ src: triplet.src, dst: triplet.dst, attr: transform(triplet) })),
    );
  }

  reverse() {
    return this.withEdges(this.edges.map(flip));
  }

  subgraph({ vertex = () => true, edge = () => true }) {
    const attrs = new Map(this.vertices.filter(([id, attr]) => vertex(id, attr)));
    const { triplets } = this;
    return new ModelGraph(
      attrs,
      this.edges.filter(({ src, dst }, index) => attrs.has(src) && attrs.has(dst) && edge(triplets[index])),
    );
  }

  mask(other) {
    return this.subgraph({
      vertex: id => other.attrs.has(id),
      edge: edge => other.edges.some(twin => sameEnds(edge, twin)),
    });
  }

  removeSelfEdges() {
    return this.subgraph({ edge: ({ src, dst }) => src !== dst });
  }

  groupEdges(merge = first => first) {
    const grouped = [];
    for (const edge of this.edges) {
      const first = grouped.find(other => sameEnds(edge, other));
      if (first) first.attr = merge(first.attr, edge.attr);
      else grouped.push({ ...edge });
    }
    return this.withEdges(grouped);
  }

  convertToCanonicalEdges(merge) {
    const descends = ({ src, dst }) => order(src, dst) > 0;
    return this.withEdges([
      ...this.edges.filter(edge => !descends(edge)),
      ...this.edges.filter(descends).map(flip),
    ]).groupEdges(merge);
  }

  symmetrize() {
    return this.withEdges([...this.edges, ...this.removeSelfEdges().reverse().edges]);
  }

  joinVertices(pairs, apply) {
    return this.mapVertices((id, attr) =>
      pairs.filter(([other]) => other === id).reduce((old, [, update]) => apply(id, old, update), attr),
    );
  }

  outerJoinVertices(pairs, transform) {
    return this.mapVertices((id, attr) => transform(id, attr, pairs.find(([other]) => other === id)?.[1]));
  }

  joinEdges(updates, apply) {
    return this.mapEdges(({ src, dst, attr }) =>
      updates
        .filter(update => sameEnds(update, { src, dst }))
        .reduce((old, update) => apply({ src, dst, attr: old }, update.attr), attr),
    );
  }

  aggregateMessages(send, merge, { active, direction = 'either' } = {}, round = undefined) {
    const messages = new Map();
    const deliver = (id, message) => messages.set(id, messages.has(id) ? merge(messages.get(id), message) : message);
    const isActive = id => !active || active.some(([other]) => other === id);
    for (const triplet of this.triplets) {
      const [out, into] = [isActive(triplet.src), isActive(triplet.dst)];
      if (!{ out, in: into, either: out || into, both: out && into }[direction]) continue;
      send(
        {
          ...triplet,
          sendToSrc: message => deliver(triplet.src, message),
          sendToDst: message => deliver(triplet.dst, message),
        },
        round,
      );
    }
    return [...messages];
  }

  collectEdges(direction) {
    const edgesOf = id => [
      ...this.edges.filter(edge => direction !== 'in' && edge.src === id),
      ...this.edges.filter(edge => direction !== 'out' && edge.dst === id),
    ];
    return this.vertices.map(([id]) => [id, edgesOf(id).sort(byEnds)]).filter(([, edges]) => edges.length > 0);
  }

  collectNeighborIds(direction) {
    const edges = new Map(this.collectEdges(direction));
    return this.vertices.map(([id]) => [
      id,
      (edges.get(id) ?? []).map(({ src, dst }) => (src === id ? dst : src)).sort(order),
    ]);
  }

  collectNeighbors(direction) {
    return this.collectNeighborIds(direction).map(([id, ids]) => [
      id,
      ids.map(other => [other, this.attrs.get(other)]),
    ]);
  }

  pregel(options) {
    const { vertexProgram, sendMessage, mergeMessages, activeDirection: direction, aggregators = {} } = options;
    const zeros = () => Object.fromEntries(Object.entries(aggregators).map(([name, { zero }]) => [name, zero]));
    let graph = this.partitionBy();
    let messages = 'initialMessage' in options ? this.vertices.map(([id]) => [id, options.initialMessage]) : [];
    for (let iteration = 0, aggregated = zeros(); ; iteration++) {
      const totals = zeros();
      const aggregate = (name, addend) => (totals[name] = aggregators[name].merge(totals[name], addend));
      const round = { iteration, aggregated, aggregate };
      graph = graph.joinVertices(messages, (id, attr, message) => vertexProgram(id, attr, message, round));
      const active =
        iteration > 0 ? messages : graph.vertices.filter(([id, attr]) => options.initiallyActive?.(id, attr) ?? true);
      messages = graph.aggregateMessages(sendMessage, mergeMessages, { active, direction }, round);
      aggregated = totals;
      const converged = messages.length === 0;
      if (converged || iteration >= options.maxIterations || options.until?.(totals, iteration)) {
        return Object.assign(graph, { outcome: () => ({ iterations: iteration, aggregated, converged }) });
      }
    }
  }
}
