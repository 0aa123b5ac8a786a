// Operators that turn, merge or move edges. Unless the number of partitions changes, vertex columns are shared.
import { InputError, requireInteger } from '../../errors.js';
import { callable } from '../../rdd/operators/arguments.js';
import { refusePromise } from '../../rdd/operators/promises.js';
import { assembleFragments } from '../assembly/assemble.js';
import { moveEdges } from '../assembly/relocate.js';
import { Attributes } from '../storage/attributes.js';
import { gatherColumn, type Column } from '../storage/column.js';
import {
  sourcesOf,
  type Adjacency,
  type Edge,
  type EdgeBatch,
  type Incoming,
  type Layout,
  type VertexBatch,
  type VertexColumn,
} from '../storage/fragment.js';
import { compareIds, gatherIds } from '../storage/ids.js';
import { MutableColumn } from '../storage/mutable-column.js';
import {
  edgeParts,
  fragmentInputs,
  incomingIndex,
  partsOf,
  vertexParts,
  type EdgeSet,
  type Parts,
} from '../storage/parts.js';
import { asPatch } from '../storage/patch.js';
import { VERTEX_CUTS, type PartitionStrategy } from '../storage/placement.js';
import { copyingReader } from '../storage/private-copy.js';
import { fieldOf, recordOf, zipPartitions } from '../storage/zip-partitions.js';
import { isNoLoop, keepEdges, subgraph } from './subgraph.js';

/** Each edge is turned round where it is, so nothing crosses partitions. */
export function reverse<V, E>(parts: Parts<V, E>): Parts<V, E> {
  const name = 'reverse';
  const incoming = incomingIndex(name, parts.adjacency);
  return {
    ...parts,
    placement: { ...parts.placement, isReversed: !parts.placement.isReversed },
    adjacency: zipPartitions(name, adjacencyOf, incoming, undefined).cache(),
    edges: new Attributes(zipPartitions(name, reorder<E>, { incoming, edges: parts.edges.whole }, undefined).cache()),
  };
}

function adjacencyOf({ offsets, targets }: Incoming): Adjacency {
  return { offsets, targets };
}

function reorder<E>({ incoming, edges }: { incoming: Incoming; edges: Column<E> }): Column<E> {
  return gatherColumn(edges, incoming.rows);
}

/** Parallel edges share a partition under every strategy, so this is local. */
export function groupEdges<V, E>(name: string, parts: Parts<V, E>, merge: (a: E, b: E) => E): Parts<V, E> {
  const grouped = zipPartitions(
    name,
    mergeParallel<E>,
    { adjacency: parts.adjacency, edges: parts.edges.whole },
    callable(name, merge),
  );
  return { ...parts, ...edgeParts(grouped.cache()) };
}

export function keepFirst<E>(first: E): E {
  return first;
}

function mergeParallel<E>({ adjacency, edges }: EdgeSet<E>, merge: (a: E, b: E) => E): EdgeSet<E> {
  const { offsets, targets } = adjacency;
  const attrOf = copyingReader(edges);
  const firstEdgeTo = new Int32Array(offsets.length).fill(-1);
  const isFirst = new Uint8Array(targets.length);
  const totals = new Map<number, E>();
  let merged: MutableColumn<E> | undefined;
  for (let source = 0; source + 1 < offsets.length; source++) {
    for (let edge = offsets[source]; edge < offsets[source + 1]; edge++) {
      const first = firstEdgeTo[targets[edge]];
      if (first < offsets[source]) {
        firstEdgeTo[targets[edge]] = edge;
        isFirst[edge] = 1;
      } else if (merge !== keepFirst) {
        const total = totals.has(first) ? totals.get(first)! : attrOf(first);
        totals.set(first, refusePromise(merge(total, attrOf(edge))));
      }
    }
    if (totals.size === 0) continue;
    merged ??= MutableColumn.copyOf(edges);
    for (const [edge, total] of totals) merged.set(edge, total);
    totals.clear();
  }
  return keepEdges({ adjacency, edges: merged?.finish(isFirst) ?? edges }, isFirst);
}

export function partitionBy<V, E>(parts: Parts<V, E>, strategy: PartitionStrategy, partitions: number): Parts<V, E> {
  const name = 'partitionBy';
  requireStrategy(strategy);
  if (requireInteger(`${name}(): the number of partitions`, partitions, 1) !== parts.layout.partitions) {
    const { layout, adjacency, vertices, edges } = fragmentInputs(parts);
    const edgeBatches = zipPartitions(name, toEdgeBatch<E>, { layout, adjacency, edges }, undefined);
    const vertexBatches = zipPartitions(name, toVertexBatch<V>, { layout, vertices }, undefined);
    // Every end of an edge is among the vertices, so no vertex gets the default.
    parts = partsOf(assembleFragments(edgeBatches, vertexBatches, undefined as V, partitions));
  }
  const isInPlace = parts.placement.strategy === strategy && !parts.placement.isReversed;
  return isInPlace || partitions === 1 ? parts : relocate(name, [parts], strategy);
}

function toEdgeBatch<E>({ layout: { ids }, adjacency, edges }: EdgeSet<E> & { layout: Layout }): EdgeBatch<E> {
  return { src: gatherIds(ids, sourcesOf(adjacency)), dst: gatherIds(ids, adjacency.targets), attr: edges };
}

function toVertexBatch<V>({ layout, vertices }: { layout: Layout; vertices: VertexColumn<V> }): VertexBatch<V> {
  const { rows, values } = asPatch(vertices);
  return { ids: gatherIds(layout.ids, rows), attr: values };
}

function requireStrategy(strategy: PartitionStrategy): void {
  const strategies = ['locality', ...Object.keys(VERTEX_CUTS)];
  if (strategies.includes(strategy)) return;
  throw new InputError(`partitionBy(): the strategy must be one of ${strategies.join(', ')}, not ${String(strategy)}`);
}

/** The edges of all the `layers`, which have one layout, placed by `strategy`. Earlier layers' edges come first. */
function relocate<V, E>(name: string, layers: Parts<V, E>[], strategy: PartitionStrategy): Parts<V, E> {
  const [{ layout: oldLayout, owners, vertices }] = layers;
  const sets = layers.map(({ adjacency, edges }) => recordOf<EdgeSet<E>>(name, { adjacency, edges: edges.whole }));
  const moved = moveEdges(name, oldLayout, sets, strategy);
  const layout = fieldOf(moved, 'layout');
  const placement = { strategy, isReversed: false };
  return { layout, owners, placement, ...vertexParts(layout, vertices.whole), ...edgeParts(moved) };
}

function ascends({ src, dst }: Edge<unknown>): boolean {
  return compareIds(src, dst) <= 0;
}

function descends({ src, dst }: Edge<unknown>): boolean {
  return compareIds(src, dst) > 0;
}

export function convertToCanonicalEdges<V, E>(parts: Parts<V, E>, merge: (a: E, b: E) => E): Parts<V, E> {
  const name = 'convertToCanonicalEdges';
  const layers = [subgraph(name, parts, { edge: ascends }), reverse(subgraph(name, parts, { edge: descends }))];
  return groupEdges(name, relocate(name, layers, parts.placement.strategy), merge);
}

export function symmetrize<V, E>(parts: Parts<V, E>): Parts<V, E> {
  const name = 'symmetrize';
  return relocate(name, [parts, reverse(subgraph(name, parts, { edge: isNoLoop }))], 'locality');
}
