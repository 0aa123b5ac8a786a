// Islands from the connectivity matrix. After k squarings it has a one for every pair within 2^k steps of each other.
import {
  InputError,
  compareIds,
  CoordinateMatrix,
  type Graph,
  type Edge,
  type VertexId,
  type BitMatrix,
  type BlockMatrix,
  type MatrixBlock,
  type MatrixEntry,
  type ActionOptions,
} from '../../core.js';

/** The matrix of a connected graph of this size fills 2 GiB, and a squaring takes many minutes. */
const MOST_VERTICES = 1 << 17;

/** Each vertex with the least id of its island. */
export async function labelsBySquaring<V, E>(
  graph: Graph<V, E>,
  { blockSize, signal }: ActionOptions & { blockSize?: number },
): Promise<[VertexId, VertexId][]> {
  const { vertices } = await graph.size({ signal });
  if (vertices === 0) return [];
  if (vertices > MOST_VERTICES) {
    throw new InputError(
      `the matrix method takes up to ${MOST_VERTICES} vertices, not ${vertices}; use the graph method`,
    );
  }
  const ids = (await graph.vertices.keys().collect({ signal })).sort(compareIds);

  let reach = connectivityMatrix(graph, ids, blockSize);
  // With ones on the diagonal a square never loses a one, so an equal count means an equal matrix.
  for (let before = 0; ; reach = reach.multiply(reach)) {
    reach.blocks.cache();
    const ones = await reach.countNonzeros({ signal });
    if (ones === before || ones === vertices * vertices) break;
    before = ones;
  }

  // The rows of an island are now equal, and their first one is at its least vertex.
  const least = Int32Array.from(ids.keys());
  for (const { row, column, matrix: firsts } of await reach.blocks.map(firstOnes).collect({ signal })) {
    firsts.forEach((first, offset) => {
      const vertex = row * reach.blockSize + offset;
      if (first >= 0) least[vertex] = Math.min(least[vertex], column * reach.blockSize + first);
    });
  }
  return ids.map((id, vertex) => [id, ids[least[vertex]]]);
}

/** A vertex without an edge keeps a row of zeros, which no squaring changes. */
function connectivityMatrix<V, E>(graph: Graph<V, E>, ids: VertexId[], blockSize?: number): BlockMatrix<BitMatrix> {
  const entries = graph.edges.transform('connectivity', entriesOfEdges<E>, ids);
  return new CoordinateMatrix(entries, { rows: ids.length, columns: ids.length }).toBooleanBlockMatrix({ blockSize });
}

function* entriesOfEdges<E>([input]: [Iterable<readonly Edge<E>[]>], ids: VertexId[]): Iterable<MatrixEntry[]> {
  const indexOf = new Map(ids.map((id, index) => [id, index]));
  for (const batch of input) {
    yield batch.flatMap(({ src, dst }) => {
      const ends = [indexOf.get(src)!, indexOf.get(dst)!];
      return ends.flatMap(row => ends.map(column => ({ row, column, value: 1 })));
    });
  }
}

function firstOnes({ row, column, matrix }: MatrixBlock<BitMatrix>): MatrixBlock<Int32Array> {
  return { row, column, matrix: new Int32Array(matrix.rows).map((_, offset) => matrix.firstInRow(offset)) };
}
