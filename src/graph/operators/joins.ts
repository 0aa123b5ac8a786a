// Updates of some vertices or edges from another dataset. They cost as much as there are updates.
import { gather } from '../../arrays/gather.js';
import { requireDataset } from '../../rdd/dataset.js';
import { callable } from '../../rdd/operators/arguments.js';
import { refusePromise } from '../../rdd/operators/promises.js';
import type { RDD } from '../../rdd/rdd.js';
import { toEdges } from '../exchange/directory.js';
import { entriesOf, isAligned, keyedInputs, type Keyed, type Pairs } from '../exchange/keyed.js';
import { columnReader, gatherColumn } from '../storage/column.js';
import { kindOf } from '../storage/column-forms.js';
import { consecutive, findLocal, type Adjacency, type Edge, type Layout } from '../storage/fragment.js';
import { gatherIds, type VertexId } from '../storage/ids.js';
import { vertexParts, type Parts } from '../storage/parts.js';
import {
  ChangeList,
  gatherLayers,
  layersReader,
  positionOf,
  presenceOf,
  revise,
  type Layers,
  type Revision,
} from '../storage/patch.js';
import { copyingReader, privateCopy } from '../storage/private-copy.js';
import { requireEdges } from '../storage/records.js';
import { zipPartitions } from '../storage/zip-partitions.js';
import { explainFunction } from './compiled/explanations.js';
import { mapVertices, type VertexMap } from './maps.js';
import { mapRows } from './rows.js';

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
  if (kindOf(after) === 'unknown') return revise(old, { rows, values: after });
  const [beforeAt, afterAt] = [before, after].map(columnReader);
  const changed = consecutive(0, rows.length).filter(index => !Object.is(beforeAt(index), afterAt(index)));
  return revise(old, { rows: gather(rows, changed), values: gatherColumn(after, changed) });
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
    const after = match.updates.reduce(
      (attr, update) => refusePromise(apply({ src, dst, attr }, privateCopy(update))),
      before,
    );
    changes.offer(match.edge, before, after);
  }
  return revise(old, changes.finish());
}
