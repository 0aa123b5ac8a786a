import { lengthWithin } from '../records/batcher.js';
import { chunkBytes, chunkOf, sliceOf, valuesOf, type Chunk, type Chunks } from './chunk.js';
import { compareIn, type Order } from './orders.js';
import { radixSort } from './radix.js';

/** A pair's address is its chunk's number, then this many bits for its row there. */
const ROW_BITS = 13;
const ROW_MASK = (1 << ROW_BITS) - 1;
/** The radix sort's working memory. */
const SORT_BYTES_PER_PAIR = 24;
/** Fewer pairs than this do not repay the radix sort's tables. */
const FEWEST_FOR_RADIX = 64;

/** Pairs that are sorted in memory. They stay in the chunks that they came in, and only their addresses move. */
export class Run<K, V> {
  bytes = 0;
  length = 0;
  private readonly chunks: Chunk<K, V>[] = [];
  private readonly keys: (readonly K[])[] = [];

  constructor(private readonly order: Order) {}

  add(chunk: Chunk<K, V>): this {
    const { keys } = chunk;
    for (let start = 0; start < keys.length; start += ROW_MASK + 1) {
      const piece = keys.length <= ROW_MASK + 1 ? chunk : sliceOf(chunk, start, start + ROW_MASK + 1);
      this.chunks.push(piece);
      this.keys.push(piece.keys);
    }
    this.length += keys.length;
    this.bytes += chunkBytes(chunk) + keys.length * SORT_BYTES_PER_PAIR;
    return this;
  }

  /** The pairs in order, in chunks of about `bytes`. Those with equal keys stay in the order of their arrival. */
  *sorted(bytes: number): Chunks<K, V> {
    if (this.length === 0) return;
    const isUniform = this.chunks.every(({ shape }) => shape === this.chunks[0].shape);
    const chunks = isUniform ? this.chunks : this.chunks.map(chunk => chunkOf(chunk.keys, valuesOf(chunk)));
    const [{ shape }] = chunks;
    const columns = chunks[0].columns.map((_, column) => chunks.map(chunk => chunk.columns[column]));
    const addresses = this.sortedAddresses();
    const length = lengthWithin(bytes, this.bytes, this.length);
    for (let start = 0; start < addresses.length; start += length) {
      const share = addresses.subarray(start, start + length);
      yield { keys: gather(this.keys, share), columns: columns.map(column => gather(column, share)), shape };
    }
  }

  private sortedAddresses(): Int32Array {
    const { order } = this;
    const addresses = new Int32Array(this.length);
    const ranks = new Float64Array(this.length);
    let next = 0;
    this.keys.forEach((keys, chunk) => {
      for (let row = 0; row < keys.length; row++) {
        addresses[next] = (chunk << ROW_BITS) | row;
        ranks[next++] = order.rank(keys[row]);
      }
    });
    if (this.length < FEWEST_FOR_RADIX) return this.sortSlowly(addresses, (a, b) => compareIn(order, a, b));

    const { high, low, rows } = radixSort(ranks, addresses);
    if (this.keys.every(isRankedExactly)) return rows;
    for (let start = 0, end = 1; start < rows.length; start = end++) {
      while (end < rows.length && low[end] === low[start] && high[end] === high[start]) end++;
      if (!this.areEqual(rows, start, end)) this.sortSlowly(rows.subarray(start, end), order.breakTie);
    }
    return rows;
  }

  private areEqual(addresses: Int32Array, start: number, end: number): boolean {
    for (let index = start + 1; index < end; index++) {
      if (this.order.breakTie(at(this.keys, addresses[start]), at(this.keys, addresses[index])) !== 0) return false;
    }
    return true;
  }

  private sortSlowly(addresses: Int32Array, compare: (a: K, b: K) => number): Int32Array {
    const { keys } = this;
    addresses.set(Array.from(addresses).sort((a, b) => compare(at(keys, a), at(keys, b))));
    return addresses;
  }
}

/** In every order, ordinary numbers have equal ranks only if they are equal. */
function isRankedExactly(keys: readonly unknown[]): boolean {
  for (let row = 0; row < keys.length; row++) {
    const key = keys[row];
    if (typeof key !== 'number' || !(key < 1e300)) return false;
  }
  return true;
}

function at<T>(column: (readonly T[])[], address: number): T {
  return column[address >>> ROW_BITS][address & ROW_MASK];
}

function gather<T>(column: (readonly T[])[], addresses: Int32Array): T[] {
  const gathered = new Array<T>(addresses.length);
  for (let index = 0; index < addresses.length; index++) gathered[index] = at(column, addresses[index]);
  return gathered;
}
