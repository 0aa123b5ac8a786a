// Decodes the large data that functions capture once for a thread, as a broadcast is, and not once for every task.
// No task may see another's changes, so the data is used again only if the functions cannot have changed it, as their
// text shows, or else did not, as a comparison with its encoded form shows.
import { isDeepStrictEqual } from 'node:util';
import { capturedUses } from './closures/captured-uses.js';
import { childrenOf, isPlainData, isPrimitive, reachableFrom } from './entry-graph.js';
import type { Entry, FlatValue, Properties } from './entry.js';
import { isDense } from './flatten.js';
import type { Frame } from './frame.js';
import { Reviver, type DecodeOptions } from './revive.js';

/** The number of members from which a value is large. */
const FEWEST_MEMBERS = 1000;
/** How far into a captured object with methods, such as an instance, large members are looked for. */
const DEEPEST_HOLDER = 2;
const DEEPEST_EXPOSURE = 8;
/** `isDense` sees the named properties of arrays up to this length. */
const SHORT_ARRAY = 16;

export class LargeCaptures {
  /** By entry. Only the shared ones are used again. */
  private values: unknown[] | undefined;
  private readonly unshared: number[] = [];
  /** Copies of the long arrays, by entry. */
  private readonly copies = new Map<number, unknown>();

  private constructor(
    private readonly frame: Frame,
    private readonly root: FlatValue,
    private readonly entries: Entry[],
    shared: Set<number>,
    /** The shared entries that the functions may change. */
    private readonly exposed: number[],
  ) {
    for (let index = 0; index < entries.length; index++) if (!shared.has(index)) this.unshared.push(index);
  }

  /** Undefined if the value's functions capture no large plain data. */
  static in(frame: Frame, root: FlatValue, entries: Entry[]): LargeCaptures | undefined {
    const shared = largeData(entries);
    return shared.size > 0 ? new LargeCaptures(frame, root, entries, shared, exposedOf(entries, shared)) : undefined;
  }

  /** The value, with new functions round the same large data. Ask `isUnchanged` before each further call. */
  decode<T>(options: DecodeOptions): T {
    const { values, unshared } = this;
    const reviver = new Reviver(this.entries, this.frame, options, values && { values, anew: unshared });
    const value = reviver.revive(this.root);
    if (!values) this.keep(reviver.values);
    return value as T;
  }

  get isUnchanged(): boolean {
    return this.exposed.every(index => this.matches(index));
  }

  private keep(values: unknown[]): void {
    this.values = values;
    for (const index of this.exposed) {
      const value = values[index];
      if (this.entries[index][0] === 'bytes') this.copies.set(index, copyOfBytes(value));
      else if (Array.isArray(value) && value.length > SHORT_ARRAY) this.copies.set(index, value.slice());
    }
  }

  private matches(index: number): boolean {
    const entry = this.entries[index];
    const value = this.values![index] as object;
    if (!Object.isExtensible(value)) return false;
    switch (entry[0]) {
      case 'object':
        return this.hasProperties(value, entry[1], Object.prototype);
      case 'date':
        return this.hasProperties(value, entry[1], Date.prototype) && Object.is(Number(value), entry[2]);
      case 'set':
        return this.hasProperties(value, entry[1], Set.prototype) && this.areSame(value as Set<unknown>, entry[2]);
      case 'map': {
        const map = value as Map<unknown, unknown>;
        if (!this.hasProperties(map, entry[1], Map.prototype)) return false;
        return this.areSame(map.keys(), entry[2]) && this.areSame(map.values(), entry[3]);
      }
      case 'array': {
        const array = value as unknown[];
        if (Object.getPrototypeOf(array) !== Array.prototype || !this.areSame(array, entry[3])) return false;
        return array.length > SHORT_ARRAY ? isDeepStrictEqual(array, this.copies.get(index)) : isDense(array);
      }
      default:
        return isDeepStrictEqual(value, this.copies.get(index));
    }
  }

  private hasProperties(holder: object, properties: Properties, usual: object): boolean {
    const [names, values] = properties;
    const keys = Reflect.ownKeys(holder);
    if (keys.length !== names.length) return false;
    if (Object.getPrototypeOf(holder) !== (properties.length === 4 ? null : usual)) return false;
    return names.every((name, at) => keys[at] === name && this.isSame(Reflect.get(holder, name), values[at]));
  }

  private areSame(members: Iterable<unknown>, flats: FlatValue[]): boolean {
    let count = 0;
    for (const member of members) if (!this.isSame(member, flats[count++])) return false;
    return count === flats.length;
  }

  private isSame(value: unknown, flat: FlatValue): boolean {
    return Object.is(value, Array.isArray(flat) ? this.values![flat[0]] : flat);
  }
}

function copyOfBytes(bytes: unknown): unknown {
  if (Buffer.isBuffer(bytes)) return Buffer.from(bytes);
  return structuredClone(bytes);
}

/** The entries of the captured values that are large, and plain data all the way down. */
function largeData(entries: Entry[]): Set<number> {
  const shared = new Set<number>();
  let candidates = new Set(entries.flatMap(entry => (entry[0] === 'function' ? childrenOf(entry) : [])));
  for (let depth = 0; depth <= DEEPEST_HOLDER; depth++) {
    const inside = new Set<number>();
    for (const candidate of candidates) {
      if (shared.has(candidate) || entries[candidate][0] === 'function') continue;
      const parts = [...reachableFrom(entries, [candidate], entry => !isPlainData(entry))];
      if (parts.every(part => isPlainData(entries[part]))) {
        const members = parts.reduce((count, part) => count + membersIn(entries[part]), 0);
        if (members >= FEWEST_MEMBERS) for (const part of parts) shared.add(part);
      } else if (membersIn(entries[candidate]) <= SHORT_ARRAY) {
        for (const child of childrenOf(entries[candidate])) inside.add(child);
      }
    }
    candidates = inside;
  }
  return shared;
}

function membersIn(entry: Entry): number {
  switch (entry[0]) {
    case 'object':
      return entry[1][0].length;
    case 'array':
      return entry[2];
    case 'map':
    case 'set':
      return entry[2].length;
    case 'bytes':
      return typeof entry[2] === 'number' ? FEWEST_MEMBERS : 1;
    default:
      return 1;
  }
}

/** The shared objects that some code gets hold of in a way that would let it change them. */
function exposedOf(entries: Entry[], shared: Set<number>): number[] {
  const starts: number[][] = [];
  entries.forEach((entry, index) => {
    if (shared.has(index)) return;
    if (entry[0] !== 'function') return void starts.push(childrenOf(entry));
    const { expression, names, values } = entry[2];
    starts.push(childrenOf(['function', entry[1], { ...entry[2], values: [] }]));
    values.forEach((flat, at) => {
      if (!Array.isArray(flat) || !shared.has(flat[0])) return;
      const depths = capturedUses(expression).flatMap(use => (use.name === names[at] ? use.exposedAt : []));
      const depth = depths.length > 0 ? Math.min(...depths, DEEPEST_EXPOSURE) : 0;
      let level = flat as number[];
      for (let step = 0; step < depth; step++) level = [...new Set(level.flatMap(part => childrenOf(entries[part])))];
      starts.push(level);
    });
  });
  const reached = reachableFrom(
    entries,
    starts.flat().filter(index => shared.has(index)),
  );
  return [...reached].filter(index => !isPrimitive(entries[index]));
}
