// Runs the statements of a case file. Nothing in the file can reach anything but its own variables.
import { Evaluator } from './expressions.js';
import { COLUMN_INDICES } from './library.js';
import { isSymbol, statementsOf, type Token } from './scanner.js';
import { asMatrix, Matrix, NotUnderstood, replaced, type Struct, type Value } from './values.js';

/** Commands that change no variable. */
const HARMLESS = new Set(['disp', 'display', 'fprintf', 'printf', 'warning', 'format', 'clc', 'tic', 'toc']);
/** Functions that can change any variable, whatever their result is assigned to. */
const MEDDLING = new Set(['eval', 'evalc', 'evalin', 'assignin', 'feval', 'run']);
const OTHER_BLOCKS = new Set(['for', 'parfor', 'while', 'switch', 'try']);
const BLOCK_END = /^end(if|for|while|switch|function|_try_catch)?$/;
const MOST_FIELDS = 100;

interface Block {
  line: number;
  isRunning: boolean;
  /** No later branch may run: an earlier one has, or the whole block is skipped. */
  isSettled: boolean;
}

/** The variables that a script or function leaves, and the names of the function's results. */
export function runScript(source: string): { variables: Struct; results: string[] } {
  const script = new Script();
  for (const tokens of statementsOf(source)) {
    for (let rest = tokens; rest.length > 0 && !script.hasReturned;) rest = script.execute(rest);
    if (script.hasReturned) return script;
  }
  if (script.blocks.length > 0) throw new NotUnderstood('this block has no "end"', script.blocks.at(-1)!.line);
  return script;
}

class Script {
  readonly variables: Struct = new Map();
  readonly blocks: Block[] = [];
  results: string[] = [];
  hasReturned = false;
  private hasHeader = false;

  /** Gives the tokens that are left over, since a statement may follow a condition without a comma. */
  execute(tokens: Token[]): Token[] {
    const cursor = new Evaluator(tokens, this.variables);
    try {
      const { text: word, line } = tokens[0];
      const block = this.blocks.at(-1);
      const isRunning = block?.isRunning ?? true;
      if (word === 'if' || (OTHER_BLOCKS.has(word) && !isRunning)) {
        this.blocks.push({ line, isRunning: false, isSettled: !isRunning });
        return this.branch(cursor);
      }
      if (block && (word === 'elseif' || word === 'else')) return this.branch(cursor);
      if (BLOCK_END.test(word)) this.hasReturned = !this.blocks.pop() && this.requireHeader();
      else if (isRunning) this.run(cursor);
      return [];
    } catch (error) {
      if (error instanceof NotUnderstood) error.line ??= cursor.line;
      throw error;
    }
  }

  private requireHeader(): true {
    if (this.hasHeader) return true;
    throw new NotUnderstood('this "end" closes nothing');
  }

  private branch(cursor: Evaluator): Token[] {
    const block = this.blocks.at(-1)!;
    block.isRunning = false;
    if (block.isSettled) return [];
    const { cells } = cursor.name() === 'else' ? Matrix.scalar(1) : asMatrix(cursor.expression());
    block.isSettled = block.isRunning = cells.length > 0 && cells.every(cell => cell !== 0);
    return cursor.tokens.slice(cursor.position);
  }

  private run(cursor: Evaluator): void {
    const { tokens } = cursor;
    const word = tokens[0].text;
    const equals = tokens.findIndex(token => isSymbol(token, '='));
    const targets = tokens.slice(0, Math.max(0, equals));
    const meddler = tokens.find(({ kind, text }) => kind === 'name' && MEDDLING.has(text) && !this.variables.has(text));

    if (word === 'return' || (word === 'function' && (this.hasHeader || this.variables.size > 0))) {
      this.hasReturned = true;
    } else if (word === 'function') {
      this.hasHeader = true;
      this.results = targets.slice(1).flatMap(({ kind, text }) => (kind === 'name' ? text : []));
    } else if (word === 'define_constants') {
      for (const [name, column] of Object.values(COLUMN_INDICES).flat())
        this.variables.set(name, Matrix.scalar(column));
    } else if (meddler && !targets.includes(meddler)) {
      throw couldChangeCase(meddler.text);
    } else if (equals > 0 && word === '[') {
      this.assignColumnIndices(targets, tokens.slice(equals + 1));
    } else if (equals > 0 && tokens[0].kind === 'name' && !OTHER_BLOCKS.has(word) && !HARMLESS.has(word)) {
      this.assign(cursor, this.variables, 0);
    } else if (this.variables.has(word)) {
      // An expression that is only displayed. Evaluating it shows that it is no more than that.
      rightSide(cursor);
    } else if (!HARMLESS.has(word) && !(word === 'clear' && this.variables.size === 0)) {
      throw couldChangeCase(word);
    }
  }

  /** `[PQ, PV, ...] = idx_bus` */
  private assignColumnIndices(targets: Token[], source: Token[]): void {
    const called = source
      .map(({ text }) => text)
      .join('')
      .replace(/\(\)$/, '');
    const outputs = targets.slice(1, -1).filter(token => !isSymbol(token, ','));
    if (outputs.some(token => token.kind !== 'name' && !isSymbol(token, '~'))) throw couldChangeCase(called);
    outputs.forEach(({ text, line }, index) => {
      const column = Object.hasOwn(COLUMN_INDICES, called) ? COLUMN_INDICES[called][index]?.[1] : undefined;
      const unknown = new NotUnderstood(`result ${index + 1} of "${called}" is not understood`, line);
      this.variables.set(text, column === undefined ? unknown : Matrix.scalar(column));
    });
  }

  /** Assigns to the member of `holder` that the cursor names, or to a part of that member. */
  private assign(cursor: Evaluator, holder: Struct, depth: number): void {
    const name = cursor.name();
    const old = holder.get(name);
    try {
      if (cursor.accept('=')) return void holder.set(name, rightSide(cursor));
      if (old instanceof NotUnderstood) return;
      if (depth < MOST_FIELDS && (old === undefined || old instanceof Map) && cursor.accept('.')) {
        // Structs are values, so another variable that holds this one must not see the change.
        const copy: Struct = new Map(old);
        this.assign(cursor, copy, depth + 1);
        return void holder.set(name, copy);
      }
      cursor.expect('(');
      const matrix = asMatrix(old ?? new Matrix(0, 0));
      const subscripts = cursor.subscripts(matrix);
      cursor.expect('=');
      holder.set(name, replaced(matrix, subscripts, asMatrix(rightSide(cursor)), cursor.line));
    } catch (error) {
      if (!(error instanceof NotUnderstood)) throw error;
      error.line ??= cursor.line;
      holder.set(name, error);
    }
  }
}

function rightSide(cursor: Evaluator): Value {
  const value = cursor.expression();
  if (cursor.next) throw cursor.unexpected();
  return value;
}

function couldChangeCase(word: string): NotUnderstood {
  const remedy = 'remove it, or run the file in MATLAB or Octave and save the result with savecase';
  return new NotUnderstood(`"${word.slice(0, 40)}" is not understood and could change the case; ${remedy}`);
}
