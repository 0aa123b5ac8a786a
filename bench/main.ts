// Runs the suites named on the command line, or all of them. `npm run bench -- maxflow:rmf` runs only matching cases.
import { readdirSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { Bench } from './harness.js';

const known = readdirSync(new URL('suites', import.meta.url)).map(file => file.replace(/\.ts$/, ''));
const requests = process.argv.length > 2 ? process.argv.slice(2) : known;

console.log(`${cpus().length} x ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`);
for (const request of requests) {
  const [name, filter] = request.split(':');
  if (!known.includes(name)) throw new Error(`there is no suite "${name}"; choose from ${known.join(', ')}`);
  const { run } = (await import(`./suites/${name}.js`)) as { run(bench: Bench): Promise<void> };
  console.log(
    `\n## ${name}\n\n| Case | Measure | Arcflow | Peer | Ratio | Target |\n| --- | --- | --- | --- | --- | --- |`,
  );
  await run(new Bench(filter));
}
