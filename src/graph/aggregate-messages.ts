import type { Batches, Routed } from '../fleet/operation.js';
import { onlyRecord, recordsOf } from '../rdd/narrow.js';
import type { RDD } from '../rdd/rdd.js';
import { shipByReference } from '../wire/references.js';
import { specialise } from '../wire/specialise.js';
import { columnReader, packColumn } from './column.js';
import type { Adjacency, Fragment, Layout, Triplet, VertexColumn } from './fragment.js';
import type { IdColumn } from './ids.js';
import { mayRead, mirrorInputs, withMirrors } from './mirrors.js';
import { recordOf, type Parts } from './parts.js';

/** An edge with the attributes of its ends. It is valid only during the call that receives it. */
export interface EdgeContext<V, E, M> extends Readonly<Triplet<V, E>> {
  sendToSrc(message: M): void;
  sendToDst(message: M): void;
}

export interface Messaging<V, E, M> {
  send(edge: EdgeContext<V, E, M>): void;
  merge(a: M, b: M): M;
}

type Inputs<V, E> = [Batches<Fragment<V, E>>, Batches<VertexColumn<V>>?];

/** Copied for each pair of user functions, so it may use nothing but its parameters. */
function scanEdges<V, E, M>(
  ids: IdColumn,
  { offsets, targets }: Adjacency,
  vertexAttr: (vertex: number) => V,
  edgeAttr: (edge: number) => E,
  { send, merge }: Messaging<V, E, M>,
): { messages: M[]; received: Uint8Array } {
  // V8 keeps an array of numbers unboxed, and widens it by itself if another kind of message comes.
  const messages = new Array<M>(ids.length).fill(0.5 as M);
  const received = new Uint8Array(ids.length);
  const at = { source: 0, target: 0, edge: 0 };
  const deliver = (vertex: number, message: M): void => {
    messages[vertex] = received[vertex] ? merge(messages[vertex], message) : message;
    received[vertex] = 1;
  };
  class Context implements EdgeContext<V, E, M> {
    sendToSrc = (message: M): void => deliver(at.source, message);
    sendToDst = (message: M): void => deliver(at.target, message);
    get src(): Triplet<V, E>['src'] {
      return ids[at.source];
    }
    get dst(): Triplet<V, E>['dst'] {
      return ids[at.target];
    }
    get attr(): E {
      return edgeAttr(at.edge);
    }
    get srcAttr(): V {
      return vertexAttr(at.source);
    }
    get dstAttr(): V {
      return vertexAttr(at.target);
    }
  }
  const context = new Context();
  for (let source = 0; source < ids.length; source++) {
    at.source = source;
    for (let edge = offsets[source]; edge < offsets[source + 1]; edge++) {
      at.edge = edge;
      at.target = targets[edge];
      send(context);
    }
  }
  return { messages, received };
}

/** Sends along this partition's edges, and hands each owner the merged messages for its vertices. */
function sendMessages<V, E, M>(
  [fragments, shipped]: Inputs<V, E>,
  messaging: Messaging<V, E, M>,
): Batches<Routed<VertexColumn<M>>> {
  const { layout, adjacency, vertices, edges } = onlyRecord(fragments);
  const { values } = withMirrors(vertices, shipped);
  const scan = specialise(scanEdges<V, E, M>, messaging.send, messaging.merge, values.kind, edges.kind);
  const { messages, received } = scan(layout.ids, adjacency, columnReader(values), columnReader(edges), messaging);
  const { partition, owned, mirrorStart } = layout;
  const share = (bucket: number): Routed<VertexColumn<M>> => {
    const [start, end] = bucket === partition ? [0, owned] : [mirrorStart[bucket], mirrorStart[bucket + 1]];
    const present = received.slice(start, end);
    return { bucket, records: [{ values: packColumn(messages.slice(start, end), present), present }] };
  };
  return [layout.exports.map((_, bucket) => share(bucket))];
}

function sendLocally<V, E, M>(inputs: Inputs<V, E>, messaging: Messaging<V, E, M>): Batches<VertexColumn<M>> {
  return [onlyRecord(sendMessages(inputs, messaging)).records];
}

/** Merges in partition order, so the result does not depend on timing. */
function mergeMessages<M>(
  [layouts, shares]: [Batches<Layout>, Batches<VertexColumn<M>>],
  merge: (a: M, b: M) => M,
): Batches<VertexColumn<M>> {
  const { partition, owned, exports } = onlyRecord(layouts);
  const messages = new Array<M>(owned).fill(0.5 as M);
  const received = new Uint8Array(owned);
  [...recordsOf(shares)].forEach(({ values, present }, from) => {
    const messageAt = columnReader(values);
    for (let slot = 0; slot < values.length; slot++) {
      if (!present![slot]) continue;
      const vertex = from === partition ? slot : exports[from][slot];
      messages[vertex] = received[vertex] ? merge(messages[vertex], messageAt(slot)) : messageAt(slot);
      received[vertex] = 1;
    }
  });
  return [[{ values: packColumn(messages, received), present: received }]];
}

export function aggregateMessages<V, E, M>(parts: Parts<V, E>, messaging: Messaging<V, E, M>): RDD<VertexColumn<M>> {
  const name = 'aggregateMessages';
  const { layout, vertices } = parts;
  const { context, partitions: buckets } = layout;
  // An edge lives with its source, so only the target's attribute may have to travel.
  const shipped = mayRead(messaging.send, 'dstAttr') ? mirrorInputs(name, layout, vertices) : [];
  const inputs = [recordOf<Fragment<V, E>>(name, parts), ...shipped] as never;
  const common = { name, inputs, args: messaging, readOnly: true };
  if (buckets === 1) return context.derive({ ...common, operation: sendLocally<V, E, M> as never });
  const shares = context.shuffle<never, unknown, VertexColumn<M>>({
    ...common,
    buckets,
    operation: sendMessages<V, E, M> as never,
  });
  return context.derive({
    name,
    inputs: [layout, shares],
    operation: mergeMessages<M>,
    args: messaging.merge,
    readOnly: true,
  });
}

shipByReference(import.meta.url, { sendMessages, sendLocally, mergeMessages });
