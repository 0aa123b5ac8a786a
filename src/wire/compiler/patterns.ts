// Destructuring, defaults, and the declaring of names.
import type * as ESTree from 'estree';
import { evaluate, placeOf, propertyKey } from './expressions.js';
import { choose, siteOf, type Frame } from './frame.js';
import { isVirtualList, list } from './intrinsics.js';
import { entriesOf, getMember, itemsOf, type Key } from './members.js';
import { binary, truthOf } from './operators.js';
import { create, createCell, toScalar } from './slots.js';
import { scalar, UNDEFINED, Unsupported, type Value } from './values.js';

type Mode = 'declare' | 'assign';

export function bind(frame: Frame, pattern: ESTree.Pattern, value: Value, mode: Mode): void {
  const { unit } = frame;
  switch (pattern.type) {
    case 'AssignmentPattern': {
      const isMissing = binary(unit, '===', value, UNDEFINED);
      const fallback = (): Value => evaluate(frame, pattern.right);
      const truth = truthOf(isMissing);
      if (truth !== undefined) return bind(frame, pattern.left, truth ? fallback() : value, mode);
      const chosen = choose(unit, siteOf(frame, pattern), toScalar(unit, isMissing).code, fallback, () => value);
      return bind(frame, pattern.left, chosen, mode);
    }
    case 'ObjectPattern':
      return bindFields(frame, pattern, value, mode);
    case 'ArrayPattern':
      return bindItems(frame, pattern, value, mode);
    default:
      if (mode === 'assign' || pattern.type !== 'Identifier') return placeOf(frame, pattern).write(value);
      frame.scope.declare(pattern.name, createCell(unit, siteOf(frame, pattern), value));
  }
}

function bindFields(frame: Frame, { properties }: ESTree.ObjectPattern, value: Value, mode: Mode): void {
  const { unit } = frame;
  if (value.is === 'scalar' && properties.length === 0) unit.emit(`const {} = ${value.code};`);
  const taken: Key[] = [];
  for (const part of properties) {
    if (part.type === 'Property') {
      taken.push(propertyKey(frame, part, value));
      bind(frame, part.value, getMember(frame, `${siteOf(frame, part)}:`, value, taken.at(-1)!), mode);
    } else if (value.is === 'virtual') {
      const others = entriesOf(value).filter(([key]) => !taken.includes(key));
      bind(frame, part.argument, create(unit, siteOf(frame, part), { form: 'object' }, others), mode);
    } else {
      const rest = unit.temporary(`{ ...${toScalar(unit, value).code} }`, 'unknown');
      for (const key of taken)
        unit.emit(`delete ${rest.code}[${typeof key === 'string' ? JSON.stringify(key) : key.code}];`);
      bind(frame, part.argument, rest, mode);
    }
  }
}

function bindItems(frame: Frame, { elements }: ESTree.ArrayPattern, value: Value, mode: Mode): void {
  const { unit } = frame;
  const isRest = (part: ESTree.Pattern | null): part is ESTree.RestElement => part?.type === 'RestElement';
  let items: Value[];
  if (isVirtualList(value)) {
    const all = itemsOf(value);
    items = elements.map((part, at) =>
      isRest(part) ? list(frame, siteOf(frame, part), 'array', all.slice(at)) : all[at],
    );
  } else {
    if (value.is === 'host') throw new Unsupported(`iterates over ${value.name}`);
    const names = elements.map(() => unit.name());
    const targets = elements.map((part, at) => (isRest(part) ? '...' : '') + names[at]);
    unit.emit(`const [${targets.join(', ')}] = ${toScalar(unit, value).code};`);
    items = names.map(name => scalar(name, 'unknown'));
  }
  elements.forEach(
    (part, at) => part && bind(frame, isRest(part) ? part.argument : part, items[at] ?? UNDEFINED, mode),
  );
}
