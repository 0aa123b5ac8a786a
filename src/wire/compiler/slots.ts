// Where values are kept: variables and fields, and the places where the values of several branches meet.
import type { Unit } from './unit.js';
import {
  kindOfValue,
  layoutOf,
  leavesOf,
  literal,
  scalar,
  UNDEFINED,
  Unsupported,
  type Branch,
  type Captured,
  type Cell,
  type Layout,
  type Leaf,
  type Scalar,
  type Value,
  type Virtual,
} from './values.js';

/** The value as it exists at run time. An object that was to stay virtual has escaped, and the next pass allocates it. */
export function toScalar(unit: Unit, value: Value): Scalar {
  switch (value.is) {
    case 'scalar':
      return value;
    case 'deferred':
      return value.read();
    case 'captured':
      return bindCaptured(unit, value);
    case 'virtual':
      unit.find('escaped', value.site);
      spoilAliases(unit, value);
      return scalar('undefined', 'unknown');
    case 'lambda':
      unit.find('escaped', value.site);
      return scalar('undefined', 'unknown');
    default:
      throw new Unsupported(`hands ${value.name} to code that cannot be inlined, or keeps it`);
  }
}

function bindCaptured(unit: Unit, { value, fetch, path }: Captured): Scalar {
  const kind = kindOfValue(value);
  if (path) return scalar(path, kind);
  if (kind !== 'unknown') unit.guard(inputs => kindOfValue(fetch(inputs)) === kind);
  return unit.bind(fetch, kind);
}

/** A captured primitive as the scalar that it is, so that its kind is known. Anything else stays as it is. */
export function settle(unit: Unit, value: Value): Value {
  return value.is === 'captured' && kindOfValue(value.value) !== 'unknown' ? toScalar(unit, value) : value;
}

/** The value, if it is a literal or a captured primitive. The code then serves only runs that capture the same. */
export function pinned(unit: Unit, value: Value): Scalar | undefined {
  if (value.is === 'scalar') return value.literal && value;
  if (value.is !== 'captured' || !['number', 'string', 'boolean'].includes(typeof value.value)) return undefined;
  unit.guard(inputs => Object.is(value.fetch(inputs), value.value));
  return literal(value.value as number);
}

/** The object is about to change or to show its identity, so no copy of it will do. */
export function spoilAliases(unit: Unit, { aliases }: Virtual): void {
  for (const site of aliases) unit.widen(site, { kind: 'unknown' });
}

export function noteAlias(value: Value, site: string): void {
  if (value.is !== 'virtual') return;
  value.aliases.push(site);
  for (const cell of value.fields.values()) if (!cell.isMutable) noteAlias(cell.read(), site);
}

/** The values for the leaves of a layout that holds `value`, in order. A leaf that keeps its origin gets none. */
export function spread(unit: Unit, value: Value, layout: Layout): (Scalar | undefined)[] {
  if ('kind' in layout) return [layout.origin === undefined ? toScalar(unit, value) : undefined];
  return layout.fields.flatMap(([key, part]) => spread(unit, (value as Virtual).fields.get(key)!.read(), part));
}

/** A virtual object of this structure, or the real one if an earlier pass saw it escape. */
export function create(unit: Unit, site: string, kind: Omit<Branch, 'fields'>, entries: [string, Value][]): Value {
  const { form, prototype } = kind;
  if (unit.findings.escaped.has(site)) return allocate(unit, kind, entries);
  const fields = new Map(entries.map(([key, value]) => [key, createCell(unit, `${site}.${key}`, value)]));
  return { is: 'virtual', site, form, prototype, fields, region: unit.region, aliases: [] };
}

