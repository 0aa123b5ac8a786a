import { createHash } from 'node:crypto';
import { types } from 'node:util';
import { serialize } from 'node:v8';
import { ShippingError } from '../errors.js';
import { tokenOf } from './closures/class-tokens.js';
import { captureClosure, codeId, isNamespace, isRevived } from './closures/closure.js';
import { analyseFunction, sourceText } from './closures/function-source.js';
import { isRequire } from './closures/importers.js';
import { isWeakCollection, privateStoresIn, privateStoresOf, type PrivateStore } from './closures/private-stores.js';
import { indexBuiltins, isBuiltin, referenceTo } from './closures/references.js';
import { internalsOf } from './closures/scopes.js';
import {
  DRIVER_ONLY,
  isExactPrimitive,
  VARIABLE_ID,
  type Bytes,
  type Descriptor,
  type Entry,
  type Properties,
  type SharedVariable,
  type FlatValue,
  type Reference,
} from './entry.js';
import { makerOf, nameMore, nameOfFunction } from './packages/discovery.js';
import { countOfNames, nameOf, packageUrlIn } from './packages/export-names.js';
import { offerModule } from './packages/loading.js';
import { settingsOf } from './packages/settings.js';
import { describeTrail, type Step } from './trail.js';

const INLINE_BYTES = 1024;
const REMEDY_FOR_DATA = 'use a string, number, tuple or plain record that holds its value';
const FUNCTION_BUILTINS = new Set<PropertyKey>(['length', 'name', 'prototype', 'arguments', 'caller']);

/** A package is recognised by one of its functions, so a walk that has met a new one starts again with its names. */
export function flatten(value: unknown): Flattener {
  for (;;) {
    const names = countOfNames();
    try {
      const table = new Flattener(value);
      if (countOfNames() === names) return table;
    } catch (error) {
      if (countOfNames() === names) throw error;
    }
  }
}

/**
 * Turns any value into a flat table with one entry per object, so that cycles and shared parts survive.
 * The walk is breadth first: depth costs no stack, and an error can name the shortest path to its cause.
 */
export class Flattener {
  readonly entries: Entry[] = [];
  /** The large byte strings, uncopied. `Bytes` index the frame, whose part 0 is the head. */
  readonly columns: Uint8Array[] = [];
  readonly variables: SharedVariable[] = [];
  readonly root: FlatValue;

  private readonly values: unknown[] = [];
  private readonly indexOf = new Map<unknown, number>();
  private readonly holders: number[] = [];
  private readonly steps: Step[] = [];
  /** Each with what tells it from the stores of other classes. */
  private readonly privateStores = new Map<PrivateStore, string>();
  private current = -1;

  constructor(
    value: unknown,
    private readonly tokenise = true,
  ) {
    this.root = this.flatten(value, '');
    for (this.current = 0; this.current < this.values.length; this.current++) {
      this.entries.push(this.describe(this.values[this.current]));
    }
    for (const store of this.privateStores.keys()) {
      this.current = this.values.findIndex(other => store.has(other as object) && other !== this.classIn(store));
      if (this.current >= 0) this.refuseKind('a key of a WeakMap');
    }
  }

  private flatten(value: unknown, step: Step): FlatValue {
    if (isExactPrimitive(value)) return value;
    let index = this.indexOf.get(value);
    if (index === undefined) {
      index = this.values.push(value) - 1;
      this.indexOf.set(value, index);
      this.holders.push(this.current);
      this.steps.push(step);
    }
    return [index];
  }

  private flattenAll(values: Iterable<unknown>): FlatValue[] {
    return Array.from(values, (value, index) => this.flatten(value, index));
  }

  private bytes(view: ArrayBufferView): Bytes {
    const bytes = new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
    return bytes.length < INLINE_BYTES ? bytes : this.columns.push(bytes);
  }

