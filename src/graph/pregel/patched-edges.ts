import type { Rows } from '../operators/compiled/column-reads.js';
import { needsIncoming, type Frontier } from '../operators/messages/message-aggregator.js';
import type { Adjacency } from '../storage/fragment.js';
import { flatten, layersReader, valuesOf, type Layers } from '../storage/patch.js';
import { visitingReader } from '../storage/private-copy.js';

/** Edge attributes that joins have patched. They are read through the patch until as many have been read as a copy would move. */
export class PatchedEdges<E> {
  private lookups = 0;

  constructor(
    private layers: Layers<E>,
    private readonly adjacency: Adjacency,
  ) {}

  /** What one scan of the frontier's edges reads. */
  rowsFor(frontier: Frontier | undefined): Rows<E> {
    const { base, patch } = this.layers;
    if (patch && (this.lookups += this.edgesOf(frontier)) >= this.adjacency.targets.length) {
      this.layers = { base: flatten({ base, patch }) };
    }
    return this.layers.patch ? layersReader(this.layers, visitingReader) : valuesOf(this.layers.base);
  }

  private edgesOf(frontier: Frontier | undefined): number {
    const { offsets, targets } = this.adjacency;
    if (!frontier || needsIncoming(frontier.direction)) return targets.length;
    return frontier.vertices.reduce((edges, vertex) => edges + offsets[vertex + 1] - offsets[vertex], 0);
  }
}
