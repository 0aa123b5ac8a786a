let state: u32 = 0;

export function seedRandom(seed: i32): void {
  state = (seed as u32) * 0x9e3779b9;
}

/** A linear congruential generator, of which only the high bits are used. */
export function randomBelow(limit: i32): i32 {
  state = state * 1664525 + 1013904223;
  return (((state as u64) * (limit as u64)) >> 32) as i32;
}
