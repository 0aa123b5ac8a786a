import { InputError } from '../../errors.js';
import type { Graph } from '../../graph/graph.js';
import { numbersOf } from '../../graph/storage/column.js';
import type { Fragment } from '../../graph/storage/fragment.js';
import { compareIds, type VertexId } from '../../graph/storage/ids.js';
import { decimalPlaces } from '../decimals.js';
import type { Find } from './incumbent.js';
import { exactWeight, scaleFor, type Scale } from './scale.js';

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
export interface WeightCensus {
  vertices: number;
  scale: Scale;
  /** The heaviest vertex, or the empty set if no weight is positive. */
  heaviest: Find;
  /** No set of vertices weighs more. */
  ceiling: bigint;
}

interface Tally {
  vertices: number;
  positive: number;
  decimals: number;
  lightest: number;
  heaviest: number;
  heaviestId?: VertexId;
}

function tallyWeights({ layout, vertices: { values, present } }: Fragment<number, unknown>): Tally {
  const weights = numbersOf(values);
  const tally: Tally = { vertices: 0, positive: 0, decimals: 0, lightest: Infinity, heaviest: 0 };
  for (let vertex = 0; vertex < layout.owned; vertex++) {
    if (present && !present[vertex]) continue;
    const weight = weights[vertex];
    if (!Number.isFinite(weight)) {
      throw new InputError(`the weight of vertex ${layout.ids[vertex]} is not a finite number; give every vertex one`);
    }
    tally.vertices++;
    if (weight <= 0) continue;
    tally.positive++;
    if (!Number.isInteger(weight)) tally.decimals = decimalPlaces(weight, tally.decimals);
    tally.lightest = Math.min(tally.lightest, weight);
    if (weight <= tally.heaviest) continue;
    tally.heaviest = weight;
    tally.heaviestId = layout.ids[vertex];
  }
  return tally;
}

/** Checks the weights, and chooses the scale on which they are added. One pass over the vertices. */
export async function takeWeightCensus(graph: Graph<number, unknown>): Promise<WeightCensus> {
  const tallies = await graph.fragments.map(tallyWeights).collect();
  const column = (field: keyof Omit<Tally, 'heaviestId'>): number[] => tallies.map(tally => tally[field]);
  const vertices = column('vertices').reduce((a, b) => a + b);
  const positive = column('positive').reduce((a, b) => a + b);
  if (positive === 0)
    return { vertices, scale: { decimals: 0, unit: 1n }, heaviest: { ids: [], exact: 0n }, ceiling: 0n };

  const decimals = Math.max(...column('decimals'));
  const most = Math.max(...column('heaviest'));
  const ids = tallies.flatMap(({ heaviest, heaviestId }) => (heaviest === most ? [heaviestId!] : [])).sort(compareIds);
  const exact = exactWeight(most, decimals);
  return {
    vertices,
    scale: scaleFor(decimals, exactWeight(Math.min(...column('lightest')), decimals), exact, positive),
    heaviest: { ids: [ids[0]], exact },
    ceiling: exact * BigInt(positive),
  };
}
