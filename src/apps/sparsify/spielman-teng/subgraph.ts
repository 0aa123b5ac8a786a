/** An unweighted subgraph under vertex numbers of its own. `edges` has the local number of each edge. */
export interface Subgraph {
  size: number;
  edges: Int32Array;
  sources: Int32Array;
  targets: Int32Array;
}

export function degreesOf({ size, sources, targets }: Subgraph): Int32Array {
  const degrees = new Int32Array(size);
  for (let edge = 0; edge < sources.length; edge++) {
    degrees[sources[edge]]++;
    degrees[targets[edge]]++;
  }
  return degrees;
}

/**
 * The subgraphs that the groups of vertices induce, if they have an edge, and the edges between groups.
 * A group is named by a number below the subgraph's size.
 */
export function splitSubgraph(subgraph: Subgraph, groups: Int32Array): { subgraphs: Subgraph[]; between: Int32Array } {
  const { size, edges, sources, targets } = subgraph;
  const sizes = new Int32Array(size);
  const places = groups.map(group => sizes[group]++);
  const counts = new Int32Array(size);
  let crossing = 0;
  for (let edge = 0; edge < edges.length; edge++) {
    if (groups[sources[edge]] === groups[targets[edge]]) counts[groups[sources[edge]]]++;
    else crossing++;
  }

  const inside = edges.length - crossing;
  const all = { edges: new Int32Array(inside), sources: new Int32Array(inside), targets: new Int32Array(inside) };
  const subgraphs: Subgraph[] = [];
  const next = new Int32Array(size);
  for (let group = 0, start = 0; group < size; start += counts[group++]) {
    if (counts[group] === 0) continue;
    next[group] = start;
    const part = (column: Int32Array): Int32Array => column.subarray(start, start + counts[group]);
    subgraphs.push({
      size: sizes[group],
      edges: part(all.edges),
      sources: part(all.sources),
      targets: part(all.targets),
    });
  }

  const between = new Int32Array(crossing);
  crossing = 0;
  for (let edge = 0; edge < edges.length; edge++) {
    const group = groups[sources[edge]];
    if (group !== groups[targets[edge]]) {
      between[crossing++] = edges[edge];
      continue;
    }
    const place = next[group]++;
    all.edges[place] = edges[edge];
    all.sources[place] = places[sources[edge]];
    all.targets[place] = places[targets[edge]];
  }
  return { subgraphs, between };
}
