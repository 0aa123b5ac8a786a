// Runs the suites named on the command line, or all of them. `npm run bench -- maxflow:rmf` runs only matching cases.
// With `--record`, the results replace those of the same cases in the docs.
import { readdirSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { Bench, ROOT } from './harness.js';
import { HEADING } from './table.js';

const { values, positionals } = parseArgs({ options: { record: { type: 'boolean' } }, allowPositionals: true });
const known = readdirSync(new URL('suites', import.meta.url)).map(file => file.replace(/\.ts$/, ''));
const requests = (positionals.length > 0 ? positionals : known).map(request => request.split(':'));
for (const [name] of requests) {
  if (!known.includes(name)) throw new Error(`there is no suite "${name}"; choose from ${known.join(', ')}`);
}

console.log(`${cpus().length} x ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`);
console.log(['', ...HEADING].join('\n'));
for (const [name, filter] of requests) {
  const { run } = (await import(`./suites/${name}.js`)) as { run(bench: Bench): Promise<void> };
  await run(new Bench(name, filter, values.record ? join(ROOT, 'docs/performance/README.md') : undefined));
}
