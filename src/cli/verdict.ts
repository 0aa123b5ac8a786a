import type { Verdict } from '../ui/widgets.js';

/** How a job ended, from which its exit code, its report and its dashboard all follow. */
export interface Ending {
  /** Why the answer is not to be taken as final, in a word or two, such as "not converged". The text must say so too. */
  caveat?: string;
  /** The job was asked for a final answer and has none, so the exit code is 3. */
  unfinished?: boolean;
}

/** None for an answer that is final. */
export function reservationOf({ caveat, unfinished }: Ending): Verdict | undefined {
  const text = caveat ?? (unfinished ? 'no final answer' : undefined);
  return text === undefined ? undefined : [text, 'amber'];
}
