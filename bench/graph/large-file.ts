import { closeSync, openSync, renameSync, writeSync } from 'node:fs';

const EDGES = 1e8;
const EDGES_PER_WRITE = 1e5;
const ID_MASK = 2 ** 22 - 1;

/** 100 million edges in no order, which is the worst case for memory. Each bit of an id is 1 one time in four, as in R-MAT. */
export function writeLargeGraph(path: string): void {
  const file = openSync(`${path}.part`, 'w');
  const buffer = new Uint8Array(16 * EDGES_PER_WRITE);
  for (let first = 0; first < EDGES; first += EDGES_PER_WRITE) {
    const start = fill(buffer, first);
    writeSync(file, buffer, start, buffer.length - start);
  }
  closeSync(file);
  renameSync(`${path}.part`, path);
}

function hash(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x7feb352d);
  word = Math.imul(word ^ (word >>> 15), 0x846ca68b);
  return word ^ (word >>> 16);
}

/** Writes lines backwards from the end of the buffer, and gives where they begin. */
function fill(buffer: Uint8Array, firstEdge: number): number {
  let at = buffer.length;
  for (let end = 2 * firstEdge; end < 2 * (firstEdge + EDGES_PER_WRITE); end++) {
    buffer[--at] = end % 2 ? 32 : 10;
    let id = Math.imul(hash(2 * end) & hash(2 * end + 1), 0x9e3779b1) & ID_MASK;
    do buffer[--at] = 48 + (id % 10);
    while ((id = (id / 10) | 0) > 0);
  }
  return at;
}
