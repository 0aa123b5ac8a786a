// Undirected weighted edges over one partition's local vertices, each edge stored once.
import { CsrBuilder, gatherShared, gather, sharedArray, type Adjacency } from '../../../advanced.js';
import { joined } from '../../arrays.js';

/** Edges in rows: the row of a vertex lists some of its edges, and the rest are in its neighbours' rows. */
export interface EdgeRows extends Adjacency {
  weights: Float64Array;
}

export interface EdgeList {
  sources: Int32Array;
  targets: Int32Array;
  weights: Float64Array;
}

export function emptyEdgeList(length: number): EdgeList {
  return { sources: new Int32Array(length), targets: new Int32Array(length), weights: new Float64Array(length) };
}

export function joinEdgeLists(lists: EdgeList[]): EdgeList {
  const column = (name: keyof EdgeList): ArrayLike<number>[] => lists.map(list => list[name]);
  const [sources, targets] = [joined(Int32Array, column('sources')), joined(Int32Array, column('targets'))];
  return { sources, targets, weights: joined(Float64Array, column('weights')) };
}

/** The same edges between the vertices that `numbers` gives for their ends. */
export function renumber({ sources, targets, weights }: EdgeList, numbers: Int32Array): EdgeList {
  return { sources: gather(numbers, sources), targets: gather(numbers, targets), weights };
}

/** The edges whose numbers are in `chosen`, which is ascending. */
export function selectEdges({ offsets, targets, weights }: EdgeRows, chosen: Int32Array): EdgeRows {
  const starts = sharedArray(Int32Array, offsets.length);
  for (let row = 1, index = 0; row < offsets.length; row++) {
    while (index < chosen.length && chosen[index] < offsets[row]) index++;
    starts[row] = index;
  }
  return { offsets: starts, targets: gatherShared(targets, chosen), weights: gatherShared(weights, chosen) };
}

export function filterEdges(edges: EdgeRows, accepts: (source: number, edge: number) => boolean): EdgeRows {
  const { offsets } = edges;
  const chosen = new Int32Array(edges.targets.length);
  let count = 0;
  for (let source = 0; source + 1 < offsets.length; source++) {
    for (let edge = offsets[source]; edge < offsets[source + 1]; edge++)
      if (accepts(source, edge)) chosen[count++] = edge;
  }
  return selectEdges(edges, chosen.subarray(0, count));
}

/** Calls back once for each of some edges, in the same order every time. */
export type EdgeVisitor = (onEdge: (source: number, target: number, weight: number) => void) => void;

export function visitorOf({ offsets, targets, weights }: EdgeRows): EdgeVisitor {
  return onEdge => {
    for (let source = 0; source + 1 < offsets.length; source++) {
      for (let edge = offsets[source], end = offsets[source + 1]; edge < end; edge++)
        onEdge(source, targets[edge], weights[edge]);
    }
  };
}

/** A counting sort of the edges by source. */
export function sortIntoRows(size: number, visit: EdgeVisitor): EdgeRows {
  const csr = new CsrBuilder(size, { shared: true });
  visit(source => csr.count(source));
  const targets = sharedArray(Int32Array, csr.allocate());
  const weights = sharedArray(Float64Array, targets.length);
  visit((source, target, weight) => {
    const edge = csr.place(source);
    targets[edge] = target;
    weights[edge] = weight;
  });
  return { offsets: csr.offsets, targets, weights };
}

/** Each edge in the row of its other end. */
export function transposeEdges(edges: EdgeRows): EdgeRows {
  const visit = visitorOf(edges);
  return sortIntoRows(edges.offsets.length - 1, onEdge =>
    visit((source, target, weight) => onEdge(target, source, weight)),
  );
}

/** The sum of the weights at each vertex. Loops count for nothing, as in a Laplacian. */
export function weightedDegrees({ offsets, targets, weights }: EdgeRows): Float64Array {
  const degrees = new Float64Array(offsets.length - 1);
  for (let source = 0; source < degrees.length; source++) {
    let sum = 0;
    for (let edge = offsets[source], end = offsets[source + 1]; edge < end; edge++) {
      const target = targets[edge];
      if (target === source) continue;
      sum += weights[edge];
      degrees[target] += weights[edge];
    }
    degrees[source] += sum;
  }
  return degrees;
}
