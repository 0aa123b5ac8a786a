// A graph is a few datasets of one record a partition, so that a derived graph shares those that it does not change.
import type { RDD } from '../../rdd/rdd.js';
import { analyseFunction } from '../../wire/closures/function-source.js';
import { Mirrors } from '../exchange/mirrors.js';
import { Attributes } from './attributes.js';
import type { Column } from './column.js';
import {
  incomingOf,
  type Adjacency,
  type Fragment,
  type Incoming,
  type Layout,
  type VertexColumn,
} from './fragment.js';
import { AT_SOURCES, type Placement } from './placement.js';
import { fieldOf, zipPartitions, type ZipInputs } from './zip-partitions.js';

export interface Parts<V, E> {
  layout: RDD<Layout>;
  /** The layout that gave the vertices their owners and rows. Moving edges changes only the mirrors. */
  owners: RDD<Layout>;
  placement: Placement;
  adjacency: RDD<Adjacency>;
  vertices: Attributes<V, VertexColumn<V>>;
  mirrors: Mirrors<V>;
  edges: Attributes<E, Column<E>>;
}

/** A partition's edges, without the attributes of their ends. */
export type EdgeSet<E> = Pick<Fragment<unknown, E>, 'adjacency' | 'edges'>;

/** A fragment, and the attributes of its mirrors if they are needed. */
export interface TripletSource<V, E> extends Fragment<V, E> {
  shipped?: VertexColumn<V>[];
}

export function partsOf<V, E>(fragments: RDD<Fragment<V, E>>): Parts<V, E> {
  const layout = fieldOf(fragments, 'layout');
  return {
    layout,
    owners: layout,
    placement: AT_SOURCES,
    ...vertexParts(layout, fieldOf(fragments, 'vertices')),
    ...edgeParts(fragments),
  };
}

export function vertexParts<V>(
  layout: RDD<Layout>,
  column: RDD<VertexColumn<V>>,
): Pick<Parts<V, unknown>, 'vertices' | 'mirrors'> {
  const vertices = new Attributes<V, VertexColumn<V>>(column);
  return { vertices, mirrors: new Mirrors(layout, vertices) };
}

export function edgeParts<E>(stored: RDD<EdgeSet<E>>): Pick<Parts<unknown, E>, 'adjacency' | 'edges'> {
  return { adjacency: fieldOf(stored, 'adjacency'), edges: new Attributes(fieldOf(stored, 'edges')) };
}

/** The four datasets of a fragment, with plain columns. */
export function fragmentInputs<V, E>({
  layout,
  adjacency,
  vertices,
  edges,
}: Parts<V, E>): {
  [Name in keyof Fragment<V, E>]: RDD<Fragment<V, E>[Name]>;
} {
  return { layout, adjacency, vertices: vertices.whole, edges: edges.whole };
}

export function tripletInputs<V, E>(
  name: string,
  parts: Parts<V, E>,
  needsMirrors: boolean,
  reader?: object,
): ZipInputs<TripletSource<V, E>> {
  const isShipped = needsMirrors && parts.layout.partitions > 1;
  return { ...fragmentInputs(parts), shipped: isShipped ? parts.mirrors.whole(name, reader) : undefined };
}

/** Whether that end of every edge is owned by the edge's partition. */
export function ownsEnd<V, E>({ layout, placement }: Parts<V, E>, end: 'src' | 'dst'): boolean {
  return layout.partitions === 1 || (placement.strategy === 'locality' && placement.isReversed === (end === 'dst'));
}

/** Whether a function of a triplet may read the attribute of a mirror. It is told from the function's text. */
export function readsMirrors<V, E>(parts: Parts<V, E>, fn: object): boolean {
  const mayRead = (field: string): boolean => analyseFunction(fn).parameterMembers?.includes(field) ?? true;
  return (!ownsEnd(parts, 'src') && mayRead('srcAttr')) || (!ownsEnd(parts, 'dst') && mayRead('dstAttr'));
}

const incomingEdges = new WeakMap<RDD<Adjacency>, RDD<Incoming>>();

/** The edges by target, made once for all the graphs that share a structure. */
export function incomingIndex(name: string, adjacency: RDD<Adjacency>): RDD<Incoming> {
  if (!incomingEdges.has(adjacency))
    incomingEdges.set(adjacency, zipPartitions(name, incomingOf, adjacency, undefined).cache());
  return incomingEdges.get(adjacency)!;
}
