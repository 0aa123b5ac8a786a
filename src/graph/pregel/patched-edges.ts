import { tripletColumns, type TripletColumns } from '../operators/messages/edge-scan.js';
import { needsIncoming, type Frontier } from '../operators/messages/message-aggregator.js';
import type { Column } from '../storage/column.js';
import type { Adjacency } from '../storage/fragment.js';
import type { IdColumn } from '../storage/ids.js';
import { flatten, layersReader, valuesOf, type Layers } from '../storage/patch.js';
import { visitingReader } from '../storage/private-copy.js';

/** Edge attributes that joins have patched. They are read through the patch until as many have been read as a copy would move. */
export class PatchedEdges<E> {
  private lookups = 0;

  constructor(
    private layers: Layers<E>,
    private readonly adjacency: Adjacency,
  ) {}

  /** Names the way in which they are read. */
  get kind(): string {
    return `${this.layers.patch ? 'patched ' : ''}${valuesOf(this.layers.base).kind}`;
  }

  /** What one scan of the frontier's edges reads. */
  columns<V>(ids: IdColumn, vertices: Column<V>, frontier: Frontier | undefined): TripletColumns<V, E> {
    const { base, patch } = this.layers;
    if (patch && (this.lookups += this.edgesOf(frontier)) >= this.adjacency.targets.length) {
      this.layers = { base: flatten({ base, patch }) };
    }
    const columns = tripletColumns(ids, vertices, valuesOf(this.layers.base));
    if (!this.layers.patch) return columns;
    return { ...columns, edgeAttr: layersReader(this.layers, visitingReader), edgeNumbers: undefined };
  }

  private edgesOf(frontier: Frontier | undefined): number {
    const { offsets, targets } = this.adjacency;
    if (!frontier || needsIncoming(frontier.direction)) return targets.length;
    return frontier.vertices.reduce((edges, vertex) => edges + offsets[vertex + 1] - offsets[vertex], 0);
  }
}
