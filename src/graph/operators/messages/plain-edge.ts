// The edge that a scan shows to `send` is the scan itself, whose members are getters. A function that may copy, list
// or keep its edge is given an ordinary object instead.
import type { VertexId } from '../../storage/ids.js';
import type { EdgeContext, Messaging } from './edge-scan.js';

/** The edge whose call is under way. An edge cannot hold it, since that would then be copied with it. */
let current: EdgeContext<unknown, unknown, unknown> | undefined;

class PlainEdge<V, E, M> implements EdgeContext<V, E, M> {
  readonly src: VertexId;
  readonly dst: VertexId;
  readonly attr: E;
  readonly srcAttr: V;
  readonly dstAttr: V;

  constructor(edge: EdgeContext<V, E, M>) {
    this.src = edge.src;
    this.dst = edge.dst;
    this.attr = edge.attr;
    this.srcAttr = edge.srcAttr;
    this.dstAttr = edge.dstAttr;
  }

  sendToSrc(message: M): void {
    current!.sendToSrc(message);
  }

  sendToDst(message: M): void {
    current!.sendToDst(message);
  }
}

export function withPlainEdges<V, E, M, Extra>(messaging: Messaging<V, E, M, Extra>): Messaging<V, E, M, Extra> {
  const send = (edge: EdgeContext<V, E, M>, extra: Extra): void => {
    current = edge;
    try {
      return messaging.send(new PlainEdge(edge), extra);
    } finally {
      current = undefined;
    }
  };
  return { send, merge: messaging.merge };
}
