// Whether a file lists every edge in both directions, found in one pass and without comparing any two edges.
import { compareIds, type VertexId } from '../../graph/storage/ids.js';
import type { SplitSummary } from './collector.js';

/** Sums are kept below this, so that they stay exact. An asymmetric file passes with a chance of one in 2^50. */
export const SYMMETRY_MODULUS = 2 ** 50;

const edge = new Float64Array(3);
const words = new Int32Array(edge.buffer);

/** Adds an edge's hash to the summary, or takes it away, according to its direction. */
export function noteForSymmetry(summary: SplitSummary, src: VertexId, dst: VertexId, weight: number): void {
  const order = Math.sign(compareIds(src, dst));
  edge[0] = numberFor(order < 0 ? src : dst);
  edge[1] = numberFor(order < 0 ? dst : src);
  const { asymmetry } = summary;
  asymmetry.exact = (asymmetry.exact + order * hashWith(weight)) % SYMMETRY_MODULUS;
  // Programs that compute the two triangles apart differ in the last bits, which single precision hides.
  const rounded = Number.isInteger(weight) ? weight : Math.fround(weight) || weight;
  asymmetry.rounded = (asymmetry.rounded + order * hashWith(rounded)) % SYMMETRY_MODULUS;
}

function hashWith(weight: number): number {
  edge[2] = weight;
  return (hashWords(0x9e3779b1) >>> 14) * 2 ** 32 + (hashWords(0x85ebca6b) >>> 0);
}

function hashWords(multiplier: number): number {
  let hash = multiplier;
  for (let index = 0; index < words.length; index++) {
    hash = Math.imul(hash ^ words[index], multiplier);
    hash = Math.imul(hash ^ (hash >>> 15), 0xc2b2ae35);
    hash ^= hash >>> 13;
  }
  return hash;
}

function numberFor(id: VertexId): number {
  if (typeof id === 'number') return id;
  const text = String(id);
  let low = 0;
  let high = 0;
  for (let index = 0; index < text.length; index++) {
    low = Math.imul(low ^ text.charCodeAt(index), 0x01000193);
    high = (Math.imul(high, 31) + (low >>> 9)) | 0;
  }
  return (high >>> 12) * 2 ** 32 + (low >>> 0) + 0.5;
}
