import type { VariablePayload } from '../../program/variable.js';
import type { Tally } from '../../scheduler/protocol.js';
import { decode } from '../../wire/codec.js';
import type { Frame } from '../../wire/frame.js';
import type { Offer, ToExecutor } from '../links/messages.js';

/** How the driver's side of a shared variable learns of updates. It must not refer to the user's handle. */
export interface VariableListener {
  /** Updates to merge for good, and those that belong to the total for now, in place of any such before. */
  tally?(settled: Frame[], provisional: Frame[]): void;
  /** A value above all earlier ones has been offered. */
  improved?(value: number, witness: Frame): void;
}

interface Variable {
  payload: Frame;
  listener: VariableListener;
  cell: Float64Array;
  witness?: Frame;
}

/** The driver's side of the shared variables. */
export class DriverVariables {
  private readonly variables = new Map<number, Variable>();

  constructor(private readonly broadcast: (message: ToExecutor) => void) {}

  add(id: number, payload: Frame, listener: VariableListener): void {
    this.variables.set(id, { payload, listener, cell: Float64Array.of(-Infinity) });
  }

  remove(id: number): void {
    this.variables.delete(id);
  }

  tally({ variable, settled, provisional }: { variable: number; settled: Tally[]; provisional: Tally[] }): void {
    const valuesOf = (tallies: Tally[]): Frame[] => tallies.map(({ value }) => value);
    this.variables.get(variable)?.listener.tally?.(valuesOf(settled), valuesOf(provisional));
  }

  offer({ variable: id, value, witness }: Omit<Offer, 'type'>): void {
    const variable = this.variables.get(id);
    if (!variable || !(value > variable.cell[0])) return;
    variable.cell[0] = value;
    variable.witness = witness;
    this.broadcast({ type: 'raise', variable: id, value });
    variable.listener.improved?.(value, witness);
  }

  bestOffer(id: number): Omit<Offer, 'type'> | undefined {
    const variable = this.variables.get(id);
    return variable?.witness && { variable: id, value: variable.cell[0], witness: variable.witness };
  }

  /** What an executor that joins late has missed. */
  raises(): ToExecutor[] {
    return [...this.variables]
      .filter(([, { cell }]) => cell[0] > -Infinity)
      .map(([variable, { cell }]) => ({ type: 'raise', variable, value: cell[0] }));
  }

  /** Decodes shipped code for use on the driver itself, as a program's coordinator is. */
  decode<T>(frame: Frame): T {
    return decode(frame, { variable: id => this.attach(id) });
  }

  private attach(id: number): object {
    const { payload, cell } = this.variables.get(id)!;
    const { attach, args } = decode<VariablePayload>(payload, { borrow: true, variable: inner => this.attach(inner) });
    const offer = (value: number, witness: Frame): void => this.offer({ variable: id, value, witness });
    return attach(args as never, { id, cell, offer, onTally() {} });
  }
}
