// The inner loop of message passing. Each pair of user functions gets a copy of it, into which V8 inlines them.
import { analyseFunction, sourceText } from '../wire/function-source.js';
import { specialise } from '../wire/specialise.js';
import type { Adjacency, Incoming, Triplet } from './fragment.js';
import type { IdColumn, VertexId } from './ids.js';
import type { Mailboxes } from './mailboxes.js';

/** An edge with the attributes of its ends. It is valid only during the call that receives it. */
export interface EdgeContext<V, E, M> extends Readonly<Triplet<V, E>> {
  sendToSrc(message: M): void;
  sendToDst(message: M): void;
}

/** Which edges of the active vertices count: those out of one, into one, either of these, or between two. */
export type EdgeDirection = 'out' | 'in' | 'either' | 'both';

export interface Messaging<V, E, M, Extra = undefined> {
  send(edge: EdgeContext<V, E, M>, extra: Extra): void;
  merge(a: M, b: M): M;
}

/** What a scan reads. */
export interface Route<V, E> {
  ids: IdColumn;
  vertexAttr(vertex: number): V;
  edgeAttr(edge: number): E;
}

/** Copied by its text, so it may use nothing from outside. */
// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the type is the class
function defineCourier() {
  return class Courier<V, E, M, Extra> implements EdgeContext<V, E, M> {
    source = 0;
    target = 0;
    edge = 0;
    readonly numbers: Float64Array;

    constructor(
      readonly mail: Mailboxes<M>,
      readonly ids: IdColumn,
      readonly vertexAttr: (vertex: number) => V,
      readonly edgeAttr: (edge: number) => E,
      readonly send: Messaging<V, E, M, Extra>['send'],
      readonly merge: (a: M, b: M) => M,
      readonly extra: Extra,
    ) {
      this.numbers = mail.numbers;
    }

    get src(): VertexId {
      return this.ids[this.source];
    }

    get dst(): VertexId {
      return this.ids[this.target];
    }

    get attr(): E {
      return this.edgeAttr(this.edge);
    }

    get srcAttr(): V {
      return this.vertexAttr(this.source);
    }

    get dstAttr(): V {
      return this.vertexAttr(this.target);
    }

    sendToSrc(message: M): void {
      this.deliver(this.source, message);
    }

    sendToDst(message: M): void {
      this.deliver(this.target, message);
    }

    /** Merging a number into a number takes one look at memory. All else is left to the mailboxes. */
    deliver(vertex: number, message: M): void {
      const { numbers, merge } = this;
      const held = numbers[vertex];
      if (held !== held) return this.mail.deliver(vertex, message, merge);
      const merged = merge(held as M, message);
      if (typeof merged === 'number' && merged === merged) numbers[vertex] = merged;
      else this.mail.replace(vertex, merged);
    }

    /** Delivers `messageAt(i)` to the vertex of `slots[i]`, which is the slot itself if there are no `vertices`. */
    forward(slots: Int32Array, messageAt: (index: number) => M, vertices: Int32Array | undefined): void {
      for (let index = 0; index < slots.length; index++) {
        this.deliver(vertices === undefined ? slots[index] : vertices[slots[index]], messageAt(index));
      }
    }

    scanAll({ offsets, targets }: Adjacency): void {
      const { send, extra } = this;
      for (let source = 0; source + 1 < offsets.length; source++) {
        this.source = source;
        for (let edge = offsets[source], end = offsets[source + 1]; edge < end; edge++) {
          this.edge = edge;
          this.target = targets[edge];
          send(this, extra);
        }
      }
    }

    /** The edges out of `sources`, and of those only the ones into a vertex of `wanted` if that is given. */
    scanOut({ offsets, targets }: Adjacency, sources: Int32Array, wanted: Uint8Array | undefined): void {
      const { send, extra } = this;
      for (let index = 0; index < sources.length; index++) {
        const source = (this.source = sources[index]);
        for (let edge = offsets[source], end = offsets[source + 1]; edge < end; edge++) {
          if (wanted !== undefined && !wanted[targets[edge]]) continue;
          this.edge = edge;
          this.target = targets[edge];
          send(this, extra);
        }
      }
    }

    /** The edges into `targets`, but none out of a vertex of `done`. */
    scanIn({ offsets, targets: sources, rows }: Incoming, targets: Int32Array, done: Uint8Array | undefined): void {
      const { send, extra } = this;
      for (let index = 0; index < targets.length; index++) {
        const target = (this.target = targets[index]);
        for (let entry = offsets[target], end = offsets[target + 1]; entry < end; entry++) {
          if (done !== undefined && done[sources[entry]]) continue;
          this.edge = rows[entry];
          this.source = sources[entry];
          send(this, extra);
        }
      }
    }
  };
}

export type CourierClass = ReturnType<typeof defineCourier>;

const classes = new WeakMap<object, CourierClass>();

/** The class for these functions. It is defined once, since a new class would discard all that V8 has learnt. */
export function courierClass(...variants: (object | string)[]): CourierClass {
  const define = specialise(defineCourier, ...variants);
  if (!classes.has(define)) classes.set(define, define());
  return classes.get(define)!;
}

/** Whether `send` may take `sendToDst` off its edge, as `({ sendToDst }) => ...` does. Told on the driver. */
export function mayDetachMethods(send: object): boolean {
  const withoutCalls = sourceText(send).replace(/\.sendTo(Src|Dst)\(/g, '');
  return withoutCalls.includes('sendTo') || analyseFunction(send).parameterMembers === undefined;
}