  private describe(value: unknown): Entry {
    if (typeof value === 'number') return ['negative zero'];
    if (typeof value === 'string') return ['utf16', this.bytes(Buffer.from(value, 'utf16le'))];
    if (typeof value === 'bigint') return ['bigint', value.toString()];
    const reference = referenceTo(value as object | symbol);
    if (reference) return ['reference', reference];
    const name = typeof value === 'function' ? packageNameOf(value) : nameOf(value);
    if (name) return describeName(name, value);
    if (typeof value === 'function') return this.describeFunction(value);
    if (typeof value !== 'symbol') return this.describeObject(value as object);
    const key = Symbol.keyFor(value);
    return key === undefined ? this.refuse('is a unique Symbol; use Symbol.for() or a string') : ['symbol', key];
  }

  private describeObject(value: object): Entry {
    if (Array.isArray(value)) return this.describeArray(value);
    if (ArrayBuffer.isView(value)) return this.describeView(value);
    if (VARIABLE_ID in value) {
      this.variables.push(value as SharedVariable);
      return ['variable', value[VARIABLE_ID] as number];
    }
    if (DRIVER_ONLY in value) this.refuse(value[DRIVER_ONLY] as string);
    if (isNamespace(value)) return ['object', this.properties({ ...value }, Object.prototype)];
    const { constructor } = value as { constructor?: { prototype?: object } };
    if (constructor?.prototype === value) return ['prototype', this.flatten(constructor, 'constructor')];
    if (Object.getPrototypeOf(value) === Object.prototype) return ['object', this.properties(value, Object.prototype)];

    if (types.isMap(value)) {
      return [
        'map',
        this.properties(value, Map.prototype),
        this.flattenAll(value.keys()),
        this.flattenAll(value.values()),
      ];
    }
    if (types.isSet(value)) return ['set', this.properties(value, Set.prototype), this.flattenAll(value)];
    if (types.isDate(value)) return ['date', this.properties(value, Date.prototype), value.getTime()];
    if (types.isRegExp(value)) {
      return ['regexp', this.properties(value, RegExp.prototype), this.flatten(value.source, 'source'), value.flags];
    }
    if (types.isNativeError(value)) return ['error', this.properties(value, Error.prototype)];
    if (types.isBoxedPrimitive(value)) return ['boxed', this.flatten(value.valueOf(), 'valueOf()')];
    if (types.isAnyArrayBuffer(value)) return ['bytes', 'ArrayBuffer', this.bytes(new Uint8Array(value))];
    if (isWeakCollection(value)) return this.describeWeak(value);
    if (value instanceof URL) return ['url', value.href];
    return ['object', this.properties(value, Object.prototype)];
  }

  private describeWeak(store: PrivateStore): Entry {
    const type = types.isWeakMap(store) ? 'WeakMap' : 'WeakSet';
    const owner = this.classIn(store);
    if (owner && !this.privateStores.has(store)) this.privateStores.set(store, codeId(sourceText(owner)));
    if (!this.privateStores.has(store)) this.refuseKind(`a ${type}`);
    const token = this.tokenise ? tokenOf(store, () => this.privateStores.get(store)!) : '';
    const value = owner && 'get' in store ? store.get(owner) : undefined;
    return ['private store', type, token, this.flatten(owner, 'class'), this.flatten(value, 'value')];
  }

  /** The store of a static member has its class as the key. */
  private classIn(store: PrivateStore): object | undefined {
    const isKey = (value: unknown): value is object => typeof value === 'function' && store.has(value);
    return this.values.filter(isKey).find(fn => /^class\b/.test(sourceText(fn)));
  }

  private describeArray(array: unknown[]): Entry {
    const isOrdinary = Object.getPrototypeOf(array) === Array.prototype && isDense(array);
    if (isOrdinary) return ['array', null, array.length, array.map((item, index) => this.flatten(item, index))];
    return ['array', this.properties(array, Array.prototype, key => key !== 'length'), array.length, []];
  }

  private describeView(view: ArrayBufferView): Entry {
    const type = Buffer.isBuffer(view) ? 'Buffer' : (Reflect.get(view, Symbol.toStringTag) as string);
    if (view.constructor.name !== type) this.refuse(`is a subclass of ${type}; pass a plain ${type}`);
    return ['bytes', type, this.bytes(view)];
  }

