import { CoordinateMatrix, createContext } from 'arcflow';
const ctx = await createContext();
{
  const entries = ctx.parallelize([
    { row: 0, column: 0, value: 2 },
    { row: 1, column: 1, value: 4 },
  ]);
  const matrix = new CoordinateMatrix(entries, { rows: 2, columns: 2 });
  const blocks = matrix.toBlockMatrix();
  await blocks.multiply(blocks.transpose()).toLocalMatrix();
  await matrix.toIndexedRowMatrix().solve([2, 2]);
}
