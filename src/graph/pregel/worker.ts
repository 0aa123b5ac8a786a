import type { Superstep } from '../../program/program.js';
import { specialise } from '../../wire/closures/specialise.js';
import { exportAll, exportPatch, isAnyMirrored, localRows, mirroredSlots, sharesOf } from '../exchange/mirrors.js';
import { mirrorRange } from '../exchange/slots.js';
import { mergeShares, MessageAggregator, needsIncoming } from '../operators/messages/message-aggregator.js';
import { concatenateColumns, constantColumn, type Column } from '../storage/column.js';
import { incomingOf, presentRows, type Fragment, type Incoming, type VertexColumn } from '../storage/fragment.js';
import { MutableColumn } from '../storage/mutable-column.js';
import { applyUpdates, ChangeList, emptyPatch, writePatch, type Layers, type Patch } from '../storage/patch.js';
import { copyingReader } from '../storage/private-copy.js';
import type { PregelClock, PregelPlan, PregelRound } from './options.js';
import { PatchedEdges } from './patched-edges.js';
import { addTo, zerosOf } from './totals.js';

/** A fragment whose edges may have a patch. */
export type PatchedFragment<V, E> = Omit<Fragment<V, E>, 'edges'> & { edges: Layers<E> };

/** What an owner tells a partition about its mirrors, by slot. In iteration 0 it sends all their values. */
interface MirrorUpdate<V> {
  changes: Patch<V>;
  activated: Int32Array;
  all?: Column<V>;
}

export interface Report<A> extends PregelClock<A> {
  /** Mirrors are being updated, so this iteration's messages have yet to be sent. */
  awaitsMirrors: boolean;
  /** The partitions that now have messages from this one. */
  recipients: number[];
  totals: A;
  /** How many owned vertices were active. */
  active: number;
}

/** The most iterations that a partition runs by itself in one superstep, so that snapshots are still taken. */
const MOST_SOLO_ITERATIONS = 4096;

/** One partition of a Pregel run. */
export class PregelWorker<V, E, M, A> {
  /** Of the owned vertices, and from the first mirror update on of the mirrors as well. */
  private values: MutableColumn<V>;
  /** The owned vertices that are active. Undefined means every vertex. */
  private active: Int32Array | undefined;
  /** The messages for this partition's own vertices. */
  private kept: Patch<M> = emptyPatch();
  private incoming: Incoming | undefined;
  private totals: A;
  private readonly edges: PatchedEdges<E>;

  constructor(
    private readonly fragment: PatchedFragment<V, E>,
    private readonly plan: PregelPlan<V, E, M, A>,
  ) {
    this.values = MutableColumn.copyOf(fragment.vertices.values);
    this.edges = new PatchedEdges(fragment.edges, fragment.adjacency);
    this.totals = zerosOf(plan.aggregators);
  }

  /** Iteration 0. */
  begin(step: Superstep, clock: PregelClock<A>): Report<A> {
    const { layout, vertices } = this.fragment;
    const { plan } = this;
    const rows = presentRows(vertices);
    if ('initialMessage' in plan) {
      this.update({ rows, values: constantColumn(plan.initialMessage as M, rows.length) }, clock, this.loops());
    }
    const attrOf = copyingReader(this.values.view);
    this.active =
      plan.initiallyActive && rows.filter(vertex => plan.initiallyActive!(layout.ids[vertex], attrOf(vertex)));
    if (!plan.shipsValues && !plan.shipsActivity) return this.scan(step, clock, [], this.loops());

    const all = plan.shipsValues ? exportAll({ layout, own: { values: this.values.view } }) : [];
    this.mirrorUpdates(emptyPatch()).forEach((update, to) => step.send(to, { ...update, all: all[to]?.values }));
    return this.report(clock, true, []);
  }

  /**
   * Delivers the messages of the last iteration. If `solo` names this partition, no other has any, so it carries on
   * by itself until it has something to tell another.
   */
  advance(step: Superstep, { solo, ...clock }: PregelClock<A> & { solo?: number }): Report<A> {
    const { layout } = this.fragment;
    const { plan } = this;
    this.active = new Int32Array(0);
    if (solo !== undefined && solo !== layout.partition) return this.report(clock, false, []);

    const loops = this.loops();
    const shares: (Patch<M> | undefined)[] = [];
    shares[layout.partition] = this.kept;
    for (const { from, message } of step.inbox) shares[from] = message as Patch<M>;
    let messages = step.inbox.length > 0 ? mergeShares(layout, shares, plan.mergeMessages) : this.kept;

    for (let iterations = 1; ; iterations++) {
      const changes = this.update(messages, clock, loops);
      if (plan.shipsValues || plan.shipsActivity) {
        const told = this.tellMirrors(step, changes);
        if (told || solo === undefined) return this.report(clock, true, []);
      }
      const report = this.scan(step, clock, [], loops);
      const isAlone = solo !== undefined && report.recipients.length === 1 && report.recipients[0] === solo;
      const isOver = clock.iteration >= plan.maxIterations || plan.until?.(report.totals, clock.iteration);
      if (!isAlone || isOver || iterations === MOST_SOLO_ITERATIONS) return report;
      clock = { iteration: clock.iteration + 1, aggregated: report.totals };
      messages = this.kept;
    }
  }

