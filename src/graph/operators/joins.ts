// Updates of some vertices or edges from another dataset. They cost as much as there are updates.
import { requireDataset } from '../../rdd/dataset.js';
import { callable } from '../../rdd/operators/arguments.js';
import type { RDD } from '../../rdd/rdd.js';
import { specialise } from '../../wire/closures/specialise.js';
import { toEdges } from '../exchange/directory.js';
import { entriesOf, isAligned, keyedInputs, type Keyed, type Pairs } from '../exchange/keyed.js';
import { findLocal, type Adjacency, type Edge, type Layout } from '../storage/fragment.js';
import type { VertexId } from '../storage/ids.js';
import { vertexParts, type Parts } from '../storage/parts.js';
import {
  applyUpdates,
  ChangeList,
  layersReader,
  presenceOf,
  revise,
  valuesOf,
  type Layers,
  type Revision,
} from '../storage/patch.js';
import { copyingReader, privateCopy } from '../storage/private-copy.js';
import { requireEdges } from '../storage/records.js';
import { zipPartitions } from '../storage/zip-partitions.js';

export type VertexUpdate<V, U> = (id: VertexId, attr: V, update: U) => V;
export type EdgeUpdate<E, U> = (edge: Edge<E>, update: U) => E;

export function joinVertices<V, E, U>(parts: Parts<V, E>, pairs: Pairs<U>, apply: VertexUpdate<V, U>): Parts<V, E> {
  const name = 'joinVertices';
  const { layout, owners } = parts;
  const isDense = isAligned(pairs, owners) && !pairs.isSparse;
  const old = isDense ? { base: parts.vertices.whole } : parts.vertices.layers;
  const revision = zipPartitions(
    name,
    updateVertices<V, U>,
    { layout, old, updates: keyedInputs(name, pairs, owners) },
    callable(name, apply),
  );
  const vertices = parts.vertices.revised(revision);
  if (isDense) return { ...parts, ...vertexParts(layout, vertices.whole) };
  return { ...parts, vertices, mirrors: parts.mirrors.after(revision, vertices) };
}

function updateVertices<V, U>(
  { layout, old, updates }: { layout: Layout; old: Layers<V>; updates: Keyed<U> },
  apply: VertexUpdate<V, U>,
): Revision<V> {
  const { rows, values } = entriesOf('joinVertices', layout, updates);
  const changes = new ChangeList<V>(rows.length);
  const loop = specialise(applyUpdates<V, U, undefined>, apply, valuesOf(old.base).kind, values.kind);
  const targets = { ids: layout.ids, rows, present: presenceOf(old.base) };
  loop(targets, layersReader(old, copyingReader), copyingReader(values), apply, undefined, changes);
  return revise(old, changes.finish());
}

export function joinEdges<V, E, U>(parts: Parts<V, E>, records: RDD<Edge<U>>, apply: EdgeUpdate<E, U>): Parts<V, E> {
  const name = 'joinEdges';
  requireDataset(name, records);
  callable(name, apply);
  const { layout, adjacency, edges } = parts;
  const updates = toEdges(name, records, parts.placement, parts.owners);
  const revision = zipPartitions(name, updateEdges<E, U>, { layout, adjacency, old: edges.layers, updates }, apply);
  return { ...parts, edges: edges.revised(revision) };
}

/** An edge, and the attributes of the records that have its ends. */
export interface Match<U> {
  source: number;
  edge: number;
  updates: U[];
}

/** Finds the edges of some records, in the order of the edges. Each source's edges are scanned once. */
export function matchEdges<U>(layout: Layout, { offsets, targets }: Adjacency, records: Edge<U>[]): Match<U>[] {
  const sources = records.map(({ src }) => findLocal(layout, src));
  const order = [...records.keys()].filter(index => sources[index] >= 0).sort((a, b) => sources[a] - sources[b]);
  const matches: Match<U>[] = [];
  for (let next = 0; next < order.length;) {
    const source = sources[order[next]];
    const byTarget = new Map<number, U[]>();
    for (; next < order.length && sources[order[next]] === source; next++) {
      const { dst, attr } = records[order[next]];
      const target = findLocal(layout, dst);
      if (!byTarget.get(target)?.push(attr)) byTarget.set(target, [attr]);
    }
    for (let edge = offsets[source]; edge < offsets[source + 1]; edge++) {
      const updates = byTarget.get(targets[edge]);
      if (updates) matches.push({ source, edge, updates });
    }
  }
  return matches;
}

function updateEdges<E, U>(
  { layout, adjacency, old, updates }: { layout: Layout; adjacency: Adjacency; old: Layers<E>; updates: Edge<U>[] },
  apply: EdgeUpdate<E, U>,
): Revision<E> {
  requireEdges('joinEdges', updates);
  const matches = matchEdges(layout, adjacency, updates);
  const attrOf = layersReader(old, copyingReader);
  const changes = new ChangeList<E>(matches.length);
  for (const match of matches) {
    const [src, dst] = [layout.ids[match.source], layout.ids[adjacency.targets[match.edge]]];
    const before = attrOf(match.edge);
    const after = match.updates.reduce((attr, update) => apply({ src, dst, attr }, privateCopy(update)), before);
    changes.offer(match.edge, before, after);
  }
  return revise(old, changes.finish());
}
