// The parts of the standard library that the compiler knows. Each gives undefined for a use that it does not know,
// which then becomes an ordinary call.
import type { Frame } from './frame.js';
import { element, entriesOf, indexed, itemsOf, setMember } from './members.js';
import { compute, nullishnessOf } from './operators.js';
import { create, pinned, toScalar } from './slots.js';
import {
  isList,
  literal,
  LONGEST_LIST,
  UNDEFINED,
  type Captured,
  type Form,
  type Kind,
  type Value,
  type Virtual,
} from './values.js';

const TYPED_FORMS = new Map<unknown, Form>([
  [Float64Array, 'Float64Array'],
  [Float32Array, 'Float32Array'],
  [Int32Array, 'Int32Array'],
]);

/** Functions that have no effect when they are given numbers. */
const PURE = new Map<unknown, [code: string, kind: Kind]>([
  ...Object.getOwnPropertyNames(Math)
    .filter(name => name !== 'random' && typeof Math[name as 'abs'] === 'function')
    .map((name): [unknown, [string, Kind]] => [Math[name as 'abs'], [`Math.${name}`, 'number']]),
  [Number, ['Number', 'number']],
  [Number.isFinite, ['Number.isFinite', 'boolean']],
  [Number.isInteger, ['Number.isInteger', 'boolean']],
  [Number.isNaN, ['Number.isNaN', 'boolean']],
  [isFinite, ['isFinite', 'boolean']],
  [isNaN, ['isNaN', 'boolean']],
  [Boolean, ['Boolean', 'boolean']],
  [String, ['String', 'string']],
]);

function requireSame({ unit }: Frame, { value, fetch, path }: Captured): void {
  if (!path) unit.guard(inputs => fetch(inputs) === value);
}

export function callStandard(frame: Frame, site: string, fn: Captured, args: Value[]): Value | undefined {
  const { unit } = frame;
  const pure = PURE.get(fn.value);
  if (pure) {
    requireSame(frame, fn);
    const operands = args.map(arg => toScalar(unit, arg));
    return compute(unit, `${pure[0]}(${operands.map(({ code }) => code).join(', ')})`, pure[1], operands);
  }
  if (fn.path === 'Math.random') return unit.temporary('Math.random()', 'number');
  if (fn.path === 'Object.assign') return assign(frame, args);
  const [type, method] = fn.path?.split('.') ?? [];
  const form = TYPED_FORMS.get(globalThis[type as 'Float64Array']);
  if (form && method === 'of') return list(frame, site, form, args);
  const isCopy = method === 'from' && (form || type === 'Array') && args.length === 1 && isVirtualList(args[0]);
  return isCopy ? list(frame, site, form ?? 'array', itemsOf(args[0] as Virtual)) : undefined;
}

/** What compilers make of `{ ...v, rank }` for older targets. */
function assign(frame: Frame, [target, ...sources]: Value[]): Value | undefined {
  const isKnown = (source: Value): boolean => source.is === 'virtual' || nullishnessOf(source) === true;
  if (target?.is !== 'virtual' || !sources.every(isKnown)) return undefined;
  for (const source of sources) {
    if (source.is === 'virtual') for (const [key, value] of entriesOf(source)) setMember(frame, target, key, value);
  }
  return target;
}

export function constructStandard(frame: Frame, site: string, type: Captured, args: Value[]): Value | undefined {
  const { unit } = frame;
  const [first] = args;
  if (args.length !== 1 || !type.path) return undefined;
  if (type.value === Date) {
    const time = first.is === 'virtual' && first.form === 'date' ? first.fields.get('time')!.read() : first;
    if (time.is !== 'scalar' || time.kind !== 'number') return undefined;
    const clipped = `Math.abs(${time.code}) <= 8.64e15 ? Math.trunc(${time.code}) + 0 : NaN`;
    return create(unit, site, { form: 'date' }, [['time', compute(unit, clipped, 'number', [time])]]);
  }
  const form = TYPED_FORMS.get(type.value);
  if (!form) return undefined;
  if (isVirtualList(first)) return list(frame, site, form, itemsOf(first));
  const length = pinned(unit, first)?.literal!.value as number;
  const isShort = Number.isInteger(length) && length >= 0 && length <= LONGEST_LIST;
  return isShort ? list(frame, site, form, Array<Value>(length).fill(literal(0))) : undefined;
}

export function callVirtualMethod(
  frame: Frame,
  site: string,
  self: Virtual,
  name: string,
  args: Value[],
): Value | undefined {
  const { unit, evaluator } = frame;
  if (self.form === 'date') {
    const time = toScalar(unit, self.fields.get('time')!.read());
    if (name === 'getTime' || name === 'valueOf') return time;
    const isReading = /^(get|to)\w+$/.test(name) && name in Date.prototype && args.length === 0;
    return isReading
      ? unit.temporary(`new Date(${time.code}).${name}()`, name[0] === 'g' ? 'number' : 'primitive')
      : undefined;
  }
  if (!isList(self)) return undefined;
  if (name === 'slice' && args.length === 0) return list(frame, site, self.form, itemsOf(self));
  const [callback] = args;
  const isFunction = callback?.is === 'lambda' || (callback?.is === 'captured' && typeof callback.value === 'function');
  if (!isFunction) return undefined;
  const keys = [...self.fields.keys()];
  const visit = (key: string, ...leading: Value[]): Value => {
    const rest = [self.fields.get(key)!.read(), literal(Number(key)), self];
    return evaluator.call(frame, `${site}[${key}]`, callback, UNDEFINED, [...leading, ...rest]);
  };
  if (name === 'reduce' && args.length === 2) return keys.reduce((total, key) => visit(key, total), args[1]);
  if (name === 'reduce' && args.length === 1 && keys.length > 0) {
    return keys.slice(1).reduce((total, key) => visit(key, total), itemsOf(self)[0]);
  }
  if (args.length > 1 || (name !== 'map' && name !== 'forEach')) return undefined;
  const results = keys.map(key => visit(key));
  return name === 'map' ? list(frame, site, self.form, results) : UNDEFINED;
}

export function isVirtualList(value: Value): value is Virtual {
  return value.is === 'virtual' && isList(value);
}

export function list({ unit }: Frame, site: string, form: Form, items: Value[]): Value {
  return create(unit, site, { form }, indexed(items.map(item => element(unit, form, item))));
}
