// Evaluates expressions as it parses them, by recursive descent.
import { BUILTINS, OPERATORS } from './library.js';
import { isSymbol, type Token } from './scanner.js';
import {
  asMatrix,
  asNumber,
  mapCells,
  Matrix,
  NotUnderstood,
  select,
  type Struct,
  type Subscript,
  type Value,
} from './values.js';

/** From the loosest to the tightest. Signs and powers bind tighter still. */
const LEVELS = [
  ['||'],
  ['&&'],
  ['|'],
  ['&'],
  ['==', '~=', '!=', '<', '<=', '>', '>='],
  [':'],
  ['+', '-'],
  ['*', '/', '.*', './'],
];

/** A cursor over the tokens of one statement. */
export class Evaluator {
  position = 0;
  /** What `end` stands for, in the index that is being read. */
  private lastPlace: number | undefined;

  constructor(
    readonly tokens: Token[],
    private readonly variables: Struct,
  ) {}

  get next(): Token | undefined {
    return this.tokens[this.position];
  }

  /** The line of the token that was read last. */
  get line(): number {
    return this.tokens[Math.max(0, this.position - 1)].line;
  }

  /** Passes over the next token if it is one of the symbols, and gives its text. */
  accept(...symbols: string[]): string | undefined {
    const { next } = this;
    return next?.kind === 'symbol' && symbols.includes(next.text) ? this.tokens[this.position++].text : undefined;
  }

  expect(symbol: string): void {
    if (!this.accept(symbol)) throw this.unexpected();
  }

  name(): string {
    if (this.next?.kind !== 'name') throw this.unexpected();
    return this.tokens[this.position++].text;
  }

  unexpected(): NotUnderstood {
    const { next } = this;
    return next
      ? new NotUnderstood(`"${next.text}" is not understood here`, next.line)
      : new NotUnderstood('the statement is incomplete');
  }

  expression(level = 0): Value {
    if (level === LEVELS.length) return this.signed(() => this.power());
    let value = this.expression(level + 1);
    for (let operator; (operator = this.accept(...LEVELS[level]));) {
      const right = this.expression(level + 1);
      if (operator !== ':') value = OPERATORS[operator](value, right);
      else if (this.accept(':')) value = range(value, right, this.expression(level + 1));
      else value = range(value, Matrix.scalar(1), right);
    }
    return value;
  }

  /** What follows the opening parenthesis of an index into `matrix`. */
  subscripts(matrix: Matrix): Subscript[] {
    const outer = this.lastPlace;
    const subscripts: Subscript[] = [];
    const lengths = this.hasSecondArgument() ? [matrix.rows, matrix.columns] : [matrix.cells.length];
    do {
      this.lastPlace = lengths[subscripts.length];
      subscripts.push(this.accept(':') ? ':' : asMatrix(this.expression()));
    } while (this.accept(','));
    this.expect(')');
    this.lastPlace = outer;
    return subscripts;
  }

  private hasSecondArgument(): boolean {
    for (let at = this.position, depth = 0; depth >= 0; at++) {
      const { kind, text } = this.tokens[at];
      if (kind !== 'symbol') continue;
      if (text === ',' && depth === 0) return true;
      depth += Number('([{'.includes(text)) - Number(')]}'.includes(text));
    }
    return false;
  }

  private signed(operand: () => Value): Value {
    const signs: string[] = [];
    for (let sign; (sign = this.accept('+', '-', '~', '!'));) signs.push(sign);
    return signs.reduceRight(
      (value, sign) => mapCells(value, cell => (sign === '+' ? cell : sign === '-' ? -cell : cell === 0)),
      operand(),
    );
  }

  private power(): Value {
    let value = this.operand();
    for (let operator; (operator = this.accept('^', '.^', "'", ".'"));) {
      const matrix = asMatrix(value);
      const exponent = operator.endsWith('^') ? this.signed(() => this.operand()) : undefined;
      value = exponent === undefined ? matrix.transposed() : OPERATORS[operator](matrix, exponent);
    }
    return value;
  }

