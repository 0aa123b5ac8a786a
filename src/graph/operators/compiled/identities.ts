import { apply } from '../../../wire/compiler/compile.js';
import { gather, spread } from '../../../wire/compiler/slots.js';
import type { Unit } from '../../../wire/compiler/unit.js';
import { joinLayouts, layoutOf, leavesOf, scalar, type Captured, type Layout } from '../../../wire/compiler/values.js';

/** Each operation on `a` and `b`, with the value that leaves every number as it is, `-0` and NaN included. */
const IDENTITIES = new Map([
  ['a + b', -0],
  ['a * b', 1],
  ['Math.min(a, b)', Infinity],
  ['Math.max(a, b)', -Infinity],
]);

/**
 * The identity of each field, if `merge` does nothing but add, multiply or compare each with its like. A vertex can
 * then start from those, and the loop needs no branch for a first message, which the processor would often mispredict.
 */
export function identitiesOf(unit: Unit, merge: Captured, layout: Layout): number[] | undefined {
  if (leavesOf(layout).some(({ kind }) => kind !== 'number')) return undefined;
  const start = unit.lines.length;
  const operands = ['a', 'b'].map(side => {
    let at = 0;
    return gather(unit, `identities:${side}`, layout, () => scalar(`${side}#${at++}`, 'number'));
  });
  const merged = apply(unit, 'identities', merge, operands);
  const fields = joinLayouts(layout, layoutOf(merged)) === layout ? spread(unit, merged, layout) : [];
  const lines = unit.lines.splice(start);
  if (fields.length === 0 || fields.length !== lines.length) return undefined;

  const identities = fields.map((field, at) => {
    const code = lines.find(line => line.startsWith(`const ${field!.code} = `))?.replace(/^.*? = |;$/g, '') ?? '';
    const operation = code.replace(new RegExp(`#${at}\\b`, 'g'), '');
    return (
      IDENTITIES.get(operation) ?? IDENTITIES.get(operation.replace(/\b[ab]\b/g, side => (side === 'a' ? 'b' : 'a')))
    );
  });
  return identities.every(identity => identity !== undefined) ? identities : undefined;
}
