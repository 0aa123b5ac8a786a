// New attributes for every vertex or edge. The structure is shared with the old graph.
import { callable } from '../../rdd/operators/arguments.js';
import type { RDD } from '../../rdd/rdd.js';
import { specialise } from '../../wire/closures/specialise.js';
import { entriesOf, keyedInputs, type Keyed, type Pairs } from '../exchange/keyed.js';
import { withMirrors } from '../exchange/mirrors.js';
import type { Column } from '../storage/column.js';
import type { Adjacency, Edge, Fragment, Layout, Triplet, VertexColumn } from '../storage/fragment.js';
import type { VertexId } from '../storage/ids.js';
import { MutableColumn } from '../storage/mutable-column.js';
import { readsMirrors, tripletInputs, type Parts, type TripletSource } from '../storage/parts.js';
import { emptyPatch } from '../storage/patch.js';
import { copyingReader, memoisingReader } from '../storage/private-copy.js';
import { zipPartitions } from '../storage/zip-partitions.js';
import type { TripletColumns } from './messages/edge-scan.js';

export type VertexMap<V, U, W> = (id: VertexId, attr: V, other: U | undefined) => W;

/** Serves `mapVertices`, which has no `others`, and `outerJoinVertices`. */
export function mapVertices<V, E, U, W>(
  name: string,
  { layout, owners, vertices }: Parts<V, E>,
  transform: VertexMap<V, U, W>,
  others?: Pairs<U>,
): RDD<VertexColumn<W>> {
  const inputs = { layout, old: vertices.whole, others: others && keyedInputs(name, others, owners) };
  return zipPartitions(name, mapColumn<V, U, W>, inputs, callable(name, transform));
}

/** Specialised, so it may use nothing from outside. The same holds for the two loops over edges. */
function eachVertex<V, U, W>(
  { ids, owned }: Layout,
  present: Uint8Array | undefined,
  attrOf: (vertex: number) => V,
  rows: Int32Array,
  otherAt: (index: number) => U,
  transform: VertexMap<V, U, W>,
  mapped: MutableColumn<W>,
): void {
  for (let vertex = 0, index = 0; vertex < owned; vertex++) {
    if (present !== undefined && !present[vertex]) continue;
    while (index < rows.length && rows[index] < vertex) index++;
    const other = index < rows.length && rows[index] === vertex ? otherAt(index) : undefined;
    mapped.set(vertex, transform(ids[vertex], attrOf(vertex), other));
  }
}

function mapColumn<V, U, W>(
  { layout, old, others }: { layout: Layout; old: VertexColumn<V>; others?: Keyed<U> },
  transform: VertexMap<V, U, W>,
): VertexColumn<W> {
  const { present } = old;
  const { rows, values } = others ? entriesOf('outerJoinVertices', layout, others) : emptyPatch<U>();
  const mapped = new MutableColumn<W>(layout.owned);
  const loop = specialise(eachVertex<V, U, W>, transform, old.values.kind, values.kind);
  loop(layout, present, copyingReader(old.values), rows, copyingReader(values), transform, mapped);
  return { values: mapped.finish(present), present };
}

export function mapEdges<V, E, F>(
  { layout, adjacency, edges }: Parts<V, E>,
  transform: (edge: Edge<E>) => F,
): RDD<Column<F>> {
  return zipPartitions(
    'mapEdges',
    mapEdgeColumn<E, F>,
    { layout, adjacency, edges: edges.whole },
    callable('mapEdges', transform),
  );
}

function eachEdge<E, F>(
  { ids }: Layout,
  { offsets, targets }: Adjacency,
  attrOf: (edge: number) => E,
  transform: (edge: Edge<E>) => F,
  mapped: MutableColumn<F>,
): void {
  for (let source = 0; source < ids.length; source++) {
    for (let edge = offsets[source]; edge < offsets[source + 1]; edge++) {
      mapped.set(edge, transform({ src: ids[source], dst: ids[targets[edge]], attr: attrOf(edge) }));
    }
  }
}

function mapEdgeColumn<E, F>(
  { layout, adjacency, edges }: Omit<Fragment<unknown, E>, 'vertices'>,
  transform: (edge: Edge<E>) => F,
): Column<F> {
  const mapped = new MutableColumn<F>(edges.length);
  specialise(eachEdge<E, F>, transform, edges.kind)(layout, adjacency, copyingReader(edges), transform, mapped);
  return mapped.finish();
}

export function mapTriplets<V, E, F>(parts: Parts<V, E>, transform: (triplet: Triplet<V, E>) => F): RDD<Column<F>> {
  const name = 'mapTriplets';
  callable(name, transform);
  return zipPartitions(
    name,
    mapTripletColumn<V, E, F>,
    tripletInputs(name, parts, readsMirrors(parts, transform)),
    transform,
  );
}

/** Hands `take` what `transform` makes of each triplet whose ends are present. */
function eachTriplet<V, E, F>(
  { ids, vertexAttr, edgeAttr }: TripletColumns<V, E>,
  { offsets, targets }: Adjacency,
  present: Uint8Array | undefined,
  transform: (triplet: Triplet<V, E>) => F,
  take: (edge: number, result: F) => void,
  known: number,
): void {
  for (let source = 0; source < ids.length; source++) {
    for (let edge = offsets[source]; edge < offsets[source + 1]; edge++) {
      const target = targets[edge];
      if (present !== undefined && !(present[source] && present[target])) continue;
      // Mirrors that were not shipped are never looked at, so any row may stand in for them.
      const srcAttr = vertexAttr(source < known ? source : 0);
      const dstAttr = vertexAttr(target < known ? target : 0);
      take(edge, transform({ src: ids[source], dst: ids[target], attr: edgeAttr(edge), srcAttr, dstAttr }));
    }
  }
}

/** With `checksEnds`, the mirrors must have been shipped, and edges at vertices that are left out are skipped. */
export function visitTriplets<V, E, F>(
  { layout, adjacency, vertices, edges, shipped }: TripletSource<V, E>,
  checksEnds: boolean,
  transform: (triplet: Triplet<V, E>) => F,
  take: (edge: number, result: F) => void,
): void {
  const { values, present } = withMirrors(vertices, shipped);
  const columns = { ids: layout.ids, vertexAttr: memoisingReader(values), edgeAttr: copyingReader(edges) };
  const loop = specialise(eachTriplet<V, E, F>, transform, take, values.kind, edges.kind);
  loop(columns, adjacency, checksEnds ? present : undefined, transform, take, values.length);
}

function mapTripletColumn<V, E, F>(source: TripletSource<V, E>, transform: (triplet: Triplet<V, E>) => F): Column<F> {
  const mapped = new MutableColumn<F>(source.edges.length);
  visitTriplets(source, false, transform, (edge, result) => mapped.set(edge, result));
  return mapped.finish();
}
