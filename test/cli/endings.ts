import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as pause } from 'node:timers/promises';
import { CLI, temporaryFolder } from '../run-command.js';
import { clientOf } from '../ui/dashboard-client.js';

const badgeIn = markup => /class="badge \w+">([^<]*)/.exec(markup)[1];

/** What the exit code, stdout, the report and the dashboard each say at the end of one run of a command. */
export async function endingOf(command, input, ...flags) {
  const report = join(temporaryFolder(), 'report.html');
  const child = spawn(process.execPath, [CLI, command, '-', ...flags, '--ui', '--report', report]);
  const [stdout, closed] = [text(child.stdout), once(child, 'close')];
  const [link] = await once(child.stderr, 'data');
  const client = clientOf(/http\S+/.exec(link)[0]);
  // The job waits for its input, and at its end for a page that is open.
  let frame = await client.frame();
  child.stdin.end(input);
  for (; !frame.isOver; frame = await client.frame()) await pause(20);
  return {
    code: (await closed)[0],
    stdout: await stdout,
    report: existsSync(report) ? badgeIn(readFileSync(report, 'utf8').split('<header>')[1]) : undefined,
    dashboard: badgeIn(frame.heading),
  };
}
