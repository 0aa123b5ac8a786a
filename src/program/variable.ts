// The contract between a shared variable and the thread or driver that it is attached to.
import type { Frame } from '../wire/frame.js';

/** What a shared variable can do from inside a task. */
export interface VariablePort {
  id: number;
  /** `cell[0]` is the greatest value offered anywhere, as far as this executor has heard. */
  cell: Float64Array;
  offer(value: number, witness: Frame): void;
  /** Registers a function that hands over, and resets, what has been added since it was last called. */
  onTally(take: () => { value: unknown } | undefined): void;
}

export interface VariablePayload {
  /** Makes the object that user code sees. `args` is decoded once a thread. */
  attach(args: never, port: VariablePort): object;
  args: unknown;
}
