import { Graph } from '../graph/graph.js';
import { constantColumn } from '../graph/storage/column.js';
import { sourcesOf, type EdgeBatch, type Fragment } from '../graph/storage/fragment.js';
import { compareIds, gatherIds } from '../graph/storage/ids.js';
import type { Batches } from '../program/operation.js';
import { onlyRecord } from '../rdd/operators/narrow.js';
import type { RDD } from '../rdd/rdd.js';

export interface Repeats {
  /** Edges from a vertex to itself. */
  loops: number;
  /** Edges with the same ends as an earlier one. */
  duplicates: number;
}

/**
 * Counts the loops and duplicates of a graph as it was read, with each edge in the partition of its source.
 * One pass if it is directed; otherwise the edges are first turned one way and assembled again.
 */
export async function countRepeats<V, E>(graph: Graph<V, E>, directed: boolean): Promise<Repeats> {
  const edges = graph.fragments.transform('turn', turnUpwards, undefined);
  const fragments = directed ? graph.fragments : Graph.fromBatches({ edges, defaultAttr: null }).fragments;
  const counts = await (fragments as RDD<Fragment<unknown, unknown>>).run('repeats', repeatsIn, undefined);
  return counts.flat().reduce((a, b) => ({ loops: a.loops + b.loops, duplicates: a.duplicates + b.duplicates }));
}

/** Each edge from its lesser end to its greater. */
function turnUpwards([fragments]: [Batches<Fragment<unknown, unknown>>]): Batches<EdgeBatch<null>> {
  const { layout, adjacency } = onlyRecord(fragments);
  const { ids } = layout;
  const lesser = sourcesOf(adjacency);
  const greater = adjacency.targets.slice();
  for (let edge = 0; edge < lesser.length; edge++) {
    if (compareIds(ids[lesser[edge]], ids[greater[edge]]) <= 0) continue;
    greater[edge] = lesser[edge];
    lesser[edge] = adjacency.targets[edge];
  }
  return [[{ src: gatherIds(ids, lesser), dst: gatherIds(ids, greater), attr: constantColumn(null, lesser.length) }]];
}

function repeatsIn([fragments]: [Batches<Fragment<unknown, unknown>>]): Batches<Repeats> {
  const { offsets, targets } = onlyRecord(fragments).adjacency;
  const lastSource = new Int32Array(offsets.length).fill(-1);
  let loops = 0;
  let duplicates = 0;
  for (let source = 0; source + 1 < offsets.length; source++) {
    for (let edge = offsets[source]; edge < offsets[source + 1]; edge++) {
      const target = targets[edge];
      if (target === source) loops++;
      if (lastSource[target] === source) duplicates++;
      lastSource[target] = source;
    }
  }
  return [[{ loops, duplicates }]];
}
