// Connected components by union-find, after Tarjan and van Leeuwen, "Worst-case analysis of set union algorithms" (1984).
//
//   label(v) = min { id(u) : a path joins u and v, ignoring direction }
//
// Each partition unites the ends of its own edges, and one unites the components that meet at a border.
import { gather } from '../../../arrays/gather.js';
import { UnionFind } from '../../../arrays/union-find.js';
import type { Superstep } from '../../../program/program.js';
import type { RDD } from '../../../rdd/rdd.js';
import { mirrorRange, sharedWith } from '../../exchange/slots.js';
import type { ProgrammableGraph } from '../../graph-program.js';
import type { Adjacency, Fragment, VertexColumn } from '../../storage/fragment.js';
import { distinctIds } from '../../storage/id-map.js';
import { concatenateIds, gatherIds, type IdColumn, type VertexId } from '../../storage/ids.js';
import { labelsOf, mergeComponents, Quotient } from '../strong-components/quotient.js';
import { localComponents } from './local-components.js';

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

/** What a partition tells an owner: its components with mirrors of the owner's vertices, and which each mirror is in. */
interface MirrorComponents {
  names: IdColumn;
  componentOfSlot: Int32Array;
}

class WeakComponents extends Quotient {
  /** By owner, the roots by whose ids this partition named its components. */
  private readonly sharedRoots: Int32Array[] = [];

  protected solve(adjacency: Adjacency): Int32Array {
    return localComponents(adjacency);
  }

  shareRoots(step: Superstep<MirrorComponents>): void {
    const { layout } = this.fragment;
    const { ids } = layout;
    const positionOf = new Int32Array(ids.length);
    for (let owner = 0; owner < step.partitions; owner++) {
      const componentOfSlot = this.root.slice(...mirrorRange(layout, owner));
      this.sharedRoots[owner] = numberDensely(componentOfSlot, positionOf);
      step.send(owner, { names: gatherIds(ids, this.sharedRoots[owner]), componentOfSlot });
    }
  }

  /** Components that meet the same foreign one are united here, which leaves one link for each foreign component. */
  link(step: Superstep<MirrorComponents>): void {
    const { layout } = this.fragment;
    const sets = new UnionFind(this.root);
    const representatives = step.inbox.map(({ from, message }) =>
      uniteByComponent(sets, sharedWith(layout, from), message),
    );

    // Others know a component by the root that it had before, so that name is linked to the new one as well.
    const ends = [...representatives, ...this.sharedRoots];
    const names = [
      ...step.inbox.map(({ message }) => message.names),
      ...this.sharedRoots.map(roots => gatherIds(layout.ids, roots)),
    ];
    const { root } = this;
    for (const vertices of ends) for (const vertex of vertices) root[vertex] = sets.find(vertex);
    const members = distinctIds(ends.map(vertices => gather(root, vertices)));
    this.sendLinks(
      step,
      new Int32Array(members as Int32Array),
      concatenateIds(ends.map(vertices => this.rootIdsOf(vertices))),
      concatenateIds(names),
    );
  }
}

/** Lists the distinct roots, and replaces each by its position in the list. `positionOf` is scratch, and may hold anything. */
function numberDensely(roots: Int32Array, positionOf: Int32Array): Int32Array {
  const distinct = new Int32Array(roots.length);
  let count = 0;
  for (let slot = 0; slot < roots.length; slot++) {
    const root = roots[slot];
    if (positionOf[root] >= count || distinct[positionOf[root]] !== root) {
      positionOf[root] = count;
      distinct[count++] = root;
    }
    roots[slot] = positionOf[root];
  }
  return distinct.slice(0, count);
}

/** Unites the vertices that a neighbour has in one component, and returns one of them for each of its names. */
function uniteByComponent(
  sets: UnionFind,
  vertices: Int32Array,
  { names, componentOfSlot }: MirrorComponents,
): Int32Array {
  const { parent } = sets;
  const representative = new Int32Array(names.length).fill(-1);
  for (let slot = 0; slot < vertices.length; slot++) {
    const name = componentOfSlot[slot];
    if (representative[name] < 0) representative[name] = vertices[slot];
    else if (parent[representative[name]] !== parent[vertices[slot]]) sets.join(representative[name], vertices[slot]);
  }
  return representative;
}
