// Updates of some vertices or edges from another dataset. They cost as much as there are updates.
import { gather } from '../../arrays/gather.js';
import { requireDataset } from '../../rdd/dataset.js';
import { callable } from '../../rdd/operators/arguments.js';
import type { RDD } from '../../rdd/rdd.js';
import { toEdges } from '../exchange/directory.js';
import { entriesOf, isAligned, keyedInputs, type Keyed, type Pairs } from '../exchange/keyed.js';
import { columnReader, compactColumn, gatherColumn, type Column } from '../storage/column.js';
import { kindOf } from '../storage/column-forms.js';
import { consecutive, type Adjacency, type Edge, type Layout } from '../storage/fragment.js';
import { gatherIds, type VertexId } from '../storage/ids.js';
import { vertexParts, type Parts } from '../storage/parts.js';
import {
  gatherLayers,
  positionOf,
  presenceOf,
  revise,
  type Layers,
  type Patch,
  type Revision,
} from '../storage/patch.js';
import { requireEdges } from '../storage/records.js';
import { zipPartitions } from '../storage/zip-partitions.js';
import { explainFunction } from './compiled/explanations.js';
import { mapVertices, type VertexMap } from './maps.js';
import { matchEdges } from './match-edges.js';
import { joinEdgeRows, mapRows } from './rows.js';

export type VertexUpdate<V, U, Id extends VertexId = VertexId> = (id: Id, attr: V, update: U) => V;
export type EdgeUpdate<E, U, Id extends VertexId = VertexId> = (edge: Edge<E, Id>, update: U) => E;

export function joinVertices<V, E, U>(parts: Parts<V, E>, pairs: Pairs<U>, apply: VertexUpdate<V, U>): Parts<V, E> {
  const name = 'joinVertices';
  const { layout, owners } = parts;
  if (isAligned(pairs, owners) && !pairs.isSparse) {
    return {
      ...parts,
      ...vertexParts(layout, mapVertices(name, parts, apply as VertexMap<V, U, V>, pairs, true).cache()),
    };
  }
  const inputs = { layout, old: parts.vertices.layers, updates: keyedInputs(name, pairs, owners) };
  const options = { fuses: [inputs.updates.column], explain: explainFunction };
  const revision = zipPartitions(name, updateVertices<V, U>, inputs, { fn: callable(name, apply) }, options);
  const vertices = parts.vertices.revised(revision);
  return { ...parts, vertices, mirrors: parts.mirrors.after(revision, vertices) };
}

/** Takes the vertices that have an entry out, maps them, and keeps those that have changed. */
function updateVertices<V, U>(
  { layout, old, updates }: { layout: Layout; old: Layers<V>; updates: Keyed<U> },
  { fn }: { fn: object },
): Revision<V> {
  const entries = entriesOf('joinVertices', layout, updates);
  const present = presenceOf(old.base);
  const rows = entries.rows.filter(
    (row, index, all) => (!present || present[row]) && (index === 0 || row !== all[index - 1]),
  );
  const used = consecutive(0, entries.rows.length).filter(entry => !present || present[entries.rows[entry]]);
  const hasRepeats = used.length > rows.length;
  const values = present ? gatherColumn(entries.values, used) : entries.values;
  const others = hasRepeats ? { values, rows: used.map(entry => positionOf(rows, entries.rows[entry])) } : { values };
  const before = gatherLayers(old, rows);
  const ids = gatherIds(layout.ids, rows);
  const after = mapRows<V>({
    fn,
    takes: 'vertex',
    ids,
    old: { values: before },
    others,
    keepsOthers: true,
    hasRepeats,
  });
  return revise(old, changesOf(rows, before, after));
}

export function joinEdges<V, E, U>(parts: Parts<V, E>, records: RDD<Edge<U>>, apply: EdgeUpdate<E, U>): Parts<V, E> {
  const name = 'joinEdges';
  requireDataset(name, records);
  callable(name, apply);
  const { layout, adjacency, edges } = parts;
  const updates = toEdges(name, records, parts.placement, parts.owners);
  const inputs = { layout, adjacency, old: edges.layers, updates };
  const revision = zipPartitions(name, updateEdges<E, U>, inputs, { fn: apply }, { explain: explainFunction });
  return { ...parts, edges: edges.revised(revision) };
}

/** Takes the edges that have a record out, maps them, and keeps those that have changed. */
function updateEdges<E, U>(
  { layout, adjacency, old, updates }: { layout: Layout; adjacency: Adjacency; old: Layers<E>; updates: Edge<U>[] },
  { fn }: { fn: object },
): Revision<E> {
  requireEdges('joinEdges', updates);
  const matches = matchEdges(layout, adjacency, updates);
  const before = gatherLayers(old, matches.edges);
  const attrs = compactColumn(Array.from(matches.records, record => updates[record].attr));
  const after = joinEdgeRows<E>({
    fn,
    sources: gatherIds(layout.ids, matches.sources),
    targets: gatherIds(layout.ids, gather(adjacency.targets, matches.edges)),
    old: before,
    offsets: matches.offsets,
    updates: attrs,
  });
  return revise(old, changesOf(matches.edges, before, after));
}

/** The rows whose value is another now. An object always counts, since the function may have written to it. */
function changesOf<T>(rows: Int32Array, before: Column<T>, after: Column<T>): Patch<T> {
  if (kindOf(after) === 'unknown') return { rows, values: after };
  const [beforeAt, afterAt] = [before, after].map(columnReader);
  const changed = consecutive(0, rows.length).filter(index => !Object.is(beforeAt(index), afterAt(index)));
  return { rows: gather(rows, changed), values: gatherColumn(after, changed) };
}
