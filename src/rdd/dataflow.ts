import { InputError, requireInteger } from '../errors.js';
import type { Fleet } from '../fleet/fleet.js';
import type { Operation, Routed } from '../program/operation.js';
import type { Program } from '../program/program.js';
import { encodeBatch } from '../wire/batch.js';
import { decode, encode } from '../wire/codec.js';
import { DRIVER_ONLY } from '../wire/entry.js';
import type { Frame } from '../wire/frame.js';
import { requireDataset, type DatasetFactory } from './dataset.js';
import { requireOptions, type Tupled } from './operators/arguments.js';
import { passThrough, range, sliceStart } from './operators/narrow.js';
import { union } from './operators/reshape.js';
import { Planner, shipped, type Declaration, type Handle } from './planning/planner.js';
import { checkOptions } from './planning/unknown-options.js';
import { ProgramRDD } from './program-rdd.js';
import { RDD } from './rdd.js';
import { batched } from './records/batcher.js';
import type { RecordFormat, SaveCsvOptions } from './records/record-text.js';
import * as variables from './variables.js';

/** Makes datasets and shared variables. It is the part of a context that libraries build on. */
export abstract class Dataflow implements DatasetFactory {
  readonly planner: Planner;
  private hasWarnedOfZero = false;

  constructor(fleet: Fleet) {
    this.planner = new Planner(fleet);
  }

  get [DRIVER_ONLY](): string {
    return 'is the context, which only the driver can use; a task cannot make datasets or run jobs';
  }

  /** The number of compute threads in the fleet now, and so the default number of partitions. */
  get parallelism(): number {
    return this.planner.fleet.driver.parallelism;
  }

  /**
   * A dataset of the given records, which are copied now.
   * @example ctx.parallelize([1, 2, 3], 2)
   */
  parallelize<T>(records: Iterable<Tupled<T>>, partitions: number | { partitions?: number } = {}): RDD<T> {
    checkOptions('parallelize', partitions, ['partitions']);
    const count = typeof partitions === 'number' ? partitions : (partitions.partitions ?? this.parallelism);
    requireInteger('parallelize(): the number of partitions', count, 1);
    const all = Array.isArray(records) ? records : [...records];
    const slice = (index: number): Frame[] => {
      const share = all.slice(sliceStart(all.length, index, count), sliceStart(all.length, index + 1, count));
      return [...batched(share)].filter(batch => batch.length > 0).map(batch => encodeBatch(batch));
    };
    const slices = shipped('parallelize', () => Array.from({ length: count }, (_, index) => slice(index)));
    const declaration = { name: 'parallelize', inputs: [], partitions: count };
    return new RDD(this, this.planner.declare(declaration, { kind: 'records', slices }, { operation: passThrough }));
  }

  /**
   * The numbers from `start` up to but not including `end`, made where they are used.
   * @example ctx.range(0, 1e6, { partitions: 8 })
   */
  range(start: number, end: number, options: { step?: number; partitions?: number } = {}): RDD<number> {
    checkOptions('range', options, ['step', 'partitions']);
    const { step = 1, partitions = this.parallelism } = requireOptions('range', options, '{ step: 2, partitions: 4 }');
    const length = Math.max(0, Math.ceil((end - start) / step));
    if (!Number.isSafeInteger(length) || step === 0) {
      throw new InputError(`range(): cannot count from ${start} to ${end} in steps of ${step}`);
    }
    const args = { start, step, length };
    return this.derive<[], typeof args, number>({
      name: 'range',
      inputs: [],
      partitions,
      operation: range,
      args,
      cheap: true,
    });
  }

  /**
   * The records of all the datasets, one after the other. It is `RDD.union` for any number of them.
   * @example ctx.union(years.map(year => ctx.textFile(`logs/${year}`)))
   */
  union<T>(datasets: readonly RDD<T>[]): RDD<T> {
    for (const dataset of datasets) requireDataset('union', dataset);
    return datasets.length === 0 ? this.parallelize<T>([], 1) : (union(datasets) as RDD<T>);
  }

  /** What `saveAsTextFile` and its kin call. File formats are a layer above datasets, so the context supplies it. */
  abstract save(dataset: RDD<unknown>, format: RecordFormat, path: string, options: SaveCsvOptions): Promise<void>;

