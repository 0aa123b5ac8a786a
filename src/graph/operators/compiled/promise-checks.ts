// A generated loop can get a promise from any call that it has not inlined. Columns and message buffers refuse one
// when it is stored; these are for the results that are tested or dropped.
import { refusePromise } from '../../../rdd/operators/promises.js';
import { unary } from '../../../wire/compiler/operators.js';
import type { Unit } from '../../../wire/compiler/unit.js';
import type { Value } from '../../../wire/compiler/values.js';

/** Generates nothing for a result that is known to be a primitive or a literal. */
export function checkResult(unit: Unit, result: Value): void {
  if (result.is !== 'scalar' || result.kind !== 'unknown') return;
  unit.emit(`if (typeof (${result.code}) === 'object') ${unit.bind(refuser).code}(${result.code});`);
}

/** A predicate's result as a boolean. */
export function truthOf(unit: Unit, result: Value): Value {
  checkResult(unit, result);
  return unary(unit, '!', unary(unit, '!', result));
}

function refuser(): unknown {
  return refusePromise;
}
