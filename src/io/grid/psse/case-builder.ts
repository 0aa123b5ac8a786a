import { assembleCase, CASE_LAYOUT, type CaseTable, type GridCase } from '../grid-case.js';
import type { RawRecord } from './records.js';

export const BUS = CASE_LAYOUT.bus;

interface Row {
  cells: number[];
  line: number;
}

export interface BranchValues {
  from: number;
  to: number;
  r: number;
  x: number;
  b?: number;
  rating: number;
  tap?: number;
  shift?: number;
  status: number;
}

/** A case in MATPOWER's layout, as the sections of a RAW file add to it. */
export class CaseBuilder {
  private readonly buses: Row[] = [];
  private readonly busOfNumber = new Map<number, number[]>();
  private readonly generators: Row[] = [];
  private readonly branches: Row[] = [];
  private readonly simplified = new Map<string, { line: number; count: number }>();
  private lastStar: number | undefined;

  constructor(
    private readonly file: string,
    readonly baseMva: number,
  ) {}

  addBus({ line }: RawRecord, values: Record<'id' | 'type' | 'vm' | 'va' | 'baseKv' | 'vMax' | 'vMin', number>): void {
    const { id, type, vm, va, baseKv, vMax, vMin } = values;
    const cells = [id, type, 0, 0, 0, 0, 1, vm, va, baseKv, 1, vMax, vMin];
    this.buses.push({ cells, line });
    this.busOfNumber.set(id, cells);
  }

  /** Star points are numbered on from the power of ten above every bus of the file. */
  nextStarNumber(): number {
    this.lastStar ??= 10 ** String(this.buses.reduce((most, { cells }) => Math.max(most, cells[BUS.id]), 0)).length;
    return ++this.lastStar;
  }

  /** The row of the bus that a field names. A minus sign only marks the metered end. */
  busIn(record: RawRecord, index: number): number[] {
    const id = Math.abs(record.number(index, 'the bus number'));
    const cells = this.busOfNumber.get(id);
    if (cells) return cells;
    throw record.error(`bus ${id} is not in the bus data`);
  }

  addGenerator({ line }: RawRecord, cells: number[]): void {
    this.generators.push({ cells, line });
  }

  addBranch({ line }: RawRecord, { from, to, r, x, b = 0, rating, tap = 0, shift = 0, status }: BranchValues): void {
    this.branches.push({ cells: [from, to, r, x, b, rating, 0, 0, tap, shift, status], line });
  }

  /** Notes that a record holds something that the model lacks. Each kind gives one warning. */
  simplify({ line }: RawRecord, consequence: string): void {
    const seen = this.simplified.get(consequence) ?? { line, count: 0 };
    this.simplified.set(consequence, { ...seen, count: seen.count + 1 });
  }

  finish(): GridCase {
    const { file } = this;
    const table = (rows: Row[]): CaseTable => ({
      file,
      rows: rows.map(row => row.cells),
      lines: rows.map(row => row.line),
    });
    const buses = this.buses.sort((a, b) => a.cells[BUS.id] - b.cells[BUS.id]);
    const warnings = Array.from(this.simplified, ([consequence, { line, count }]) => {
      return `${file}:${line}: ${consequence}${count > 1 ? ` (here and in ${count - 1} more records)` : ''}`;
    });
    const tables = { bus: table(buses), gen: table(this.generators), branch: table(this.branches) };
    return assembleCase(file, this.baseMva, tables, warnings);
  }
}
