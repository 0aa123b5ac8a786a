// Chooses edges so that every vertex gets very nearly its expected number. Independent draws leave some vertex far
// short, and that vertex alone sets the error.
import type { Adjacency } from '../../../advanced.js';
import type { RandomStream } from '../core/random.js';

/** An edge whose role is `sureFrom` or higher has the chance 1, and any other `min(1, rate * score)`. */
export interface SamplingRule {
  scores: Float64Array;
  roles: Uint8Array;
  rate: number;
  sureFrom: number;
}

function chanceOf({ scores, roles, rate, sureFrom }: SamplingRule, edge: number): number {
  return roles[edge] >= sureFrom ? 1 : Math.min(1, rate * scores[edge]);
}

/**
 * Chooses `quota` edges, which must be the sum of the chances rounded either way, and gives them in ascending order.
 *
 * Pivotal sampling (Deville and Tillé) takes one edge from each stretch of a row whose chances sum to 1, which serves
 * the row's own vertex. The far ends are served by moving chance, within the row, towards those that have a deficit.
 */
export function chooseSystematically(
  { offsets, targets }: Adjacency,
  rule: SamplingRule,
  quota: number,
  random: RandomStream,
): { chosen: Int32Array; chances: Float64Array } {
  const size = offsets.length - 1;
  const chosen = new Int32Array(quota + 1);
  let count = 0;
  /** The expected less the chosen edges that have a vertex as their far end, so far. */
  const deficits = new Float64Array(size);
  const row = { chances: new Float64Array(size), priorities: new Float64Array(size) };
  // One edge is undecided at any time, and holds the chance of all that have lost to it.
  let undecided = -1;
  let held = 0;

  for (const source of random.permutation(size)) {
    const start = offsets[source];
    const length = offsets[source + 1] - start;
    balanceRow(row, rule, start, length, targets, deficits);
    for (let index = 0; index < length; index++) {
      const edge = start + index;
      const chance = row.chances[index];
      if (chance >= 1) {
        chosen[count++] = edge;
        deficits[targets[edge]]--;
        continue;
      }
      const total = held + chance;
      if (total < 1) {
        if (random.uniform() * total < chance) undecided = edge;
        held = total;
        continue;
      }
      let winner = edge;
      if (random.uniform() * (2 - total) < 1 - chance) {
        winner = undecided;
        undecided = edge;
      }
      chosen[count++] = winner;
      deficits[targets[winner]]--;
      held = total - 1;
    }
  }
  if (count < quota && undecided >= 0) chosen[count++] = undecided;
  const edges = chosen.slice(0, count).sort();
  const chances = new Float64Array(count);
  for (let index = 0; index < count; index++) chances[index] = chanceOf(rule, edges[index]);
  return { chosen: edges, chances };
}

/** Fills in the chances of a row's edges, and charges their far ends with them. */
function balanceRow(
  { chances, priorities }: { chances: Float64Array; priorities: Float64Array },
  rule: SamplingRule,
  start: number,
  length: number,
  targets: Int32Array,
  deficits: Float64Array,
): void {
  let spread = 0;
  let pull = 0;
  for (let index = 0; index < length; index++) {
    const chance = (chances[index] = chanceOf(rule, start + index));
    const deficit = deficits[targets[start + index]];
    // Clamped to [-1, 1] without a branch.
    priorities[index] = (Math.abs(deficit + 1) - Math.abs(deficit - 1)) / 2;
    deficits[targets[start + index]] = deficit + chance;
    spread += chance * (1 - chance);
    pull += chance * (1 - chance) * priorities[index];
  }
  // Moving chance about the mean keeps the row's total, and this strength keeps every chance between 0 and 1.
  const mean = spread > 0 ? pull / spread : 0;
  const strength = 1 / (1 + Math.abs(mean));
  for (let index = 0; index < length; index++) {
    const chance = chances[index];
    chances[index] = chance + chance * (1 - chance) * strength * (priorities[index] - mean);
  }
}
