import type { Batches } from '../../program/operation.js';
import type { Coordinator } from '../../program/program.js';
import { contiguousReads, recordsOf } from '../../rdd/operators/narrow.js';
import type { Source } from '../../rdd/planning/planner.js';
import type { RDD } from '../../rdd/rdd.js';
import type { EdgeBatch, Fragment, VertexBatch } from '../storage/fragment.js';
import { Assembler } from './assembler.js';
import type { CutStatistics } from './cut-statistics.js';
import { chooseSplitters } from './id-ranges.js';
import { formRegions } from './regions.js';

/** Id ranges that cut no more than this share of the edges are as local as regions would be. */
const GOOD_CUT = 0.03;
const VERTICES_PER_CELL = 16;
const MOST_CELLS = 4096;
const MOST_GROWTH_STEPS = 2048;
const MOST_SMOOTHING_ROUNDS = 128;
const WORST_IMBALANCE = 1.3;

/** Turns batches into fragments. */
export function assembleFragments<V, E>(
  edges: RDD<EdgeBatch<E>>,
  vertices: RDD<VertexBatch<V>> | undefined,
  defaultAttr: V,
  partitions: number,
): RDD<Fragment<V, E>> {
  const reading = <T>(dataset: RDD<T>): Source<T> => ({
    dataset,
    reads: contiguousReads(dataset.partitions, partitions),
  });
  type Inputs = [EdgeBatch<E>] | [EdgeBatch<E>, VertexBatch<V>];
  return edges.context.program<Inputs, V, Assembler<V, E>, Fragment<V, E>, void>({
    name: 'assemble',
    inputs: vertices ? [reading(edges), reading(vertices)] : [reading(edges)],
    partitions,
    program: assembly,
    args: defaultAttr,
    readOnly: true,
  });
}

/**
 * The partition program that turns batches of edges and vertices into fragments.
 * It first splits by id range, which is local if the ids are. If that cuts many edges, it looks for regions.
 */
const assembly = {
  start<V, E>(
    [edges, vertices = []]: [Batches<EdgeBatch<E>>, Batches<VertexBatch<V>>?],
    defaultAttr: V,
  ): Assembler<V, E> {
    return new Assembler([...recordsOf(edges)], [...recordsOf(vertices)], defaultAttr);
  },

  async drive<V, E>(coordinator: Coordinator<Assembler<V, E>>): Promise<void> {
    if (coordinator.partitions === 1) return void (await coordinator.step('build'));
    await coordinator.step('scatter', chooseSplitters(await coordinator.step('sample'), coordinator.partitions));
    await coordinator.step('announceMirrors');
    await coordinator.step('build');
    const regionOfCell = await findRegions(coordinator, await coordinator.step('measureCut'));
    if (!regionOfCell) return;
    await coordinator.step('joinRegions', regionOfCell);
    await smoothBorders(coordinator);
    await coordinator.step('migrate');
    await coordinator.step('announceMirrors');
    await coordinator.step('build');
  },

  finish<V, E>({ fragment }: Assembler<V, E>): Fragment<V, E>[] {
    return [fragment!];
  },
};

/** Grows a few thousand cells, and groups them on the driver. Undefined if that would not beat the present split. */
async function findRegions<V, E>(
  coordinator: Coordinator<Assembler<V, E>>,
  statistics: CutStatistics[],
): Promise<Int32Array | undefined> {
  const { partitions } = coordinator;
  const total = (field: keyof CutStatistics): number => statistics.reduce((sum, part) => sum + part[field], 0);
  const wanted = Math.min(total('vertices') / VERTICES_PER_CELL, Math.max(MOST_CELLS, 16 * partitions));
  const isWorthTrying = total('cutEdges') > GOOD_CUT * total('edges') && total('inseparableEdges') < total('edges') / 2;
  if (!isWorthTrying || wanted < 2 * partitions) return undefined;

  coordinator.progress('finding regions');
  const firstCell = [0];
  for (const { vertices } of statistics)
    firstCell.push(firstCell.at(-1)! + Math.ceil((wanted * vertices) / total('vertices')));
  await coordinator.step('seedCells', firstCell);
  for (let step = 0; step < MOST_GROWTH_STEPS; step++) {
    if ((await coordinator.step('growCells')).every(frontier => frontier === 0)) break;
  }
  await coordinator.step('settleCells');
  const summaries = (await coordinator.step('summariseCells')).filter(summary => summary !== undefined);
  if (summaries.length < partitions) return undefined;

  const { regionOfCell, cutEdges, imbalance } = formRegions(summaries, firstCell.at(-1)! + partitions, partitions);
  return cutEdges < 0.8 * total('cutEdges') && imbalance <= WORST_IMBALANCE ? regionOfCell : undefined;
}

/** A vertex sees only its edges out, so where edges run one way a border can drift. It is stopped once it gains nothing. */
async function smoothBorders<V, E>(coordinator: Coordinator<Assembler<V, E>>): Promise<void> {
  const cuts: number[] = [];
  while (cuts.length < MOST_SMOOTHING_ROUNDS) {
    cuts.push((await coordinator.step('smoothBorders')).reduce((sum, edges) => sum + edges, 0));
    if (cuts.at(-1)! >= 0.99 * (cuts.at(-4) ?? Infinity)) return;
  }
}
