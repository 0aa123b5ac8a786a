// Holds a file to the sizes in its header.
import { InputError } from '../../errors.js';
import { FILE_LIMITS } from '../text/limits.js';
import type { SplitSummary } from './collector.js';
import type { Declaration } from './reader.js';
import type { DeclaredRange } from './tasks.js';

/** A count in a header. It is checked before anything is allocated for it. */
export function declaredCount(text: string | undefined, what: 'vertices' | 'edges', where: string): number {
  const count = /^\d+(\.\d*)?(e\+?\d+)?$/i.test(text ?? '') ? Number(text) : NaN;
  if (count > FILE_LIMITS[what]) {
    throw new InputError(
      `${where}: it declares ${text} ${what}, and the limit is ${FILE_LIMITS[what]}; correct the count`,
    );
  }
  if (Number.isInteger(count)) return count;
  throw new InputError(`${where}: the number of ${what} must be a whole number, not "${text?.slice(0, 40) ?? ''}"`);
}

/** Compares the headers of a data set's parts with what the parts hold, and gives the vertices that they declare. */
export function checkDeclared(declarations: Declaration[], found: SplitSummary[], warnings: string[]): DeclaredRange {
  const none = { first: 1, count: 0 };
  if (declarations.length === 0) return none;
  const [{ where, isRemark, mayCountTwice }] = declarations;
  const edges = found.reduce((sum, summary) => sum + summary.edges, 0);
  const counts = declarations.flatMap(declaration => declaration.edges ?? []);
  // Parts may each declare their own edges, or each repeat the header of the whole.
  if (counts.length > 0 && !counts.every(count => count === edges)) {
    const declared = counts.reduce((sum, count) => sum + count);
    const mismatch = `${where}: it declares ${declared} edges, but the file holds ${edges}`;
    const remedy = 'if it was cut short, fetch it again, and otherwise correct the count';
    if (edges < declared && !isRemark && !(mayCountTwice && 2 * edges === declared))
      throw new InputError(`${mismatch}; ${remedy}`);
    if (edges !== declared) warnings.push(`${mismatch}; ${edges < declared ? remedy : 'all of them were read'}`);
  }

  const count = declarations.reduce((most, { vertices = 0 }) => Math.max(most, vertices), 0);
  if (count > 2 * edges + found.reduce((sum, { vertices }) => sum + vertices, FILE_LIMITS.isolatedVertices)) {
    const limit = `over the limit of ${FILE_LIMITS.isolatedVertices} isolated ones`;
    throw new InputError(`${where}: it declares ${count} vertices for ${edges} edges, ${limit}; correct the count`);
  }
  const least = found.reduce((bound, { leastId }) => Math.min(bound, leastId), Infinity);
  const greatest = found.reduce((bound, { greatestId }) => Math.max(bound, greatestId), -Infinity);
  const first = least === 0 ? 0 : 1;
  // Ids that leave the range are not a numbering, as in TNTP files that keep the ids of a map.
  return least >= first && greatest <= count ? { first, count } : none;
}
