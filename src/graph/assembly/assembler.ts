import { gather } from '../../arrays/gather.js';
import type { Superstep } from '../../program/program.js';
import { gatherColumn } from '../storage/column.js';
import { groupRows, sourcesOf, type EdgeBatch, type Fragment, type VertexBatch } from '../storage/fragment.js';
import { distinctIds } from '../storage/id-map.js';
import { gatherIds, type IdColumn } from '../storage/ids.js';
import { buildFragment } from './build-fragment.js';
import { Cells, type CellSummary } from './cells.js';
import { measureCut, type CutStatistics } from './cut-statistics.js';
import { rangesOf, sampleIds, type IdSample } from './id-ranges.js';
import { splitEdges, mirrorsOf, type ShuffleBlock } from './shuffle-block.js';
import type { Smoothing } from './smoothing.js';

/** One partition's state while a graph is being put together. An edge goes to the owner of its source. */
export class Assembler<V, E> {
  fragment: Fragment<V, E> | undefined;
  private splitters: IdColumn | undefined;
  private mirrors: IdColumn[] = [[]];
  private cells: Cells | undefined;
  private smoothing: Smoothing | undefined;

  constructor(
    private edges: EdgeBatch<E>[],
    private vertices: VertexBatch<V>[],
    private readonly defaultAttr: V,
  ) {}

  sample(): IdSample {
    return sampleIds([...this.edges.map(({ src }) => src), ...this.vertices.map(({ ids }) => ids)]);
  }

  /** Sends every vertex and edge to the partition of its id range. */
  scatter(step: Superstep<ShuffleBlock<V, E>>, splitters: IdColumn): void {
    this.splitters = splitters;
    for (const { src, dst, attr } of this.edges.splice(0)) {
      const ranges = rangesOf(src, splitters);
      // In a file that is sorted by source, nearly every batch goes to one partition as it is.
      if (ranges.length > 0 && isConstant(ranges)) {
        step.send(ranges[0], { edges: { src, dst, attr } }, { lend: true });
        continue;
      }
      groupRows(ranges, step.partitions).forEach((rows, to) => {
        if (rows.length === 0) return;
        const edges = { src: gatherIds(src, rows), dst: gatherIds(dst, rows), attr: gatherColumn(attr, rows) };
        step.send(to, { edges }, { lend: true });
      });
    }
    for (const { ids, attr } of this.vertices.splice(0)) {
      groupRows(rangesOf(ids, splitters), step.partitions).forEach((rows, to) => {
        step.send(to, { vertices: { ids: gatherIds(ids, rows), attr: gatherColumn(attr, rows) } }, { lend: true });
      });
    }
  }

  /** Keeps the blocks, and tells each owner which of its vertices will be mirrored here. */
  announceMirrors(step: Superstep<ShuffleBlock<V, E> | IdColumn>): void {
    const blocks = step.inbox.map(({ message }) => message as ShuffleBlock<V, E>);
    this.edges = blocks.flatMap(({ edges }) => edges ?? []);
    this.vertices = blocks.flatMap(({ vertices }) => vertices ?? []);
    if (this.splitters) {
      const targets = distinctIds(this.edges.map(({ dst }) => dst));
      this.mirrors = groupRows(rangesOf(targets, this.splitters), step.partitions).map(rows =>
        gatherIds(targets, rows),
      );
    } else {
      this.mirrors = mirrorsOf(blocks);
    }
    this.mirrors[step.partition] = new Int32Array(0);
    this.mirrors.forEach((ids, owner) => step.send(owner, ids));
  }

  build(step: Superstep<IdColumn>): void {
    const { defaultAttr } = this;
    const { partition } = step;
    const mirrored = step.partitions === 1 ? [new Int32Array(0)] : step.inbox.map(({ message }) => message);
    const mirrors = step.partitions === 1 ? mirrored : this.mirrors;
    const [edges, vertices] = [this.edges.splice(0), this.vertices.splice(0)];
    this.fragment = buildFragment({ partition, edges, vertices, mirrors, mirrored, defaultAttr });
  }

  measureCut(): CutStatistics {
    return measureCut(this.fragment!.layout, this.fragment!.adjacency);
  }

  /** `firstCell[p]` to `firstCell[p + 1]` are the cells that partition `p` seeds. */
  seedCells({ partition }: Superstep, firstCell: number[]): void {
    this.cells = new Cells(this.fragment!.layout, this.fragment!.adjacency, firstCell.at(-1)!);
    this.cells.seed(firstCell[partition], firstCell[partition + 1]);
  }

  growCells(step: Superstep): number {
    return this.cells!.grow(step);
  }

  settleCells(step: Superstep): void {
    this.cells!.settle(step);
  }

  summariseCells(step: Superstep): CellSummary | undefined {
    return this.cells!.summarise(step);
  }

  joinRegions(_: Superstep, regionOfCell: Int32Array): void {
    this.smoothing = this.cells!.toRegions(regionOfCell);
    this.cells = undefined;
  }

  smoothBorders(step: Superstep): number {
    return this.smoothing!.smooth(step);
  }

  /** Takes the fragment apart, and sends every vertex with its edges to its region. */
  migrate(step: Superstep<ShuffleBlock<V, E>>): void {
    const { layout, adjacency, vertices, edges } = this.fragment!;
    this.smoothing!.receiveMoves(step);
    const { region } = this.smoothing!;
    const destinations = gather(region, sourcesOf(adjacency));
    const vertexRows = groupRows(region.subarray(0, layout.owned), layout.partitions);
    splitEdges(layout, { adjacency, edges }, region, destinations).forEach((block, to) => {
      const moved = { ids: gatherIds(layout.ids, vertexRows[to]), attr: gatherColumn(vertices.values, vertexRows[to]) };
      step.send(to, { ...block, vertices: moved }, { lend: true });
    });
    this.fragment = this.smoothing = this.splitters = undefined;
  }
}

function isConstant(values: Int32Array): boolean {
  for (let index = 1; index < values.length; index++) if (values[index] !== values[0]) return false;
  return true;
}
