// Estimates of the heap that values take. They look at a bounded sample, and depend on the values alone.

const SLOT = 8;
const HEADER = 24;
const CONTAINER = 48;
/** How many members stand for a whole collection. */
const SAMPLE = 8;
/** Roughly the most objects visited for one value. It also ends the walk round a cycle. */
const EFFORT = 256;
const WIDE_CHARACTER = /[\u0100-\uffff]/;

/** The bytes that `value` and the slot that holds it take on the heap. */
export function sizeOf(value: unknown, effort = EFFORT): number {
  if (typeof value === 'number') return (value | 0) === value ? SLOT : HEADER;
  if (typeof value === 'string') return SLOT + HEADER + value.length * (WIDE_CHARACTER.test(value) ? 2 : 1);
  if (typeof value === 'bigint') return SLOT + HEADER;
  if (typeof value !== 'object' || value === null) return SLOT;
  if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) return 4 * CONTAINER + value.byteLength;
  if (effort < 1) return CONTAINER;
  if (Array.isArray(value)) return SLOT + CONTAINER + sampledSize(value, value.length, SAMPLE, effort);
  if (value instanceof Map || value instanceof Set) {
    return 4 * CONTAINER + value.size * HEADER + sampledSize(firstMembers(value), value.size, SAMPLE, effort);
  }
  const fields = Object.values(value);
  return SLOT + HEADER + sampledSize(fields, fields.length, 8 * SAMPLE, effort);
}

/** The bytes that all of `records` take, judged by a few of them. */
export function sizeOfAll(records: readonly unknown[], sample = 4 * SAMPLE): number {
  return sampledSize(records, records.length, sample, EFFORT * sample);
}

function sampledSize(members: readonly unknown[], population: number, sample: number, effort: number): number {
  const count = Math.min(members.length, sample);
  let bytes = 0;
  for (let pick = 0; pick < count; pick++) {
    // One from each stretch, at an offset that varies, so that periodic data cannot hide its large members.
    const offset = (pick * 0.618) % 1;
    const index = count === members.length ? pick : Math.floor(((pick + offset) * members.length) / count);
    bytes += sizeOf(members[index], effort / Math.max(2, count));
  }
  return count === 0 ? 0 : (bytes * population) / count;
}

function firstMembers(collection: Iterable<unknown>): unknown[] {
  const members: unknown[] = [];
  for (const member of collection) if (members.push(member) === SAMPLE) break;
  return members;
}
