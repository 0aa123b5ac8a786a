import { CsrBuilder } from '../../../advanced.js';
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
  // One row per group, and a last one for the edges between groups.
  const rowOf = (edge: number): number =>
    groups[sources[edge]] === groups[targets[edge]] ? groups[sources[edge]] : size;
  const csr = new CsrBuilder(size + 1);
  for (let edge = 0; edge < edges.length; edge++) csr.count(rowOf(edge));
  const count = csr.allocate();
  const all = { edges: new Int32Array(count), sources: new Int32Array(count), targets: new Int32Array(count) };
  for (let edge = 0; edge < edges.length; edge++) {
    const place = csr.place(rowOf(edge));
    all.edges[place] = edges[edge];
    all.sources[place] = places[sources[edge]];
    all.targets[place] = places[targets[edge]];
  }

  const { offsets } = csr;
  const subgraphs: Subgraph[] = [];
  for (let group = 0; group < size; group++) {
    if (offsets[group] === offsets[group + 1]) continue;
    const row = (column: Int32Array): Int32Array => column.subarray(offsets[group], offsets[group + 1]);
    subgraphs.push({ size: sizes[group], edges: row(all.edges), sources: row(all.sources), targets: row(all.targets) });
  }
  return { subgraphs, between: all.edges.subarray(offsets[size]) };
}