  private describeFunction(fn: object): Entry {
    const text = sourceText(fn);
    const bound = text.endsWith('{ [native code] }') && internalsOf(fn).bound;
    if (bound)
      return ['bound', this.flatten(bound[0], 'target'), this.flatten(bound[1], 'this'), this.flattenAll(bound[2])];
    if (isRequire(fn))
      this.refuse(
        'is require(), which travels only where the function calls it by that name; require the module outside',
      );
    const obstacle = isRevived(fn) ? undefined : analyseFunction(fn).obstacle;
    if (obstacle) this.refuse(obstacle);

    indexBuiltins();
    const { expression, names, values } = captureClosure(fn);
    const { name, prototype } = fn as { name: unknown; prototype?: object };
    if (prototype && values.some(isWeakCollection)) {
      for (const store of privateStoresIn(text, variable => values[names.indexOf(variable)])) {
        this.privateStores.set(store, `${codeId(expression)}.${names[values.indexOf(store)]}`);
      }
    }
    // A class's own text restores its methods, which are the properties that are not enumerable.
    const assigned = (holder: object) => (key: PropertyKey) => Object.prototype.propertyIsEnumerable.call(holder, key);
    const isClass = /^class\b/.test(text) && prototype !== undefined;
    const ownPrototype = prototype && Object.getPrototypeOf(prototype);
    const inherited = isClass || types.isGeneratorFunction(fn) ? ownPrototype : Object.prototype;
    const isOwn = (key: PropertyKey): boolean => !FUNCTION_BUILTINS.has(key) && assigned(fn)(key);
    return [
      'function',
      this.properties(fn, Object.getPrototypeOf(fn), isOwn),
      {
        name: typeof name === 'string' ? name : '',
        expression,
        names,
        values: values.map((value, index) => this.flatten(value, { captured: names[index] })),
        members: prototype ? this.properties(prototype, inherited, assigned(prototype)) : null,
        class: isClass
          ? { parent: this.parentOf(fn), token: this.tokenise ? tokenOf(fn, () => digest(fn)) : '' }
          : null,
      },
    ];
  }

  private parentOf(type: object): FlatValue {
    const parent = Object.getPrototypeOf(type) as object;
    return parent === Function.prototype ? null : this.flatten(parent, 'prototype');
  }

  private properties(holder: object, usual: object | null, wanted?: (key: PropertyKey) => boolean): Properties {
    const names: string[] = [];
    const values: FlatValue[] = [];
    const descriptors: Descriptor[] = [];
    const prototype = Object.getPrototypeOf(holder) as object | null;
    if (prototype !== usual) this.checkPrototypes(holder, usual);
    for (const key of Reflect.ownKeys(holder)) {
      if (wanted && !wanted(key)) continue;
      const { value, get, set, enumerable = false } = Object.getOwnPropertyDescriptor(holder, key)!;
      // V8 keeps an error's stack behind an accessor of its own.
      const isStack = key === 'stack' && types.isNativeError(holder);
      if ((get || set) && !isStack) {
        descriptors.push([
          this.flatten(key, key),
          enumerable,
          undefined,
          this.flatten(get, key),
          this.flatten(set, key),
        ]);
      } else if (enumerable && typeof key === 'string' && isExactPrimitive(key) && descriptors.length === 0) {
        names.push(key);
        values.push(this.flatten(value, key));
      } else {
        descriptors.push([this.flatten(key, key), enumerable, this.flatten(isStack ? holder.stack : value, key)]);
      }
    }
    if (prototype !== usual) return [names, values, descriptors, this.flatten(prototype, 'prototype')];
    return descriptors.length > 0 ? [names, values, descriptors] : [names, values];
  }

