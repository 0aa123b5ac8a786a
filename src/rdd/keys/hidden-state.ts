// State that an object's fields do not show: #private fields, WeakMap entries, properties that are not enumerable, and
// the internal slots of built-in classes. It is looked at only when two keys are about to count as one.
import { InputError } from '../../errors.js';
import { analyseFunction, sourceText } from '../../wire/closures/function-source.js';
import { privateStoresOf } from '../../wire/closures/private-stores.js';
import { privateValuesOf } from '../../wire/closures/scopes.js';

/** Where the instances of a class, and of its parents, keep state other than in properties. */
interface Encapsulation {
  /** Whether it extends a container or an error, whose contents are not its fields. */
  extendsBuiltin: boolean;
  isNative: boolean;
  hasPrivateValues: boolean;
  /** Compilers turn each #private field into one of these. */
  weakMaps: WeakMap<object, unknown>[];
  takesArguments: boolean;
  /** The enumerable data on the prototypes, as `Object.create(defaults)` has. */
  inherited: unknown[];
}

/** The classes whose whole value `contentsOf` reads. */
const CONTAINERS = [
  Array,
  Date,
  RegExp,
  URL,
  Map,
  Set,
  ArrayBuffer,
  SharedArrayBuffer,
  Number,
  String,
  Boolean,
  BigInt,
];
const ERRORS = [Error, AggregateError, EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError];
const containerPrototypes = new Set<unknown>(CONTAINERS.map(type => type.prototype));
const errorPrototypes = new Set<unknown>(ERRORS.map(type => type.prototype));

const encapsulations = new WeakMap<object, Encapsulation>();

/** Whether this is a date, a map, a typed array or the like, and not of a class that extends one. */
export function hasPlainPrototype(key: object): boolean {
  return containerPrototypes.has(Object.getPrototypeOf(key)) || ArrayBuffer.isView(key);
}

/** Whether an instance holds nothing but its `fields` enumerable fields. Most do, and this is quick to say so. */
export function hasOnlyFields(key: object, fields: number): boolean {
  const { extendsBuiltin, isNative, hasPrivateValues, weakMaps, inherited } = encapsulationOf(key);
  if (extendsBuiltin || isNative || hasPrivateValues || weakMaps.length > 0 || inherited.length > 0) return false;
  return Object.getOwnPropertyNames(key).length === fields && Object.getOwnPropertySymbols(key).length === 0;
}

/**
 * Refuses two keys with equal contents unless their hidden state is known to be equal too. They cannot be told apart
 * by it instead: it may be a mere cache, and most of it would not survive a shuffle.
 * @param isEmpty whether they have no contents at all
 */
export function requireSameHiddenState(
  a: object,
  b: object,
  isEmpty: boolean,
  areEqual: (a: unknown, b: unknown) => boolean,
): void {
  const first = hiddenStateOf(a, isEmpty);
  const second = first && hiddenStateOf(b, isEmpty);
  try {
    if (second && first.length === second.length && first.every((value, at) => areEqual(value, second[at]))) return;
  } catch (error) {
    // What is hidden has no value to compare, like a function or a handle.
    if (!(error instanceof InputError)) throw error;
  }
  throw new InputError(
    `${describe(a)} cannot be a key, or a part of one: it has state that its public fields do not show, ` +
      'so different keys would count as one; use a string, number or tuple that holds its value, such as ' +
      (hasOwnText(a) ? 'String(key)' : '[key.id, key.name]'),
  );
}

/** Undefined if the state cannot be read. */
function hiddenStateOf(key: object, isEmpty: boolean): unknown[] | undefined {
  const { isNative, hasPrivateValues, weakMaps, takesArguments, inherited } = encapsulationOf(key);
  if (isNative) return undefined;
  const state = key instanceof Error ? [] : unlistedProperties(key, isEmpty);
  if (isEmpty && state.length === 0 && !(key instanceof Map || key instanceof Set || key instanceof String)) {
    // It shows nothing, though it was made from something.
    if (hasPrivateValues || takesArguments || Symbol.toStringTag in key) return undefined;
  }
  // An instance that has travelled has left its #private fields and its entries in WeakMaps behind.
  if (hasPrivateValues) {
    const values = privateValuesOf(key);
    if (values.length === 0) return undefined;
    state.push(...values);
  }
  for (const weakMap of weakMaps) {
    if (!weakMap.has(key)) return undefined;
    state.push(weakMap.get(key));
  }
  return inherited.length === 0 ? state : [...state, ...inherited];
}

/** The names and values that `Object.entries` leaves out. Beside other contents, functions are taken for methods. */
function unlistedProperties(key: object, isEmpty: boolean): unknown[] {
  const state: unknown[] = [];
  for (const name of Reflect.ownKeys(key)) {
    if (typeof name === 'string' && Object.prototype.propertyIsEnumerable.call(key, name)) continue;
    const value: unknown = Reflect.get(key, name);
    if (isEmpty || typeof value !== 'function') state.push(name, value);
  }
  return state;
}

function encapsulationOf(key: object): Encapsulation {
  const prototype = (Object.getPrototypeOf(key) ?? Object.prototype) as object;
  let encapsulation = encapsulations.get(prototype);
  if (!encapsulation) encapsulations.set(prototype, (encapsulation = examine(prototype)));
  return encapsulation;
}

function examine(nearest: object): Encapsulation {
  const found: Encapsulation = {
    extendsBuiltin: false,
    isNative: false,
    hasPrivateValues: false,
    weakMaps: [],
    takesArguments: false,
    inherited: [],
  };
  for (let prototype = nearest; prototype; prototype = Object.getPrototypeOf(prototype) as object) {
    found.extendsBuiltin = containerPrototypes.has(prototype) || errorPrototypes.has(prototype);
    if (found.extendsBuiltin) break;
    const descriptors = Object.getOwnPropertyDescriptors(prototype);
    for (const [name, { enumerable, value }] of Object.entries<PropertyDescriptor>(descriptors)) {
      if (enumerable && value !== undefined && typeof value !== 'function') found.inherited.push(name, value);
    }
    const type: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
    // By name, since each realm has an `Object` of its own.
    if (typeof type !== 'function' || type.name === 'Object') continue;
    const text = sourceText(type);
    found.isNative ||= text.endsWith('{ [native code] }');
    found.hasPrivateValues ||= text.includes('#') && analyseFunction(type).hasPrivateValues;
    found.takesArguments ||= type.length > 0;
    found.weakMaps.push(...privateStoresOf(type).filter(store => store instanceof WeakMap));
  }
  return found;
}

function describe(key: object): string {
  const tag: unknown = Reflect.get(key, Symbol.toStringTag);
  const name = typeof tag === 'string' ? tag : key.constructor?.name;
  return name && name !== 'Object' ? `an instance of ${name}` : 'this object';
}

function hasOwnText(key: object): boolean {
  return typeof key.toString === 'function' && key.toString !== Object.prototype.toString;
}
