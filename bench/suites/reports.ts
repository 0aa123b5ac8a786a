// How long the largest reports take to write, and to open in Chromium.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { launchChromium, openPage } from '../../test/browser/chromium.js';
import { CLI, DATA, execute, timed, WORK, type Bench } from '../harness.js';

const ROADS = join(DATA, 'roads');
const TERMINALS = ['source', 'sink'].flatMap(end => [`--${end}`, `@${ROADS}/terminals/Sydney.${end}s.txt`]);

const JOBS = {
  "Sydney's sensors": ['sensors', `${ROADS}/tntp/Sydney_net.tntp.gz`, ...TERMINALS],
  'power flow on 9,241 buses': ['powerflow', join(DATA, 'grids/cases/case9241pegase.m.gz')],
};

export async function run(bench: Bench): Promise<void> {
  for (const [name, args] of Object.entries(JOBS)) {
    await bench.case(name, async report => {
      const path = join(WORK, `report-${args[0]}.html`);
      const command = await timed(() => execute(process.execPath, [CLI, ...args, '--report', path]));
      const browser = await launchChromium();
      try {
        const opening = await timed(async () => (await openPage(browser, pathToFileURL(path).href)).page.screenshot());
        report({ measure: 'whole command, with --report', ours: command.ms, unit: 'ms' });
        report({ measure: 'the page', ours: statSync(path).size / 1000, unit: 'kB' });
        report({ measure: 'opened and painted', ours: opening.ms, unit: 'ms' });
      } finally {
        await browser.close();
      }
    });
  }
}
