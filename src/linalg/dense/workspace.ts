import { WasmKernel } from '../../program/wasm-kernel.js';
import type { Shape } from '../checks.js';
import type { DenseExports } from './dense.exports.js';

export const LOCAL_MATRIX = { subject: 'the matrix', remedy: 'use a distributed matrix' };

/** A matrix by rows, as plain data. */
export interface Entries extends Shape {
  readonly values: Float64Array;
}

/** A matrix in the kernel's memory, or a part or the transpose of one. Strides count bytes. */
export class Region implements Shape {
  constructor(
    readonly address: number,
    readonly rows: number,
    readonly columns: number,
    readonly rowStride = 8 * columns,
    readonly columnStride = 8,
  ) {}

  at(row: number, column = 0): number {
    return this.address + row * this.rowStride + column * this.columnStride;
  }

  part(row: number, column: number, rows = this.rows - row, columns = this.columns - column): Region {
    return new Region(this.at(row, column), rows, columns, this.rowStride, this.columnStride);
  }

  get transposed(): Region {
    return new Region(this.address, this.columns, this.rows, this.columnStride, this.rowStride);
  }
}

/** The dense kernels, and the memory in which one computation keeps its matrices. */
export class Workspace {
  readonly run: DenseExports;
  private readonly packing: number;

  private constructor(private readonly kernel: WasmKernel<DenseExports>) {
    this.run = kernel.exports;
    this.packing = kernel.allocate(this.run.packingBytes());
  }

  static use<Result>(work: (space: Workspace) => Result): Result {
    return WasmKernel.borrow<DenseExports, Result>('dense', kernel => work(new Workspace(kernel)), LOCAL_MATRIX);
  }

  /** Frees the regions that `work` makes. */
  temporarily(work: () => void): void {
    const { top } = this.kernel;
    work();
    this.kernel.top = top;
  }

  zeros(rows: number, columns: number): Region {
    return new Region(this.kernel.allocateZeros(8 * rows * columns), rows, columns);
  }

  identity(size: number): Region {
    const region = this.zeros(size, size);
    for (let index = 0; index < size; index++) this.row(region, index)[index] = 1;
    return region;
  }

  load({ rows, columns, values }: Entries): Region {
    return new Region(this.kernel.load(values), rows, columns);
  }

  /** A view of a contiguous row. It is void once another region is made. */
  row(region: Region, row: number): Float64Array {
    return this.kernel.floats(region.at(row), region.columns);
  }

  /** A copy of a region whose rows are contiguous. */
  read(region: Region): Entries {
    const { rows, columns } = region;
    const values = new Float64Array(rows * columns);
    for (let row = 0; row < rows; row++) values.set(this.row(region, row), row * columns);
    return { rows, columns, values };
  }

  copy(source: Region, target: Region): void {
    const memory = new Float64Array(this.kernel.buffer);
    copyStrided(memory, source, memory, target);
  }

  /** `result += sign * left * right`. The rows of `result` must be contiguous. */
  multiplyAdd(result: Region, sign: number, left: Region, right: Region): Region {
    this.run.multiplyAdd(
      ...([result.rows, result.columns, left.columns, sign] as const),
      ...([left.address, left.rowStride, left.columnStride] as const),
      ...([right.address, right.rowStride, right.columnStride] as const),
      ...([result.address, result.rowStride, this.packing] as const),
    );
    return result;
  }

  multiply(left: Region, right: Region): Region {
    return this.multiplyAdd(this.zeros(left.rows, right.columns), 1, left, right);
  }
}

/** A transposing copy reads or writes one number a cache line, so it goes in bands whose lines stay cached. */
const BAND = 32;

export function copyStrided(from: Float64Array, source: Region, to: Float64Array, target: Region): void {
  const [sourceStep, targetStep] = [source.columnStride >>> 3, target.columnStride >>> 3];
  for (let band = 0; band < source.columns; band += BAND) {
    const width = Math.min(BAND, source.columns - band);
    for (let row = 0; row < source.rows; row++) {
      const read = source.at(row, band) >>> 3;
      const write = target.at(row, band) >>> 3;
      for (let column = 0; column < width; column++) to[write + column * targetStep] = from[read + column * sourceStep];
    }
  }
}
