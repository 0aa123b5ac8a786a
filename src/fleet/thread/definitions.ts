import type { VariablePayload } from '../../program/variable.js';
import type { Tally } from '../../scheduler/protocol.js';
import { digestOfVariable } from '../../wire/closures/environment.js';
import { decode, encode } from '../../wire/codec.js';
import type { Frame } from '../../wire/frame.js';
import { Unavailable } from '../failures.js';
import type { Offer, ThreadDefinition } from '../links/messages.js';
import { Payloads } from './payloads.js';
import { RandomStream } from './repeatable-random.js';

/** The shared variables as one partition of one node sees them. Its accumulators start from nothing. */
export interface Scope {
  decode<T>(frame: Frame, borrow?: boolean): T;
  /** The node's code and arguments, for use until the running task ends. */
  payload<T>(): T;
  /** What was added to accumulators since the last call. */
  takeTallies(): Tally[];
}

/** The plan nodes that a compute thread has been told of. */
export class Definitions {
  readonly payloads = new Payloads();
  private readonly nodes = new Map<number, ThreadDefinition>();
  private readonly variables = new Map<number, VariablePayload>();
  private readonly warnings: string[] = [];

  constructor(private readonly sendOffer: (offer: Offer) => void) {}

  add(definitions: ThreadDefinition[]): void {
    for (const definition of definitions) {
      this.nodes.set(definition.id, definition);
      for (const { name, digest, warning } of definition.environment ?? []) {
        if (digestOfVariable(name) !== digest) this.warnings.push(warning);
      }
    }
  }

  /** What has been found amiss since the last call, if anything. */
  takeWarnings(): string[] | undefined {
    return this.warnings.length > 0 ? this.warnings.splice(0) : undefined;
  }

  forget(ids: number[]): void {
    for (const id of ids) {
      const payload = this.nodes.get(id)?.payload;
      if (payload) this.payloads.forget(payload);
      this.nodes.delete(id);
      this.variables.delete(id);
    }
  }

  get(id: number): ThreadDefinition {
    const definition = this.nodes.get(id);
    if (!definition) throw new Unavailable(`plan node ${id} has been freed`);
    return definition;
  }

  /** What `Math.random()` gives in one partition of a node, or in one superstep of it. */
  random(node: number, partition: number, redraws: number, ...step: number[]): RandomStream {
    const { seed, redrawSeed } = this.get(node);
    return new RandomStream(redraws > 0 ? redrawSeed : seed, [partition, redraws, ...step]);
  }

  scope(node: number, partition: number): Scope {
    const attached = new Map<number, object>();
    const takers: [variable: number, take: () => { value: unknown } | undefined][] = [];
    const variable = (id: number): object => {
      if (!attached.has(id)) {
        const { attach, args } = this.variable(id, variable);
        const instance = attach(args as never, {
          id,
          cell: this.get(id).cell!,
          offer: (value, witness) => this.sendOffer({ type: 'offer', variable: id, value, witness }),
          onTally: take => takers.push([id, take]),
        });
        attached.set(id, instance);
      }
      return attached.get(id)!;
    };
    return {
      decode: (frame, borrow) => decode(frame, { variable, borrow }),
      payload: () => this.payloads.decode(this.get(node).payload, { variable }),
      takeTallies: () =>
        takers.flatMap(([id, take]) => {
          const added = take();
          return added ? [{ variable: id, node, partition, value: encode(added.value) }] : [];
        }),
    };
  }

  private variable(id: number, variable: (id: number) => object): VariablePayload {
    if (!this.variables.has(id)) this.variables.set(id, decode(this.get(id).payload, { borrow: true, variable }));
    return this.variables.get(id)!;
  }
}
