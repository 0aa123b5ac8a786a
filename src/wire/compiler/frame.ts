import type * as ESTree from 'estree';
import type { BlockScope } from './scope.js';
import { Slot } from './slots.js';
import type { Unit } from './unit.js';
import type { Value } from './values.js';

/** The parts of the compiler, which call each other as the grammar does. */
export interface Evaluator {
  evaluate(frame: Frame, node: ESTree.Node): Value;
  /** Says whether control can reach the end of the statements. */
  execute(frame: Frame, statements: ESTree.Node[]): boolean;
  /** Gives a pattern's names their values: as new variables, or by assignment. */
  bind(frame: Frame, pattern: ESTree.Pattern, value: Value, mode: 'declare' | 'assign'): void;
  call(frame: Frame, site: string, callee: Value, self: Value, args: Value[]): Value;
}

/** Where `break` or `continue` may go. */
export interface Target {
  /** The labels that the user gave it. */
  names: string[];
  kind: 'loop' | 'switch' | 'block';
  breakLabel: string;
  continueLabel?: string;
}

/** The place in the user's code that is being compiled. */
export interface Frame {
  unit: Unit;
  evaluator: Evaluator;
  /** Tells this copy of the code from others, since a function is compiled anew at each call. */
  path: string;
  scope: BlockScope;
  /** The function whose body this is, and those that it is being inlined into. */
  callers: ESTree.Node[];
  targets: Target[];
  /** Set in a constructor. */
  constructing?: { callSuper(args: Value[]): void };
  returns(value: Value): void;
}

export function siteOf({ path }: Frame, node: ESTree.Node): string {
  return `${path}/${node.range![0]}-${node.range![1]}`;
}

/** The value of whichever branch runs. */
export function choose(unit: Unit, site: string, test: string, whenTrue: () => Value, whenFalse: () => Value): Value {
  const slot = new Slot(unit, site);
  unit.block(`if (${test})`, () => slot.assign(whenTrue()));
  unit.block('else', () => slot.assign(whenFalse()));
  return slot.read();
}
