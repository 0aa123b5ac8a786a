import type { Superstep } from '../../../program/program.js';
import type { RDD } from '../../../rdd/rdd.js';
import type { ProgrammableGraph } from '../../graph-program.js';
import type { Adjacency, Fragment, VertexColumn } from '../../storage/fragment.js';
import { distinctIds } from '../../storage/id-map.js';
import { concatenateIds, gatherIds, type IdColumn, type VertexId } from '../../storage/ids.js';
import { graphKernel } from '../graph-kernel.js';
import { labelsOf, mergeComponents, Quotient } from '../strong-components/quotient.js';

/**
 * Labels each vertex with the least id in its component, ignoring direction.
 * One pass of union-find over the edges and four supersteps, whatever the diameter.
 */
export function componentLabels<V, E>(graph: ProgrammableGraph<V, E>): RDD<VertexColumn<VertexId>> {
  return graph.program('connectedComponents', program, undefined);
}

const program = {
  start: (fragment: Fragment<unknown, unknown>): Quotient => new WeakComponents(fragment),
  drive: mergeComponents,
  finish: labelsOf,
};

/** The edges pass through the kernel's memory this many at a time. */
const WINDOW = 1 << 15;

/** What a partition tells an owner: its components with mirrors of the owner's vertices, and which each mirror is in. */
interface Introduction {
  names: IdColumn;
  nameOfSlot: Int32Array;
}

class WeakComponents extends Quotient {
  /** By owner, the roots by whose ids this partition named its components. */
  private readonly introduced: Int32Array[] = [];

  protected solve({ offsets, targets }: Adjacency): Int32Array {
    const count = offsets.length - 1;
    const kernel = graphKernel('connectedComponents', 8 * count);
    const [parent, offsetsAt, windowAt] = [
      kernel.allocate(4 * count),
      kernel.load(offsets),
      kernel.allocate(4 * WINDOW),
    ];
    const window = kernel.integers(windowAt, WINDOW);
    kernel.exports.makeSingletons(parent, count);
    for (let first = 0, source = 0; first < targets.length; first += WINDOW) {
      const end = Math.min(targets.length, first + WINDOW);
      window.set(targets.subarray(first, end));
      source = kernel.exports.uniteEnds(parent, offsetsAt, windowAt, source, first, end);
    }
    kernel.exports.pointAtRoots(parent, count);
    const roots = kernel.integers(parent, count).slice();
    kernel.release();
    return roots;
  }

  introduce(step: Superstep<Introduction>): void {
    const { mirrorStart, ids } = this.fragment.layout;
    const placeOf = new Int32Array(ids.length);
    for (let owner = 0; owner < step.partitions; owner++) {
      const nameOfSlot = this.root.slice(mirrorStart[owner], mirrorStart[owner + 1]);
      this.introduced[owner] = numberDensely(nameOfSlot, placeOf);
      step.send(owner, { names: gatherIds(ids, this.introduced[owner]), nameOfSlot });
    }
  }

  /** Components that meet the same foreign one are united here, which leaves one link for each foreign component. */
  link(step: Superstep<Introduction>): void {
    const { root } = this;
    const { ids, exports } = this.fragment.layout;
    const contacts = step.inbox.map(({ from, message }) => uniteNamesakes(root, exports[from], message));
    flatten(root);

    // Others know a component by the root that it had before, so that name is linked to the new one as well.
    const ends = [...contacts, ...this.introduced];
    const names = [
      ...step.inbox.map(({ message }) => message.names),
      ...this.introduced.map(roots => gatherIds(ids, roots)),
    ];
    const members = distinctIds(ends.map(vertices => vertices.map(vertex => root[vertex])));
    this.report(
      step,
      new Int32Array(members as Int32Array),
      concatenateIds(ends.map(vertices => this.namesOf(vertices))),
      concatenateIds(names),
    );
  }
}

/** Lists the distinct roots, and replaces each by its place in the list. `placeOf` is scratch, and may hold anything. */
function numberDensely(roots: Int32Array, placeOf: Int32Array): Int32Array {
  const distinct = new Int32Array(roots.length);
  let count = 0;
  for (let slot = 0; slot < roots.length; slot++) {
    const root = roots[slot];
    if (placeOf[root] >= count || distinct[placeOf[root]] !== root) {
      placeOf[root] = count;
      distinct[count++] = root;
    }
    roots[slot] = placeOf[root];
  }
  return distinct.slice(0, count);
}

/** Unites the vertices that a neighbour has in one component, and returns one of them for each of its names. */
function uniteNamesakes(root: Int32Array, vertices: Int32Array, { names, nameOfSlot }: Introduction): Int32Array {
  const contact = new Int32Array(names.length).fill(-1);
  for (let slot = 0; slot < vertices.length; slot++) {
    const name = nameOfSlot[slot];
    if (contact[name] < 0) contact[name] = vertices[slot];
    else if (root[contact[name]] !== root[vertices[slot]]) unite(root, contact[name], vertices[slot]);
  }
  return contact;
}

/** A parent comes before its child, so one pass in order reaches the roots. */
function flatten(parent: Int32Array): void {
  for (let vertex = 0; vertex < parent.length; vertex++) parent[vertex] = parent[parent[vertex]];
}

function unite(parent: Int32Array, one: number, other: number): void {
  const find = (vertex: number): number => {
    for (; parent[vertex] !== vertex; vertex = parent[vertex]) parent[vertex] = parent[parent[vertex]];
    return vertex;
  };
  const [first, second] = [find(one), find(other)];
  parent[Math.max(first, second)] = Math.min(first, second);
}
