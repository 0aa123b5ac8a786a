// The values of the small part of MATLAB in which case files are written.

/** Far more than the tables of a continent's grid have, and few enough to fit in memory. */
const MOST_CELLS = 1 << 26;

/** Something that cannot be evaluated. Whoever catches it knows the line, unless it has one already. */
export class NotUnderstood extends Error {
  constructor(
    cause: string,
    public line?: number,
  ) {
    super(cause);
  }
}

/** A real matrix, stored by rows. A number is a matrix of one cell. */
export class Matrix {
  readonly cells: Float64Array;
  /** The line on which each row was written. */
  lines?: number[];
  /** As an index, it selects by its ones instead of listing places. */
  isLogical = false;

  constructor(
    readonly rows: number,
    readonly columns: number,
  ) {
    const isCount = (length: number): boolean => Number.isInteger(length) && length >= 0;
    if (!isCount(rows) || !isCount(columns) || Math.max(rows, columns, rows * columns) > MOST_CELLS) {
      throw new NotUnderstood(`cannot make a matrix of ${rows} x ${columns} numbers`);
    }
    this.cells = new Float64Array(rows * columns);
  }

  static of(rows: number, columns: number, cell: (row: number, column: number) => number): Matrix {
    const matrix = new Matrix(rows, columns);
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) matrix.cells[row * columns + column] = cell(row, column);
    }
    return matrix;
  }

  static scalar(value: number): Matrix {
    return Matrix.of(1, 1, () => value);
  }

  get size(): string {
    return `${this.rows} x ${this.columns}`;
  }

  /** A single row or column stands for as many as are asked for. */
  at(row: number, column: number): number {
    return this.cells[(this.rows === 1 ? 0 : row) * this.columns + (this.columns === 1 ? 0 : column)];
  }

  /** MATLAB counts cells down the columns. */
  nth(index: number): number {
    return this.at(index % this.rows, Math.floor(index / this.rows));
  }

  transposed(): Matrix {
    const result = Matrix.of(this.columns, this.rows, (row, column) => this.at(column, row));
    return Object.assign(result, { isLogical: this.isLogical });
  }

  row(index: number): Float64Array {
    return this.cells.subarray(index * this.columns, (index + 1) * this.columns);
  }
}

export type Struct = Map<string, Value>;

/** A variable holds a `NotUnderstood` if its assignment failed. That matters only if the variable is used. */
export type Value = Matrix | string | Struct | NotUnderstood;

export function asMatrix(value: Value): Matrix {
  if (value instanceof Matrix) return value;
  if (value instanceof NotUnderstood) throw value;
  throw new NotUnderstood(`expected numbers, not ${typeof value === 'string' ? 'text' : 'a struct'}`);
}

export function asNumber(value: Value): number {
  const matrix = asMatrix(value);
  if (matrix.cells.length === 1) return matrix.cells[0];
  throw new NotUnderstood(`expected one number, not a ${matrix.size} matrix`);
}

export function mapCells(value: Value, change: (cell: number) => number | boolean): Matrix {
  return combineCells(value, value, change);
}

export function combineCells(one: Value, other: Value, combine: (a: number, b: number) => number | boolean): Matrix {
  const [left, right] = [asMatrix(one), asMatrix(other)];
  const common = (a: number, b: number): number => {
    if (a === b || a === 1 || b === 1) return a === 1 ? b : a;
    throw new NotUnderstood(`the sizes ${left.size} and ${right.size} do not agree`);
  };
  const result = Matrix.of(common(left.rows, right.rows), common(left.columns, right.columns), (row, column) =>
    Number(combine(left.at(row, column), right.at(row, column))),
  );
  result.isLogical = typeof combine(0, 0) === 'boolean';
  result.lines = [left, right].find(({ rows, lines }) => lines && rows === result.rows)?.lines;
  return result;
}

/** An index as written. `:` stands for every place. */
export type Subscript = Matrix | ':';

/** The places that a subscript names, from 0. */
function placesOf(subscript: Subscript, length: number, mayExceed = false): number[] {
  if (subscript === ':') return Array.from({ length }, (_, place) => place);
  const listed = Array.from(subscript.cells, (_, index) => subscript.nth(index));
  const places = subscript.isLogical ? listed.flatMap((flag, place) => (flag ? place : [])) : listed.map(n => n - 1);
  const wrong = places.find(place => !Number.isInteger(place) || place < 0 || (place >= length && !mayExceed));
  if (wrong !== undefined) throw new NotUnderstood(`the index ${wrong + 1} is not a whole number from 1 to ${length}`);
  return places;
}

