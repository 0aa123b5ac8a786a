/** How a value was reached: as a property or index, or as a variable that a function captured. */
export type Step = PropertyKey | { captured: string };

/** Renders a trail as `captured "db.socket" (in connect)`: the last captured variable, and the helper that has it. */
export function describeTrail(trail: Step[], culprit: unknown): string {
  const captures = trail.flatMap((step, index) => (typeof step === 'object' ? [index] : []));
  const path = (from: number, to?: number): string =>
    trail
      .slice(from, to)
      .map(step => {
        if (typeof step === 'object') return step.captured;
        return typeof step === 'string' ? `.${step}` : `[${String(step)}]`;
      })
      .join('');
  if (captures.length === 0) return typeof culprit === 'function' ? 'the function' : `the value${path(0)}`;
  const last = captures[captures.length - 1];
  const helpers = captures.slice(0, -1).map((start, index) => path(start, captures[index + 1]));
  return `captured "${path(last)}"${helpers.length > 0 ? ` (through ${helpers.join(', ')})` : ''}`;
}
