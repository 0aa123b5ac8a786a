// The graph being searched: a matrix of bits, and a whole positive weight for each vertex.
import { AnyWidth, Bits, setWords } from './bits.as';
import { allocate, Column, releaseAll } from './memory.as';

export let size: i32 = 0;
/** Row `v` is the set of `v`'s neighbours. */
export let rows: usize = 0;
export let weights = changetype<Column<i64>>(0);
/** The number that the host knows each vertex by. */
export let names = changetype<Column<i32>>(0);
/** Where vertices are listed for the host. */
export let listing = changetype<Column<i32>>(0);
/** Where the host writes the weights. */
export let givenWeights = changetype<Column<f64>>(0);

export function allocateSets(count: i32): usize {
  return allocate((count as usize) * Bits.bytes<AnyWidth>());
}

function layOut(vertices: i32): void {
  size = vertices;
  setWords(max(1, (vertices + 63) >> 6));
  rows = allocateSets(vertices);
  memory.fill(rows, 0, (vertices as usize) * Bits.bytes<AnyWidth>());
  weights = Column.of<i64>(vertices);
  names = Column.of<i32>(vertices);
}

/** Forgets the last problem, and makes room for one without edges. */
export function begin(vertices: i32): void {
  releaseAll();
  layOut(vertices);
  listing = Column.of<i32>(vertices);
  givenWeights = Column.of<f64>(vertices);
}

/** Takes over what the host has written, which has each edge in the row of its lower end. */
export function accept(): void {
  for (let vertex = 0; vertex < size; vertex++) {
    weights[vertex] = givenWeights[vertex] as i64;
    names[vertex] = vertex;
  }
}

/** Puts each edge in the row of its higher end too. */
export function symmetrise(): void {
  const matrix = rows;
  const rowBytes = Bits.bytes<AnyWidth>();
  for (let vertex = size - 1; vertex >= 0; vertex--) {
    const row = matrix + (vertex as usize) * rowBytes;
    for (let at: usize = 0; at < rowBytes; at += 8) {
      for (let word = load<u64>(row + at); word !== 0; word &= word - 1) {
        Bits.add(matrix + (Bits.lowest(at, word) as usize) * rowBytes, vertex);
      }
    }
  }
}

/** Replaces the graph by the subgraph on the first `count` vertices of `order`, numbered in that order. */
export function renumber(order: Column<i32>, count: i32): void {
  const oldRows = rows;
  const oldRowBytes = Bits.bytes<AnyWidth>();
  const oldWeights = weights;
  const oldNames = names;
  layOut(count);
  for (let vertex = 0; vertex < count; vertex++) {
    weights[vertex] = oldWeights[order[vertex]];
    names[vertex] = oldNames[order[vertex]];
    const oldRow = oldRows + (order[vertex] as usize) * oldRowBytes;
    for (let first = 0; first < count; first += 64) {
      let word: u64 = 0;
      for (let other = min(count, first + 64) - 1; other >= first; other--) {
        word = (word << 1) | (Bits.has(oldRow, order[other]) as u64);
      }
      store<u64>(Bits.at<AnyWidth>(rows, vertex) + (first >> 3), word);
    }
  }
}

/** A new set of all the vertices. */
export function everyVertex(): usize {
  const set = allocateSets(1);
  Bits.clear<AnyWidth>(set);
  for (let vertex = 0; vertex < size; vertex++) Bits.add(set, vertex);
  return set;
}

/** Lists a set for the host from position `start`, and returns the position after it. */
export function list(set: usize, start: i32): i32 {
  for (let at: usize = 0; at < Bits.bytes<AnyWidth>(); at += 8) {
    for (let word = load<u64>(set + at); word !== 0; word &= word - 1) listing[start++] = names[Bits.lowest(at, word)];
  }
  return start;
}