export function select(matrix: Matrix, subscripts: Subscript[]): Matrix {
  if (subscripts.length === 1) {
    const [subscript] = subscripts;
    const places = placesOf(subscript, matrix.cells.length);
    const isVector = matrix.cells.length > 1 && (matrix.rows === 1 || matrix.columns === 1);
    if (subscript !== ':' && !subscript.isLogical && (!isVector || Math.min(subscript.rows, subscript.columns) > 1)) {
      return mapCells(subscript, place => matrix.nth(place - 1));
    }
    const isRow = matrix.rows === 1 && subscript !== ':';
    return Matrix.of(isRow ? 1 : places.length, isRow ? places.length : 1, (row, column) =>
      matrix.nth(places[row + column]),
    );
  }
  if (subscripts.length !== 2) throw new NotUnderstood('a matrix takes one or two indices');
  return part(matrix, placesOf(subscripts[0], matrix.rows), placesOf(subscripts[1], matrix.columns));
}

function part(matrix: Matrix, rows: number[], columns: number[]): Matrix {
  const result = Matrix.of(rows.length, columns.length, (row, column) => matrix.at(rows[row], columns[column]));
  result.lines = matrix.lines && rows.map(row => matrix.lines![row]);
  return result;
}

/** `matrix(subscripts) = source`, as a new matrix. It grows to fit, and an empty source deletes rows or columns. */
export function replaced(matrix: Matrix, subscripts: Subscript[], source: Matrix, line: number): Matrix {
  if (subscripts.length === 1) return replacedCells(matrix, placesOf(subscripts[0], matrix.cells.length), source);
  if (subscripts.length !== 2) throw new NotUnderstood('a matrix takes one or two indices');
  if (source.rows === 0 && source.columns === 0) return without(matrix, subscripts);

  const rows = placesOf(subscripts[0], matrix.rows, true);
  const columns = placesOf(subscripts[1], matrix.columns, true);
  const isLine = Math.min(rows.length, columns.length) <= 1 && Math.min(source.rows, source.columns) <= 1;
  const fits = isLine
    ? source.cells.length === rows.length * columns.length
    : source.size === `${rows.length} x ${columns.length}`;
  if (!fits && source.cells.length !== 1) {
    throw new NotUnderstood(`cannot put ${source.size} numbers into ${rows.length} x ${columns.length} places`);
  }
  const extent = (places: number[], length: number): number =>
    places.reduce((most, place) => Math.max(most, place + 1), length);
  const result = new Matrix(extent(rows, matrix.rows), extent(columns, matrix.columns));
  for (let row = 0; row < matrix.rows; row++) result.row(row).set(matrix.row(row));
  result.lines = Array.from({ length: result.rows }, (_, row) => matrix.lines?.[row] ?? line);
  rows.forEach((row, down) =>
    columns.forEach((column, across) => {
      const index = source.cells.length === 1 ? 0 : down * columns.length + across;
      result.cells[row * result.columns + column] = source.cells[index];
    }),
  );
  return result;
}

function replacedCells(matrix: Matrix, places: number[], source: Matrix): Matrix {
  if (source.cells.length !== 1 && source.cells.length !== places.length) {
    throw new NotUnderstood(`cannot put ${source.size} numbers into ${places.length} places`);
  }
  const result = mapCells(matrix, cell => cell);
  places.forEach(
    (place, index) => (result.row(place % matrix.rows)[Math.floor(place / matrix.rows)] = source.nth(index)),
  );
  return result;
}

function without(matrix: Matrix, [rows, columns]: Subscript[]): Matrix {
  const others = (subscript: Subscript, length: number): number[] => {
    const dropped = new Set(subscript === ':' ? [] : placesOf(subscript, length));
    return placesOf(':', length).filter(place => !dropped.has(place));
  };
  if ((rows === ':') === (columns === ':')) throw new NotUnderstood('only whole rows or whole columns can be deleted');
  return part(matrix, others(rows, matrix.rows), others(columns, matrix.columns));
}
