// The generated loop of `joinEdges`.
import { apply, captured, compile } from '../../../wire/compiler/compile.js';
import { create } from '../../../wire/compiler/slots.js';
import type { Unit } from '../../../wire/compiler/unit.js';
import { scalar, type Value } from '../../../wire/compiler/values.js';
import type { Column } from '../../storage/column.js';
import type { IdColumn } from '../../storage/ids.js';
import { copyingReader } from '../../storage/private-copy.js';
import { idSource, loopKey, rowSource } from './column-reads.js';
import { closeOutputs, OLD, openOutputs, writeResult, type Outputs, type Results } from './column-writes.js';
import { runInStretches } from './paths.js';

/** A function of an edge and an update, and the edges that have any. */
export interface EdgeJoin {
  fn: object;
  sources: IdColumn;
  targets: IdColumn;
  old: Column<unknown>;
  /** The updates of edge `e` are the rows from `offsets[e]` to `offsets[e + 1]`. */
  offsets: Int32Array;
  updates: Column<unknown>;
}

type JoinInputs = EdgeJoin & Outputs;

/** The new attributes of edges that have one update each, or undefined if the function cannot be compiled. */
export function compiledEdgeJoin<E>(join: EdgeJoin): Column<E> | undefined {
  const { fn, sources, targets, old, updates } = join;
  const inputs: JoinInputs = { ...join, outputs: [] };
  const loop = compile(loopKey('join edges', [fn], [sources, targets, old, updates]), inputs, generateJoin);
  if ('obstacle' in loop) return undefined;
  inputs.outputs = openOutputs(loop.plan, old.length);
  runInStretches(loop.open(inputs), old.length);
  return closeOutputs(loop.plan, inputs.outputs, old);
}

function generateJoin(unit: Unit, inputs: JoinInputs): Results {
  const row = scalar('$row', 'number');
  return unit.block('for (let $row = $first; $row < $stop; $row++)', () => {
    const members: [string, Value][] = [
      ['src', idSource(unit, inputs, ({ sources }) => sources)(row)],
      ['dst', idSource(unit, inputs, ({ targets }) => targets)(row)],
      ['attr', rowSource(unit, inputs, ({ old }) => old, OLD, copyingReader)(row, 'attr')],
    ];
    const edge = create(unit, 'edge', { form: 'object' }, members);
    const update = rowSource(unit, inputs, ({ updates }) => updates, 'update', copyingReader)(row, 'update');
    const fn = captured(inputs, ({ fn }) => fn);
    return writeResult(unit, apply(unit, 'join', fn, [edge, update]), row);
  });
}
