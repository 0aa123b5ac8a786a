// New attributes for every vertex or edge. The structure is shared with the old graph.
import { callable } from '../../rdd/operators/arguments.js';
import type { RDD } from '../../rdd/rdd.js';
import { analyseFunction } from '../../wire/closures/function-source.js';
import { entriesOf, hasRepeats, keyedInputs, type Keyed, type Pairs } from '../exchange/keyed.js';
import { withMirrors } from '../exchange/mirrors.js';
import type { Column } from '../storage/column.js';
import type { Edge, Fragment, Layout, Triplet, VertexColumn } from '../storage/fragment.js';
import type { VertexId } from '../storage/ids.js';
import { readsMirrors, tripletInputs, type Parts, type TripletSource } from '../storage/parts.js';
import { zipPartitions } from '../storage/zip-partitions.js';
import { explainFunction } from './compiled/explanations.js';
import { fieldsRead } from './compiled/fields-read.js';
import { MessageColumns } from './compiled/message-columns.js';
import { mapEdgeRows, mapRows } from './rows.js';

export type VertexMap<V, U, W> = (id: VertexId, attr: V, other: U | undefined) => W;

interface VertexMapPlan {
  name: string;
  fn: object;
  keepsOthers: boolean;
}

/**
 * Serves `mapVertices`, which has no `others`, and the joins that rewrite the whole column. Messages and maps that
 * feed nothing else are computed in the same task, and never stored.
 * @param keepsOthers leaves a vertex that has no entry as it is, and applies every entry of one that has
 */
export function mapVertices<V, E, U, W>(
  name: string,
  { layout, owners, vertices }: Parts<V, E>,
  transform: VertexMap<V, U, W>,
  others?: Pairs<U>,
  keepsOthers = false,
): RDD<VertexColumn<W>> {
  const inputs = { layout, old: vertices.whole, others: others && keyedInputs(name, others, owners) };
  const plan = { name, fn: callable(name, transform), keepsOthers };
  const fuses = [inputs.old, inputs.others?.column];
  return zipPartitions(name, mapColumn<V, U, W>, inputs, plan, { fuses, explain: explainFunction });
}

function mapColumn<V, U, W>(
  { layout, old, others: keyed }: { layout: Layout; old: VertexColumn<V>; others?: Keyed<U> },
  { name, fn, keepsOthers }: VertexMapPlan,
): VertexColumn<W> {
  const others = keyed && (keyed.column ?? entriesOf(name, layout, keyed));
  const map = { fn, ids: layout.ids, old, others, keepsOthers, hasRepeats: keyed?.pairs && hasRepeats(others!) };
  const values = mapRows<W>({ ...map, takes: 'vertex' });
  MessageColumns.recycle(others);
  return { values, present: old.present };
}

const EDGE_MEMBERS = ['src', 'dst', 'attr'];
const TRIPLET_MEMBERS = [...EDGE_MEMBERS, 'srcAttr', 'dstAttr'];

export function mapEdges<V, E, F>(
  { layout, adjacency, edges }: Parts<V, E>,
  transform: (edge: Edge<E>) => F,
): RDD<Column<F>> {
  const inputs = { layout, adjacency, edges: edges.whole };
  const options = { fuses: [inputs.edges], explain: explainFunction };
  return zipPartitions('mapEdges', mapEdgeColumn<E, F>, inputs, { fn: callable('mapEdges', transform) }, options);
}

function mapEdgeColumn<E, F>(
  { layout, adjacency, edges }: Omit<Fragment<unknown, E>, 'vertices'>,
  { fn }: { fn: object },
): Column<F> {
  return mapEdgeRows({ fn, ids: layout.ids, adjacency, edges, members: EDGE_MEMBERS });
}

export interface TripletPlan {
  fn: object;
  /** The members of a triplet that it may read. */
  members: string[];
  isPredicate?: boolean;
  /** The mirrors have been shipped, and edges at vertices that are left out are to be passed over. */
  checksEnds?: boolean;
}

export function tripletPlan(fn: object): TripletPlan {
  const read = analyseFunction(fn).parameterMembers;
  const isKnown = read?.every(member => TRIPLET_MEMBERS.includes(member));
  return { fn, members: TRIPLET_MEMBERS.filter(member => !isKnown || read!.includes(member)) };
}

export function mapTriplets<V, E, F>(parts: Parts<V, E>, transform: (triplet: Triplet<V, E>) => F): RDD<Column<F>> {
  const name = 'mapTriplets';
  const plan = tripletPlan(callable(name, transform));
  const inputs = tripletInputs(name, parts, readsMirrors(parts, transform), transform);
  return zipPartitions(name, mapTripletColumn<V, E, F>, inputs, plan, { explain: explainFunction });
}

export function mapTripletColumn<V, E, F>(source: TripletSource<V, E>, plan: TripletPlan): Column<F> {
  const { layout, adjacency, vertices, edges, shipped } = source;
  const { values, present } = withMirrors(vertices, shipped, shipped && fieldsRead(plan.fn, vertices.values));
  const ends = { vertices: values, present: plan.checksEnds ? present : undefined };
  return mapEdgeRows({ ...plan, ids: layout.ids, adjacency, edges, ...ends });
}