  /** Refuses an instance whose state is not all in its properties: a socket, a promise, private fields. */
  private checkPrototypes(instance: object, usual: object | null): void {
    let prototype = Object.getPrototypeOf(instance) as object | null;
    for (; prototype && prototype !== usual; prototype = Object.getPrototypeOf(prototype) as object | null) {
      if (!Object.hasOwn(prototype, 'constructor')) {
        if (Symbol.iterator in instance && 'next' in instance) this.refuseKind('an iterator');
        continue;
      }
      const type = prototype.constructor;
      const reference = referenceTo(type);
      const isNative = reference ? isBuiltin(reference) : typeof type !== 'function' || isNodeInternal(instance);
      const name = instance.constructor.name || String(Reflect.get(instance, Symbol.toStringTag));
      if (isNative && !types.isNativeError(instance)) this.refuseKind(`${/^[AEIOU]/.test(name) ? 'an' : 'a'} ${name}`);
      // A class that answers `instanceof` itself, as zod's do, gives its instances their members as it constructs them.
      if (!reference && Object.hasOwn(type, Symbol.hasInstance) && makerOf(type)) this.refuseKind(`a ${name}`);
      if (!reference && (hasPrivateFields(type) || privateStoresOf(type).some(store => store.has(instance)))) {
        this.refuse(
          `is a ${name}, whose #private fields cannot be read; ${this.remedy('create it inside the function')}`,
        );
      }
    }
  }

  private refuseKind(kind: string): never {
    const remedy = this.remedy('create it inside the function, or capture only the data it needs');
    this.refuse(`is ${kind}, which cannot travel; ${remedy}`);
  }

  /** What no function captured is data, such as a record or a key, and must travel in some other form. */
  private remedy(ifCaptured: string): string {
    const isCaptured = this.trail().some(step => typeof step === 'object');
    return isCaptured ? ifCaptured : REMEDY_FOR_DATA;
  }

  private refuse(reason: string): never {
    const trail = this.trail();
    const values = [this.values[this.current]];
    for (let index = this.current; index > 0; index = this.holders[index])
      values.unshift(this.values[this.holders[index]]);
    nameMore(values);
    // What goes wrong inside a package's object is nothing that the user could mend there.
    const made = values.findIndex(value => makerOf(value));
    const cause = new ShippingError(`${describeTrail(trail, values.at(-1))} ${reason}`);
    if (made < 0) throw cause;
    const isData = typeof values[made] === 'object' && !trail.slice(0, made).some(step => typeof step === 'object');
    const remedy = isData
      ? REMEDY_FOR_DATA
      : 'create it inside the function, or in a module that passes it to shipByReference()';
    const subject = describeTrail(trail.slice(0, made), values[made]);
    throw new ShippingError(
      `${subject} was made by the package ${makerOf(values[made])!.name}, and cannot travel; ${remedy}`,
      { cause },
    );
  }

  /** The steps from the root to the current value. */
  private trail(): Step[] {
    const trail: Step[] = [];
    for (let index = this.current; index > 0; index = this.holders[index]) trail.unshift(this.steps[index]);
    return trail;
  }
}

/** Whether an array has every index and no other property. */
export function isDense(array: unknown[]): boolean {
  for (let index = 0; index < array.length; index++) {
    if (array[index] === undefined && !(index in array)) return false;
  }
  // Listing the keys of a long array costs more than encoding it.
  return array.length > 16 || Object.keys(array).length === array.length;
}

function packageNameOf(fn: object): Reference | undefined {
  return isRevived(fn) ? undefined : nameOfFunction(fn);
}

function describeName(name: Reference, value: unknown): Entry {
  offerModule({ url: packageUrlIn(name)!, specifier: '', isPackage: true });
  const settings = settingsOf(value);
  return settings.length > 0 ? ['reference', name, settings] : ['reference', name];
}

function hasPrivateFields(type: object): boolean {
  return sourceText(type).includes('#') && analyseFunction(type).hasPrivateFields;
}

/** Timers, file handles and the like are written in JavaScript, but no module exports their classes. */
function isNodeInternal(instance: object): boolean {
  return /^(Timeout|Immediate|FileHandle)$/.test(instance.constructor.name) && Symbol.dispose in instance;
}

function digest(type: object): string {
  const { entries, columns } = new Flattener(type, false);
  const hash = createHash('sha1').update(JSON.stringify(entries.map(entry => serialize(entry).toString('latin1'))));
  for (const column of columns) hash.update(column);
  return hash.digest('base64');
}
