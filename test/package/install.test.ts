import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { run, temporaryFolder } from '../run-command.js';
import { expectWorkingExamples } from './examples.js';

const ROOT = resolve(import.meta.dirname, '../..');

async function succeeding(command, args, cwd) {
  const answer = await run(command, args, { cwd });
  expect(answer.code, answer.stdout + answer.stderr).toBe(0);
  return answer;
}

const JOB = `
import { createContext, Graph, maxFlow } from 'arcflow';
import { simulate } from 'arcflow/testing';

const ctx = await createContext({ executors: 2 });
const lanes = 3;
const edges = ctx.range(0, 4).map(src => ({ src, dst: src + 1, attr: lanes + src }));
const { value } = await maxFlow(Graph.fromEdges(edges, 0), { sources: 0, sinks: 4 });
await ctx.close();
const simulated = await simulate(fleet => fleet.range(0, 5).sum());
console.log(JSON.stringify([value.toFixed(1), simulated.value]));
`;

/** Installs the package into an empty folder, and uses its command, its library and its types there. */
async function expectWorkingInstall(specifier) {
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  writeFileSync(join(folder, 'job.js'), JOB);
  writeFileSync(join(folder, 'job.ts'), JOB);
  writeFileSync(join(folder, 'net.max'), 'p max 3 2\nn 1 s\nn 3 t\na 1 2 7\na 2 3 4\n');
  await succeeding('npm', ['install', '--prefer-offline', specifier], folder);

  const command = join(folder, 'node_modules/.bin/arcflow');
  expect((await succeeding(command, ['maxflow', 'net.max', '--executors', '2', '--json'], folder)).json.value).toBe(4);
  expect((await succeeding(process.execPath, ['job.js'], folder)).json).toEqual(['3.0', 10]);
  return folder;
}

test('the packed tarball installs, type-checks, and runs every example of its help and its manual', async () => {
  const destination = temporaryFolder();
  await succeeding('npm', ['pack', '--pack-destination', destination], ROOT);
  const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const folder = await expectWorkingInstall(join(destination, `arcflow-${version}.tgz`));
  const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2022', '--skipLibCheck'];
  await succeeding(join(ROOT, 'node_modules/.bin/tsc'), [...flags, 'job.ts'], folder);
  await expectWorkingExamples(join(folder, 'node_modules/.bin/arcflow'));
});

test('a git URL builds itself, installs and runs', async () => {
  const { stdout: commit } = await succeeding('git', ['rev-parse', 'HEAD'], ROOT);
  await expectWorkingInstall(`git+${pathToFileURL(ROOT)}#${commit.trim()}`);
});

test('npm start finds the sensors of a generated city on two executor processes', async () => {
  const { stdout } = await succeeding('npm', ['start'], ROOT);
  expect(stdout).toMatch(/on 2 executor processes/);
  expect(stdout).toMatch(/\n[1-9]\d* sensors \(/);
});
