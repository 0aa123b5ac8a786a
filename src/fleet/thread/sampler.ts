import { mix } from '../../random.js';
import type { Sample } from '../../scheduler/protocol.js';

/** All of the first records are hashed, and then one in so many. That costs under a nanosecond per record. */
const LEADING_RECORDS = 32;
const STRIDE = 509;
const VALUES_PER_RECORD = 64;
const ITEMS_PER_LIST = 8;
const CHARACTERS_PER_STRING = 64;

const float = new Float64Array(1);
const floatWords = new Int32Array(float.buffer);

/** Takes a spot check of a partition as it goes by. It does not depend on how the records are cut into batches. */
export class Sampler {
  private records = 0;
  private next = 0;
  private hash = 0;

  constructor(private readonly sample: Sample) {}

  add(batch: readonly unknown[]): void {
    const end = this.records + batch.length;
    for (; this.next < end; this.next += this.next < LEADING_RECORDS ? 1 : STRIDE) {
      this.hash = hashRecord(batch[this.next - this.records], this.hash);
      this.sample.first ??= this.hash;
    }
    this.records = end;
  }

  /** The partition has been read to its end. */
  finish(): void {
    this.sample.whole = hashValue(this.records, this.hash);
  }
}

/** Breadth first and bounded, so a record may be of any size or kind, and no getter is run. */
function hashRecord(record: unknown, hash: number): number {
  const values = [record];
  for (const value of values) {
    hash = hashValue(value, hash);
    if (typeof value !== 'object' || value === null) continue;
    for (const part of partsOf(value)) {
      if (values.length >= VALUES_PER_RECORD) break;
      values.push(part);
    }
  }
  return hash;
}

function partsOf(value: object): Iterable<unknown> {
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return spreadOver(value as ArrayLike<unknown>);
  if (value instanceof Map || value instanceof Set) return value;
  if (value instanceof Date) return [value.getTime()];
  const keys = Object.keys(value).slice(0, VALUES_PER_RECORD);
  return keys.map(key => Object.getOwnPropertyDescriptor(value, key)?.value as unknown);
}

function spreadOver(list: ArrayLike<unknown>): unknown[] {
  const items: unknown[] = [];
  const step = Math.ceil(list.length / ITEMS_PER_LIST);
  for (let index = 0; index < list.length; index += step) items.push(list[index]);
  return items;
}

function hashValue(value: unknown, hash: number): number {
  if (typeof value === 'string') {
    const step = Math.ceil(value.length / CHARACTERS_PER_STRING);
    for (let index = value.length - 1; index >= 0; index -= step) hash = mix(hash + value.charCodeAt(index));
    return hash;
  }
  if (typeof value === 'bigint') return mix(hash + Number(BigInt.asUintN(32, value)));
  // NaN has many bit patterns.
  if (typeof value !== 'number' || Number.isNaN(value)) return mix(hash + (value ? 1 : 2));
  float[0] = value;
  return mix(mix(hash + floatWords[0]) + floatWords[1] + 3);
}
