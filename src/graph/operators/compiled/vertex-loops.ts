// Generated loops over vertices: the maps, the joins, and Pregel's vertex program.
import { apply, captured, compile } from '../../../wire/compiler/compile.js';
import { indexed } from '../../../wire/compiler/members.js';
import { create, Slot } from '../../../wire/compiler/slots.js';
import type { Unit } from '../../../wire/compiler/unit.js';
import { scalar, UNDEFINED, type Value } from '../../../wire/compiler/values.js';
import type { Column } from '../../storage/column.js';
import type { VertexColumn } from '../../storage/fragment.js';
import type { IdColumn } from '../../storage/ids.js';
import type { MutableColumn } from '../../storage/mutable-column.js';
import type { Patch } from '../../storage/patch.js';
import { copyingReader } from '../../storage/private-copy.js';
import { idSource, loopKey, rowSource } from './column-reads.js';
import {
  closeOutputs,
  OLD,
  openOutputs,
  writeInPlace,
  writeResult,
  type Outputs,
  type Results,
} from './column-writes.js';
import { runInStretches } from './paths.js';
import { truthOf } from './promise-checks.js';

/** A function over the rows of a column. */
export interface RowMap {
  fn: object;
  /** What it is called with: `(id, attr, other)`, `(attr)` or `([id, attr])`. */
  takes: 'vertex' | 'value' | 'pair';
  /** Whether only the truth of its result counts. */
  isPredicate?: boolean;
  ids: IdColumn;
  old: VertexColumn<unknown>;
  /** The rows of `old` to map, if not all. The results, and `others`, then go by position in this list. */
  rows?: Int32Array;
  /** The third argument. */
  others?: VertexColumn<unknown> | Patch<unknown>;
  /** Whether `others` has several entries for a row, which only the general loop can apply. */
  hasRepeats?: boolean;
  /** Whether a row without an entry in `others` keeps its value, instead of being mapped with undefined. */
  keepsOthers?: boolean;
}

type MapInputs = RowMap & Outputs & { cursor: Int32Array };

/** The mapped column, or undefined if the function cannot be compiled. */
export function compiledMap<W>(map: RowMap): Column<W> | undefined {
  const { fn, takes, isPredicate, ids, old, rows, others, keepsOthers } = map;
  const form = others && ('rows' in others ? 'patch' : others.present ? 'some' : 'all');
  const name = ['map', takes, isPredicate, keepsOthers, form, !old.present, !rows].join();
  const inputs: MapInputs = { ...map, outputs: [], cursor: new Int32Array(1) };
  const loop = compile(loopKey(name, [fn], [ids, old.values, others?.values]), inputs, generateMap);
  if ('obstacle' in loop) return undefined;
  const { length } = rows ?? old.values;
  inputs.outputs = openOutputs(loop.plan, length);
  runInStretches(loop.open(inputs), length);
  return closeOutputs(loop.plan, inputs.outputs, old.values, { present: old.present, rows });
}

function generateMap(unit: Unit, inputs: MapInputs): Results {
  const { takes, isPredicate, old, others, keepsOthers } = inputs;
  const bind = (fetch: (inputs: MapInputs) => unknown): string => unit.bind(fetch).code;
  const [row, entry] = [scalar('$row', 'number'), scalar('$entry', 'number')];
  const isPatch = others !== undefined && 'rows' in others;
  const cursor = isPatch && bind(({ cursor }) => cursor);
  if (cursor) unit.emit(`let $next = ${cursor}[0];`);

  const results = unit.block('for (let $row = $first; $row < $stop; $row++)', () => {
    let hasOther =
      others &&
      !isPatch &&
      others.present &&
      `${bind(({ others }) => (others as VertexColumn<unknown>).present)}[$row] !== 0`;
    if (isPatch) {
      const rows = bind(({ others }) => (others as Patch<unknown>).rows);
      unit.emit(`const $entry = $next; if ($entry < ${rows}.length && ${rows}[$entry] === $row) $next++;`);
      hasOther = '$next > $entry';
    }
    if (old.present) unit.emit(`if (${bind(({ old }) => old.present)}[$row] === 0) continue;`);

    const vertex = inputs.rows ? unit.temporary(`${bind(({ rows }) => rows)}[$row]`, 'number') : row;
    const id = idSource(unit, inputs, ({ ids }) => ids)(vertex);
    const attrs = rowSource(unit, inputs, ({ old }) => old.values, OLD, copyingReader);
    const mapped = (site: string, other: Value): Value => {
      const attr = attrs(vertex, `${site}:attr`);
      const pair = (): Value => create(unit, `${site}:pair`, { form: 'array' }, indexed([id, attr]));
      const result = apply(
        unit,
        site,
        captured(inputs, ({ fn }) => fn),
        takes === 'vertex' ? [id, attr, other] : [takes === 'pair' ? pair() : attr],
      );
      return isPredicate ? truthOf(unit, result) : result;
    };
    if (!others) return writeResult(unit, mapped('alone', UNDEFINED), row);
    const joined = (): Value =>
      mapped(
        'joined',
        rowSource(unit, inputs, ({ others }) => others!.values, 'other', copyingReader)(isPatch ? entry : row, 'other'),
      );
    if (!hasOther) return writeResult(unit, joined(), row);

    const result = new Slot(unit, 'result');
    unit.block(`if (${hasOther})`, () => result.assign(joined()));
    unit.block('else', () => result.assign(keepsOthers ? attrs(vertex, 'kept') : mapped('alone', UNDEFINED)));
    return writeResult(unit, result.read(), row);
  });
  if (cursor) unit.emit(`${cursor}[0] = $next;`);
  return results;
}

/** Messages for some vertices, and the function that makes their new attributes. */
export interface Update {
  fn: object;
  ids: IdColumn;
  values: MutableColumn<unknown>;
  messages: Patch<unknown>;
  extra: unknown;
}

type UpdateInputs = Update & { old: Column<unknown>; progress: Int32Array };

/**
 * Applies the messages in place. Gives undefined if the function cannot be compiled.
 * @param progress is told how many have been applied, should the function throw
 */
export function compiledUpdate(update: Update, progress: Int32Array): true | undefined {
  const { fn, ids, values, messages } = update;
  const inputs: UpdateInputs = { ...update, old: values.view, progress };
  const loop = compile(loopKey('update', [fn], [ids, inputs.old, messages.values]), inputs, generateUpdate);
  if ('obstacle' in loop) return undefined;
  runInStretches(loop.open(inputs), messages.rows.length);
  return true;
}

function generateUpdate(unit: Unit, inputs: UpdateInputs): void {
  const bind = (fetch: (inputs: UpdateInputs) => unknown): string => unit.bind(fetch).code;
  const [row, entry] = [scalar('$row', 'number'), scalar('$entry', 'number')];
  const progress = bind(({ progress }) => progress);
  unit.block('for (let $entry = $first; $entry < $stop; $entry++)', () => {
    unit.emit(`const $row = ${bind(({ messages }) => messages.rows)}[$entry]; ${progress}[0] = $entry;`);
    const args = [
      idSource(unit, inputs, ({ ids }) => ids)(row),
      rowSource(unit, inputs, ({ old }) => old, OLD, copyingReader)(row, 'attr'),
      rowSource(unit, inputs, ({ messages }) => messages.values, 'message', copyingReader)(entry, 'message'),
      unit.bind(({ extra }: UpdateInputs) => extra),
    ];
    const result = apply(
      unit,
      'update',
      captured(inputs, ({ fn }) => fn),
      args,
    );
    writeInPlace(unit, inputs, ({ values }) => values, result, row);
  });
}
