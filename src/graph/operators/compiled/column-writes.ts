// Writing a function's results into columns, a field at a time.
import { settle, spread, toScalar } from '../../../wire/compiler/slots.js';
import type { Unit } from '../../../wire/compiler/unit.js';
import {
  joinKinds,
  layoutOf,
  leavesOf,
  literalOf,
  type Branch,
  type Kind,
  type Layout,
  type Leaf,
  type Scalar,
  type Value,
} from '../../../wire/compiler/values.js';
import { constantColumn, gatherColumn, sealColumn, type Column } from '../../storage/column.js';
import { kindOf, structColumn, TAGGED_VALUES } from '../../storage/column-forms.js';
import { MutableColumn } from '../../storage/mutable-column.js';
import { isSameShape, type Shape } from '../../storage/shape.js';
import { columnAt } from './column-reads.js';

/** The origin of the column whose fields a result may share. */
export const OLD = 'old';

/** The structure of the results. A leaf with an origin is not written: it is a field of the old column, or a constant. */
export interface Results {
  layout: Layout;
  constants: Map<string, unknown>;
}

export function shapeOfBranch({ form, fields, prototype }: Branch): Shape {
  return { form, keys: fields.map(([key]) => key), prototype: prototype?.value as object | undefined };
}

/** The layout with only the origins that `keeps` accepts. */
export function withOrigins(layout: Layout, keeps: (origin: string) => boolean): Layout {
  if ('kind' in layout) return layout.origin !== undefined && keeps(layout.origin) ? layout : { kind: layout.kind };
  return { ...layout, fields: layout.fields.map(([key, part]) => [key, withOrigins(part, keeps)]) };
}

/** Writes `value` to a row of the `outputs` of the inputs, which has an entry for each leaf of the layout. */
export function writeResult(unit: Unit, given: Value, row: Scalar): Results {
  const value = settle(unit, given);
  const layout = withOrigins(layoutOf(value), origin => origin.split('.')[0] === OLD);
  const leaves = leavesOf(layout);
  const constants = new Map<string, unknown>();
  spread(unit, value, layout).forEach((field, at) => {
    if (!field) return;
    const known = literalOf(field);
    if (known) constants.set((leaves[at].origin = `constant ${at}`), known.value);
    else write(unit, ({ outputs }: Outputs) => outputs[at], leaves[at].kind, row, field);
  });
  return { layout, constants };
}

export interface Outputs {
  outputs: MutableColumn<unknown>[];
}

/** @param kind that of the field and of all other rows of the column */
function write<Inputs>(
  unit: Unit,
  column: (inputs: Inputs) => MutableColumn<unknown>,
  kind: Kind,
  row: Scalar,
  { code }: Scalar,
): void {
  const at = (array: (inputs: Inputs) => unknown): string => `${unit.bind(array).code}[${row.code}]`;
  const [no, yes] = [false, true].map(value => TAGGED_VALUES.indexOf(value));
  if (kind === 'number') unit.emit(`${at(inputs => column(inputs).writableNumbers())} = ${code};`);
  else if (kind === 'boolean') unit.emit(`${at(inputs => column(inputs).writableTags())} = ${code} ? ${yes} : ${no};`);
  else unit.emit(`${unit.bind(column).code}.set(${row.code}, ${code});`);
}

export function openOutputs({ layout }: Results, length: number): MutableColumn<unknown>[] {
  return leavesOf(layout).map(() => new MutableColumn(length));
}

export function closeOutputs<T>(
  { layout, constants }: Results,
  outputs: MutableColumn<unknown>[],
  old: Column<unknown>,
  { present, rows }: { present?: Uint8Array; rows?: Int32Array } = {},
): Column<T> {
  const { length } = rows ?? old;
  return columnOf(layout, length, ({ origin }, at) => {
    if (origin === undefined) return outputs[at].finish(present);
    if (constants.has(origin)) return constantColumn(constants.get(origin), length);
    return rows ? gatherColumn(columnAt(old, origin), rows) : sealColumn(columnAt(old, origin));
  });
}

/** The column of a layout, from those of its leaves. */
export function columnOf<T>(
  layout: Layout,
  length: number,
  leafAt: (leaf: Leaf, at: number) => Column<unknown>,
): Column<T> {
  let at = 0;
  const build = (part: Layout): Column<unknown> =>
    'kind' in part
      ? leafAt(part, at++)
      : structColumn(
          length,
          shapeOfBranch(part),
          part.fields.map(([, field]) => build(field)),
        );
  return build(layout) as Column<T>;
}

/** Writes `value` over the row that it was made from. A field that keeps its value is left alone. */
export function writeInPlace<Inputs>(
  unit: Unit,
  inputs: Inputs,
  columnIn: (inputs: Inputs) => MutableColumn<unknown>,
  value: Value,
  row: Scalar,
): void {
  const writes: (() => void)[] = [];
  const visit = (partIn: typeof columnIn, origin: string, given: Value): void => {
    const part = settle(unit, given);
    const { struct, view } = partIn(inputs);
    if (part.is === 'virtual' && struct && isSameShape(struct.shape, shapeOfBranch(layoutOf(part) as Branch))) {
      [...part.fields.values()].forEach((field, at) =>
        visit(inputs => partIn(inputs).struct!.parts[at], `${origin}.${at}`, field.read()),
      );
    } else if ((part.is !== 'scalar' && part.is !== 'deferred') || part.origin !== origin) {
      const { code, kind } = toScalar(unit, part);
      // All are read before any is written, since one may be another's old value.
      const field = unit.temporary(code, kind);
      writes.push(() => write(unit, partIn, joinKinds(kind, kindOf(view)), row, field));
    }
  };
  visit(columnIn, OLD, value);
  for (const emitWrite of writes) emitWrite();
}
