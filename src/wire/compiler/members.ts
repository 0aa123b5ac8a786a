// Reading and writing properties.
import type { Frame } from './frame.js';
import { compute } from './operators.js';
import { memberOf } from './scope.js';
import { createCell, pinned, settle, spoilAliases, toScalar } from './slots.js';
import type { Unit } from './unit.js';
import {
  isList,
  literal,
  UNDEFINED,
  Unsupported,
  type Captured,
  type Form,
  type Scalar,
  type Value,
  type Virtual,
} from './values.js';

/** Globals whose members are taken to be what they are now. */
const NAMESPACES = new Set(['Math', 'Number', 'Object', 'Array', 'Float64Array', 'Float32Array', 'Int32Array']);

/** A property's name, or the run-time value that gives it. */
export type Key = string | Scalar;

export function keyOf(unit: Unit, object: Value, key: Value): Key {
  const known = object.is === 'virtual' || object.is === 'host' ? pinned(unit, key) : undefined;
  return known ? String(known.literal!.value) : toScalar(unit, key);
}

function access(unit: Unit, object: Value, key: Key): string {
  return `${toScalar(unit, object).code}[${typeof key === 'string' ? JSON.stringify(key) : key.code}]`;
}

export function getMember(frame: Frame, site: string, object: Value, key: Key): Value {
  const { unit } = frame;
  if (typeof key === 'string') {
    if (object.is === 'host') return object.get(key, site);
    const known = object.is === 'virtual' ? virtualMember(frame, site, object, key) : namespaceMember(object, key);
    if (known) return known;
  }
  const isLength = key === 'length' && object.is === 'scalar' && object.kind === 'string';
  return unit.temporary(access(unit, object, key), isLength ? 'number' : 'unknown');
}

function namespaceMember(object: Value, key: string): Value | undefined {
  if (object.is !== 'captured' || !NAMESPACES.has(object.path!)) return undefined;
  const member = memberOf(object, key);
  if (typeof member.value === 'number') return literal(member.value);
  return typeof member.value === 'function' && /^\w+$/.test(key) ? member : undefined;
}

function virtualMember(frame: Frame, site: string, object: Virtual, key: string): Value | undefined {
  const { form, fields, prototype } = object;
  if (form === 'date') return undefined;
  if (fields.has(key)) return fields.get(key)!.read();
  if (isList(object)) return key === 'length' ? literal(fields.size) : /^\d+$/.test(key) ? UNDEFINED : undefined;
  if (key in Object.prototype) return undefined;
  const found = prototype && inherited(frame.unit, prototype, key);
  if (!found) return UNDEFINED;
  const { descriptor, holder } = found;
  const part = descriptor.get ? 'get' : 'value';
  if (typeof descriptor[part] !== 'function') return undefined;
  const fetch = (inputs: never): unknown => Object.getOwnPropertyDescriptor(holder.fetch(inputs), key)![part];
  const member: Captured = { is: 'captured', value: descriptor[part], fetch, owner: memberOf(holder, 'constructor') };
  return part === 'get' ? frame.evaluator.call(frame, site, member, object, []) : member;
}

/** Looks a name up along a class's prototypes. The code then serves that class alone. */
function inherited(
  unit: Unit,
  prototype: Captured,
  key: string,
): { descriptor: PropertyDescriptor; holder: Captured } | undefined {
  unit.guard(inputs => prototype.fetch(inputs) === prototype.value);
  for (let value = prototype.value as object | null; value; value = Object.getPrototypeOf(value) as object | null) {
    const [descriptor, found] = [Object.getOwnPropertyDescriptor(value, key), value];
    if (descriptor) return { descriptor, holder: { is: 'captured', value, fetch: () => found } };
  }
  return undefined;
}

export function setMember({ unit }: Frame, object: Value, key: Key, value: Value): void {
  if (object.is === 'host') throw new Unsupported(`assigns to a property of ${object.name}`);
  if (object.is === 'virtual' && typeof key === 'string' && setField(unit, object, key, settle(unit, value))) return;
  unit.emit(`${access(unit, object, key)} = ${toScalar(unit, value).code};`);
}

/** Says whether the object can stay virtual. It can gain a field only where that is sure to happen. */
function setField(unit: Unit, object: Virtual, key: string, value: Value): boolean {
  const { form, fields, prototype, site } = object;
  if (form === 'date') return false;
  spoilAliases(unit, object);
  if (fields.has(key)) fields.get(key)!.write(element(unit, form, value));
  else if (form !== 'object' || unit.region !== object.region || key in Object.prototype) return false;
  else if (prototype && inherited(unit, prototype, key)) return false;
  else fields.set(key, createCell(unit, `${site}.${key}`, value));
  return true;
}

/** What a typed array makes of a value that is stored in it. */
export function element(unit: Unit, form: Form, value: Value): Value {
  if (form === 'object' || form === 'array') return value;
  const given = toScalar(unit, value);
  if (form === 'Float64Array' && given.kind === 'number') return given;
  const number = `+${given.code}`;
  const code = form === 'Int32Array' ? `${number} | 0` : form === 'Float32Array' ? `Math.fround(${number})` : number;
  return compute(unit, code, 'number', [given]);
}

/** The fields that spreading a virtual object copies. */
export function entriesOf({ form, fields }: Virtual): [string, Value][] {
  return form === 'date' ? [] : Array.from(fields, ([key, cell]) => [key, cell.read()]);
}

export function itemsOf(list: Virtual): Value[] {
  return entriesOf(list).map(([, item]) => item);
}

export function indexed(items: Value[]): [string, Value][] {
  return items.map((item, index) => [String(index), item]);
}