  /** The second half of an iteration in which mirrors had to be told first. */
  send(step: Superstep, clock: PregelClock<A>): Report<A> {
    const { layout } = this.fragment;
    const inbox = step.inbox as { from: number; message: MirrorUpdate<V> }[];
    if (clock.iteration === 0 && this.plan.shipsValues) {
      const own = this.values.finish(this.fragment.vertices.present);
      this.values = MutableColumn.copyOf(concatenateColumns([own, ...inbox.map(({ message }) => message.all!)]));
    }
    const activated: Int32Array[] = new Array(layout.partitions).fill(NO_MESSAGES.rows);
    for (const { from, message } of inbox) {
      writePatch(this.values, message.changes, mirrorRange(layout, from)[0]);
      activated[from] = message.activated;
    }
    return this.scan(step, clock, activated, this.loops());
  }

  result(): VertexColumn<V> {
    const { layout, vertices } = this.fragment;
    return { values: this.values.finish(vertices.present, layout.owned), present: vertices.present };
  }

  /** The loops that are compiled for the user's functions. They cannot be part of the state, which is snapshotted. */
  private loops(): Loops<V, E, M, A> {
    const { vertexProgram, sendMessage: send, mergeMessages: merge, bindsMethods } = this.plan;
    const kinds = `${this.values.view.kind} ${this.edges.kind}`;
    return {
      apply: specialise(applyUpdates<V, M, PregelRound<A>>, vertexProgram, kinds),
      aggregator: new MessageAggregator({ send, merge, bindsMethods }, kinds),
    };
  }

  private roundOf({ iteration, aggregated }: PregelClock<A>): PregelRound<A> {
    return {
      iteration,
      aggregated,
      aggregate: (name, addend) => addTo(this.totals, this.plan.aggregators, name, addend),
    };
  }

  private update({ rows, values }: Patch<M>, clock: PregelClock<A>, { apply }: Loops<V, E, M, A>): Patch<V> {
    const list = new ChangeList<V>(rows.length);
    const targets = { ids: this.fragment.layout.ids, rows, present: undefined };
    apply(
      targets,
      copyingReader(this.values.view),
      copyingReader(values),
      this.plan.vertexProgram,
      this.roundOf(clock),
      list,
    );
    const changes = list.finish();
    writePatch(this.values, changes);
    this.active = rows;
    this.kept = NO_MESSAGES;
    return changes;
  }

  private mirrorUpdates(changes: Patch<V>): MirrorUpdate<V>[] {
    const { layout } = this.fragment;
    const { shipsValues, shipsActivity } = this.plan;
    const activated = mirroredSlots(layout, (shipsActivity && this.active) || NO_MESSAGES.rows);
    const shares = exportPatch(layout, shipsValues ? changes : NO_MESSAGES);
    return shares.map((share, to) => ({ changes: share, activated: activated[to] }));
  }

  /** Says whether there was anything to tell. */
  private tellMirrors(step: Superstep, changes: Patch<V>): boolean {
    if (!isAnyMirrored(this.fragment.layout, this.active!)) return false;
    this.mirrorUpdates(changes).forEach((update, to) => {
      if (update.changes.rows.length + update.activated.length > 0) step.send(to, update);
    });
    return true;
  }

  private scan(
    step: Superstep,
    clock: PregelClock<A>,
    activated: Int32Array[],
    { aggregator }: Loops<V, E, M, A>,
  ): Report<A> {
    const { layout, adjacency } = this.fragment;
    const direction = this.plan.activeDirection;
    const vertices = this.active && (activated.length > 0 ? localRows(layout, this.active, activated) : this.active);
    if (vertices && needsIncoming(direction)) this.incoming ??= incomingOf(adjacency);
    const frontier = vertices && { vertices, direction, incoming: this.incoming };
    const columns = this.edges.columns(layout.ids, this.values.view, frontier);
    const messages = aggregator.scan(columns, adjacency, frontier, this.roundOf(clock));

    const recipients: number[] = [];
    const staysHere = messages.rows.length > 0 && messages.rows[messages.rows.length - 1] < layout.owned;
    if (staysHere) {
      this.kept = messages;
      return this.report(clock, false, [layout.partition]);
    }
    sharesOf(layout, messages).forEach((share, to) => {
      if (share.rows.length === 0) return;
      recipients.push(to);
      if (to === layout.partition) this.kept = share;
      else step.send(to, share, { lend: true });
    });
    return this.report(clock, false, recipients);
  }

  /** The totals are handed over once the iteration is complete. */
  private report({ iteration, aggregated }: PregelClock<A>, awaitsMirrors: boolean, recipients: number[]): Report<A> {
    const { totals } = this;
    if (!awaitsMirrors) this.totals = zerosOf(this.plan.aggregators);
    return {
      iteration,
      aggregated,
      awaitsMirrors,
      recipients,
      totals,
      active: this.active?.length ?? this.fragment.layout.owned,
    };
  }
}

interface Loops<V, E, M, A> {
  apply: typeof applyUpdates<V, M, PregelRound<A>>;
  aggregator: MessageAggregator<V, E, M, PregelRound<A>>;
}

const NO_MESSAGES = emptyPatch<never>();
