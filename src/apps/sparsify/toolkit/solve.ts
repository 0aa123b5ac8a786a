import { requireInteger, columnReader, presentRows, type Coordinator, type Superstep } from '../../../advanced.js';
import { InputError, type Graph, type VertexId, type ActionOptions, type RDD } from '../../../core.js';
import { zeroBlock, type Block } from '../core/block.js';
import { findStructure } from '../core/connectivity.js';
import { StateKey, type LocalGraph } from '../core/local-graph.js';
import { spectralProgram, sumEach } from '../core/program.js';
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
  const args: SolveLimits = { which: 'graph', tolerance, maxIterations };
  const job = { name: 'solveLaplacian', seed, args, drive: solveAll, finish: solutionsOf };
  const solutions = spectralProgram(graph, job);
  return { solutions, ...(await solutions.result({ signal })) };
}

/** First the right-hand sides, then the solutions. Only the entries of owned vertices count. */
const COLUMNS = new StateKey<Block>('columns');

async function solveAll(coordinator: Coordinator<LocalGraph>, limits: SolveLimits): Promise<Convergence> {
  const width = Math.max(...(await coordinator.step(countColumns)));
  await coordinator.step(readColumns, width);
  const structure = await findStructure(coordinator);
  await coordinator.run(prepareSolver, { structure, withScores: false });
  await removeMeans(coordinator, structure.ranks);
  const convergence = await coordinator.run(solveColumns, limits);
  await removeMeans(coordinator, structure.ranks);
  return convergence;
}

async function solveColumns(coordinator: Coordinator<LocalGraph>, limits: SolveLimits): Promise<Convergence> {
  await coordinator.step(beginColumns);
  const convergence = await solve(coordinator, limits);
  await coordinator.step(keepSolutions);
  return convergence;
}

async function removeMeans(coordinator: Coordinator<LocalGraph>, ranks: Int32Array): Promise<void> {
  const totals = sumEach(await coordinator.step(totalByComponent, ranks.length));
  const means = totals.map((total, index) => total / (ranks[index % ranks.length] + 1));
  await coordinator.step(subtractByComponent, means);
}

function countColumns(local: LocalGraph): number {
  const [first] = presentRows(local.vertices);
  return first === undefined ? 0 : ((columnReader(local.vertices.values)(first) as number[] | null)?.length ?? 1);
}

function readColumns(local: LocalGraph, width: number): void {
  const block = COLUMNS.set(local, zeroBlock(width, local.size));
  const attributeOf = columnReader(local.vertices.values);
  for (const vertex of presentRows(local.vertices)) {
    const entries = attributeOf(vertex) as ArrayLike<number> | null;
    if (entries?.length !== width || !Array.from(entries).every(Number.isFinite)) {
      const id = local.layout.ids[vertex];
      throw new InputError(
        `solveLaplacian(): the vertex ${id} must have a list of ${width} finite numbers, not ${String(entries)}`,
      );
    }
    for (let column = 0; column < width; column++) block[column][vertex] = entries[column];
  }
}

function totalByComponent(local: LocalGraph, count: number): Float64Array {
  const [block, components] = [COLUMNS.get(local), local.components];
  const totals = new Float64Array(block.length * count);
  block.forEach((values, column) => {
    for (let vertex = 0; vertex < local.layout.owned; vertex++) {
      if (components[vertex] < count) totals[column * count + components[vertex]] += values[vertex];
    }
  });
  return totals;
}

function subtractByComponent(local: LocalGraph, means: Float64Array): void {
  const [block, components] = [COLUMNS.get(local), local.components];
  const count = means.length / block.length;
  block.forEach((values, column) => {
    for (let vertex = 0; vertex < local.layout.owned; vertex++) {
      values[vertex] -= components[vertex] < count ? means[column * count + components[vertex]] : values[vertex];
    }
  });
}

function beginColumns(local: LocalGraph, _: undefined, step: Superstep<Block>): void {
  beginSolve(local, step, COLUMNS.take(local));
}

function keepSolutions(local: LocalGraph): void {
  COLUMNS.set(local, SOLVE.take(local).solution);
}

function* solutionsOf(local: LocalGraph): Iterable<[VertexId, number[]]> {
  const block = COLUMNS.get(local);
  for (const vertex of presentRows(local.vertices))
    yield [local.layout.ids[vertex], block.map(values => values[vertex])];
}
