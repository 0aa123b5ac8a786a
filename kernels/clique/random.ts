let state: u64 = 0;

export function seedRandom(seed: i32): void {
  state = (seed as u64) * 0x9e3779b97f4a7c15;
}

/** A linear congruential generator, of which only the high bits are used. */
export function randomBelow(limit: i32): i32 {
  state = state * 6364136223846793005 + 1442695040888963407;
  return (((state >> 32) * (limit as u64)) >> 32) as i32;
}
