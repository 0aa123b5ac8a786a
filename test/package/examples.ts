// The shell examples of an installed package: those in each command's help, and those in the manual.
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { dirname } from 'node:path';
import { expect } from 'vitest';
import { run, temporaryFolder } from '../run-command.js';

const DOCS = new URL('../../docs/', import.meta.url);
const NEEDS_A_CLUSTER = /--cluster|0\.0\.0\.0|kubectl/;

async function helpExamples(command) {
  const { stdout } = await run(command, ['--help']);
  const names = Array.from(stdout.split('Commands:')[1].matchAll(/^ {2}([\w-]+)/gm), ([, name]) => name);
  const examples = [];
  const kinds = ['lognormal', 'rmat', 'grid', 'rmf'].map(kind => `generate ${kind}`);
  for (const name of [...names.filter(name => name !== 'help'), ...kinds]) {
    const [, example] = (await run(command, [...name.split(' '), '--help'])).stdout.split(/\nExamples?:\n/);
    expect(example, name).toContain(`arcflow ${name}`);
    examples.push(example);
  }
  return examples;
}

function manualExamples() {
  const pages = readdirSync(DOCS).filter(name => name.endsWith('.md'));
  const text = pages.map(name => readFileSync(new URL(name, DOCS), 'utf8')).join('\n');
  const blocks = Array.from(text.matchAll(/^```sh\n([^]*?)^```/gm), ([, block]) => block);
  return blocks.filter(block => /^arcflow /m.test(block) && !NEEDS_A_CLUSTER.test(block));
}

async function freePort() {
  const server = createServer();
  await new Promise(resolve => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address();
  await new Promise(resolve => server.close(resolve));
  return port;
}

/** A replay serves until Ctrl-C, which it gets here once it has said so. */
const untilInterrupted = line =>
  `${line} 2>said & until grep -qs Ctrl-C said; do kill -0 $!; sleep 0.1; done; kill -INT $!`;

/** Runs each example in an empty folder. */
export async function expectWorkingExamples(command) {
  const examples = [...(await helpExamples(command)), ...manualExamples()];
  expect(examples.length).toBeGreaterThan(20);
  const env = { ...process.env, PATH: `${dirname(command)}:${process.env.PATH}` };
  for (const example of examples) {
    const script = example.replaceAll('7077', await freePort()).replace(/arcflow replay .*/, untilInterrupted);
    const { code, stderr } = await run('bash', ['-ec', `${script}\nwait $!`], { cwd: temporaryFolder(), env });
    expect(code, `${example}\n${stderr}`).toBe(0);
  }
}
