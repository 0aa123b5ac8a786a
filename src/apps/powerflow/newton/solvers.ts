// The two ways to solve the linear system of a Newton step.
import {
  InputError,
  CoordinateMatrix,
  BlockSparseLU,
  type MatrixEntry,
  type SparsePattern,
  type Dataflow,
} from '../../../core.js';
import { PQ, PV } from '../model/schedule.js';

export interface StepSolver {
  /** The matrix, for the caller to write, as in `BlockSparseLU`. */
  readonly blocks: Float64Array;
  /** `role` tells which unknowns are free. The others have a row of the identity and a right-hand side of 0. */
  solve(rightSide: Float64Array, role: Uint8Array): Float64Array | Promise<Float64Array>;
  dispose?(): void;
}

/** Beyond this, a dense Jacobian and its reflections do not fit in the memory of one kernel. */
const MOST_DENSE_UNKNOWNS = 14_000;

export function luSolver(pattern: SparsePattern): StepSolver {
  const lu = new BlockSparseLU(pattern);
  const step = new Float64Array(2 * pattern.rows);
  return { blocks: lu.blocks, solve: rightSide => lu.factor().solve(rightSide, step), dispose: () => lu.dispose() };
}

/** Makes the Jacobian a distributed matrix of dense rows, and solves by its singular value decomposition. */
export function svdSolver(pattern: SparsePattern, context: Dataflow, partitions?: number): StepSolver {
  const blocks = new Float64Array(4 * pattern.columnOf.length);
  async function solve(rightSide: Float64Array, role: Uint8Array): Promise<Float64Array> {
    const { free, entries } = stepSystem(pattern, blocks, role);
    const step = new Float64Array(rightSide.length);
    if (free.length === 0) return step;
    if (free.length > MOST_DENSE_UNKNOWNS) {
      throw new InputError(
        `the svd solver is dense and takes up to ${MOST_DENSE_UNKNOWNS} unknowns, not ${free.length}; use lu`,
      );
    }
    const shape = { rows: free.length, columns: free.length };
    const jacobian = new CoordinateMatrix(context.parallelize(entries, { partitions }), shape).toIndexedRowMatrix();
    const solution = await jacobian.solve(free.map(unknown => rightSide[unknown]));
    free.forEach((unknown, place) => (step[unknown] = solution[place]));
    return step;
  }
  return { blocks, solve };
}

/** The free unknowns, and the entries of the Jacobian among them. */
export function stepSystem(
  { rowStart, columnOf }: SparsePattern,
  blocks: Float64Array,
  role: Uint8Array,
): { free: number[]; entries: MatrixEntry[] } {
  const free = Array.from(role).flatMap((own, bus) =>
    own === PQ ? [2 * bus, 2 * bus + 1] : own === PV ? [2 * bus] : [],
  );
  const placeOf = new Map(free.map((unknown, place) => [unknown, place]));
  const entries: MatrixEntry[] = [];
  for (const [unknown, row] of placeOf) {
    for (let slot = rowStart[unknown >> 1]; slot < rowStart[(unknown >> 1) + 1]; slot++) {
      for (const side of [0, 1]) {
        const column = placeOf.get(2 * columnOf[slot] + side);
        if (column !== undefined) entries.push({ row, column, value: blocks[4 * slot + 2 * side + (unknown % 2)] });
      }
    }
  }
  return { free, entries };
}
