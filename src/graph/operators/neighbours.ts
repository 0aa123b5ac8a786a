// Degrees and neighbourhoods, all of them a single round of messages.
import type { Edge } from '../storage/fragment.js';
import { compareIds, type VertexId } from '../storage/ids.js';
import type { Parts } from '../storage/parts.js';
import { VertexRDD } from '../vertex-rdd.js';
import { aggregateMessages, requireDirection } from './aggregate-messages.js';
import { mapVertices } from './maps.js';
import type { EdgeContext, EdgeDirection } from './messages/edge-scan.js';

/** A vertex's edges: those out of it, those into it, or both kinds. */
export type NeighbourDirection = Exclude<EdgeDirection, 'both'>;

type Send<V, E, M> = (edge: EdgeContext<V, E, M>) => void;

/** Sends to the source for `out`, to the target for `in`, and both for `either`. */
function gather<V, E, M>(
  name: string,
  parts: Parts<V, E>,
  direction: NeighbourDirection,
  senders: Record<NeighbourDirection, Send<V, E, M>>,
  merge: (a: M, b: M) => M,
): VertexRDD<M> {
  requireDirection(name, direction, Object.keys(senders));
  return aggregateMessages(parts, { send: senders[direction], merge }, {}, name);
}

function append<T>(all: T[], more: T[]): T[] {
  for (const item of more) all.push(item);
  return all;
}

export function degrees<V, E>(parts: Parts<V, E>, direction: NeighbourDirection): VertexRDD<number> {
  const senders: Record<NeighbourDirection, Send<V, E, number>> = {
    out: edge => edge.sendToSrc(1),
    in: edge => edge.sendToDst(1),
    either: edge => (edge.sendToSrc(1), edge.sendToDst(1)),
  };
  return gather('degrees', parts, direction, senders, (a, b) => a + b);
}

/** Every vertex with its list in order. The order of arrival would depend on the partitioning. */
function sortedLists<V, E, T>(
  name: string,
  parts: Parts<V, E>,
  lists: VertexRDD<T[]>,
  order: (a: T, b: T) => number,
): VertexRDD<T[]> {
  const sorted = mapVertices<V, E, T[], T[]>(name, parts, (_id, _attr, list) => list?.sort(order) ?? [], lists);
  return new VertexRDD(parts.owners, sorted.cache());
}

export function collectNeighborIds<V, E>(parts: Parts<V, E>, direction: NeighbourDirection): VertexRDD<VertexId[]> {
  const name = 'collectNeighborIds';
  const senders: Record<NeighbourDirection, Send<V, E, VertexId[]>> = {
    out: edge => edge.sendToSrc([edge.dst]),
    in: edge => edge.sendToDst([edge.src]),
    either: edge => (edge.sendToSrc([edge.dst]), edge.sendToDst([edge.src])),
  };
  return sortedLists(name, parts, gather(name, parts, direction, senders, append), compareIds);
}

export function collectNeighbors<V, E>(parts: Parts<V, E>, direction: NeighbourDirection): VertexRDD<[VertexId, V][]> {
  const name = 'collectNeighbors';
  const senders: Record<NeighbourDirection, Send<V, E, [VertexId, V][]>> = {
    out: edge => edge.sendToSrc([[edge.dst, edge.dstAttr]]),
    in: edge => edge.sendToDst([[edge.src, edge.srcAttr]]),
    either: edge => (edge.sendToSrc([[edge.dst, edge.dstAttr]]), edge.sendToDst([[edge.src, edge.srcAttr]])),
  };
  return sortedLists(name, parts, gather(name, parts, direction, senders, append), ([a], [b]) => compareIds(a, b));
}

export function collectEdges<V, E>(parts: Parts<V, E>, direction: NeighbourDirection): VertexRDD<Edge<E>[]> {
  const name = 'collectEdges';
  const senders: Record<NeighbourDirection, Send<V, E, Edge<E>[]>> = {
    out: edge => edge.sendToSrc([{ src: edge.src, dst: edge.dst, attr: edge.attr }]),
    in: edge => edge.sendToDst([{ src: edge.src, dst: edge.dst, attr: edge.attr }]),
    either(edge) {
      const edges = [{ src: edge.src, dst: edge.dst, attr: edge.attr }];
      edge.sendToSrc(edges);
      edge.sendToDst(edges);
    },
  };
  const lists = gather(name, parts, direction, senders, append);
  return lists.mapValues(edges =>
    edges.sort((a, b) => compareIds(a.src, b.src) || compareIds(a.dst, b.dst)),
  ) as VertexRDD<Edge<E>[]>;
}
