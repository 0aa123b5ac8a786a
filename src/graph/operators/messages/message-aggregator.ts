// Scans one partition's edges and merges the messages that they send, on whichever path serves.
import { refusePromise } from '../../../rdd/operators/promises.js';
import { analyseFunction } from '../../../wire/closures/function-source.js';
import { sharedWith } from '../../exchange/slots.js';
import { columnReader } from '../../storage/column.js';
import type { Incoming, Layout } from '../../storage/fragment.js';
import { asPatch } from '../../storage/patch.js';
import { compiledMerge, compiledSend, type Batch, type Pass, type Triplets } from '../compiled/edge-loops.js';
import { onFasterPath, runInStretches } from '../compiled/paths.js';
import { edgeScanClass, tripletColumns, type EdgeDirection, type Messaging } from './edge-scan.js';
import { MessageBuffer, type Inbox, type Messages } from './message-buffer.js';
import { withPlainEdges } from './plain-edge.js';

/** The active vertices, by local number. Messages are merged in their order. */
export interface Frontier {
  vertices: Int32Array;
  direction: EdgeDirection;
  /** Needed for the directions `in` and `either`. */
  incoming?: Incoming;
}

export interface MessagePlan<V, E, M, Extra = undefined> extends Messaging<V, E, M, Extra> {
  /** Whether `send` may call `sendToSrc` or `sendToDst` without its edge as `this`. */
  bindsMethods: boolean;
}

/** Marks the active vertices during a scan, and is all 0 otherwise. */
let marks = new Uint8Array(0);

export function needsIncoming(direction: EdgeDirection): boolean {
  return direction === 'in' || direction === 'either';
}

/** Calls `send` on the frontier's edges, or on all. Gives the merged message of each local vertex that got any. */
export function sendMessages<V, E, M, Extra>(
  plan: MessagePlan<V, E, M, Extra>,
  triplets: Triplets,
  frontier: Frontier | undefined,
  extra: Extra,
): Inbox<M> {
  const { length } = triplets.ids;
  if (marks.length < length && frontier) marks = new Uint8Array(length);
  const passes =
    !frontier || (frontier.vertices.length === length && frontier.direction !== 'in' && isAscending(frontier.vertices))
      ? [{}]
      : passesOf(frontier);
  const marked = passes.some(({ only }: Pass) => only) ? frontier!.vertices : new Int32Array(0);
  for (let index = 0; index < marked.length; index++) marks[marked[index]] = 1;
  try {
    const { send, merge } = plan;
    const compiled = (): Inbox<M> | undefined => compiledSend({ ...triplets, send, merge, extra }, passes);
    return onFasterPath(triplets.adjacency.targets.length, compiled, () => scanEdges(plan, triplets, passes, extra));
  } finally {
    for (let index = 0; index < marked.length; index++) marks[marked[index]] = 0;
  }
}

function isAscending(vertices: Int32Array): boolean {
  for (let index = 1; index < vertices.length; index++) if (vertices[index] < vertices[index - 1]) return false;
  return true;
}

function passesOf({ vertices, direction, incoming }: Frontier): Pass[] {
  if (direction === 'out') return [{ vertices }];
  if (direction === 'in') return [{ vertices, incoming }];
  if (direction === 'both') return [{ vertices, only: { marks, mark: 1 } }];
  return [{ vertices }, { vertices, incoming, only: { marks, mark: 0 } }];
}

function scanEdges<V, E, M, Extra>(
  plan: MessagePlan<V, E, M, Extra>,
  triplets: Triplets,
  passes: Pass[],
  extra: Extra,
): Inbox<M> {
  const { ids, adjacency } = triplets;
  const buffer = MessageBuffer.open<M>(ids.length);
  const kinds = [triplets.vertices, triplets.edges].map(rows => (typeof rows === 'function' ? 'looked up' : rows.kind));
  const columns = tripletColumns<V, E>(ids, triplets.vertices as never, triplets.edges as never);
  const handsEdgeOn = plan.bindsMethods && analyseFunction(plan.send).parameterMembers === undefined;
  const messaging = handsEdgeOn ? withPlainEdges(plan) : plan;
  const edgeScan = new (edgeScanClass(plan.send, plan.merge, ...kinds))(
    buffer,
    columns,
    messaging,
    extra,
    refusePromise,
  );
  if (plan.bindsMethods) {
    edgeScan.sendToSrc = edgeScan.sendToSrc.bind(edgeScan);
    edgeScan.sendToDst = edgeScan.sendToDst.bind(edgeScan);
  }
  for (const { vertices, incoming, only } of passes) {
    if (!vertices) runInStretches((first, stop) => edgeScan.scanRange(adjacency, first, stop), ids.length);
    else if (incoming) edgeScan.scanIn(incoming, vertices, only?.marks);
    else edgeScan.scanOut(adjacency, vertices, only?.marks);
  }
  return buffer;
}

function unused(): never {
  throw new RangeError('a scan that only forwards messages reads no edges');
}

/** Merges batches of messages for the local vertices below `vertices`, in order. */
export function mergeBatches<M>(given: Batch<M>[], merge: (a: M, b: M) => M, vertices: number): Inbox<M> {
  const batches = given.filter(({ messages }) => messages.values.length > 0);
  const general = (): Inbox<M> => {
    const buffer = MessageBuffer.open<M>(vertices);
    const columns = { ids: [], vertexAttr: unused, edgeAttr: unused };
    const edgeScan = new (edgeScanClass(merge))(buffer, columns, { send: unused, merge }, undefined, refusePromise);
    for (const batch of batches) {
      const { rows, values } = asPatch(batch.messages);
      edgeScan.forward(rows, columnReader(values), batch.vertices);
    }
    return buffer;
  };
  const work = batches.reduce((count, { messages }) => count + messages.values.length, 0);
  return work === 0 ? general() : onFasterPath(work, () => compiledMerge(batches, merge, vertices), general);
}

/** Merges the shares for one partition in the order of their senders, so the result does not depend on timing. */
export function mergeShares<M>(
  layout: Layout,
  shares: (Messages<M> | undefined)[],
  merge: (a: M, b: M) => M,
): Inbox<M> {
  const batches = shares.flatMap((messages, from) =>
    messages ? { messages, vertices: from === layout.partition ? undefined : sharedWith(layout, from) } : [],
  );
  return mergeBatches(batches, merge, layout.owned);
}
