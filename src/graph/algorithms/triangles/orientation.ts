import type { Batches } from '../../../program/operation.js';
import type { Coordinator } from '../../../program/program.js';
import { onlyRecord } from '../../../rdd/operators/narrow.js';
import type { RDD } from '../../../rdd/rdd.js';
import type { ProgrammableGraph } from '../../graph-program.js';
import type { Adjacency, Layout } from '../../storage/fragment.js';
import { recordOf } from '../../storage/zip-partitions.js';
import type { OrientedPartition } from './oriented-partition.js';
import { Orienter } from './orienter.js';
import { firstRanks } from './ranking.js';
import type { Structure } from './upward-lists.js';

interface Orientation {
  layout: RDD<Layout>;
  keepsWays: boolean;
  partitions: RDD<OrientedPartition>;
}

const orientations = new WeakMap<RDD<Adjacency>, Orientation>();

/** The edges turned towards their ends of higher rank, made once for all the graphs that share a structure. */
export function orientationOf<V, E>(
  name: string,
  graph: ProgrammableGraph<V, E>,
  keepsWays: boolean,
): RDD<OrientedPartition> {
  const { layout, adjacency } = graph.parts;
  const known = orientations.get(adjacency);
  if (known?.layout === layout && known.keepsWays === keepsWays) return known.partitions;

  const placed = graph.partitionBy('locality').parts;
  const structure = recordOf<Structure>(name, { layout: placed.layout, adjacency: placed.adjacency });
  const partitions = layout.context
    .program<[Structure], boolean, Orienter, OrientedPartition, void>({
      name,
      inputs: [structure],
      program,
      args: keepsWays,
      readOnly: true,
    })
    .cache();
  orientations.set(adjacency, { layout, keepsWays, partitions });
  return partitions;
}

const program = {
  start: ([structure]: [Batches<Structure>], keepsWays: boolean): Orienter =>
    new Orienter(onlyRecord(structure), keepsWays),

  async drive(orienters: Coordinator<Orienter>): Promise<void> {
    await orienters.step('shareDegrees');
    await orienters.step('rankVertices', firstRanks(await orienters.step('classifyDegrees')));
    for (const name of ['orient', 'request', 'serve', 'assemble'] as const) await orienters.step(name);
  },

  finish: ({ oriented }: Orienter): OrientedPartition[] => [oriented!],
};
