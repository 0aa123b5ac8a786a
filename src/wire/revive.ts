import { ShippingError } from '../errors.js';
import { classOf, rememberRevivedClass } from './closures/class-tokens.js';
import { openClosure, type OpenClosure } from './closures/closure.js';
import type { PrivateStore } from './closures/private-stores.js';
import { resolveReference, type Reference } from './closures/references.js';
import type { Bytes, Code, Entry, Properties, FlatValue } from './entry.js';
import type { Frame } from './frame.js';
import { withSettings } from './packages/settings.js';

export interface DecodeOptions {
  /** Large typed arrays become views of the frame instead of copies. The caller promises not to write to them. */
  borrow?: boolean;
  /** Finds this thread's object for a shared variable. */
  variable?: (id: number) => unknown;
  /** Says where a value that was stored by name is now, for what another release has encoded. */
  relocate?: (reference: Reference) => Reference;
}

type ViewType = { new (buffer: ArrayBufferLike, offset: number, length: number): unknown; BYTES_PER_ELEMENT?: number };

const PENDING = Symbol('pending');

/** Rebuilds a value from its table: first an empty shell for each entry, then their contents, so cycles close. */
export class Reviver {
  readonly values: unknown[];
  private readonly closures = new Map<number, OpenClosure>();

  constructor(
    private readonly entries: Entry[],
    private readonly frame: Frame,
    private readonly options: DecodeOptions,
    /** The values of an earlier revival, which are used again but for the listed entries. */
    private readonly earlier?: { values: unknown[]; anew: number[] },
  ) {
    this.values = earlier?.values.slice() ?? entries.map((entry, index) => this.shell(entry, index));
    if (earlier) for (const index of earlier.anew) this.values[index] = this.shell(entries[index], index);
  }

  revive(root: FlatValue): unknown {
    if (this.earlier) for (const index of this.earlier.anew) this.fill(this.entries[index], index);
    else for (let index = 0; index < this.entries.length; index++) this.fill(this.entries[index], index);
    return this.value(root);
  }

  private value(flat: FlatValue): unknown {
    if (!Array.isArray(flat)) return flat;
    const [index] = flat;
    if (this.values[index] === PENDING) {
      // A class whose methods mention it is asked for while it is being made.
      this.values[index] = undefined;
      this.values[index] = this.derive(this.entries[index], index);
    }
    return this.values[index];
  }

  private bytes(bytes: Bytes): Uint8Array {
    return typeof bytes === 'number' ? this.frame[bytes] : bytes;
  }

  private shell(entry: Entry, index: number): unknown {
    switch (entry[0]) {
      case 'negative zero':
        return -0;
      case 'utf16':
        return Buffer.from(this.bytes(entry[1])).toString('utf16le');
      case 'bigint':
        return BigInt(entry[1]);
      case 'symbol':
        return Symbol.for(entry[1]);
      case 'reference':
        return withSettings(resolveReference(this.options.relocate?.(entry[1]) ?? entry[1]), entry[2]);
      case 'private store':
        return classOf(entry[2]) ?? this.privateStore(entry[1], entry[2]);
      case 'variable':
        return this.variable(entry[1]);
      case 'bytes':
        return this.view(entry[1], entry[2]);
      case 'url':
        return new URL(entry[1]);
      case 'object':
        return {};
      case 'array':
        return [];
      case 'map':
        return new Map();
      case 'set':
        return new Set();
      case 'date':
        return new Date(entry[2]);
      case 'error':
        return new Error();
      case 'function':
        return this.functionShell(entry[2], index);
      case 'regexp':
      case 'boxed':
      case 'prototype':
      case 'bound':
        return PENDING;
    }
  }

  private variable(id: number): unknown {
    const variable = this.options.variable?.(id);
    if (variable !== undefined) return variable;
    throw new ShippingError('a shared variable was stored as data; capture it in the function that uses it instead');
  }

  /** It lasts as long as its class does, so that all code which shares it on the driver shares it here. */
  private privateStore(type: 'WeakMap' | 'WeakSet', token: string): object {
    const store = type === 'WeakMap' ? new WeakMap() : new WeakSet();
    rememberRevivedClass(token, store);
    return store;
  }

