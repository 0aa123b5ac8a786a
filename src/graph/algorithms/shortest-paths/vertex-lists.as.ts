// What both searches do with lists of vertices. A mark is one byte for each vertex.
import { intAt, prefetch, setInt } from '../arrays.as';

export function markVertices(marks: usize, vertices: usize, count: i32): void {
  for (let index = 0; index < count; index++) store<u8>(marks + intAt(vertices, index), 1);
}

/** Leaves in a list the vertices whose mark is set, each once, and clears those marks. Returns how many are left. */
export function takeMarked(marks: usize, vertices: usize, count: i32): i32 {
  prefetch(marks, 0, vertices, count);
  let kept = 0;
  for (let index = 0; index < count; index++) {
    const vertex = intAt(vertices, index);
    setInt(vertices, kept, vertex);
    kept += <i32>load<u8>(marks + vertex);
    store<u8>(marks + vertex, 0);
  }
  return kept;
}

/** Lists the marked vertices from `first` to `end`, in order, and clears their marks. Returns how many there are. */
export function listMarked(marks: usize, first: i32, end: i32, vertices: usize): i32 {
  let count = 0;
  for (let group = first; group < end; group += 16) {
    if (!v128.any_true(v128.load(marks + group))) continue;
    for (let vertex = group, stop = min(end, group + 16); vertex < stop; vertex++) {
      setInt(vertices, count, vertex);
      count += <i32>load<u8>(marks + vertex);
      store<u8>(marks + vertex, 0);
    }
  }
  return count;
}

/** Copies the owned vertices of a list to `own`, and the others to `mirrors`. Returns how many are owned. */
export function splitOffMirrors(vertices: usize, count: i32, owned: i32, own: usize, mirrors: usize): i32 {
  let kept = 0;
  for (let index = 0; index < count; index++) {
    const vertex = intAt(vertices, index);
    setInt(own, kept, vertex);
    setInt(mirrors, index - kept, vertex);
    kept += <i32>(vertex < owned);
  }
  return kept;
}

/** Leaves the owned vertices in a list, and returns how many they are. */
export function dropMirrors(vertices: usize, count: i32, owned: i32): i32 {
  let kept = 0;
  for (let index = 0; index < count; index++) {
    const vertex = intAt(vertices, index);
    setInt(vertices, kept, vertex);
    kept += <i32>(vertex < owned);
  }
  return kept;
}
