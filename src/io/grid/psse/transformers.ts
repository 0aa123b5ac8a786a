// Transformer records: a line of codes, one of impedances, and one for each winding.
import { BUS, type CaseBuilder } from './case-builder.js';
import type { RawLines, RawRecord } from './records.js';

/** CW: the unit of a winding's voltage. */
const RATIO = { ofBusBase: 1, inKilovolts: 2, ofNominal: 3 };
/** CZ: the unit of the impedances. */
const IMPEDANCE = { onSystemBase: 1, onOwnBase: 2, asLoadLoss: 3 };
/** For each winding, the value of STAT that takes it alone out of service. */
const ONLY_THIS_OUT = [4, 2, 3];

interface Winding {
  from: number;
  /** In p.u. of its bus's base voltage, as `nominal` is. */
  tap: number;
  nominal: number;
  shift: number;
  rating: number;
}

/** Three-winding transformers come after all the others, each as three branches to a new bus at its star point. */
export function readTransformers(lines: RawLines, builder: CaseBuilder): void {
  const threeWinding: [RawRecord, RawRecord, Winding[]][] = [];
  for (const head of lines.section('transformer')) {
    const impedances = lines.next('transformer');
    const ends = head.number(2, 'K', 0) === 0 ? [0, 1] : [0, 1, 2];
    const windings = ends.map(end => readWinding(head, lines.next('transformer'), builder.busIn(head, end), builder));
    if (head.numbers(7, 'MAG1 MAG2').some(value => value !== 0)) {
      builder.simplify(head, 'the magnetising admittance of a transformer is not modelled');
    }
    if (windings.length === 2) addTwoWinding(head, impedances, windings, builder);
    else threeWinding.push([head, impedances, windings]);
  }
  for (const [head, impedances, windings] of threeWinding) addThreeWinding(head, impedances, windings, builder);
}

function readWinding(head: RawRecord, record: RawRecord, bus: number[], builder: CaseBuilder): Winding {
  const unit = head.code(4, 'CW', Object.values(RATIO), RATIO.ofBusBase);
  const baseKv = bus[BUS.baseKv];
  const [nominalKv, shift, rating] = record.numbers(1, 'NOMV ANG RATA');
  if (baseKv === 0 && (unit === RATIO.inKilovolts || (unit === RATIO.ofNominal && nominalKv !== 0))) {
    throw record.error(`the winding is given in kV, but bus ${bus[BUS.id]} has no base voltage`);
  }
  if (record.number(6, 'COD', 0) > 0)
    builder.simplify(record, 'tap control is not modelled, so the tap stays as it is');
  if (record.number(13, 'TAB', 0) !== 0) builder.simplify(record, 'impedance correction tables are not modelled');

  const nominal = nominalKv === 0 || baseKv === 0 ? 1 : nominalKv / baseKv;
  const voltage = record.number(0, 'WINDV', unit === RATIO.inKilovolts ? baseKv : 1);
  if (!(voltage > 0)) throw record.error(`WINDV (field 1) must be above 0, not ${voltage}`);
  const tap = unit === RATIO.inKilovolts ? voltage / baseKv : unit === RATIO.ofNominal ? voltage * nominal : voltage;
  return { from: bus[BUS.id], tap, nominal, shift, rating };
}

/** The impedance from a winding to the next, in p.u. on the system's base. */
function impedanceOf(head: RawRecord, record: RawRecord, pair: number, winding: Winding, baseMva: number): number[] {
  const unit = head.code(5, 'CZ', Object.values(IMPEDANCE), IMPEDANCE.onSystemBase);
  let r = record.number(3 * pair, 'R', 0);
  let x = record.number(3 * pair + 1, 'X');
  if (unit === IMPEDANCE.onSystemBase) return [r, x];
  const ownMva = record.number(3 * pair + 2, 'SBASE', baseMva);
  if (!(ownMva > 0)) throw record.error(`SBASE (field ${3 * pair + 3}) must be above 0, not ${ownMva}`);
  if (unit === IMPEDANCE.asLoadLoss) {
    r /= 1e6 * ownMva;
    if (r > x) throw record.error(`the load loss means a resistance of ${r} p.u., above the whole impedance of ${x}`);
    x = Math.sqrt(x * x - r * r);
  }
  return [r, x].map(part => (part * winding.nominal ** 2 * baseMva) / ownMva);
}

function addTwoWinding(head: RawRecord, impedances: RawRecord, [first, second]: Winding[], builder: CaseBuilder): void {
  // The impedance lies between two ideal transformers. Moving the second across it scales it by that ratio squared.
  const [r, x] = impedanceOf(head, impedances, 0, first, builder.baseMva).map(part => part * second.tap ** 2);
  const status = head.code(11, 'STAT', [0, 1], 1);
  builder.addBranch(head, { ...first, to: second.from, r, x, tap: first.tap / second.tap, status });
}

function addThreeWinding(head: RawRecord, impedances: RawRecord, windings: Winding[], builder: CaseBuilder): void {
  const status = head.code(11, 'STAT', [0, 1, ...ONLY_THIS_OUT], 1);
  const star = builder.nextStarNumber();
  const [vm, va] = [impedances.number(9, 'VMSTAR', 1), impedances.number(10, 'ANSTAR', 0)];
  // A star point is no busbar, so it has no voltage limits.
  builder.addBus(head, { id: star, type: status === 0 ? 4 : 1, vm, va, baseKv: 1, vMax: Infinity, vMin: 0 });
  const pairs = windings.map((winding, pair) => impedanceOf(head, impedances, pair, winding, builder.baseMva));
  windings.forEach((winding, own) => {
    const [r, x] = [0, 1].map(part => (pairs[own][part] + pairs[(own + 2) % 3][part] - pairs[(own + 1) % 3][part]) / 2);
    const isInService = status !== 0 && status !== ONLY_THIS_OUT[own];
    builder.addBranch(head, { ...winding, to: star, r, x, status: Number(isInService) });
  });
}