  private view(type: string, stored: Bytes): unknown {
    const borrowed = this.options.borrow && typeof stored === 'number' && type !== 'ArrayBuffer';
    const bytes = borrowed ? this.bytes(stored) : new Uint8Array(this.bytes(stored));
    if (type === 'ArrayBuffer') return bytes.buffer;
    if (type === 'Buffer') return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    const Type = Reflect.get(globalThis, type) as ViewType;
    return new Type(bytes.buffer, bytes.byteOffset, bytes.length / (Type.BYTES_PER_ELEMENT ?? 1));
  }

  private functionShell(code: Code, index: number): unknown {
    const known = code.class && classOf(code.class.token);
    if (known) return known;
    const closure = openClosure(code.name, code.expression, code.names);
    this.closures.set(index, closure);
    return code.class ? PENDING : closure.create();
  }

  /** Makes the kinds of value that need other values at birth. */
  private derive(entry: Entry, index: number): unknown {
    switch (entry[0]) {
      case 'regexp':
        return new RegExp(this.value(entry[2]) as string, entry[3]);
      case 'boxed':
        return Object(this.value(entry[1]));
      case 'prototype':
        return (this.value(entry[1]) as { prototype: object }).prototype;
      case 'bound': {
        const target = this.value(entry[1]) as (...parameters: unknown[]) => unknown;
        return target.bind(this.value(entry[2]), ...entry[3].map(flat => this.value(flat)));
      }
      default:
        return this.createClass((entry as Entry & ['function', Properties, Code])[2], index);
    }
  }

  private createClass(code: Code, index: number): object {
    const closure = this.closures.get(index)!;
    // Computed keys and private statics run now, and see what has been made so far.
    const madeSoFar = (flat: FlatValue): unknown => (Array.isArray(flat) ? this.values[flat[0]] : flat);
    closure.bind(code.values.map(madeSoFar));
    const type = closure.create(this.value(code.class!.parent));
    rememberRevivedClass(code.class!.token, type);
    return type;
  }

  private fill(entry: Entry, index: number): void {
    const target = this.value([index]) as object;
    switch (entry[0]) {
      case 'array':
        for (const flat of entry[3]) (target as unknown[]).push(this.value(flat));
        (target as unknown[]).length = entry[2];
        break;
      case 'map':
        // Not a subclass's own method, which might look into keys that are still empty.
        entry[2].forEach((key, at) => Map.prototype.set.call(target, this.value(key), this.value(entry[3][at])));
        break;
      case 'set':
        for (const flat of entry[2]) (target as Set<unknown>).add(this.value(flat));
        break;
      case 'function': {
        const closure = this.closures.get(index);
        if (!closure) return;
        closure.bind(entry[2].values.map(flat => this.value(flat)));
        if (entry[2].members) this.assign((target as { prototype: object }).prototype, entry[2].members);
        break;
      }
      case 'private store': {
        const [store, owner] = [target as PrivateStore, this.value(entry[3]) as object | undefined];
        if (!owner || store.has(owner)) return;
        return void ('set' in store ? store.set(owner, this.value(entry[4])) : store.add(owner));
      }
      case 'object':
      case 'date':
      case 'regexp':
      case 'error':
        break;
      default:
        return;
    }
    if (entry[1]) this.assign(target, entry[1]);
  }

  private assign(target: object, properties: Properties): void {
    const [names, values, descriptors = []] = properties;
    const define = (key: PropertyKey, descriptor: PropertyDescriptor): void => {
      const configurable = Object.getOwnPropertyDescriptor(target, key)?.configurable ?? true;
      Object.defineProperty(target, key, { ...descriptor, configurable });
    };
    names.forEach((name, at) => {
      const value = this.value(values[at]);
      if (name in target) define(name, { value, enumerable: true, writable: true });
      else (target as Record<string, unknown>)[name] = value;
    });
    for (const [key, enumerable, value, get, set] of descriptors) {
      const access = get || set ? { get: this.value(get), set: this.value(set) } : undefined;
      const descriptor = { enumerable, ...(access ?? { value: this.value(value), writable: true }) };
      define(this.value(key) as PropertyKey, descriptor as PropertyDescriptor);
    }
    if (properties.length === 4) Object.setPrototypeOf(target, this.value(properties[3]) as object | null);
  }
}
