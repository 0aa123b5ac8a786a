// The Boolean product of bit matrices. Rows are padded to whole vectors, and their lengths count bytes.

/** The rows of the right factor that one byte of the left selects from. */
const GROUP: usize = 8;

export function countOnes(bits: usize, bytes: usize): f64 {
  let ones: u64 = 0;
  for (const end = bits + bytes; bits < end; bits += 8) ones += popcnt(load<u64>(bits));
  return <f64>ones;
}

function unite(target: usize, one: usize, other: usize, bytes: usize): void {
  for (let offset: usize = 0; offset < bytes; offset += 16) {
    v128.store(target + offset, v128.or(v128.load(one + offset), v128.load(other + offset)));
  }
}

/** `result |= left * right`, with one row operation for every one in `left`. */
export function addSparseProduct(
  result: usize,
  left: usize,
  right: usize,
  rows: usize,
  leftBytes: usize,
  rightBytes: usize,
): void {
  for (let row: usize = 0; row < rows; row++, result += rightBytes, left += leftBytes) {
    for (let offset: usize = 0; offset < leftBytes; offset += 8) {
      for (let word = load<u64>(left + offset); word !== 0; word &= word - 1) {
        unite(result, result, right + (offset * 8 + <usize>ctz(word)) * rightBytes, rightBytes);
      }
    }
  }
}

/**
 * The same by the method of the Four Russians, with one row operation for every two bytes of `left`. `tables` has room
 * for 512 rows, and `right` must be padded with rows up to a multiple of 16.
 */
export function addDenseProduct(
  result: usize,
  left: usize,
  right: usize,
  rows: usize,
  inner: usize,
  leftBytes: usize,
  rightBytes: usize,
  tables: usize,
): void {
  const secondTable = tables + 256 * rightBytes;
  for (let first: usize = 0; first < inner; first += 2 * GROUP) {
    tabulateUnions(tables, right + first * rightBytes, rightBytes);
    tabulateUnions(secondTable, right + (first + GROUP) * rightBytes, rightBytes);
    for (let row: usize = 0; row < rows; row++) {
      const selection = <usize>load<u16>(left + row * leftBytes + first / GROUP);
      if (selection === 0) continue;
      const target = result + row * rightBytes;
      const one = tables + (selection & 255) * rightBytes;
      const other = secondTable + (selection >> 8) * rightBytes;
      for (let offset: usize = 0; offset < rightBytes; offset += 16) {
        const added = v128.or(v128.load(one + offset), v128.load(other + offset));
        v128.store(target + offset, v128.or(v128.load(target + offset), added));
      }
    }
  }
}

/** The union of every subset of eight rows. Each is a smaller subset's union and one more row. */
function tabulateUnions(table: usize, group: usize, bytes: usize): void {
  memory.fill(table, 0, bytes);
  for (let subset: usize = 1; subset < 256; subset++) {
    unite(table + subset * bytes, table + (subset & (subset - 1)) * bytes, group + ctz(subset) * bytes, bytes);
  }
}
