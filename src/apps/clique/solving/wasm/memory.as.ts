// Memory is dealt out from a stack, which every new problem starts afresh.

let top: usize = 0;

export function releaseAll(): void {
  top = (__heap_base + 63) & ~63;
}

/** Uninitialised bytes that start on a cache line. */
export function allocate(bytes: usize): usize {
  const start = top;
  top = (start + bytes + 63) & ~63;
  const missing = ((top >> 16) as i32) + 1 - memory.size();
  if (missing > 0 && memory.grow(missing) < 0) unreachable();
  return start;
}

/** A bare array of numbers, without a length or checks. */
@unmanaged
export class Column<T> {
  @inline static of<T>(length: i32): Column<T> {
    return changetype<Column<T>>(allocate((length as usize) << alignof<T>()));
  }

  @inline @operator('[]') read(index: i32): T {
    return load<T>(changetype<usize>(this) + ((index as usize) << alignof<T>()));
  }

  @inline @operator('[]=') write(index: i32, value: T): void {
    store<T>(changetype<usize>(this) + ((index as usize) << alignof<T>()), value);
  }
}
