import type { Batches } from '../../program/operation.js';
import type { Coordinator, Superstep } from '../../program/program.js';
import { onlyRecord } from '../../rdd/operators/narrow.js';
import type { RDD } from '../../rdd/rdd.js';
import { ownersOf } from '../exchange/slots.js';
import { constantColumn } from '../storage/column.js';
import { sourcesOf, type EdgeBatch, type Fragment, type Layout } from '../storage/fragment.js';
import type { IdColumn } from '../storage/ids.js';
import type { EdgeSet } from '../storage/parts.js';
import { VERTEX_CUTS, type PartitionStrategy } from '../storage/placement.js';
import { buildFragment } from './build-fragment.js';
import { splitEdges, mirrorsOf, type ShuffleBlock } from './shuffle-block.js';

/** A fragment whose vertices have no attributes of their own: they keep their rows, and so their old column. */
type Structure<E> = Fragment<undefined, E>;

/** Puts the edges of several sets over one layout where `strategy` wants them. No vertex changes its owner. */
export function moveEdges<E>(
  name: string,
  layout: RDD<Layout>,
  sets: RDD<EdgeSet<E>>[],
  strategy: PartitionStrategy,
): RDD<Structure<E>> {
  return layout.context.program<[Layout, ...EdgeSet<E>[]], PartitionStrategy, Relocator<E>, Structure<E>, void>({
    name,
    inputs: [layout, ...sets],
    program: relocation,
    args: strategy,
    readOnly: true,
  });
}

const relocation = {
  start: <E>([layouts, ...sets]: [Batches<Layout>, ...Batches<EdgeSet<E>>[]]): Relocator<E> =>
    new Relocator(onlyRecord(layouts), sets.map(onlyRecord)),

  async drive<E>(partitions: Coordinator<Relocator<E>>, strategy: PartitionStrategy): Promise<void> {
    await partitions.step('move', strategy);
    await partitions.step('announceMirrors');
    await partitions.step('build');
  },

  finish: <E>({ structure }: Relocator<E>): Structure<E>[] => [structure!],
};

class Relocator<E> {
  structure: Structure<E> | undefined;
  private arrived: EdgeBatch<E>[] = [];
  private mirrors: IdColumn[] = [];

  constructor(
    private readonly layout: Layout,
    private readonly sets: EdgeSet<E>[],
  ) {}

  /** Sends each partition one block for every set. */
  move(step: Superstep<ShuffleBlock<undefined, E>[]>, strategy: PartitionStrategy): void {
    const { layout } = this;
    const { ids, partitions } = layout;
    const owners = ownersOf(layout);
    const cut = strategy === 'locality' ? undefined : VERTEX_CUTS[strategy];

    const bySet = this.sets.splice(0).map(set => {
      const { targets } = set.adjacency;
      const destinations = sourcesOf(set.adjacency);
      for (let edge = 0; edge < destinations.length; edge++) {
        destinations[edge] = cut
          ? cut(ids[destinations[edge]], ids[targets[edge]], partitions)
          : owners[destinations[edge]];
      }
      return splitEdges<undefined, E>(layout, set, owners, destinations);
    });
    for (let to = 0; to < partitions; to++) {
      const blocks = bySet.map(byPartition => byPartition[to]);
      step.send(to, blocks, { lend: true });
    }
  }

  /** Keeps the blocks set by set, and tells each owner which of its vertices will be mirrored here. */
  announceMirrors(step: Superstep<ShuffleBlock<undefined, E>[] | IdColumn>): void {
    const bySender = step.inbox.map(({ message }) => message as ShuffleBlock<undefined, E>[]);
    const blocks = bySender[0].flatMap((_, set) => bySender.map(sets => sets[set]));
    this.arrived = blocks.map(({ edges }) => edges!);
    this.mirrors = mirrorsOf(blocks);
    this.mirrors.forEach((ids, owner) => step.send(owner, ids));
  }

  build({ partition, inbox }: Superstep<IdColumn>): void {
    const { ids, owned } = this.layout;
    this.structure = buildFragment({
      partition,
      edges: this.arrived.splice(0),
      vertices: [{ ids: ids.slice(0, owned), attr: constantColumn(undefined, owned) }],
      mirrors: this.mirrors,
      mirrored: inbox.map(({ message }) => message),
      defaultAttr: undefined,
    });
  }
}
