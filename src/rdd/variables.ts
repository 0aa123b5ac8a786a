import { isDeepStrictEqual } from 'node:util';
import { ArcflowError } from '../errors.js';
import type { VariablePort } from '../program/variable.js';
import { decode, encode } from '../wire/codec.js';
import { VARIABLE_ID } from '../wire/entry.js';
import type { Frame } from '../wire/frame.js';
import { refusePromise } from './operators/promises.js';

/** A read-only value that is sent to each executor once, however many tasks use it. */
export class Broadcast<T> {
  readonly [VARIABLE_ID]: number;

  constructor(
    id: number,
    readonly value: T,
  ) {
    this[VARIABLE_ID] = id;
  }
}

/** The running total of an accumulator: the whole on the driver, and one partition's share in a task. */
export interface Total<T> {
  value: T;
  changed: boolean;
  /** On the driver: updates that come after `value`, but may yet be preceded by those of a running job. */
  provisional?: Frame[];
}

/** A total that tasks add to and the driver reads. Each partition counts once, however often it is computed. */
export class Accumulator<T> {
  readonly [VARIABLE_ID]: number;

  constructor(
    id: number,
    private readonly total: Total<T>,
    private readonly merge: (total: T, addend: T) => T,
    private readonly onDriver: boolean,
  ) {
    this[VARIABLE_ID] = id;
  }

  add(addend: T): void {
    this.total.value = refusePromise(this.merge(this.total.value, addend));
    this.total.changed = true;
  }

  /** What finished jobs have added. Only the driver can read it. */
  get value(): T {
    if (!this.onDriver)
      throw new ArcflowError('a task cannot read an accumulator; read it after the action, or use ctx.best()');
    const { value, provisional } = this.total;
    // A merge may change its first argument.
    return provisional?.length ? mergeAll(decode<T>(encode(value)), provisional, this.merge) : value;
  }
}

export function mergeAll<T>(total: T, updates: Frame[], merge: (total: T, addend: T) => T): T {
  return updates.reduce((merged, update) => merge(merged, decode<T>(update)), total);
}

/** Whether merging `zero` with itself gives something else, which a neutral value never does. */
export function changesItself<T>(zero: Frame, merge: (total: T, addend: T) => T): boolean {
  try {
    return !isDeepStrictEqual(refusePromise(merge(decode<T>(zero), decode<T>(zero))), decode(zero));
  } catch {
    // A merge that throws is reported by the job that uses it.
    return false;
  }
}

/** The best offer that the driver has heard of. */
export interface Incumbent {
  witness?: Frame;
}

/**
 * The greatest value that any task has found, together with its witness. Running tasks see improvements made
 * anywhere in the fleet. A value is never visible unless its witness is safe, so pruning by it survives failures.
 */
export class Best<Witness> {
  readonly [VARIABLE_ID]: number;
  private own: number;

  constructor(
    private readonly port: Pick<VariablePort, 'id' | 'cell' | 'offer'>,
    initial: number,
    private readonly incumbent?: Incumbent,
  ) {
    this[VARIABLE_ID] = port.id;
    this.own = initial;
  }

  /** Cheap enough to read in an inner loop. */
  get value(): number {
    const heard = this.port.cell[0];
    return heard > this.own ? heard : this.own;
  }

  /** What was offered with `value`, or undefined if nothing has beaten the initial value. Only on the driver. */
  get witness(): Witness | undefined {
    if (!this.incumbent)
      throw new ArcflowError('a task cannot read the witness of a shared best; read it on the driver');
    return this.incumbent.witness && decode<Witness>(this.incumbent.witness);
  }

  /** Publishes a value if it beats the best known here, and says whether it did. */
  offer(value: number, witness: Witness): boolean {
    if (!(value > this.value)) return false;
    this.port.offer(value, encode(witness));
    this.own = value;
    return true;
  }
}

export function attachBroadcast<T>(value: T, { id }: VariablePort): Broadcast<T> {
  return new Broadcast(id, value);
}

export function attachAccumulator<T>(
  { zero, merge }: { zero: Frame; merge: (total: T, addend: T) => T },
  port: VariablePort,
): Accumulator<T> {
  // Even a partition that adds nothing says so. Under random keys, another run of it may have had records to count.
  const total: Total<T> = { value: decode(zero), changed: true };
  port.onTally(() => {
    if (!total.changed) return undefined;
    const { value } = total;
    total.value = decode(zero);
    total.changed = false;
    return { value };
  });
  return new Accumulator(port.id, total, merge, false);
}

export function attachBest(initial: number, port: VariablePort): Best<unknown> {
  return new Best(port, initial);
}

export function sum(a: number, b: number): number {
  return a + b;
}