  private operand(): Value {
    if (this.accept('[')) return this.matrix();
    if (this.accept('(')) {
      const value = this.expression();
      this.expect(')');
      return value;
    }
    const token = this.next;
    if (!token || token.kind === 'symbol') throw this.unexpected();
    this.position++;
    if (token.kind === 'text') return token.text.slice(1, -1);
    if (token.kind === 'number') return Matrix.scalar(Number(token.text.replace(/d/i, 'e')));
    if (token.text === 'end' && this.lastPlace !== undefined) return Matrix.scalar(this.lastPlace);

    let value = this.variables.get(token.text) ?? this.call(token.text);
    while (value instanceof Map && this.accept('.')) {
      const field = this.name();
      value = value.get(field) ?? new NotUnderstood(`there is no field "${field}" yet`);
    }
    if (value instanceof NotUnderstood) throw value;
    return this.accept('(') ? select(asMatrix(value), this.subscripts(asMatrix(value))) : value;
  }

  private call(name: string): Value {
    const { line } = this;
    const isKnown = [0, 1, 2].some(count => BUILTINS.has(`${name}/${count}`));
    if (!isKnown) throw new NotUnderstood(`"${name}" is neither a variable nor a supported function`, line);
    const values: Value[] = [];
    if (this.accept('(') && !this.accept(')')) {
      do values.push(this.expression());
      while (this.accept(','));
      this.expect(')');
    }
    const builtin = BUILTINS.get(`${name}/${values.length}`);
    if (!builtin) throw new NotUnderstood(`"${name}" with ${values.length} arguments is not supported`, line);
    return builtin(...values);
  }

  /** What follows an opening bracket. */
  private matrix(): Matrix {
    const rows: ArrayLike<number>[] = [];
    const lines: number[] = [];
    let isLogical = true;
    while (!this.accept(']')) {
      if (this.accept(';')) continue;
      const { kind, text, line } = this.next!;
      if (kind === 'row') {
        rows.push(text.match(/[^\s,]+/g)!.map(Number));
        lines.push(line);
        isLogical = false;
        this.position++;
        continue;
      }
      const parts = this.partsOfRow();
      isLogical &&= parts.every(part => part.isLogical);
      if (parts.some(part => part.rows !== parts[0].rows)) throw new NotUnderstood('the parts differ in height', line);
      for (let row = 0; row < (parts[0]?.rows ?? 0); row++) {
        rows.push(parts.flatMap(part => Array.from(part.row(row))));
        lines.push(parts[0].lines?.[row] ?? line);
      }
    }
    return Object.assign(stacked(rows, lines), { isLogical });
  }

  private partsOfRow(): Matrix[] {
    const parts: Matrix[] = [];
    const endsRow = (): boolean => isSymbol(this.next, ';') || isSymbol(this.next, ']');
    do parts.push(asMatrix(this.expression()));
    while (this.accept(',') && !endsRow());
    if (!endsRow()) throw this.unexpected();
    return parts.filter(part => part.cells.length > 0);
  }
}

function stacked(rows: ArrayLike<number>[], lines: number[]): Matrix {
  // The width that is found in the middle is most likely the right one, so a faulty first row is the one named.
  const width = rows.map(row => row.length).sort((a, b) => a - b)[rows.length >> 1] ?? 0;
  const matrix = new Matrix(rows.length, width);
  rows.forEach((cells, row) => {
    if (cells.length !== width) {
      throw new NotUnderstood(
        `this row has ${cells.length} numbers, and other rows of its matrix have ${width}`,
        lines[row],
      );
    }
    matrix.cells.set(cells, row * width);
  });
  matrix.lines = lines;
  return matrix;
}

function range(...bounds: [first: Value, step: Value, last: Value]): Matrix {
  const [first, step, last] = bounds.map(asNumber);
  const count = step === 0 ? 0 : Math.max(0, Math.floor((last - first) / step + 1e-10) + 1);
  return Matrix.of(1, count, (_, index) => first + index * step);
}
