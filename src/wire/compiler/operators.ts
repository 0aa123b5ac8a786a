// JavaScript's operators: what they give, and when that is known at compile time.
import type * as ESTree from 'estree';
import { toScalar } from './slots.js';
import type { Unit } from './unit.js';
import { isSurelyObject, literal, literalOf, UNDEFINED, type Kind, type Scalar, type Value } from './values.js';

const EQUALITY = new Set(['===', '!==', '==', '!=']);
const ORDER = new Set(['<', '<=', '>', '>=']);

/** Whether the value is true, or undefined if only the run can tell. */
export function truthOf(value: Value): boolean | undefined {
  const known = literalOf(value);
  return known ? Boolean(known.value) : isSurelyObject(value) || undefined;
}

/** Whether the value is null or undefined, or undefined if only the run can tell. */
export function nullishnessOf(value: Value): boolean | undefined {
  const known = literalOf(value);
  if (known) return known.value === null || known.value === undefined;
  const isTyped = value.is === 'scalar' && value.kind !== 'primitive' && value.kind !== 'unknown';
  return isTyped || isSurelyObject(value) ? false : undefined;
}

export function unary(unit: Unit, operator: ESTree.UnaryOperator, operand: Value): Value {
  if (operator === 'void') return UNDEFINED;
  if (operator === '!' && truthOf(operand) !== undefined) return literal(!truthOf(operand));
  if (operator === 'typeof' && operand.is === 'virtual') return literal('object');
  const value = toNumeric(unit, operand);
  const isNumber = operator === '+' || value.kind === 'number';
  const kind = operator === '!' ? 'boolean' : operator === 'typeof' ? 'string' : isNumber ? 'number' : 'primitive';
  if (operator === 'typeof' && nullishnessOf(value) === false && value.kind !== 'unknown') return literal(value.kind);
  return compute(unit, `${operator} ${value.code}`, kind, [value]);
}

export function binary(unit: Unit, operator: ESTree.BinaryOperator, left: Value, right: Value): Value {
  if (EQUALITY.has(operator)) {
    const isEqual = equalityOf(left, right, operator.length === 3);
    if (isEqual !== undefined) return literal(isEqual === operator.startsWith('='));
  }
  const isNumeric = ORDER.has(operator) || operator === '-';
  const [a, b] = [left, right].map(value => (isNumeric ? toNumeric(unit, value) : toScalar(unit, value)));
  return compute(unit, `${a.code} ${operator} ${b.code}`, kindOfResult(operator, a.kind, b.kind), [a, b]);
}

function kindOfResult(operator: string, a: Kind, b: Kind): Kind {
  if (EQUALITY.has(operator) || ORDER.has(operator) || operator === 'in' || operator === 'instanceof') return 'boolean';
  const [isNumberA, isNumberB] = [a, b].map(kind => kind === 'number' || kind === 'boolean');
  // Only two bigints give a bigint, and a bigint with a number is an error.
  if (operator !== '+') return isNumberA || isNumberB ? 'number' : 'primitive';
  return a === 'string' || b === 'string' ? 'string' : isNumberA && isNumberB ? 'number' : 'primitive';
}

function equalityOf(left: Value, right: Value, isStrict: boolean): boolean | undefined {
  if (left === right && left.is === 'virtual') return true;
  for (const [a, b] of [
    [left, right],
    [right, left],
  ]) {
    if (nullishnessOf(a) === true && nullishnessOf(b) === false) return false;
    if (isStrict && a.is === 'virtual' && b.is === 'scalar' && b.kind !== 'unknown') return false;
  }
  return undefined;
}

/** Where a number is wanted, a date stands for its time. */
function toNumeric(unit: Unit, value: Value): Scalar {
  return toScalar(unit, value.is === 'virtual' && value.form === 'date' ? value.fields.get('time')!.read() : value);
}

/** Evaluates an expression that has no effect on plain numbers: now if it can, else as early as its operands allow. */
export function compute(unit: Unit, code: string, kind: Kind, operands: Scalar[]): Scalar {
  const isPlain = operands.every(({ kind }) => kind === 'number' || kind === 'boolean');
  if (/ (in|instanceof) /.test(code)) return unit.temporary(code, kind);
  if (operands.every(operand => operand.literal)) return literal((0, eval)(code) as number);
  const isInvariant = isPlain && operands.every(operand => operand.isInvariant);
  return isInvariant ? unit.invariant(code, kind) : unit.temporary(code, kind);
}
