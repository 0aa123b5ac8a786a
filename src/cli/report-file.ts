// What `--report` does. It is loaded only with that flag.
import type { Context } from '../context.js';
import { writeAtomically } from '../io/atomic-file.js';
import { warnOfMisleadingName } from '../io/writing/extensions.js';
import { follow } from '../ui/follow.js';
import { generalReport } from '../ui/reports/general.js';
import { reportPage } from '../ui/reports/report.js';
import { Run } from '../ui/run/run.js';
import { reservationOf, type Outcome } from './verdict.js';

export class ReportFile {
  readonly warnings: string[] = [];
  private readonly run = new Run();
  private stopFollowing = (): void => {};

  constructor(
    private readonly path: string,
    private readonly title: string,
  ) {}

  watch(ctx: Context): void {
    this.stopFollowing = follow(ctx.planner.fleet.driver, event => this.run.observe(event));
  }

  async write(outcome: Outcome): Promise<void> {
    // The jobs that gather the report's own data are no part of the run that it shows.
    this.stopFollowing();
    warnOfMisleadingName(this.path, 'HTML', 'name a report .html, and print it from a browser if need be');
    const { title, warnings, run } = this;
    const quoted = process.argv.slice(2).map(word => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word}'`));
    const details = { title, command: `arcflow ${quoted.join(' ')}`, warnings, run, ms: performance.now() };
    const report = (await outcome.report?.()) ?? generalReport(outcome, reservationOf(outcome));
    await writeAtomically(this.path, [reportPage(report, details)]);
  }
}
