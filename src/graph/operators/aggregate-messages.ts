import { InputError } from '../../errors.js';
import { callable } from '../../rdd/operators/arguments.js';
import type { RDD } from '../../rdd/rdd.js';
import { keyedInputs, keysOf, type Keyed, type Pairs } from '../exchange/keyed.js';
import { sharesOf, endsReader, localRows, mirroredSlots, withMirrors, type LayeredEnds } from '../exchange/mirrors.js';
import type { Adjacency, Incoming, Layout } from '../storage/fragment.js';
import {
  incomingIndex,
  ownsEnd,
  readsMirrors,
  tripletInputs,
  type Parts,
  type TripletSource,
} from '../storage/parts.js';
import { layersReader, valuesOf, type Layers, type Patch } from '../storage/patch.js';
import { shufflePartitions, zipPartitions, type ZipInputs } from '../storage/zip-partitions.js';
import { VertexRDD } from '../vertex-rdd.js';
import { mayDetachMethods, tripletColumns, type EdgeDirection, type Messaging } from './messages/edge-scan.js';
import { mergeShares, MessageAggregator, needsIncoming, type MessagePlan } from './messages/message-aggregator.js';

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
    : tripletInputs(name, parts, needsMirrors);
  const plan = { ...messaging, direction, bindsMethods: mayDetachMethods(messaging.send) };
  let messages: RDD<Patch<M>>;
  if (layout.partitions === 1) messages = zipPartitions(name, sendLocally<V, E, M>, source, plan);
  else {
    const shares = shufflePartitions(name, sendToOwners<V, E, M>, source, plan);
    messages = zipPartitions(name, receive<M>, { layout, shares }, messaging.merge);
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
  return mirroredSlots(layout, keysOf(NAME, layout, active));
}

function sendLocally<V, E, M>(source: Source<V, E>, plan: ScanPlan<V, E, M>): Patch<M> {
  const { layout, adjacency } = source;
  const { ids } = layout;
  if (!('active' in source)) {
    const { values } = withMirrors(source.vertices, source.shipped);
    const columns = tripletColumns(ids, values, source.edges);
    return new MessageAggregator(plan, `${values.kind} ${source.edges.kind}`).scan(
      columns,
      adjacency,
      undefined,
      undefined,
    );
  }
  const { ends, edges, active, activeMirrors = [], incoming } = source;
  const columns = { ids, vertexAttr: endsReader(layout, ends), edgeAttr: layersReader(edges) };
  const vertices = localRows(layout, keysOf(NAME, layout, active), activeMirrors);
  const aggregator = new MessageAggregator(plan, `layers of ${valuesOf(edges.base).kind}`);
  return aggregator.scan(columns, adjacency, { vertices, direction: plan.direction, incoming }, undefined);
}

function sendToOwners<V, E, M>(source: Source<V, E>, plan: ScanPlan<V, E, M>): Patch<M>[] {
  return sharesOf(source.layout, sendLocally(source, plan));
}

function receive<M>({ layout, shares }: { layout: Layout; shares: Patch<M>[] }, merge: (a: M, b: M) => M): Patch<M> {
  return mergeShares(layout, shares, merge);
}
