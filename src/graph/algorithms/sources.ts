import { InputError } from '../../errors.js';
import { findOwned, type Fragment } from '../storage/fragment.js';
import type { VertexId } from '../storage/ids.js';

/** One id or several, as a list without repeats. */
export function sourceList(operator: string, sources: VertexId | readonly VertexId[]): VertexId[] {
  const list = typeof sources === 'object' && sources !== null ? [...new Set(sources)] : [sources];
  if (list.length === 0) throw new InputError(`${operator}(): needs at least one source`);
  return list;
}

/** The local number of each source that this partition owns, and -1 for the others. */
export function locateSources({ layout, vertices }: Fragment<unknown, unknown>, sources: VertexId[]): number[] {
  return sources.map(id => findOwned(layout, id)).map(vertex => (vertices.present?.[vertex] === 0 ? -1 : vertex));
}

/** Throws if no partition has located one of the sources. */
export function requireSources(operator: string, sources: VertexId[], located: number[][]): void {
  const missing = sources.findIndex((_, index) => located.every(vertices => vertices[index] < 0));
  if (missing < 0) return;
  const id = sources[missing];
  const shown = typeof id === 'string' ? JSON.stringify(id) : `${id}${typeof id === 'bigint' ? 'n' : ''}`;
  throw new InputError(`${operator}(): the graph has no vertex ${shown}`);
}
