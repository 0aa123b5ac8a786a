import { apply, captured, compile } from '../../../wire/compiler/compile.js';
import { toScalar } from '../../../wire/compiler/slots.js';
import type { Unit } from '../../../wire/compiler/unit.js';
import { scalar, UNDEFINED, Unsupported, type Host, type Value } from '../../../wire/compiler/values.js';
import type { Column } from '../../storage/column.js';
import { structureOf } from '../../storage/column-forms.js';
import { loopKey } from './column-reads.js';

/**
 * The fields of `srcAttr` and `dstAttr` that a function of an edge reads, or undefined if it may read any. It follows
 * from the function alone, so every partition comes to the same answer.
 * @param attributes the column that is to be cut down. If it has no fields, nothing needs to be found out.
 */
export function fieldsRead(fn: object | undefined, attributes: Column<unknown>): string[] | undefined {
  if (!fn || !structureOf(attributes)) return undefined;
  const found = compile(loopKey('fields', [fn], []), { fn }, probe);
  return 'obstacle' in found ? undefined : found.plan;
}

function probe(unit: Unit, inputs: { fn: object }): string[] {
  const fields = new Set<string>();
  const anything = scalar('undefined', 'unknown');
  const end: Host = { is: 'host', name: 'an attribute', isProbe: true, get: key => (fields.add(key), anything) };
  const send = ([message = UNDEFINED]: Value[]): Value => (toScalar(unit, message), UNDEFINED);
  const get = (key: string): Value => {
    if (key === 'srcAttr' || key === 'dstAttr') return end;
    if (key === 'sendToSrc' || key === 'sendToDst') return { is: 'intrinsic', name: key, call: send };
    if (key === 'src' || key === 'dst' || key === 'attr') return anything;
    throw new Unsupported(`reads "${key}" of its edge`);
  };
  toScalar(
    unit,
    apply(
      unit,
      'probe',
      captured(inputs, ({ fn }) => fn),
      [{ is: 'host', name: 'its edge', get }, anything],
    ),
  );
  return [...fields];
}
