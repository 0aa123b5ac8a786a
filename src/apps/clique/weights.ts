import { numbersOf, type Fragment } from '../../advanced.js';
import { InputError, compareIds, type Graph, type VertexId } from '../../core.js';
import { decimalPlaces } from '../decimals.js';
import { exactWeight, scaleFor, type Scale } from './scale.js';
import type { WeightedSet } from './solving/incumbent.js';

/**
 * The weights that the literature gives unweighted graphs: `(id mod 200) + 1`.
 * @example maximumWeightClique(graph.mapVertices(mod200Weight))
 */
export function mod200Weight(id: VertexId): number {
  if (Number.isInteger(id)) return ((((id as number) % 200) + 200) % 200) + 1;
  if (/^[+-]?\d+$/.test(String(id))) return mod200Weight(Number(BigInt(id) % 200n));
  throw new InputError(`mod200 weights need whole numbers as vertex ids, and "${id}" is none; choose other weights`);
}

/** What is known of a graph's weights before anything is searched. */
export interface WeightStatistics {
  vertices: number;
  scale: Scale;
  /** The heaviest vertex, or the empty set if no weight is positive. */
  heaviest: WeightedSet;
  /** No set of vertices weighs more. */
  ceiling: bigint;
}

interface PartitionStatistics {
  vertices: number;
  positive: number;
  decimals: number;
  lightest: number;
  heaviest: number;
  heaviestId?: VertexId;
}

function measurePartition({ layout, vertices: { values, present } }: Fragment<number, unknown>): PartitionStatistics {
  const weights = numbersOf(values);
  const local: PartitionStatistics = { vertices: 0, positive: 0, decimals: 0, lightest: Infinity, heaviest: 0 };
  for (let vertex = 0; vertex < layout.owned; vertex++) {
    if (present && !present[vertex]) continue;
    const weight = weights[vertex];
    if (!Number.isFinite(weight)) {
      throw new InputError(`the weight of vertex ${layout.ids[vertex]} is not a finite number; give every vertex one`);
    }
    local.vertices++;
    if (weight <= 0) continue;
    local.positive++;
    if (!Number.isInteger(weight)) local.decimals = decimalPlaces(weight, local.decimals);
    local.lightest = Math.min(local.lightest, weight);
    if (weight <= local.heaviest) continue;
    local.heaviest = weight;
    local.heaviestId = layout.ids[vertex];
  }
  return local;
}

/** Checks the weights, and chooses the scale on which they are added. One pass over the vertices. */
export async function measureWeights(graph: Graph<number, unknown>): Promise<WeightStatistics> {
  const partitions = await graph.fragments.map(measurePartition).collect();
  const column = (field: keyof Omit<PartitionStatistics, 'heaviestId'>): number[] =>
    partitions.map(local => local[field]);
  const vertices = column('vertices').reduce((a, b) => a + b);
  const positive = column('positive').reduce((a, b) => a + b);
  if (positive === 0)
    return { vertices, scale: { decimals: 0, unit: 1n }, heaviest: { ids: [], exact: 0n }, ceiling: 0n };

  const decimals = Math.max(...column('decimals'));
  const most = Math.max(...column('heaviest'));
  const ids = partitions
    .flatMap(({ heaviest, heaviestId }) => (heaviest === most ? [heaviestId!] : []))
    .sort(compareIds);
  const exact = exactWeight(most, decimals);
  return {
    vertices,
    scale: scaleFor(decimals, exactWeight(Math.min(...column('lightest')), decimals), exact, positive),
    heaviest: { ids: [ids[0]], exact },
    ceiling: exact * BigInt(positive),
  };
}
