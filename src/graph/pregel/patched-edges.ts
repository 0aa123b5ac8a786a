import type { Column } from '../column.js';
import { routeOver, type Route } from '../courier.js';
import type { Adjacency } from '../fragment.js';
import type { IdColumn } from '../ids.js';
import { needsIncoming, type Frontier } from '../messenger.js';
import { flatten, layersReader, valuesOf, type Layers } from '../patch.js';
import { visitingReader } from '../private-copy.js';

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
  route<V>(ids: IdColumn, vertices: Column<V>, frontier: Frontier | undefined): Route<V, E> {
    const { base, patch } = this.layers;
    if (patch && (this.lookups += this.edgesOf(frontier)) >= this.adjacency.targets.length) {
      this.layers = { base: flatten({ base, patch }) };
    }
    const route = routeOver(ids, vertices, valuesOf(this.layers.base));
    if (!this.layers.patch) return route;
    return { ...route, edgeAttr: layersReader(this.layers, visitingReader), edgeNumbers: undefined };
  }

  private edgesOf(frontier: Frontier | undefined): number {
    const { offsets, targets } = this.adjacency;
    if (!frontier || needsIncoming(frontier.direction)) return targets.length;
    return frontier.vertices.reduce((edges, vertex) => edges + offsets[vertex + 1] - offsets[vertex], 0);
  }
}
