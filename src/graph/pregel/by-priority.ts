// Pregel with a priority. Each partition takes its active vertices in batches, lowest first, and delivers their
// messages to its own vertices at once. As in delta-stepping, a horizon keeps any from running far ahead of the rest.
// Batches and horizons follow from counts and priorities alone, so a run is the same whatever the timing.
import { inspect } from 'node:util';
import { sortDistinct } from '../../arrays/sort-distinct.js';
import { InputError } from '../../errors.js';
import type { Coordinator, Superstep } from '../../program/program.js';
import { refusePromise } from '../../rdd/operators/promises.js';
import { sharesOf } from '../exchange/mirrors.js';
import { borderOf } from '../exchange/slots.js';
import { mergeBatches, mergeShares } from '../operators/messages/message-aggregator.js';
import { gatherColumn, numbersOf, unpackColumn } from '../storage/column.js';
import { groupRows, presentRows } from '../storage/fragment.js';
import type { Patch } from '../storage/patch.js';
import type { PregelClock, PregelOutcome, PregelPlan } from './options.js';
import { NO_VERTICES, type MirrorUpdate, type PregelPartition } from './partition.js';
import { PriorityQueue } from './priority-queue.js';
import { sumOf, zerosOf } from './totals.js';

/** The vertices and edges that a partition scans in a superstep, if the horizon allows. A lone one waits for nobody. */
const WORK_PER_STEP = 1 << 18;
const WORK_PER_LONE_STEP = 1 << 22;

interface Report<A> {
  /** The lowest priority that waits here, or that has just sent something to another partition. Undefined if none. */
  lowest?: number;
  /** The priority that it had come to when its work for the step was used up. */
  reached?: number;
  totals: A;
  active: number;
}

interface Share<V, M> {
  messages?: Patch<M>;
  mirrors?: MirrorUpdate<V>;
}

export async function driveByPriority<V, E, M, A>(
  workers: Coordinator<PriorityWorker<V, E, M, A>>,
  { aggregators, maxIterations, until }: PregelPlan<V, E, M, A>,
): Promise<PregelOutcome<A>> {
  let reports = await workers.step('begin', { iteration: 0, aggregated: zerosOf(aggregators) });
  let width = Infinity;
  for (let iteration = 0, before = -Infinity; ; iteration++) {
    const aggregated = sumOf(
      aggregators,
      reports.map(report => report.totals),
    );
    const waiting = reports.flatMap(report => report.lowest ?? []);
    const converged = waiting.length === 0;
    if (converged || iteration >= maxIterations || refusePromise(until?.(aggregated, iteration))) {
      return { iterations: iteration, aggregated, converged };
    }
    // The next step may go as far beyond the lowest priority as the busiest partition got in this one.
    const lowest = Math.min(...waiting);
    const reached = reports.flatMap(report => report.reached ?? []);
    width = reached.length > 0 ? Math.min(...reached) - before : 2 * Math.max(width, lowest - before);
    if (!(width >= 0)) width = Infinity;
    before = lowest;
    reports = await workers.step('advance', { iteration: iteration + 1, aggregated, horizon: lowest + width });
    workers.active(reports.reduce((count, report) => count + report.active, 0));
  }
}

export class PriorityWorker<V, E, M, A> {
  private readonly queue: PriorityQueue;
  /** Which vertices have mirrors, if those need to hear of anything. */
  private readonly onBorder: Uint8Array | undefined;
  /** What the step under way has for other partitions. */
  private readonly changed: number[] = [];
  private readonly activated: number[] = [];
  private outgoing: Patch<M>[] = [];

  constructor(readonly partition: PregelPartition<V, E, M, A>) {
    const { fragment, plan } = partition;
    this.queue = new PriorityQueue(fragment.layout.owned);
    this.onBorder = plan.shipsValues || plan.shipsActivity ? borderOf(fragment.layout) : undefined;
  }

  begin(step: Superstep<Share<V, M>>, clock: PregelClock<A>): Report<A> {
    const { partition, queue } = this;
    this.enqueue(partition.begin(clock) ?? presentRows(partition.fragment.vertices));
    if (partition.plan.shipsValues)
      partition.firstMirrorUpdates(NO_VERTICES).forEach((mirrors, to) => step.send(to, { mirrors }));
    return { lowest: queue.size > 0 ? queue.peek() : undefined, totals: partition.takeTotals(), active: 0 };
  }

