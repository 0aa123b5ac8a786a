// Strongly connected components, after Tarjan, "Depth-first search and linear graph algorithms" (1972).
//
//   low(v) = min(found(v), low(u) for each edge v -> u whose end is in no finished component)
//
// A vertex with low(v) = found(v) finishes a component. Each partition searches its own edges, and one searches again
// among the components that lie on a path into a partition and out again.
import type { Superstep } from '../../../program/program.js';
import type { RDD } from '../../../rdd/rdd.js';
import { Exchange } from '../../exchange/exchange.js';
import { borderOf } from '../../exchange/slots.js';
import type { ProgrammableGraph } from '../../graph-program.js';
import { consecutive, incomingOf, type Adjacency, type Fragment, type VertexColumn } from '../../storage/fragment.js';
import { concatenateIds, gatherIds, type IdColumn, type VertexId } from '../../storage/ids.js';
import { labelsOf, mergeComponents, Quotient } from './quotient.js';

/**
 * Labels each vertex with the least id in its strongly connected component. Four supersteps.
 */
export function strongComponentLabels<V, E>(graph: ProgrammableGraph<V, E>): RDD<VertexColumn<VertexId>> {
  return graph.partitionBy('locality').program('stronglyConnectedComponents', program, undefined);
}

const program = {
  start: (fragment: Fragment<unknown, unknown>): Quotient => new StrongComponents(fragment),
  drive: mergeComponents,
  finish: labelsOf,
};

/** Tarjan's algorithm, with the path of the search in an array instead of on the call stack. */
function tarjan({ offsets, targets }: Adjacency): Int32Array {
  const count = offsets.length - 1;
  const root = new Int32Array(count).fill(-1);
  /** When each vertex was found, from 1, and the earliest open vertex that it is known to reach. */
  const found = new Int32Array(count);
  const low = new Int32Array(count);
  const nextEdge = offsets.slice();
  const path = new Int32Array(count);
  const open = new Int32Array(count);
  let clock = 0;
  let openCount = 0;

  for (let start = 0; start < count; start++) {
    if (found[start]) continue;
    path[0] = start;
    for (let depth = 0; depth >= 0;) {
      const vertex = path[depth];
      if (!found[vertex]) {
        found[vertex] = low[vertex] = ++clock;
        open[openCount++] = vertex;
      }
      // An edge to a new vertex is looked at again on the way back.
      let edge = nextEdge[vertex];
      for (; edge < offsets[vertex + 1] && found[targets[edge]]; edge++) {
        if (root[targets[edge]] < 0) low[vertex] = Math.min(low[vertex], low[targets[edge]]);
      }
      nextEdge[vertex] = edge;
      if (edge < offsets[vertex + 1]) {
        path[++depth] = targets[edge];
        continue;
      }
      depth--;
      if (low[vertex] < found[vertex]) continue;
      let first = openCount;
      let least = vertex;
      while (open[--first] !== vertex) least = Math.min(least, open[first]);
      while (openCount > first) root[open[--openCount]] = least;
    }
  }
  return root;
}

/** Marks what can be reached from the `starts`. */
function reachable({ offsets, targets }: Adjacency, starts: Int32Array): Uint8Array {
  const isReached = new Uint8Array(offsets.length - 1);
  const queue = new Int32Array(isReached.length);
  let count = 0;
  const visit = (vertex: number): void => {
    if (!isReached[vertex]) queue[count++] = vertex;
    isReached[vertex] = 1;
  };
  starts.forEach(visit);
  for (let head = 0; head < count; head++) {
    for (let edge = offsets[queue[head]]; edge < offsets[queue[head] + 1]; edge++) visit(targets[edge]);
  }
  return isReached;
}

class StrongComponents extends Quotient {
  private readonly exchange = new Exchange(this.fragment.layout);

  protected solve(adjacency: Adjacency): Int32Array {
    return tarjan(adjacency);
  }

  shareRoots(step: Superstep): void {
    this.exchange.toMirrors(step, this.rootIdsOf(this.root.subarray(0, this.fragment.layout.owned)));
  }

  /** A cycle through several partitions enters this one at a vertex that has mirrors, and leaves it at a mirror. */
  link(step: Superstep): void {
    const { root } = this;
    const { layout, adjacency } = this.fragment;
    const { ids, owned } = layout;
    const onBorder = borderOf(layout);
    const isEntered = reachable(
      adjacency,
      consecutive(0, owned).filter(vertex => onBorder[vertex]),
    );
    const canLeave = reachable(incomingOf(adjacency), consecutive(owned, ids.length - owned));

    const isMember = new Uint8Array(owned);
    const lastLinkedFrom = new Int32Array(ids.length).fill(-1);
    const sources = new Int32Array(adjacency.targets.length);
    const targets = new Int32Array(adjacency.targets.length);
    let links = 0;
    for (let vertex = 0; vertex < owned; vertex++) {
      if (!isEntered[vertex] || !canLeave[vertex]) continue;
      isMember[root[vertex]] = 1;
      for (let edge = adjacency.offsets[vertex]; edge < adjacency.offsets[vertex + 1]; edge++) {
        const other = root[adjacency.targets[edge]];
        if (other === root[vertex] || !canLeave[other] || lastLinkedFrom[other] === root[vertex]) continue;
        lastLinkedFrom[other] = sources[links] = root[vertex];
        targets[links++] = other;
      }
    }
    const names = concatenateIds([ids.slice(0, owned), ...this.exchange.pieces<IdColumn>(step)]);
    const namesAt = (ends: Int32Array): IdColumn => gatherIds(names, ends.subarray(0, links));
    this.sendLinks(
      step,
      consecutive(0, owned).filter(vertex => isMember[vertex]),
      namesAt(sources),
      namesAt(targets),
    );
  }
}