function allocate(unit: Unit, { form, prototype }: Omit<Branch, 'fields'>, entries: [string, Value][]): Scalar {
  const codes = entries.map(([, value]) => toScalar(unit, value).code);
  const members = entries.map(([key], at) => `${JSON.stringify(key)}: ${codes[at]}`);
  if (form === 'date') return unit.temporary(`new Date(${codes[0]})`, 'unknown');
  if (form === 'array') return unit.temporary(`[${codes.join(', ')}]`, 'unknown');
  if (form === 'object' && !prototype) return unit.temporary(`{ ${members.join(', ')} }`, 'unknown');
  const made = prototype ? `Object.create(${toScalar(unit, prototype).code})` : `new ${form}(${codes.length})`;
  const object = unit.temporary(made, 'unknown');
  entries.forEach(([key], at) => unit.emit(`${object.code}[${JSON.stringify(key)}] = ${codes[at]};`));
  return object;
}

/** Builds the value of a layout from its leaves, which `leafAt` is asked for in order. */
export function gather(unit: Unit, site: string, layout: Layout, leafAt: (leaf: Leaf) => Value): Value {
  if ('kind' in layout) return leafAt(layout);
  const entryOf = ([key, part]: [string, Layout]): [string, Value] => [
    key,
    gather(unit, `${site}.${key}`, part, leafAt),
  ];
  return create(unit, site, layout, layout.fields.map(entryOf));
}

/** Run-time variables that hold whichever value was assigned last. A record is held as its fields. */
export class Slot {
  private readonly name: string;
  private readonly sources: Value[] = [];
  private reads = 0;

  constructor(
    private readonly unit: Unit,
    private readonly site: string,
  ) {
    this.name = unit.name();
    const layout = unit.findings.layouts.get(site);
    // A number from the start lets V8 keep it in a register.
    const declare = ({ kind }: Leaf, at: number): string => `let ${this.name}_${at}${kind === 'number' ? ' = 0' : ''};`;
    if (layout) unit.emit(leavesOf(layout).map(declare).join(' '));
  }

  assign(given: Value): void {
    const { unit, name } = this;
    const value = settle(unit, given);
    this.sources.push(value);
    spread(unit, value, unit.widen(this.site, layoutOf(value))).forEach((leaf, at) => {
      if (leaf) unit.emit(`${name}_${at} = ${leaf.code};`);
    });
  }

  read(): Value {
    const { unit, site } = this;
    const layout = unit.findings.layouts.get(site);
    if (!layout) return UNDEFINED;
    let at = 0;
    const value = gather(unit, `${site}#${this.reads++}`, layout, ({ kind, origin }) => {
      const variable = `${this.name}_${at++}`;
      return origin === undefined ? unit.temporary(variable, kind) : (unit.origins.get(origin) ?? UNDEFINED);
    });
    if (value.is === 'virtual') value.mayChange = this.sources.some(mayChange);
    for (const alias of [value, ...this.sources.splice(0)]) noteAlias(alias, site);
    return value;
  }
}

/** A variable or field. While it is assigned only in the region that made it, it costs nothing at run time. */
export function createCell(unit: Unit, site: string, initial: Value): Cell {
  if (unit.findings.mutable.has(site)) return createMutableCell(unit, site, initial);
  const { region, closureDepth: depth } = unit;
  let current = initial;
  let isShared = false;
  return {
    isMutable: false,
    read() {
      // An inner function that really exists may run at any later time.
      isShared ||= unit.closureDepth > depth;
      return current;
    },
    write(value) {
      if (unit.region !== region || isShared) unit.find('mutable', site);
      else current = value;
    },
  };
}

function createMutableCell(unit: Unit, site: string, initial: Value): Cell {
  const slot = new Slot(unit, `${site}=`);
  const write = (value: Value): void => {
    // In a loop, a change that stands before this assignment also comes after it.
    if (mayChange(value)) unit.widen(`${site}=`, { kind: 'unknown' });
    slot.assign(value);
    noteAlias(value, `${site}=`);
  };
  write(initial);
  return { isMutable: true, read: () => slot.read(), write };
}

/** Whether it is a virtual object with a field that is assigned under a condition or in a loop. */
export function mayChange(value: Value): boolean {
  if (value.is !== 'virtual') return false;
  return value.mayChange || [...value.fields.values()].some(cell => cell.isMutable || mayChange(cell.read()));
}
