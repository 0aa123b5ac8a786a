// An encoded value's table of entries, read as a graph.
import type { Entry, FlatValue, Properties } from './entry.js';

/** The entries that one refers to. */
export function childrenOf(entry: Entry): number[] {
  const children: number[] = [];
  for (const values of valueListsOf(entry)) for (const flat of values) if (Array.isArray(flat)) children.push(flat[0]);
  return children;
}

function valueListsOf(entry: Entry): (readonly FlatValue[])[] {
  switch (entry[0]) {
    case 'object':
    case 'date':
    case 'regexp':
    case 'error':
      return valueListsIn(entry[1]);
    case 'array':
      return [entry[3], ...valueListsIn(entry[1])];
    case 'map':
      return [entry[2], entry[3], ...valueListsIn(entry[1])];
    case 'set':
      return [entry[2], ...valueListsIn(entry[1])];
    case 'prototype':
    case 'boxed':
      return [[entry[1]]];
    case 'bound':
      return [[entry[1], entry[2]], entry[3]];
    case 'function': {
      const { values, members, class: type } = entry[2];
      return [values, [type?.parent], ...valueListsIn(entry[1]), ...valueListsIn(members)];
    }
    default:
      return [];
  }
}

function valueListsIn(properties: Properties | null): (readonly FlatValue[])[] {
  if (!properties) return [];
  const [, values, descriptors, prototype] = properties;
  return descriptors ? [values, descriptors.flat(), [prototype]] : [values];
}

/** The given entries and all that they lead to, without going on from those at which it `stops`. */
export function reachableFrom(
  entries: readonly Entry[],
  starts: Iterable<number>,
  stops?: (entry: Entry) => boolean,
): Set<number> {
  const reached = new Set(starts);
  for (const index of reached) {
    if (!stops?.(entries[index])) for (const child of childrenOf(entries[index])) reached.add(child);
  }
  return reached;
}

/** Whether an entry is a primitive or a standard container, with no class, accessor or code of its own. */
export function isPlainData(entry: Entry): boolean {
  switch (entry[0]) {
    case 'object':
      return entry[1].length === 2 || (entry[1][2]!.length === 0 && entry[1][3] === null);
    case 'map':
    case 'set':
    case 'date':
      return entry[1].length === 2;
    case 'array':
      return entry[1] === null;
    default:
      return entry[0] === 'bytes' || isPrimitive(entry);
  }
}

export function isPrimitive([kind]: Entry): boolean {
  return kind === 'negative zero' || kind === 'utf16' || kind === 'bigint' || kind === 'symbol';
}

/** The entry of a named member. It is undefined if the member is an ordinary primitive, or is not there. */
export function memberOf(entry: Entry, name: string): number | undefined {
  let flat: FlatValue;
  if (entry[0] === 'array') flat = entry[3][Number(name)];
  else if (entry[0] === 'object' || entry[0] === 'function') flat = entry[1][1][entry[1][0].indexOf(name)];
  return Array.isArray(flat) ? flat[0] : undefined;
}
