// Pregel in synchronous rounds: every active vertex sends, and then every message is delivered.
import type { Coordinator, Superstep } from '../../program/program.js';
import { refusePromise } from '../../rdd/operators/promises.js';
import { isAnyMirrored, sharesOf } from '../exchange/mirrors.js';
import { mergeShares } from '../operators/messages/message-aggregator.js';
import { emptyPatch, type Patch } from '../storage/patch.js';
import type { PregelClock, PregelOutcome, PregelPlan } from './options.js';
import { NO_VERTICES, type MirrorUpdate, type PregelPartition } from './partition.js';
import { sumOf, zerosOf } from './totals.js';

interface Report<A> extends PregelClock<A> {
  /** The partitions that now have messages from this one. */
  recipients: number[];
  /** Absent while mirrors are being updated, and this iteration's messages have yet to be sent. */
  totals?: A;
  /** How many owned vertices were active. */
  active: number;
}

/** The most iterations that a partition runs by itself in one superstep, so that snapshots are still taken. */
const MOST_SOLO_ITERATIONS = 4096;

export async function driveRounds<V, E, M, A>(
  workers: Coordinator<RoundWorker<V, E, M, A>>,
  { aggregators, maxIterations, until }: PregelPlan<V, E, M, A>,
): Promise<PregelOutcome<A>> {
  let reports = await workers.step('begin', { iteration: 0, aggregated: zerosOf(aggregators) });
  for (;;) {
    if (reports.some(report => !report.totals)) reports = await workers.step('send', latestClock(reports));
    const { iteration } = latestClock(reports);
    workers.active(reports.reduce((count, report) => count + report.active, 0));
    const aggregated = sumOf(
      aggregators,
      reports.map(report => report.totals!),
    );
    const recipients = [...new Set(reports.flatMap(report => report.recipients))];
    const converged = recipients.length === 0;
    if (converged || iteration >= maxIterations || refusePromise(until?.(aggregated, iteration))) {
      return { iterations: iteration, aggregated, converged };
    }
    const solo = recipients.length === 1 ? recipients[0] : undefined;
    reports = await workers.step('advance', { iteration: iteration + 1, aggregated, solo });
  }
}

/** A partition that ran by itself is ahead of the others. */
function latestClock<A>(reports: Report<A>[]): PregelClock<A> {
  const { iteration, aggregated } = reports.reduce((a, b) => (b.iteration > a.iteration ? b : a));
  return { iteration, aggregated };
}

export class RoundWorker<V, E, M, A> {
  /** The owned vertices that are active. Undefined means every vertex. */
  private active: Int32Array | undefined;
  /** The messages for this partition's own vertices. */
  private kept: Patch<M> = emptyPatch();

  constructor(readonly partition: PregelPartition<V, E, M, A>) {}

  /** Iteration 0. */
  begin(step: Superstep, clock: PregelClock<A>): Report<A> {
    const { partition } = this;
    const { shipsValues, shipsActivity } = partition.plan;
    this.active = partition.begin(clock);
    if (!shipsValues && !shipsActivity) return this.scan(step, clock, this.active);
    partition.firstMirrorUpdates(this.active ?? NO_VERTICES).forEach((update, to) => step.send(to, update));
    return this.report(clock);
  }

  /**
   * Delivers the messages of the last iteration. If `solo` names this partition, no other has any, so it carries on
   * by itself until it has something to tell another.
   */
  advance(step: Superstep, { solo, ...clock }: PregelClock<A> & { solo?: number }): Report<A> {
    const { partition } = this;
    const { plan } = partition;
    const { layout } = partition.fragment;
    this.active = NO_VERTICES;
    if (solo !== undefined && solo !== layout.partition) return this.report(clock, []);

    const shares: (Patch<M> | undefined)[] = [];
    shares[layout.partition] = this.kept;
    for (const { from, message } of step.inbox) shares[from] = message as Patch<M>;
    let messages = step.inbox.length > 0 ? mergeShares(layout, shares, plan.mergeMessages).drain() : this.kept;

    for (let iterations = 1; ; iterations++) {
      partition.update(messages, clock);
      this.active = messages.rows;
      this.kept = emptyPatch();
      if (plan.shipsValues || plan.shipsActivity) {
        if (this.tellMirrors(step, this.active) || solo === undefined) return this.report(clock);
      }
      const report = this.scan(step, clock, this.active);
      const isAlone = solo !== undefined && report.recipients.length === 1 && report.recipients[0] === solo;
      const isOver =
        clock.iteration >= plan.maxIterations || refusePromise(plan.until?.(report.totals!, clock.iteration));
      if (!isAlone || isOver || iterations === MOST_SOLO_ITERATIONS) return report;
      clock = { iteration: clock.iteration + 1, aggregated: report.totals! };
      messages = this.kept;
    }
  }

  /** The second half of an iteration in which mirrors had to be told first. */
  send(step: Superstep<MirrorUpdate<V>>, clock: PregelClock<A>): Report<A> {
    const vertices = this.partition.receiveMirrors(step.inbox, this.active ?? NO_VERTICES);
    return this.scan(step as Superstep, clock, this.active && vertices);
  }

  /** Says whether there was anything to tell. */
  private tellMirrors(step: Superstep, vertices: Int32Array): boolean {
    if (!isAnyMirrored(this.partition.fragment.layout, vertices)) return false;
    this.partition.mirrorUpdates(vertices, vertices).forEach((update, to) => {
      if (update.changes.rows.length + update.activated.length > 0) step.send(to, update, { lend: true });
    });
    return true;
  }

  private scan(step: Superstep, clock: PregelClock<A>, vertices: Int32Array | undefined): Report<A> {
    const { layout } = this.partition.fragment;
    const messages = this.partition.scan(vertices, clock).drain();
    const staysHere = messages.rows.length > 0 && messages.rows[messages.rows.length - 1] < layout.owned;
    if (staysHere) {
      this.kept = messages;
      return this.report(clock, [layout.partition]);
    }
    const recipients: number[] = [];
    sharesOf(layout, messages).forEach((share, to) => {
      if (share.rows.length === 0) return;
      recipients.push(to);
      if (to === layout.partition) this.kept = share;
      else step.send(to, share, { lend: true });
    });
    return this.report(clock, recipients);
  }

  /** @param recipients given once the iteration is complete */
  private report({ iteration, aggregated }: PregelClock<A>, recipients?: number[]): Report<A> {
    const active = this.active?.length ?? this.partition.fragment.layout.owned;
    const totals = recipients && this.partition.takeTotals();
    return { iteration, aggregated, recipients: recipients ?? [], totals, active };
  }
}
