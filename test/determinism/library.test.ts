// The small budget makes the aggregation spill. No sum that is made from its records may show that.
import { expect, test } from 'vitest';
import { createContext, DenseMatrix, Graph, IndexedRowMatrix } from '../../src/index.js';

const ROWS = 60_000;

async function resultsOn(fleet) {
  const ctx = await createContext(fleet);
  try {
    const sums = ctx
      .range(0, 2 * ROWS, { partitions: 3 })
      .map(step => [step % ROWS, Math.sin(step)])
      .reduceByKey((a, b) => a + b);
    const rows = sums.map(([index, x]) => ({ index, vector: [1, x, Math.cos(index), x * x] }));
    const matrix = new IndexedRowMatrix(rows, { rows: ROWS, columns: 4 });
    const product = matrix.multiply(DenseMatrix.fromRows([[0.1], [0.2], [0.3], [0.4]]));
    const graph = Graph.fromEdges(
      sums.map(([index, attr]) => ({ src: index % 5000, dst: (index * index) % 4999, attr })),
      0,
    );
    return {
      sum: await sums.values().sum(),
      sample: await sums
        .sortBy(([, x]) => x)
        .sample(0.001, { seed: 1 })
        .collect(),
      gramian: [...(await matrix.computeGramianMatrix()).entries()],
      singularValues: await matrix.singularValues(),
      solution: await matrix.solve(Float64Array.from({ length: ROWS }, (_, row) => row % 7)),
      product: await product.rows.map(({ vector }) => vector[0]).reduce((a, b) => a + b),
      ranks: await graph
        .pageRank({ iterations: 5 })
        .vertices.values()
        .reduce((a, b) => a / 2 + b),
    };
  } finally {
    await ctx.close();
  }
}

test('datasets, matrices and graphs give the same bits with any threads and memory', async () => {
  expect(await resultsOn({ threads: 2, memory: 1 << 20 })).toEqual(await resultsOn({ threads: 1 }));
});