  /** Declares a dataset by the operation that computes one partition from its inputs. All operators come to this. */
  derive<Inputs extends unknown[], Args, Out>(
    declaration: Declaration<Inputs, Args> & { operation: Operation<Inputs, Args, Out> },
  ): RDD<Out> {
    const { operation, args, partitioner } = declaration;
    return new RDD(this, this.planner.declare(declaration, { kind: 'records' }, { operation, args }), partitioner);
  }

  /**
   * Declares the map side of a shuffle. As an input of `derive`, it gives partition `p` everything routed to bucket
   * `p`, in the order of the partitions that sent it.
   */
  shuffle<Inputs extends unknown[], Args, Out>(
    declaration: Declaration<Inputs, Args> & { buckets: number; operation: Operation<Inputs, Args, Routed<Out>> },
  ): Handle<Out> {
    const { name, operation, args } = declaration;
    const buckets = requireInteger(`${name}(): the number of partitions`, declaration.buckets, 1);
    const node = this.planner.declare(declaration, { kind: 'shuffle', buckets }, { operation, args });
    const handle = { node, planner: this.planner };
    this.planner.fleet.watch(handle, node);
    return handle;
  }

  /**
   * Declares a partition program: a loop whose partitions keep mutable state and exchange messages in supersteps.
   * It is snapshotted as it goes and rolled back on failure. From outside it is one immutable dataset.
   */
  program<Inputs extends unknown[], Args, State, Out, Result>(
    declaration: Declaration<Inputs, Args> & { program: Program<Inputs, Args, State, Out, Result> },
  ): ProgramRDD<Out, Result> {
    const { program, args, partitioner } = declaration;
    return new ProgramRDD(this, this.planner.declare(declaration, { kind: 'program' }, { program, args }), partitioner);
  }

  /** @example const names = ctx.broadcast(new Map(entries)); ids.map(id => names.value.get(id)) */
  broadcast<T>(value: T): variables.Broadcast<T> {
    const code = { attach: variables.attachBroadcast, args: value };
    return this.planner.variable('broadcast', code, {}, id => new variables.Broadcast(id, value));
  }

  /**
   * A total that tasks can add to. `zero` must leave a value unchanged when merged with it.
   * @example const blanks = ctx.accumulator(); lines.filter(line => line !== '' || void blanks.add(1))
   */
  accumulator(): variables.Accumulator<number>;
  accumulator<T>(zero: T, merge: (total: T, addend: T) => T): variables.Accumulator<T>;
  accumulator<T>(
    zero = 0 as T,
    merge = variables.sum as unknown as (total: T, addend: T) => T,
  ): variables.Accumulator<T> {
    const frame = shipped('accumulator', () => encode(zero));
    if (!this.hasWarnedOfZero && variables.changesItself(frame, merge)) {
      this.hasWarnedOfZero = true;
      const remedy = 'start from a neutral value, such as 0 for a sum, and add the rest to the result';
      process.emitWarning(
        `accumulator(): zero is not neutral, and counts once a partition; ${remedy}`,
        'ArcflowWarning',
      );
    }
    const total: variables.Total<T> = { value: decode<T>(frame), changed: false };
    const code = { attach: variables.attachAccumulator, args: { zero: frame, merge } };
    const listener = {
      tally(settled: Frame[], provisional: Frame[]): void {
        total.value = variables.mergeAll(total.value, settled, merge);
        total.provisional = provisional;
      },
    };
    return this.planner.variable(
      'accumulator',
      code,
      listener,
      id => new variables.Accumulator(id, total, merge, true),
    );
  }

  /**
   * A shared maximum with a witness, for branch and bound. `onImproved` is called on the driver with each new best.
   * @example const best = ctx.best<number[]>(0); parts.map(part => search(part, best))
   */
  best<Witness>(initial = -Infinity, onImproved?: (value: number, witness: Witness) => void): variables.Best<Witness> {
    const { driver } = this.planner.fleet;
    const incumbent: variables.Incumbent = {};
    const cell = Float64Array.of(initial);
    const improved = (value: number, witness: Frame): void => {
      cell[0] = value;
      incumbent.witness = witness;
      onImproved?.(value, decode<Witness>(witness));
    };
    return this.planner.variable('best', { attach: variables.attachBest, args: initial }, { improved }, id => {
      const offer = (value: number, witness: Frame): void => driver.variables.offer({ variable: id, value, witness });
      return new variables.Best({ id, cell, offer }, initial, incumbent);
    });
  }
}
