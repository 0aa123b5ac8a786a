import { refusePromise } from '../operators/promises.js';
import { contentsOf, detailsOf, isRecord, notAKey, requireShallow } from './equality.js';
import { hasOnlyFields, hasPlainPrototype, requireSameHiddenState } from './hidden-state.js';

/** Up to this many, an insertion sort is done before `Array.sort` has set itself up. */
const FEW_MEMBERS = 8;

/** Values of different kinds stand in this order, so missing values come last. */
function kindOf(key: unknown): number {
  switch (typeof key) {
    case 'number':
    case 'bigint':
      return key === key ? 0 : 1;
    case 'string':
      return 2;
    case 'boolean':
      return 3;
    case 'object':
      return key === null ? 5 : 4;
    case 'undefined':
      return 6;
    default:
      throw notAKey(key);
  }
}

/**
 * The order of `sortBy`, `min` and `top`: numbers by value, strings by code unit, dates by time, tuples member by
 * member, and records field by field in the order of the fields' names. It is zero exactly for equal keys.
 * @example compareKeys([1, 'b'], [1, 'a']) > 0
 */
export function compareKeys(a: unknown, b: unknown): number {
  if (typeof a === 'number' && typeof b === 'number' && a < b) return -1;
  return compareValues(a, b, 0);
}

function compareValues(a: unknown, b: unknown, depth: number): number {
  if (a === b) return 0;
  const kinds = kindOf(a) - kindOf(b);
  if (kinds !== 0) return kinds;
  if (typeof a === 'object') return compareObjects(a as object, b as object, depth + 1);
  // Strings, booleans and bigints all compare with `<`.
  if ((a as number) < (b as number)) return -1;
  if ((a as number) > (b as number)) return 1;
  // Both are NaN, or one is a bigint and the other the same number.
  return Number(typeof a === 'bigint') - Number(typeof b === 'bigint');
}

function compareObjects(a: object, b: object, depth: number): number {
  requireShallow(depth);
  if (Array.isArray(a) && Array.isArray(b)) return compareLists(a, b, depth);
  if (isPlainDate(a) && isPlainDate(b)) return compareValues(a.getTime(), b.getTime(), depth);
  const classes = compareValues(classOf(a), classOf(b), depth);
  if (classes !== 0) return classes;
  const members = inOrder(a, depth);
  return compareLists(members, inOrder(b, depth), depth) || breakTie(a, b, members.length, depth);
}

/** Objects with equal contents are one key, unless they differ in something that their contents do not show. */
function breakTie(a: object, b: object, members: number, depth: number): number {
  const isEmpty = members === 0;
  if (isRecord(a) && isRecord(b) ? !isEmpty : hasPlainPrototype(a) && hasPlainPrototype(b)) return 0;
  if (!isEmpty && hasOnlyFields(a, members) && hasOnlyFields(b, members)) return 0;
  const details = compareValues(detailsOf(a), detailsOf(b), depth);
  if (details === 0) requireSameHiddenState(a, b, isEmpty, (x, y) => compareValues(x, y, depth) === 0);
  return details;
}

function compareLists(a: unknown[], b: unknown[], depth: number): number {
  for (let index = 0; index < a.length && index < b.length; index++) {
    const difference = compareValues(a[index], b[index], depth);
    if (difference !== 0) return difference;
  }
  return a.length - b.length;
}

function isPlainDate(key: object): key is Date {
  return key instanceof Date && key.constructor === Date;
}

function classOf(key: object): string {
  if (Array.isArray(key)) return '';
  return isRecord(key) ? 'Object' : (key.constructor?.name ?? 'Object');
}

function inOrder(key: object, depth: number): unknown[] {
  const { members, ordered } = contentsOf(key);
  if (ordered) return members;
  if (members.length > FEW_MEMBERS) return members.sort((a, b) => compareValues(a, b, depth));
  for (let next = 1; next < members.length; next++) {
    const member = members[next];
    let place = next;
    for (; place > 0 && compareValues(members[place - 1], member, depth) > 0; place--)
      members[place] = members[place - 1];
    members[place] = member;
  }
  return members;
}

/** Whether `compareKeys` is zero, found without putting fields in order. */
export function keysEqual(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return a !== a && b !== b;
  if (!isRecord(a) || !isRecord(b)) return compareObjects(a, b, 0) === 0;
  let fields = 0;
  for (const name in a) {
    if (!Object.hasOwn(b, name) || !keysEqual(a[name], b[name])) return false;
    fields++;
  }
  return fields === Object.keys(b).length && (fields > 0 || breakTie(a, b, 0, 0) === 0);
}

/** A function of one parameter gives the key to compare by; one of two is a comparator, as `Array.sort` takes. */
export type Ordering<T> = (a: T, b: T) => unknown;

export function comparatorOf<T>(ordering: Ordering<T> | undefined): (a: T, b: T) => number {
  if (!ordering) return compareKeys;
  if (ordering.length !== 1) return (a, b) => refusePromise(ordering(a, b)) as number;
  const keyOf = ordering as (record: T) => unknown;
  return (a, b) => compareKeys(refusePromise(keyOf(a)), refusePromise(keyOf(b)));
}
