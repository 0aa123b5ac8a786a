// Which objects can be taken apart into a column for each field, and put together again with nothing lost.
import { encode } from '../../wire/codec.js';
import { LONGEST_LIST, type Form } from '../../wire/compiler/values.js';

/** The fields of a list are its indices, and a date has the one field `time`. */
export interface Shape {
  form: Form;
  keys: string[];
  /** That of its class, if it has one. */
  prototype?: object;
}

const MOST_FIELDS = 64;
/** Objects within an attribute. Beyond this many it is kept whole, and so is one that contains an object twice. */
const MOST_OBJECTS = 64;

const FORMS = new Map<unknown, Form>([
  [Object.prototype, 'object'],
  [Array.prototype, 'array'],
  [Date.prototype, 'date'],
  [Float64Array.prototype, 'Float64Array'],
  [Float32Array.prototype, 'Float32Array'],
  [Int32Array.prototype, 'Int32Array'],
]);

/** The shape of a value that can be taken apart. It is asked of a column's first value, and `fits` of the others. */
export function shapeOf(value: unknown): Shape | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  const prototype = Object.getPrototypeOf(value) as object | null;
  const form = FORMS.get(prototype) ?? 'object';
  if (form !== 'object' && (value as unknown[]).length > LONGEST_LIST) return undefined;
  const keys = Object.keys(value);
  const isData = (key: string): boolean => 'value' in Object.getOwnPropertyDescriptor(value, key)!;
  const isBare = Reflect.ownKeys(value).length === keys.length + Number(form === 'array') && keys.every(isData);
  if (!isBare || keys.length > MOST_FIELDS || keys.includes('__proto__') || !isTree(value)) return undefined;
  if (form === 'date') return keys.length === 0 ? { form, keys: ['time'] } : undefined;
  if (form !== 'object')
    return keys.every((key, at) => key === String(at)) && fits(value, { form, keys }) ? { form, keys } : undefined;
  if (prototype === Object.prototype) return { form, keys };
  return prototype && isOrdinaryInstance(value, prototype, keys) ? { form, keys, prototype } : undefined;
}

function isTree(root: object): boolean {
  const seen = new Set<object>([root]);
  for (const object of seen) {
    if (ArrayBuffer.isView(object) || (Array.isArray(object) && object.length > LONGEST_LIST)) continue;
    for (const part of Object.values(object) as unknown[]) {
      if (typeof part !== 'object' || part === null) continue;
      if (seen.has(part) || seen.add(part).size > MOST_OBJECTS) return false;
    }
  }
  return true;
}

const ordinaryPrototypes = new WeakMap<object, boolean>();

/** Whether all its state is in its fields. The codec refuses classes that have more, such as private fields. */
function isOrdinaryInstance(value: object, prototype: object, keys: string[]): boolean {
  if (!ordinaryPrototypes.has(prototype)) {
    let isOrdinary = Object.prototype.toString.call(value) === '[object Object]' && !(value instanceof Error);
    try {
      encode(Object.create(prototype));
    } catch {
      isOrdinary = false;
    }
    ordinaryPrototypes.set(prototype, isOrdinary);
  }
  return ordinaryPrototypes.get(prototype)! && keys.every(key => !(key in prototype));
}

export function fits(value: unknown, { form, keys, prototype }: Shape): boolean {
  if (typeof value !== 'object' || value === null) return false;
  const actual: unknown = Object.getPrototypeOf(value);
  if (prototype ? actual !== prototype : FORMS.get(actual) !== form) return false;
  if (form === 'date') return true;
  if (form !== 'object')
    return (value as unknown[]).length === keys.length && (form !== 'array' || hasNoHoles(value as unknown[]));
  let count = 0;
  for (const key in value) if (key !== keys[count++] && Object.hasOwn(value, key)) return false;
  return count >= keys.length && (!prototype || Object.hasOwn(value, keys.at(-1) ?? '') || keys.length === 0);
}

function hasNoHoles(items: unknown[]): boolean {
  for (let index = 0; index < items.length; index++) if (items[index] === undefined && !(index in items)) return false;
  return true;
}

export function fieldAt(value: unknown, { form, keys }: Shape, index: number): unknown {
  if (form === 'date') return (value as Date).getTime();
  return form === 'object' ? (value as Record<string, unknown>)[keys[index]] : (value as unknown[])[index];
}

export function isSameShape(a: Shape, b: Shape): boolean {
  if (a.form !== b.form || a.prototype !== b.prototype || a.keys.length !== b.keys.length) return false;
  return a.keys.every((key, index) => key === b.keys[index]);
}

type Assembler = (prototype: object | undefined, ...fields: unknown[]) => (row: number) => unknown;

const assemblers = new Map<string, Assembler>();

/**
 * Makes the object of a row from its fields, each of which is an array of numbers or a reader. Written as a literal,
 * the object has a fixed shape, and V8 can often avoid allocating it at all.
 */
export function assembler(
  { form, keys, prototype }: Shape,
  fields: (Float64Array | ((row: number) => unknown))[],
): (row: number) => unknown {
  const reads = fields.map((field, at) => (typeof field === 'function' ? `f${at}(row)` : `f${at}[row]`));
  const names = keys.map(key => JSON.stringify(key));
  const assignments = names.map((name, at) => `made[${name}] = ${reads[at]};`).join(' ');
  let body = `return { ${names.map((name, at) => `${name}: ${reads[at]}`).join()} };`;
  if (prototype) body = `const made = Object.create(prototype); ${assignments} return made;`;
  else if (form === 'array') body = `return [${reads.join()}];`;
  else if (form === 'date') body = `return new Date(${reads[0]});`;
  else if (form !== 'object') body = `const made = new ${form}(${keys.length}); ${assignments} return made;`;
  if (!assemblers.has(body)) {
    const parameters = fields.map((_, at) => `f${at}`);
    assemblers.set(body, new Function('prototype', ...parameters, `return row => { ${body} };`) as Assembler);
  }
  return assemblers.get(body)!(prototype, ...fields);
}
