// The inner loop of message passing. Each pair of user functions gets a copy of it, into which V8 inlines them.
import type { refusePromise } from '../../../rdd/operators/promises.js';
import { analyseFunction, sourceText } from '../../../wire/closures/function-source.js';
import { specialise } from '../../../wire/closures/specialise.js';
import type { Column, Reader } from '../../storage/column-forms.js';
import type { Adjacency, Incoming, Triplet } from '../../storage/fragment.js';
import type { IdColumn, VertexId } from '../../storage/ids.js';
import { memoisingReader, visitingReader } from '../../storage/private-copy.js';
import type { MessageBuffer } from './message-buffer.js';

/** An edge with the attributes of its ends. It is valid only during the call that receives it. */
export interface EdgeContext<V, E, M, Id extends VertexId = VertexId> extends Readonly<Triplet<V, E, Id>> {
  sendToSrc(message: M): void;
  sendToDst(message: M): void;
}

/** Which edges of the active vertices count: those out of one, into one, either of these, or between two. */
export type EdgeDirection = 'out' | 'in' | 'either' | 'both';

export interface Messaging<V, E, M, Extra = undefined> {
  send(edge: EdgeContext<V, E, M>, extra: Extra): void;
  merge(a: M, b: M): M;
}

/** The columns that a scan reads, by local vertex and by edge. */
export interface TripletColumns<V, E> {
  ids: IdColumn;
  vertexAttr(vertex: number): V;
  edgeAttr(edge: number): E;
  /** The same attributes, if they are a plain column of numbers. Reading that saves a call. */
  vertexNumbers?: Float64Array;
  edgeNumbers?: Float64Array;
}

/** @param vertices a column, or a reader of private copies. So is `edges`. */
export function tripletColumns<V, E>(
  ids: IdColumn,
  vertices: Column<V> | Reader<V>,
  edges: Column<E> | Reader<E>,
): TripletColumns<V, E> {
  const numbersIn = (rows: Column<unknown> | Reader<unknown>): Float64Array | undefined =>
    typeof rows === 'object' && rows.kind === 'number' ? rows.values : undefined;
  return {
    ids,
    vertexAttr: typeof vertices === 'function' ? vertices : memoisingReader(vertices),
    edgeAttr: typeof edges === 'function' ? edges : visitingReader(edges),
    vertexNumbers: numbersIn(vertices),
    edgeNumbers: numbersIn(edges),
  };
}

/** Copied by its text, so it may use nothing from outside. */
// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the type is the class
function defineEdgeScan() {
  return class EdgeScan<V, E, M, Extra> implements EdgeContext<V, E, M> {
    source = 0;
    target = 0;
    edge = 0;
    // Only declared, so that V8 sees a single kind of value in each and need not check it.
    declare readonly buffer: MessageBuffer<M>;
    declare readonly numbers: Float64Array;
    declare readonly columns: TripletColumns<V, E>;
    declare readonly vertexNumbers: Float64Array | undefined;
    declare readonly edgeNumbers: Float64Array | undefined;
    declare readonly send: Messaging<V, E, M, Extra>['send'];
    declare readonly merge: (a: M, b: M) => M;
    declare readonly extra: Extra;
    declare readonly refuse: typeof refusePromise;

    constructor(
      buffer: MessageBuffer<M>,
      columns: TripletColumns<V, E>,
      { send, merge }: Messaging<V, E, M, Extra>,
      extra: Extra,
      refuse: typeof refusePromise,
    ) {
      this.buffer = buffer;
      this.numbers = buffer.numbers;
      this.columns = columns;
      this.vertexNumbers = columns.vertexNumbers;
      this.edgeNumbers = columns.edgeNumbers;
      this.send = send;
      this.merge = merge;
      this.extra = extra;
      this.refuse = refuse;
    }

    get src(): VertexId {
      return this.columns.ids[this.source];
    }

    get dst(): VertexId {
      return this.columns.ids[this.target];
    }

    get attr(): E {
      return this.edgeNumbers === undefined ? this.columns.edgeAttr(this.edge) : (this.edgeNumbers[this.edge] as E);
    }

    get srcAttr(): V {
      return this.vertexNumbers === undefined
        ? this.columns.vertexAttr(this.source)
        : (this.vertexNumbers[this.source] as V);
    }

    get dstAttr(): V {
      return this.vertexNumbers === undefined
        ? this.columns.vertexAttr(this.target)
        : (this.vertexNumbers[this.target] as V);
    }

    sendToSrc(message: M): void {
      this.deliver(this.source, message);
    }

    sendToDst(message: M): void {
      this.deliver(this.target, message);
    }

    /** Merging a number into a number takes one look at memory. All else is left to the buffer. */
    deliver(vertex: number, message: M): void {
      const { numbers, merge } = this;
      const held = numbers[vertex];
      if (held !== held) return this.buffer.deliver(vertex, message, merge);
      const merged = merge(held as M, message);
      if (typeof merged === 'number' && merged === merged) numbers[vertex] = merged;
      else this.buffer.replace(vertex, merged);
    }

    /** Delivers `messageAt(i)` to the vertex of `slots[i]`, which is the slot itself if there are no `vertices`. */
    forward(slots: Int32Array, messageAt: (index: number) => M, vertices: Int32Array | undefined): void {
      for (let index = 0; index < slots.length; index++) {
        this.deliver(vertices === undefined ? slots[index] : vertices[slots[index]], messageAt(index));
      }
    }

    /** The edges out of the vertices from `first` to `stop`. */
    scanRange({ offsets, targets }: Adjacency, first: number, stop: number): void {
      const { send, extra } = this;
      for (let source = first; source < stop; source++) {
        this.source = source;
        for (let edge = offsets[source], end = offsets[source + 1]; edge < end; edge++) {
          this.edge = edge;
          this.target = targets[edge];
          const returned: unknown = send(this, extra);
          if (typeof returned === 'object') this.refuse(returned);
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
          const returned: unknown = send(this, extra);
          if (typeof returned === 'object') this.refuse(returned);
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
          const returned: unknown = send(this, extra);
          if (typeof returned === 'object') this.refuse(returned);
        }
      }
    }
  };
}

export type EdgeScanClass = ReturnType<typeof defineEdgeScan>;

const classes = new WeakMap<object, EdgeScanClass>();

/** The class for these functions. It is defined once, since a new class would discard all that V8 has learnt. */
export function edgeScanClass(...variants: (object | string)[]): EdgeScanClass {
  const define = specialise(defineEdgeScan, ...variants);
  if (!classes.has(define)) classes.set(define, define());
  return classes.get(define)!;
}

/** Whether `send` may take `sendToDst` off its edge, as `({ sendToDst }) => ...` does. Told on the driver. */
export function mayDetachMethods(send: object): boolean {
  const withoutCalls = sourceText(send).replace(/\.sendTo(Src|Dst)\(/g, '');
  return withoutCalls.includes('sendTo') || analyseFunction(send).parameterMembers === undefined;
}
