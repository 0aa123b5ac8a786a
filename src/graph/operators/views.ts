// A graph's contents as ordinary datasets. They read the stored columns, so none is worth caching.
import type { ActionOptions } from '../../rdd/planning/planner.js';
import type { RDD } from '../../rdd/rdd.js';
import type { Edge, Fragment, Triplet } from '../storage/fragment.js';
import { fragmentInputs, tripletInputs, type Parts, type TripletSource } from '../storage/parts.js';
import { listEdges, listTriplets, sizeOf } from '../storage/records.js';
import { bundle, recordOf } from '../storage/zip-partitions.js';

const VIEW = { args: undefined, cheap: true };

export function edges<V, E>({ layout, adjacency, edges }: Parts<V, E>): RDD<Edge<E>> {
  const source = recordOf<Omit<Fragment<V, E>, 'vertices'>>('edges', { layout, adjacency, edges: edges.whole });
  return source.context.derive({ ...VIEW, name: 'edges', inputs: [source], operation: listEdges<E> });
}

export function triplets<V, E>(parts: Parts<V, E>): RDD<Triplet<V, E>> {
  const source = bundle<TripletSource<V, E>>('triplets', tripletInputs('triplets', parts, true));
  return source.context.derive({ ...VIEW, name: 'triplets', inputs: [source], operation: listTriplets<V, E> });
}

export function fragments<V, E>(parts: Parts<V, E>): RDD<Fragment<V, E>> {
  return recordOf<Fragment<V, E>>('fragments', fragmentInputs(parts));
}

export async function size<V, E>(
  parts: Parts<V, E>,
  options?: ActionOptions,
): Promise<{ vertices: number; edges: number }> {
  const sizes = (await fragments(parts).run('size', sizeOf<V, E>, undefined, options)).flat();
  return sizes.reduce((a, b) => ({ vertices: a.vertices + b.vertices, edges: a.edges + b.edges }));
}
