import { InputError } from '../../errors.js';
import { callable } from '../../rdd/operators/arguments.js';
import type { RDD } from '../../rdd/rdd.js';
import { keyedInputs, keysOf, type Keyed, type Pairs } from '../exchange/keyed.js';
import {
  endsReader,
  flattenedEnds,
  localRows,
  sharesOf,
  slotsOfRows,
  withMirrors,
  type LayeredEnds,
} from '../exchange/mirrors.js';
import type { Adjacency, Incoming, Layout } from '../storage/fragment.js';
import {
  incomingIndex,
  ownsEnd,
  readsMirrors,
  tripletInputs,
  type Parts,
  type TripletSource,
} from '../storage/parts.js';
import { flattened, layersReader, type Layers } from '../storage/patch.js';
import { shufflePartitions, zipPartitions, type ZipInputs } from '../storage/zip-partitions.js';
import { VertexRDD } from '../vertex-rdd.js';
import { explainMessaging } from './compiled/explanations.js';
import { fieldsRead } from './compiled/fields-read.js';
import { mayDetachMethods, type EdgeDirection, type Messaging } from './messages/edge-scan.js';
import { mergeShares, needsIncoming, sendMessages, type MessagePlan } from './messages/message-aggregator.js';
import type { Messages } from './messages/message-buffer.js';

export interface ActiveSet {
  /** Pairs whose ids are the active vertices, such as the last round's messages. Only their edges are looked at. */
  active?: Pairs<unknown>;
  /** The default is `either`. */
  direction?: EdgeDirection;
}

interface SparseSource<V, E> {
  layout: Layout;
  adjacency: Adjacency;
  incoming?: Incoming;
  ends: LayeredEnds<V>;
  edges: Layers<E>;
  active: Keyed<unknown>;
  activeMirrors?: Int32Array[];
}

type Source<V, E> = TripletSource<V, E> | SparseSource<V, E>;
type ScanPlan<V, E, M> = MessagePlan<V, E, M> & { direction: EdgeDirection };

const NAME = 'aggregateMessages';
const WIDE_SHARE = 1 / 16;
const DIRECTIONS = ['out', 'in', 'either', 'both'];

export function requireDirection(operator: string, direction: EdgeDirection, allowed = DIRECTIONS): void {
  if (allowed.includes(direction)) return;
  throw new InputError(`${operator}(): the direction must be one of ${allowed.join(', ')}, not ${String(direction)}`);
}

/** Whether the partition of an edge knows by itself if the edge is active. */
export function knowsActiveEdges<V, E>(parts: Parts<V, E>, direction: EdgeDirection): boolean {
  return (direction === 'in' || ownsEnd(parts, 'src')) && (direction === 'out' || ownsEnd(parts, 'dst'));
}

export function aggregateMessages<V, E, M>(
  parts: Parts<V, E>,
  messaging: Messaging<V, E, M>,
  { active, direction = 'either' }: ActiveSet = {},
  name = NAME,
): VertexRDD<M> {
  requireDirection(name, direction);
  for (const fn of [messaging.send, messaging.merge]) callable(name, fn);
  const { layout, owners } = parts;
  const needsMirrors = readsMirrors(parts, messaging.send);
  const source = active
    ? sparseInputs(parts, active, direction, needsMirrors)
    : tripletInputs(name, parts, needsMirrors, messaging.send);
  const plan = { ...messaging, direction, bindsMethods: mayDetachMethods(messaging.send) };
  let messages: RDD<Messages<M>>;
  const options = { explain: explainMessaging };
  if (layout.partitions === 1) messages = zipPartitions(name, sendLocally<V, E, M>, source, plan, options);
  else {
    const shares = shufflePartitions(name, sendToOwners<V, E, M>, source, plan, options);
    messages = zipPartitions(name, receive<M>, { layout, shares }, messaging.merge, { explain: () => [] });
  }
  return new VertexRDD(owners, messages.cache(), active !== undefined);
}

function sparseInputs<V, E>(
  parts: Parts<V, E>,
  pairs: Pairs<unknown>,
  direction: EdgeDirection,
  needsMirrors: boolean,
): ZipInputs<SparseSource<V, E>> {
  const { layout, adjacency } = parts;
  const active = keyedInputs(NAME, pairs, parts.owners);
  return {
    layout,
    adjacency,
    incoming: needsIncoming(direction) ? incomingIndex(NAME, adjacency) : undefined,
    ends: { mirrors: needsMirrors ? parts.mirrors.layers(NAME) : undefined, own: parts.vertices.layers },
    edges: parts.edges.layers,
    active,
    activeMirrors: knowsActiveEdges(parts, direction)
      ? undefined
      : shufflePartitions(NAME, activateMirrors, { layout, active }, undefined),
  };
}

function activateMirrors({ layout, active }: { layout: Layout; active: Keyed<unknown> }): Int32Array[] {
  return slotsOfRows(layout, keysOf(NAME, layout, active));
}

function sendLocally<V, E, M>(source: Source<V, E>, plan: ScanPlan<V, E, M>): Messages<M> {
  const { layout, adjacency } = source;
  const { ids } = layout;
  if (!('active' in source)) {
    const { vertices, shipped, edges } = source;
    const { values } = withMirrors(vertices, shipped, shipped && fieldsRead(plan.send, vertices.values));
    return sendMessages(plan, { ids, adjacency, vertices: values, edges }, undefined, undefined).finish();
  }
  const { ends, edges, active, activeMirrors = [], incoming } = source;
  const vertices = localRows(layout, keysOf(NAME, layout, active), activeMirrors);
  const frontier = { vertices, direction: plan.direction, incoming };
  // Looking rows up in a patch is slow, so many are better read from a column of their own.
  const isWide = vertices.length > WIDE_SHARE * ids.length;
  const edgeRows = edges.patch && !isWide ? layersReader(edges) : flattened(edges);
  const isPlain = !ends.own.patch && !ends.mirrors;
  const vertexRows = isPlain || isWide ? flattenedEnds(ends) : endsReader(layout, ends);
  return sendMessages(plan, { ids, adjacency, vertices: vertexRows, edges: edgeRows }, frontier, undefined).drain();
}

function sendToOwners<V, E, M>(source: Source<V, E>, plan: ScanPlan<V, E, M>): Messages<M>[] {
  return sharesOf(source.layout, sendLocally(source, plan));
}

function receive<M>(
  { layout, shares }: { layout: Layout; shares: Messages<M>[] },
  merge: (a: M, b: M) => M,
): Messages<M> {
  return mergeShares(layout, shares, merge).finish();
}
