// The words for an outage and for what it breaks, in which the terminal and the report agree.
import type { RankedOutage } from '../apps/powerflow/contingency/analysis.js';
import type { OutageIslands } from '../apps/powerflow/contingency/island-counts.js';
import type { LimitViolation } from '../apps/powerflow/contingency/limits.js';

const MOST_VIOLATIONS_SHOWN = 2;

export function violationsOf({ violations, otherIslands }: RankedOutage): LimitViolation[] {
  return [...violations, ...otherIslands.flatMap(island => island.violations)];
}

export function nameOf({ index, from, to, branches }: OutageIslands): string {
  return branches ? `rows ${branches.join('+')}` : `${from}-${to} (row ${index})`;
}

export function someViolations(violations: LimitViolation[]): string {
  const size = ({ value, limit }: LimitViolation): number => Math.abs(value / limit - 1);
  const shown = violations.toSorted((a, b) => size(b) - size(a)).slice(0, MOST_VIOLATIONS_SHOWN);
  return (
    shown.map(violationText).join('; ') +
    (violations.length > shown.length ? ` and ${violations.length - shown.length} more` : '')
  );
}

export function violationText(violation: LimitViolation): string {
  const { kind, value, baseValue, inBaseCase } = violation;
  const amount = (figure: number): string =>
    kind === 'overload' ? `${figure.toFixed(1)} %` : `${figure.toFixed(3)} p.u.`;
  const where = kind === 'overload' ? `${violation.from}-${violation.to}` : `bus ${violation.bus}`;
  return `${where} at ${amount(value)}${inBaseCase && value !== baseValue ? ` (base case: ${amount(baseValue)})` : ''}`;
}
