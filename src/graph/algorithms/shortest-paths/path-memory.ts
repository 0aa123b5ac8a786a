import type { Adjacency } from '../../storage/fragment.js';
import { graphKernel, type GraphKernel } from '../graph-kernel.js';

/** So many vertices are relaxed at once, and what they touched is still in the processor's cache afterwards. */
export const VERTICES_PER_BATCH = 256;

/** One partition's edges and distances in WebAssembly memory. */
export class PathMemory {
  readonly distance: Float64Array;
  readonly kernel: GraphKernel;
  private readonly at: Record<'offsets' | 'targets' | 'weights', number>;
  private readonly vertices: Int32Array;
  private readonly fallen: Int32Array;

  /** @param weights undefined if every edge counts 1 */
  constructor({ offsets, targets }: Adjacency, weights: Float64Array | undefined) {
    const count = offsets.length - 1;
    const kernel = (this.kernel = graphKernel('shortestPaths', (weights ? 16 : 8) * targets.length + 12 * count));
    this.at = {
      offsets: kernel.load(offsets),
      targets: kernel.load(targets),
      weights: weights ? kernel.load(weights) : 0,
    };
    const [distance, vertices] = [kernel.allocate(8 * count), kernel.allocate(4 * VERTICES_PER_BATCH)];
    this.fallen = kernel.integers(kernel.allocate(4 * (targets.length + 1)), targets.length);
    this.vertices = kernel.integers(vertices, VERTICES_PER_BATCH);
    this.distance = kernel.floats(distance, count).fill(Infinity);
  }

  /** Relaxes the edges of a few distinct vertices, and lists the targets whose distance fell. */
  relax(some: Int32Array): Int32Array {
    const { at, distance, vertices, fallen } = this;
    vertices.set(some);
    const { relaxEdges } = this.kernel.exports;
    const found = relaxEdges(
      at.offsets,
      at.targets,
      at.weights,
      distance.byteOffset,
      vertices.byteOffset,
      some.length,
      fallen.byteOffset,
    );
    return fallen.subarray(0, found);
  }
}
