import type { Report } from '../ui/reports/report.js';
import type { Verdict } from '../ui/widgets.js';

/** How a job ended, from which its exit code, its report and its dashboard all follow. */
export interface Ending {
  /** Why the answer is not to be taken as final, in a word or two, such as "not converged". The text must say so too. */
  caveat?: string;
  /** The job was asked for a final answer and has none, so the exit code is 3. */
  unfinished?: boolean;
}

export interface Outcome extends Ending {
  /** The fields of the `--json` object, apart from `stats`. */
  json: object;
  /** The same for a person to read. */
  text: string;
  /** Writes the full result. Called if `--out` was given. */
  write?(path: string): Promise<void>;
  /** Called if `--report` was given. Without it, the report is made of `json` and `text`. */
  report?(): Promise<Report>;
  /** The partition count for `stats`, if not that of the last stage. */
  partitions?: number;
}

/** None for an answer that is final. */
export function reservationOf({ caveat, unfinished }: Ending): Verdict | undefined {
  const text = caveat ?? (unfinished ? 'no final answer' : undefined);
  return text === undefined ? undefined : [text, 'amber'];
}
