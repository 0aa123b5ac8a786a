// An array is given by its address.

export function intCell(array: usize, index: i32): usize {
  return array + ((<usize>index) << 2);
}

export function intAt(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

export function setInt(array: usize, index: i32, value: i32): void {
  store<i32>(array + ((<usize>index) << 2), value);
}

export function cellOf(floats: usize, index: i32): usize {
  return floats + ((<usize>index) << 3);
}

export function addTo(cell: usize, addend: f64): void {
  store<f64>(cell, load<f64>(cell) + addend);
}

/** Turns the counts from `first + 1` to `stop` into running totals. */
export function accumulate(counts: usize, first: i32, stop: i32): void {
  for (let index = first; index < stop; index++) {
    setInt(counts, index + 1, intAt(counts, index + 1) + intAt(counts, index));
  }
}

/**
 * Reads the listed elements, of `2 ** shift` bytes, and so has the processor fetch them all at once. A loop that writes
 * to an address which depends on what it has just read would wait for each in turn.
 */
export function prefetch(array: usize, shift: usize, indices: usize, count: i32): void {
  let sum = 0;
  for (let index = 0; index < count; index++) sum += <i32>load<u8>(array + ((<usize>intAt(indices, index)) << shift));
  // Nothing lives at address 0. Without a use, the loop could be left out.
  store<i32>(0, sum);
}
