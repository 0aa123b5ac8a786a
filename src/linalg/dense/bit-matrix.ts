import { requireInteger } from '../../errors.js';
import { WasmKernel } from '../../program/wasm-kernel.js';
import { requireConformable, requireInside, requireSameShape } from '../checks.js';
import type { MatrixEntry } from '../sparse/sparse-matrix.js';
import type { BooleanExports } from './boolean.exports.js';
import { LOCAL_MATRIX } from './workspace.js';

function withKernel<Result>(work: (kernel: WasmKernel<BooleanExports>) => Result): Result {
  return WasmKernel.borrow('boolean', work, LOCAL_MATRIX);
}

/** A local Boolean matrix, one bit an entry. Its sum is OR and its product is an OR of ANDs. */
export class BitMatrix {
  /** Rows are padded with zeros to whole vectors of 128 bits. */
  private readonly wordsPerRow: number;
  private readonly words: Int32Array;

  /** A matrix of zeros. */
  constructor(
    readonly rows: number,
    readonly columns: number,
  ) {
    requireInteger('new BitMatrix(): the number of rows', rows, 0);
    requireInteger('new BitMatrix(): the number of columns', columns, 0);
    this.wordsPerRow = 4 * Math.ceil(columns / 128);
    this.words = new Int32Array(rows * this.wordsPerRow);
  }

  /** The sum of the products of some pairs, without a matrix for each product. There must be at least one. */
  static sumOfProducts(pairs: readonly (readonly [BitMatrix, BitMatrix])[]): BitMatrix {
    const sum = new BitMatrix(pairs[0][0].rows, pairs[0][1].columns);
    const { rows, columns, words } = sum;
    const rowBytes = 4 * sum.wordsPerRow;
    return withKernel(kernel => {
      const { countOnes, addSparseProduct, addDenseProduct } = kernel.exports;
      const tables = kernel.allocate(512 * rowBytes);
      const result = kernel.load(words);
      const { top } = kernel;
      for (const [left, right] of pairs) {
        requireConformable('multiply', left, right);
        requireSameShape('sumOfProducts', sum, { rows: left.rows, columns: right.columns });
        if (countOnes(result, words.byteLength) === rows * columns) continue;
        kernel.top = top;
        const factors = [kernel.load(left.words), kernel.load(right.words)] as const;
        // The tables read up to 15 rows too many, which no bit of the left factor selects.
        kernel.allocate(16 * rowBytes);
        const leftBytes = 4 * left.wordsPerRow;
        const tableOperations = ((rows + 512) * left.columns) / 16;
        if (countOnes(factors[0], left.words.byteLength) < tableOperations) {
          addSparseProduct(result, ...factors, rows, leftBytes, rowBytes);
        } else {
          addDenseProduct(result, ...factors, rows, left.columns, leftBytes, rowBytes, tables);
        }
      }
      words.set(new Int32Array(kernel.buffer, result, words.length));
      return sum;
    });
  }

  /** 0 or 1. */
  get(row: number, column: number): number {
    requireInside('get', row, column, this);
    return (this.words[row * this.wordsPerRow + (column >>> 5)] >>> column) & 1;
  }

  /** Any value but 0 sets the bit. */
  set(row: number, column: number, value: number): void {
    requireInside('set', row, column, this);
    const word = row * this.wordsPerRow + (column >>> 5);
    this.words[word] = value === 0 ? this.words[word] & ~(1 << column) : this.words[word] | (1 << column);
  }

  /** The first column in which a row has a one, or -1. */
  firstInRow(row: number): number {
    for (let word = 0; word < this.wordsPerRow; word++) {
      const bits = this.words[row * this.wordsPerRow + word];
      if (bits !== 0) return 32 * word + lowestBit(bits);
    }
    return -1;
  }

  /** The number of ones. */
  get nonzeros(): number {
    return withKernel(kernel => kernel.exports.countOnes(kernel.load(this.words), this.words.byteLength));
  }

  /** The ones. */
  *entries(): Generator<MatrixEntry, void> {
    for (let word = 0; word < this.words.length; word++) {
      const row = Math.floor(word / this.wordsPerRow);
      for (let bits = this.words[word]; bits !== 0; bits &= bits - 1) {
        yield { row, column: 32 * (word % this.wordsPerRow) + lowestBit(bits), value: 1 };
      }
    }
  }

  transpose(): BitMatrix {
    const result = new BitMatrix(this.columns, this.rows);
    for (let row = 0; row < this.rows; row++) {
      for (let word = 0; word < this.wordsPerRow; word++) {
        for (let bits = this.words[row * this.wordsPerRow + word]; bits !== 0; bits &= bits - 1) {
          result.words[(32 * word + lowestBit(bits)) * result.wordsPerRow + (row >>> 5)] |= 1 << row;
        }
      }
    }
    return result;
  }

  add(other: BitMatrix): BitMatrix {
    requireSameShape('add', this, other);
    const sum = new BitMatrix(this.rows, this.columns);
    for (let word = 0; word < sum.words.length; word++) sum.words[word] = this.words[word] | other.words[word];
    return sum;
  }

  /** At most one vector operation for every 2,048 products of two entries, and fewer if this matrix is sparse. */
  multiply(right: BitMatrix): BitMatrix {
    return BitMatrix.sumOfProducts([[this, right]]);
  }
}

function lowestBit(bits: number): number {
  return 31 - Math.clz32(bits & -bits);
}
