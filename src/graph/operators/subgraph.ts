// Vertices are only masked, so the layout is shared with the whole graph. Edges are really dropped.
import { InputError } from '../../errors.js';
import { requirePredicate } from '../../rdd/operators/arguments.js';
import type { RDD } from '../../rdd/rdd.js';
import { sharedArray } from '../../wire/shared-memory.js';
import { toEdges } from '../exchange/directory.js';
import { keyedInputs, keysOf, type Keyed, type Pairs } from '../exchange/keyed.js';
import { gatherColumn, sealColumn } from '../storage/column.js';
import type { Adjacency, Edge, Layout, Triplet, VertexColumn } from '../storage/fragment.js';
import type { VertexId } from '../storage/ids.js';
import {
  edgeParts,
  readsMirrors,
  tripletInputs,
  vertexParts,
  type EdgeSet,
  type Parts,
  type TripletSource,
} from '../storage/parts.js';
import { zipPartitions } from '../storage/zip-partitions.js';
import { explainFunction } from './compiled/explanations.js';
import { mapTripletColumn, tripletPlan, type TripletPlan } from './maps.js';
import { matchEdges } from './match-edges.js';
import { mapRows, truthsOf } from './rows.js';

export interface SubgraphPredicates<V, E, Id extends VertexId = VertexId> {
  vertex?: (id: Id, attr: V) => unknown;
  /** Asked only of edges whose ends are both kept. */
  edge?: (triplet: Triplet<V, E, Id>) => unknown;
}

export function subgraph<V, E>(name: string, whole: Parts<V, E>, predicates: SubgraphPredicates<V, E>): Parts<V, E> {
  if (typeof predicates !== 'object') throw new InputError(`${name}(): takes its predicates as { vertex, edge }`);
  const { vertex, edge } = predicates;
  for (const predicate of [vertex, edge])
    if (predicate !== undefined && predicate !== null) requirePredicate(name, predicate);
  if (!vertex && !edge) return whole;
  const { layout } = whole;
  const options = { explain: explainFunction };
  const masked =
    vertex &&
    zipPartitions(name, maskVertices<V>, { layout, old: whole.vertices.whole }, { fn: vertex }, options).cache();
  const parts = masked ? { ...whole, ...vertexParts(layout, masked) } : whole;
  const plan = { ...tripletPlan(edge ?? ((): boolean => true)), isPredicate: true, checksEnds: vertex !== undefined };
  const source = tripletInputs(name, parts, plan.checksEnds || readsMirrors(parts, plan.fn), plan.fn);
  const kept = zipPartitions(name, filterEdges<V, E>, source, plan, edge ? options : { explain: () => [] });
  return { ...parts, ...edgeParts(kept.cache()) };
}

export function isNoLoop({ src, dst }: Edge<unknown>): boolean {
  return src !== dst;
}

function maskVertices<V>(
  { layout, old }: { layout: Layout; old: VertexColumn<V> },
  { fn }: { fn: object },
): VertexColumn<V> {
  const verdicts = mapRows<boolean>({ fn, takes: 'vertex', isPredicate: true, ids: layout.ids, old });
  return { values: sealColumn(old.values), present: truthsOf(verdicts, old.present) };
}

function filterEdges<V, E>(source: TripletSource<V, E>, plan: TripletPlan): EdgeSet<E> {
  return keepEdges(source, truthsOf(mapTripletColumn(source, plan)));
}

export function keepEdges<E>({ adjacency, edges }: EdgeSet<E>, isKept: Uint8Array): EdgeSet<E> {
  let count = 0;
  for (let edge = 0; edge < isKept.length; edge++) count += isKept[edge];
  const offsets = sharedArray(Int32Array, adjacency.offsets.length);
  const targets = sharedArray(Int32Array, count);
  const rows = new Int32Array(count);
  for (let source = 0, kept = 0; source + 1 < offsets.length; source++) {
    for (let edge = adjacency.offsets[source]; edge < adjacency.offsets[source + 1]; edge++) {
      if (!isKept[edge]) continue;
      targets[kept] = adjacency.targets[edge];
      rows[kept++] = edge;
    }
    offsets[source + 1] = kept;
  }
  return { adjacency: { offsets, targets }, edges: gatherColumn(edges, rows) };
}

/** The ends of the other graph's edges are among its vertices, so the edges that are kept have both their ends. */
export function mask<V, E, W, F>(
  parts: Parts<V, E>,
  other: { parts: Parts<W, F>; vertices: Pairs<W>; edges: RDD<Edge<F>> },
): Parts<V, E> {
  const name = 'mask';
  const { layout, owners, adjacency, placement } = parts;
  const wanted = keyedInputs(name, other.vertices, owners);
  const vertices = zipPartitions(name, keepWanted<V>, { layout, old: parts.vertices.whole, wanted }, undefined);
  const own = { adjacency, edges: parts.edges.whole };
  const isAlike = other.parts.layout === layout && other.parts.placement.isReversed === placement.isReversed;
  const edges = isAlike
    ? zipPartitions(name, keepShared<E>, { own, wanted: other.parts.adjacency }, undefined)
    : zipPartitions(
        name,
        keepMatched<E>,
        { layout, own, wanted: toEdges(name, other.edges, placement, owners) },
        undefined,
      );
  return { ...parts, ...vertexParts(layout, vertices.cache()), ...edgeParts(edges.cache()) };
}

function keepWanted<V>(inputs: { layout: Layout; old: VertexColumn<V>; wanted: Keyed<unknown> }): VertexColumn<V> {
  const { layout, old, wanted } = inputs;
  const present = sharedArray(Uint8Array, layout.owned);
  for (const vertex of keysOf('mask', layout, wanted)) present[vertex] = old.present?.[vertex] ?? 1;
  return { values: old.values, present };
}

function keepShared<E>({ own, wanted }: { own: EdgeSet<E>; wanted: Adjacency }): EdgeSet<E> {
  const { offsets, targets } = own.adjacency;
  const lastWantedBy = new Int32Array(offsets.length).fill(-1);
  const isKept = new Uint8Array(targets.length);
  for (let source = 0; source + 1 < offsets.length; source++) {
    for (let edge = wanted.offsets[source]; edge < wanted.offsets[source + 1]; edge++) {
      lastWantedBy[wanted.targets[edge]] = source;
    }
    for (let edge = offsets[source]; edge < offsets[source + 1]; edge++) {
      if (lastWantedBy[targets[edge]] === source) isKept[edge] = 1;
    }
  }
  return keepEdges(own, isKept);
}

function keepMatched<E>({
  layout,
  own,
  wanted,
}: {
  layout: Layout;
  own: EdgeSet<E>;
  wanted: Edge<unknown>[];
}): EdgeSet<E> {
  const isKept = new Uint8Array(own.edges.length);
  for (const edge of matchEdges(layout, own.adjacency, wanted).edges) isKept[edge] = 1;
  return keepEdges(own, isKept);
}
