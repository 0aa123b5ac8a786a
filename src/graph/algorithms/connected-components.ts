import type { Superstep } from '../../fleet/operation.js';
import { shipByReference } from '../../wire/references.js';
import { consecutive, type Adjacency, type Fragment } from '../fragment.js';
import type { Graph } from '../graph.js';
import { concatenateIds, gatherIds, type IdColumn, type VertexId } from '../ids.js';
import { labelsOf, markedRows, mergeComponents, Quotient } from './quotient.js';

/**
 * Labels each vertex with the least id in its component, ignoring direction.
 * One pass of union-find over the edges and four supersteps, whatever the diameter.
 * @example await connectedComponents(graph).vertices.collect()
 */
export function connectedComponents<V, E>(graph: Graph<V, E>): Graph<VertexId, E> {
  return graph.withVertices(graph.program('connectedComponents', program, undefined));
}

const program = {
  start: (fragment: Fragment<unknown, unknown>): Quotient => new WeakComponents(fragment),
  drive: mergeComponents,
  finish: labelsOf,
};

/** Halves the path as it goes. */
function find(parent: Int32Array, vertex: number): number {
  while (parent[vertex] !== vertex) {
    parent[vertex] = parent[parent[vertex]];
    vertex = parent[vertex];
  }
  return vertex;
}

class WeakComponents extends Quotient {
  protected solve({ offsets, targets }: Adjacency): Int32Array {
    const parent = consecutive(0, offsets.length - 1);
    for (let source = 0; source < parent.length; source++) {
      let root = find(parent, source);
      for (let edge = offsets[source], end = offsets[source + 1]; edge < end; edge++) {
        if (parent[targets[edge]] === root) continue;
        const other = find(parent, targets[edge]);
        if (other < root) root = parent[root] = other;
        else parent[other] = root;
      }
    }
    // A parent comes before its child, so one pass in order reaches the roots.
    for (let vertex = 0; vertex < parent.length; vertex++) parent[vertex] = parent[parent[vertex]];
    return parent;
  }

  introduce(step: Superstep<IdColumn>): void {
    const { mirrorStart, ids } = this.fragment.layout;
    for (let owner = 0; owner < step.partitions; owner++) {
      step.send(owner, gatherIds(ids, this.root.subarray(mirrorStart[owner], mirrorStart[owner + 1])));
    }
  }

  /** A vertex links its component here with the component of each of its mirrors. */
  link(step: Superstep<IdColumn>): void {
    const { root } = this;
    const { ids, owned, exports } = this.fragment.layout;
    const isOnBorder = new Uint8Array(ids.length);
    for (let mirror = owned; mirror < ids.length; mirror++) isOnBorder[root[mirror]] = 1;

    const here: IdColumn[] = [];
    const there: IdColumn[] = [];
    for (const { from, message: names } of step.inbox) {
      const vertices = exports[from];
      const lastSlot = new Int32Array(owned).fill(-1);
      const slots: number[] = [];
      for (let slot = 0; slot < vertices.length; slot++) {
        const component = root[vertices[slot]];
        if (lastSlot[component] >= 0 && names[lastSlot[component]] === names[slot]) continue;
        isOnBorder[component] = 1;
        slots.push((lastSlot[component] = slot));
      }
      here.push(this.namesOf(new Int32Array(slots).map(slot => vertices[slot])));
      there.push(gatherIds(names, new Int32Array(slots)));
    }
    this.report(step, markedRows(isOnBorder), concatenateIds(here), concatenateIds(there));
  }
}

shipByReference(import.meta.url, { program, WeakComponents });
