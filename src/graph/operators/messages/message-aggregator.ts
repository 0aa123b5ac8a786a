import { sharedWith } from '../../exchange/slots.js';
import { columnReader } from '../../storage/column.js';
import type { Adjacency, Incoming, Layout } from '../../storage/fragment.js';
import type { Patch } from '../../storage/patch.js';
import {
  edgeScanClass,
  type EdgeScanClass,
  type EdgeDirection,
  type Messaging,
  type TripletColumns,
} from './edge-scan.js';
import { MessageBuffer } from './message-buffer.js';

/** The active vertices, by local number and in order. */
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

/** A loop that is called often is compiled whole, which gives better code than entering it while it runs. */
const VERTICES_PER_CALL = 256;

export function needsIncoming(direction: EdgeDirection): boolean {
  return direction === 'in' || direction === 'either';
}

/** Scans one partition's edges, and merges the messages that they send. */
export class MessageAggregator<V, E, M, Extra> {
  private readonly EdgeScan: EdgeScanClass;

  /** @param variant names the kinds of columns that are read, which get a loop of their own */
  constructor(
    private readonly plan: MessagePlan<V, E, M, Extra>,
    variant: string,
  ) {
    this.EdgeScan = edgeScanClass(plan.send, plan.merge, variant);
  }

  /** Calls `send` on the frontier's edges, or on all. Gives the merged message of each local vertex that got any. */
  scan(columns: TripletColumns<V, E>, adjacency: Adjacency, frontier: Frontier | undefined, extra: Extra): Patch<M> {
    const buffer = MessageBuffer.open<M>(columns.ids.length);
    const edgeScan = new this.EdgeScan(buffer, columns, this.plan, extra);
    if (this.plan.bindsMethods) {
      edgeScan.sendToSrc = edgeScan.sendToSrc.bind(edgeScan);
      edgeScan.sendToDst = edgeScan.sendToDst.bind(edgeScan);
    }
    if (!frontier) {
      for (let first = 0; first < columns.ids.length; first += VERTICES_PER_CALL) {
        edgeScan.scanRange(adjacency, first, Math.min(columns.ids.length, first + VERTICES_PER_CALL));
      }
      return buffer.drain();
    }

    const { vertices, direction, incoming } = frontier;
    const { marks } = buffer;
    for (let index = 0; index < vertices.length; index++) marks[vertices[index]] = 1;
    if (direction !== 'in') edgeScan.scanOut(adjacency, vertices, direction === 'both' ? marks : undefined);
    if (needsIncoming(direction)) edgeScan.scanIn(incoming!, vertices, direction === 'either' ? marks : undefined);
    for (let index = 0; index < vertices.length; index++) marks[vertices[index]] = 0;
    return buffer.drain();
  }
}

function unused(): never {
  throw new RangeError('a scan that only forwards messages reads no edges');
}

/** Merges the shares for one partition in the order of their senders, so the result does not depend on timing. */
export function mergeShares<M>(layout: Layout, shares: (Patch<M> | undefined)[], merge: (a: M, b: M) => M): Patch<M> {
  const buffer = MessageBuffer.open<M>(layout.owned);
  const columns = { ids: layout.ids, vertexAttr: unused, edgeAttr: unused };
  const edgeScan = new (edgeScanClass(merge))(buffer, columns, { send: unused, merge }, undefined);
  shares.forEach((share, from) => {
    const vertices = from === layout.partition ? undefined : sharedWith(layout, from);
    if (share) edgeScan.forward(share.rows, columnReader(share.values), vertices);
  });
  return buffer.drain();
}
