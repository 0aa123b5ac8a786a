import { exportRows, localRows, slotsOfRows } from '../exchange/mirrors.js';
import { mirrorRange, sharedWith } from '../exchange/slots.js';
import { fieldsRead } from '../operators/compiled/fields-read.js';
import { sendMessages } from '../operators/messages/message-aggregator.js';
import type { Inbox } from '../operators/messages/message-buffer.js';
import { mapRows, trueRows, truthsOf, updateRows } from '../operators/rows.js';
import {
  concatenateColumns,
  constantColumn,
  gatherColumn,
  projectColumn,
  sliceColumn,
  type Column,
} from '../storage/column.js';
import { presentRows, type Fragment, type Incoming, type VertexColumn } from '../storage/fragment.js';
import { MutableColumn } from '../storage/mutable-column.js';
import { emptyPatch, writePatch, type Layers, type Patch } from '../storage/patch.js';
import type { PregelClock, PregelPlan, PregelRound } from './options.js';
import { PatchedEdges } from './patched-edges.js';
import { addTo, zerosOf } from './totals.js';

/** A fragment whose edges may have a patch. They are also listed by target if the direction needs that. */
export type PregelFragment<V, E> = Omit<Fragment<V, E>, 'edges'> & { edges: Layers<E>; incoming?: Incoming };

/** What an owner tells a partition about its mirrors, by slot. */
export interface MirrorUpdate<V> {
  changes: Patch<V>;
  activated: Int32Array;
  /** The values of all of them, at the start. */
  all?: Column<V>;
}

export const NO_VERTICES = new Int32Array(0);

/** One partition's vertices during a Pregel run, and what can be done with them. A worker decides when. */
export class PregelPartition<V, E, M, A> {
  /** Of the owned vertices, and from the first mirror update on of the mirrors as well. */
  private values: MutableColumn<V>;
  private totals: A;
  private readonly edges: PatchedEdges<E>;

  constructor(
    readonly fragment: PregelFragment<V, E>,
    readonly plan: PregelPlan<V, E, M, A>,
  ) {
    this.values = MutableColumn.copyOf(fragment.vertices.values);
    this.edges = new PatchedEdges(fragment.edges, fragment.adjacency);
    this.totals = zerosOf(plan.aggregators);
  }

  /** Delivers the initial message, and gives the vertices that are active then. Undefined stands for all. */
  begin(clock: PregelClock<A>): Int32Array | undefined {
    const { layout, vertices } = this.fragment;
    const { plan } = this;
    if ('initialMessage' in plan) {
      const rows = presentRows(vertices);
      this.update({ rows, values: constantColumn(plan.initialMessage as M, rows.length) }, clock);
    }
    if (!plan.initiallyActive) return undefined;
    const old = { values: this.values.view, present: vertices.present };
    const verdicts = mapRows<boolean>({
      fn: plan.initiallyActive,
      takes: 'vertex',
      isPredicate: true,
      ids: layout.ids,
      old,
    });
    return trueRows(truthsOf(verdicts, vertices.present));
  }

  update(messages: Patch<M>, clock: PregelClock<A>): void {
    if (messages.rows.length === 0) return;
    const { values, plan, fragment } = this;
    updateRows({ fn: plan.vertexProgram, ids: fragment.layout.ids, values, messages, extra: this.roundOf(clock) });
  }

  /** The result of a function of id and attribute, for each of some vertices. */
  evaluate<T>(fn: object, rows: Int32Array): Column<T> {
    return mapRows({ fn, takes: 'vertex', ids: this.fragment.layout.ids, old: { values: this.values.view }, rows });
  }

  /** Sends the messages of the edges of some local vertices, or of all. */
  scan(vertices: Int32Array | undefined, clock: PregelClock<A>): Inbox<M> {
    const { layout, adjacency, incoming } = this.fragment;
    const { sendMessage: send, mergeMessages: merge, bindsMethods, activeDirection: direction } = this.plan;
    const frontier = vertices && { vertices, direction, incoming };
    const triplets = { ids: layout.ids, adjacency, vertices: this.values.view, edges: this.edges.rowsFor(frontier) };
    return sendMessages({ send, merge, bindsMethods }, triplets, frontier, this.roundOf(clock));
  }

  /** What each partition must hear first: the values of all its mirrors, and which of them are active. */
  firstMirrorUpdates(activated: Int32Array): MirrorUpdate<V>[] {
    const { layout } = this.fragment;
    const updates = this.mirrorUpdates(NO_VERTICES, activated);
    if (!this.plan.shipsValues) return updates;
    return updates.map((update, to) => ({ ...update, all: gatherColumn(this.values.view, sharedWith(layout, to)) }));
  }

  /** What each partition must hear of owned vertices that have changed or become active. Both lists ascend. */
  mirrorUpdates(changed: Int32Array, activated: Int32Array): MirrorUpdate<V>[] {
    const { layout } = this.fragment;
    const { shipsValues, shipsActivity, sendMessage } = this.plan;
    const { view } = this.values;
    const shares = shipsValues ? exportRows(layout, changed, projectColumn(view, fieldsRead(sendMessage, view))) : [];
    const isSame = shipsValues && changed === activated;
    const slots = isSame
      ? shares.map(({ rows }) => rows)
      : slotsOfRows(layout, shipsActivity ? activated : NO_VERTICES);
    return slots.map((rows, to) => ({
      changes: shares[to] ?? emptyPatch(),
      activated: shipsActivity ? rows : NO_VERTICES,
    }));
  }

  /** Brings the mirrors up to date, and gives `owned` followed by those that have become active. */
  receiveMirrors(updates: { from: number; message: MirrorUpdate<V> }[], owned: Int32Array): Int32Array {
    const { layout, vertices } = this.fragment;
    if (updates[0]?.message.all) {
      const own = sliceColumn(this.values.finish(vertices.present), 0, layout.owned);
      this.values = MutableColumn.copyOf(concatenateColumns([own, ...updates.map(({ message }) => message.all!)]));
    }
    const fields = updates.length > 0 ? fieldsRead(this.plan.sendMessage, this.values.view) : undefined;
    const activated = new Array<Int32Array>(layout.partitions).fill(NO_VERTICES);
    for (const { from, message } of updates) {
      writePatch(this.values, message.changes, mirrorRange(layout, from)[0], fields);
      activated[from] = message.activated;
    }
    return activated.some(slots => slots.length > 0) ? localRows(layout, owned, activated) : owned;
  }

  /** Hands over what has been added to the aggregators. */
  takeTotals(): A {
    const { totals } = this;
    this.totals = zerosOf(this.plan.aggregators);
    return totals;
  }

  result(): VertexColumn<V> {
    const { layout, vertices } = this.fragment;
    return { values: this.values.finish(vertices.present, layout.owned), present: vertices.present };
  }

  private roundOf({ iteration, aggregated }: PregelClock<A>): PregelRound<A> {
    return {
      iteration,
      aggregated,
      aggregate: (name, addend) => addTo(this.totals, this.plan.aggregators, name, addend),
    };
  }
}
