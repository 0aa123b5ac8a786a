import { numbersOf } from '../../storage/column.js';
import type { Fragment } from '../../storage/fragment.js';
import { graphKernel, HEAD_EDGES, type GraphKernel } from '../graph-kernel.js';
import { bucketWidth, requireWeights } from './weights.js';

/** So many vertices are relaxed at once, and what they touched is still in the processor's cache afterwards. */
export const VERTICES_PER_BATCH = 256;

/** One partition's weighted edges, and the distances of a search, in WebAssembly memory. */
export class PathMemory {
  readonly kernel: GraphKernel;
  readonly bucketWidth: number;
  readonly distance: Float64Array;
  /** 1 for a vertex whose distance has fallen since its edges were relaxed, or a mirror's since its owner was told. */
  readonly hasFallen: Uint8Array;
  /** The vertices and edges that were relaxed, which the caller may reset. */
  work = 0;
  private readonly at: Record<'offsets' | 'targets' | 'weights' | 'heads' | 'offers', number>;
  private readonly weightBytes: number;
  private readonly owned: number;
  private readonly batch: Int32Array;
  private readonly fallen: Int32Array;

  constructor(fragment: Fragment<unknown, unknown>) {
    const { layout, adjacency, edges } = fragment;
    const { offsets, targets } = adjacency;
    const count = layout.ids.length;
    const isUniform = edges.kind === 'constant' && edges.length > HEAD_EDGES;
    const weights = numbersOf(isUniform ? { ...edges, length: HEAD_EDGES } : edges);
    requireWeights(fragment, weights);
    this.bucketWidth = bucketWidth(weights, offsets);
    this.weightBytes = isUniform ? 0 : 8;
    this.owned = layout.owned;

    // No more vertices can fall than there are edges. Little of that list is ever touched.
    const listLength = targets.length + 1;
    const bytes = targets.byteLength + weights.byteLength + 4 * listLength + 13 * count;
    const kernel = (this.kernel = graphKernel('shortestPaths', bytes));
    this.at = {
      offsets: kernel.load(offsets),
      targets: kernel.load(targets),
      weights: kernel.load(weights),
      heads: kernel.allocate(4 * HEAD_EDGES * VERTICES_PER_BATCH),
      offers: kernel.allocate(8 * HEAD_EDGES * VERTICES_PER_BATCH),
    };
    const [distance, hasFallen] = [kernel.allocate(8 * count), kernel.allocate(count)];
    const [batch, fallen] = [kernel.allocate(4 * VERTICES_PER_BATCH), kernel.allocate(4 * listLength)];
    this.batch = kernel.integers(batch, VERTICES_PER_BATCH);
    this.fallen = kernel.integers(fallen, listLength);
    this.distance = kernel.floats(distance, count);
    this.hasFallen = new Uint8Array(kernel.buffer, hasFallen, count);
  }

  /** Relaxes the edges of those of a few vertices that have fallen, and lists the owned targets that fall in turn. */
  relax(vertices: Int32Array): Int32Array {
    const { takeMarked, countEdges, relaxEdges, markVertices, dropMirrors } = this.kernel.exports;
    const { at } = this;
    const [batch, fallen] = [this.batch.byteOffset, this.fallen.byteOffset];
    this.batch.set(vertices);
    const count = takeMarked(this.hasFallen.byteOffset, batch, vertices.length);
    this.work += count + countEdges(at.offsets, batch, count);
    const found = relaxEdges(
      at.offsets,
      at.targets,
      at.weights,
      this.weightBytes,
      this.distance.byteOffset,
      batch,
      count,
      at.heads,
      at.offers,
      fallen,
    );
    markVertices(this.hasFallen.byteOffset, fallen, found);
    return this.fallen.subarray(0, dropMirrors(fallen, found, this.owned));
  }

  /** The mirrors that fell since the last call. They are in order, so whoever reads their rows runs through memory. */
  takeMirrors(): Int32Array {
    const { kernel, hasFallen, owned, fallen } = this;
    const count = kernel.exports.listMarked(hasFallen.byteOffset, owned, hasFallen.length, fallen.byteOffset);
    return fallen.subarray(0, count);
  }
}
