// An array is given by its address.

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
