type TypedNumbers = Int32Array | Float64Array;

/** The numbers below `count` that pass a test, ascending. */
export function rowsWhere(count: number, accepts: (row: number) => unknown): number[] {
  const rows: number[] = [];
  for (let row = 0; row < count; row++) if (accepts(row)) rows.push(row);
  return rows;
}

/** The pieces end to end, in a new array of the given type. */
export function joined<C extends TypedNumbers>(Type: new (size: number) => C, pieces: ArrayLike<number>[]): C {
  const all = new Type(pieces.reduce((length, piece) => length + piece.length, 0));
  let length = 0;
  for (const piece of pieces) {
    all.set(piece, length);
    length += piece.length;
  }
  return all;
}
