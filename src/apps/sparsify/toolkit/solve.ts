import { InputError, requireInteger } from '../../../errors.js';
import type { Graph } from '../../../graph/graph.js';
import { columnReader } from '../../../graph/storage/column.js';
import type { VertexId } from '../../../graph/storage/ids.js';
import type { Superstep } from '../../../program/program.js';
import type { ActionOptions } from '../../../rdd/planning/planner.js';
import type { RDD } from '../../../rdd/rdd.js';
import { zeroBlock, type Block } from '../core/block.js';
import { COMPONENTS, findStructure } from '../core/connectivity.js';
import { spectralProgram, sumEach, type Crew } from '../core/crew.js';
import { ownedVertices, Slot, type Shard } from '../core/shard.js';
import { simplify } from '../core/simplify.js';
import { beginSolve, solve, SOLVE, type Convergence, type SolveLimits } from '../solver/conjugate-gradients.js';
import { prepareSolver } from '../solver/prepare.js';

export interface LaplacianSolveOptions extends ActionOptions {
  /** The relative error in the energy norm at which to stop. By default 1e-8. */
  tolerance?: number;
  /** By default 1000. */
  maxIterations?: number;
  seed?: number;
}

export interface LaplacianSolution extends Convergence {
  /** For each vertex, its value in each solution. */
  solutions: RDD<[VertexId, number[]]>;
}

/**
 * Solves `L x = b` for many `b` at once. Each vertex's attribute is the list of its entries in all the right-hand
 * sides. The answer is the pseudo-inverse's: in each component, `b` loses its mean, and `x` has the mean 0.
 * Conjugate gradients with an approximate Cholesky preconditioner take 20 to 50 passes over the edges.
 * @example await solveLaplacian(graph.mapVertices(id => [id === 1 ? 1 : id === 9 ? -1 : 0]))
 */
export async function solveLaplacian(
  graph: Graph<ArrayLike<number>, number>,
  { tolerance = 1e-8, maxIterations = 1000, seed, signal }: LaplacianSolveOptions = {},
): Promise<LaplacianSolution> {
  if (!(tolerance > 0)) throw new InputError(`solveLaplacian(): the tolerance must be above 0, not ${tolerance}`);
  requireInteger('solveLaplacian(): maxIterations', maxIterations, 1);
  const argument: SolveLimits = { subject: 'graph', tolerance, maxIterations };
  const job = { name: 'solveLaplacian', seed, argument, routine: solveAll, finish: solutionsOf };
  const solutions = spectralProgram(graph, job);
  return { solutions, ...(await solutions.result({ signal })) };
}

/** First the right-hand sides, then the solutions. Only the entries of owned vertices count. */
const COLUMNS = new Slot<Block>('columns');

async function solveAll(crew: Crew, limits: SolveLimits): Promise<Convergence> {
  const width = Math.max(...(await crew.each(countColumns)));
  await crew.each(readColumns, width);
  const structure = await findStructure(crew, await simplify(crew));
  await crew.run(prepareSolver, { structure, withScores: false });
  await removeMeans(crew, structure.ranks);
  const convergence = await crew.run(solveColumns, limits);
  await removeMeans(crew, structure.ranks);
  return convergence;
}

async function solveColumns(crew: Crew, limits: SolveLimits): Promise<Convergence> {
  await crew.each(beginColumns);
  const convergence = await solve(crew, limits);
  await crew.each(keepSolutions);
  return convergence;
}

async function removeMeans(crew: Crew, ranks: Int32Array): Promise<void> {
  const totals = sumEach(await crew.each(totalByComponent, ranks.length));
  const means = totals.map((total, index) => total / (ranks[index % ranks.length] + 1));
  await crew.each(subtractByComponent, means);
}

function countColumns(shard: Shard): number {
  const [first] = ownedVertices(shard);
  return first === undefined ? 0 : ((columnReader(shard.vertices.values)(first) as number[] | null)?.length ?? 1);
}

function readColumns(shard: Shard, width: number): void {
  const block = COLUMNS.set(shard, zeroBlock(width, shard.size));
  const attributeOf = columnReader(shard.vertices.values);
  for (const vertex of ownedVertices(shard)) {
    const entries = attributeOf(vertex) as ArrayLike<number> | null;
    if (entries?.length !== width || !Array.from(entries).every(Number.isFinite)) {
      const id = shard.layout.ids[vertex];
      throw new InputError(
        `solveLaplacian(): the vertex ${id} must have a list of ${width} finite numbers, not ${String(entries)}`,
      );
    }
    for (let column = 0; column < width; column++) block[column][vertex] = entries[column];
  }
}

function totalByComponent(shard: Shard, count: number): Float64Array {
  const [block, components] = [COLUMNS.of(shard), COMPONENTS.of(shard)];
  const totals = new Float64Array(block.length * count);
  block.forEach((values, column) => {
    for (let vertex = 0; vertex < shard.layout.owned; vertex++) {
      if (components[vertex] < count) totals[column * count + components[vertex]] += values[vertex];
    }
  });
  return totals;
}

function subtractByComponent(shard: Shard, means: Float64Array): void {
  const [block, components] = [COLUMNS.of(shard), COMPONENTS.of(shard)];
  const count = means.length / block.length;
  block.forEach((values, column) => {
    for (let vertex = 0; vertex < shard.layout.owned; vertex++) {
      values[vertex] -= components[vertex] < count ? means[column * count + components[vertex]] : values[vertex];
    }
  });
}

function beginColumns(shard: Shard, _: undefined, step: Superstep<Block>): void {
  beginSolve(shard, step, COLUMNS.take(shard));
}

function keepSolutions(shard: Shard): void {
  COLUMNS.set(shard, SOLVE.take(shard).solution);
}

function* solutionsOf(shard: Shard): Iterable<[VertexId, number[]]> {
  const block = COLUMNS.of(shard);
  for (const vertex of ownedVertices(shard)) yield [shard.layout.ids[vertex], block.map(values => values[vertex])];
}