  advance(step: Superstep<Share<V, M>>, { horizon, ...clock }: PregelClock<A> & { horizon: number }): Report<A> {
    const { partition, queue } = this;
    const { layout, adjacency } = partition.fragment;
    this.receive(step, clock);

    const budget = layout.partitions > 1 ? WORK_PER_STEP : WORK_PER_LONE_STEP;
    let [work, active] = [0, 0];
    let lowest = queue.size > 0 ? queue.peek() : undefined;
    let lowestSent: number | undefined;
    while (lowest !== undefined && !(lowest > horizon) && work < budget) {
      const batch = queue.take();
      this.noteBorder(batch, this.activated);
      this.scan(batch, clock);
      if (this.outgoing.length + this.changed.length + this.activated.length > 0) lowestSent ??= lowest;
      for (let index = 0; index < batch.length; index++)
        work += 1 + adjacency.offsets[batch[index] + 1] - adjacency.offsets[batch[index]];
      active += batch.length;
      lowest = queue.size > 0 ? queue.peek() : undefined;
    }
    const reached = work < budget ? undefined : lowest;
    if (this.tellOthers(step))
      lowest = Math.min(lowestSent ?? (horizon === horizon ? horizon : -Infinity), lowest ?? Infinity);
    return { lowest, reached, totals: partition.takeTotals(), active };
  }

  private receive({ inbox }: Superstep<Share<V, M>>, clock: PregelClock<A>): void {
    const { partition } = this;
    const updates = inbox.flatMap(({ from, message }) => (message.mirrors ? { from, message: message.mirrors } : []));
    const mirrors = partition.receiveMirrors(updates, NO_VERTICES);
    const shares: (Patch<M> | undefined)[] = [];
    for (const { from, message } of inbox) shares[from] = message.messages;
    if (shares.some(Boolean))
      this.deliver(mergeShares(partition.fragment.layout, shares, partition.plan.mergeMessages).drain(false), clock);
    if (mirrors.length > 0) this.scan(mirrors, clock);
  }

  private scan(vertices: Int32Array, clock: PregelClock<A>): void {
    const { owned, ids } = this.partition.fragment.layout;
    const messages = this.partition.scan(vertices, clock).drain(false);
    const { rows, values } = messages;
    if (owned === ids.length || rows.every(vertex => vertex < owned)) return this.deliver(messages, clock);
    const [own, foreign] = groupRows(
      rows.map(vertex => (vertex < owned ? 0 : 1)),
      2,
    ).map((entries): Patch<M> => ({ rows: entries.map(entry => rows[entry]), values: gatherColumn(values, entries) }));
    this.outgoing.push(foreign);
    this.deliver(own, clock);
  }

  private deliver(messages: Patch<M>, clock: PregelClock<A>): void {
    this.partition.update(messages, clock);
    this.noteBorder(messages.rows, this.changed);
    this.enqueue(messages.rows);
  }

  private enqueue(vertices: Int32Array): void {
    if (vertices.length === 0) return;
    const priorities = this.partition.evaluate(this.partition.plan.priority!, vertices);
    const strangers =
      priorities.kind === 'number' ? [] : unpackColumn(priorities).filter(value => typeof value !== 'number');
    if (strangers.length > 0)
      throw new InputError(`pregel(): priority must give a number, not ${inspect(strangers[0])}`);
    this.queue.pushAll(vertices, numbersOf(priorities));
  }

  private noteBorder(vertices: Int32Array, noted: number[]): void {
    const { onBorder } = this;
    if (onBorder)
      for (let index = 0; index < vertices.length; index++) if (onBorder[vertices[index]]) noted.push(vertices[index]);
  }

  /** Says whether there was anything to tell. */
  private tellOthers(step: Superstep<Share<V, M>>): boolean {
    const { partition, outgoing } = this;
    const { layout } = partition.fragment;
    if (outgoing.length + this.changed.length + this.activated.length === 0) return false;
    const batches = outgoing.splice(0).map(messages => ({ messages }));
    const shares = sharesOf(layout, mergeBatches(batches, partition.plan.mergeMessages, layout.ids.length).drain());
    const [changed, activated] = [this.changed, this.activated].map(vertices =>
      sortDistinct(Int32Array.from(vertices.splice(0)), layout.owned),
    );
    let hasSent = false;
    partition.mirrorUpdates(changed, activated).forEach((mirrors, to) => {
      if (shares[to].rows.length + mirrors.changes.rows.length + mirrors.activated.length === 0) return;
      step.send(to, { messages: shares[to], mirrors }, { lend: true });
      hasSent = true;
    });
    return hasSent;
  }
}
