// What weak and strong components share: each partition solves its own edges and shrinks every component that it
// finds to one vertex. Partition 0 then solves the quotient graph, of the components that touch a border.
import { gather } from '../../../arrays/gather.js';
import type { Coordinator, Superstep } from '../../../program/program.js';
import { sharedArray } from '../../../wire/shared-memory.js';
import { buildFragment } from '../../assembly/build-fragment.js';
import { constantColumn, numberColumn, packColumn } from '../../storage/column.js';
import { findOwned, type Adjacency, type Fragment, type VertexColumn } from '../../storage/fragment.js';
import { gatherIds, type IdColumn, type VertexId } from '../../storage/ids.js';

/** A partition's share of the quotient graph. A component is known by the id of its root. */
interface QuotientPart {
  /** The components whose labels the sender needs. */
  members: IdColumn;
  src: IdColumn;
  dst: IdColumn;
}

export abstract class Quotient {
  /**
   * For each local vertex, the first local vertex of its component. Owned vertices come first, in order of id.
   * After `link`, a vertex may have another earlier one of its component here.
   */
  protected readonly root: Int32Array;
  private members: Int32Array = new Int32Array(0);
  private memberLabels: IdColumn = new Int32Array(0);

  constructor(protected readonly fragment: Fragment<unknown, unknown>) {
    this.root = this.solve(fragment.adjacency);
  }

  /** The first vertex of each vertex's component. */
  protected abstract solve(adjacency: Adjacency): Int32Array;

  /** Sends partition 0 the edges between components, through `sendLinks`. */
  abstract link(step: Superstep): void;

  /** Tells neighbouring partitions which component each shared vertex is in here. */
  abstract shareRoots(step: Superstep): void;

  protected rootIdsOf(vertices: Int32Array): IdColumn {
    return gatherIds(this.fragment.layout.ids, gather(this.root, vertices));
  }

  /** `members` are roots, in order. */
  protected sendLinks(step: Superstep, members: Int32Array, src: IdColumn, dst: IdColumn): void {
    this.members = members;
    step.send(0, { members: gatherIds(this.fragment.layout.ids, members), src, dst } satisfies QuotientPart);
  }

  /** Only partition 0 has messages. */
  merge(step: Superstep): void {
    const parts = step.inbox.map(({ message }) => message as QuotientPart);
    if (parts.length === 0) return;
    const { layout, adjacency } = buildFragment({
      partition: 0,
      edges: parts.map(({ src, dst }) => ({ src, dst, attr: constantColumn(0, src.length) })),
      vertices: parts.map(({ members }) => ({ ids: members, attr: constantColumn(0, members.length) })),
      mirrors: [],
      mirrored: [],
      defaultAttr: 0,
    });
    const root = this.solve(adjacency);
    parts.forEach(({ members }, from) => {
      const roots = new Int32Array(members.length).map((_, index) => root[findOwned(layout, members[index])]);
      step.send(from, gatherIds(layout.ids, roots));
    });
  }

  receiveLabels({ inbox }: Superstep<IdColumn>): void {
    this.memberLabels = inbox[0].message;
  }

  labels(): VertexColumn<VertexId> {
    const { root, members, memberLabels } = this;
    const { layout, vertices } = this.fragment;
    const { ids, owned } = layout;
    const areNumbers = !Array.isArray(ids) && !Array.isArray(memberLabels);
    const labels: Float64Array | VertexId[] = areNumbers
      ? sharedArray(Float64Array, owned)
      : new Array<VertexId>(owned);
    for (let member = 0; member < members.length && members[member] < owned; member++) {
      labels[members[member]] = memberLabels[member];
    }
    spreadLabels(labels, root, members, ids);
    return { values: Array.isArray(labels) ? packColumn(labels) : numberColumn(labels), present: vertices.present };
  }
}

/** A root comes before the rest of its component. Those that are `members` have their labels, and the others get their ids. */
function spreadLabels(labels: Float64Array | VertexId[], root: Int32Array, members: Int32Array, ids: IdColumn): void {
  for (let vertex = 0, member = 0; vertex < labels.length; vertex++) {
    if (root[vertex] < vertex) labels[vertex] = labels[root[vertex]];
    else if (member < members.length && members[member] === vertex) member++;
    else labels[vertex] = ids[vertex];
  }
}

/** Four supersteps, whatever the diameter. */
export async function mergeComponents(partitions: Coordinator<Quotient>): Promise<void> {
  if (partitions.partitions === 1) return;
  for (const name of ['shareRoots', 'link', 'merge', 'receiveLabels'] as const) await partitions.step(name);
}

export function labelsOf(state: Quotient): VertexColumn<VertexId>[] {
  return [state.labels()];
}
