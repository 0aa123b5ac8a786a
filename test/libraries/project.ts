import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { spawn } from 'node:child_process';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { afterAll, onTestFinished } from 'vitest';
import { startNode } from '../fleet/processes.js';
import { CLI } from '../run-command.js';

export const ROOT = resolve(import.meta.dirname, '../..');

/** A folder with the test programs, which lasts as long as the test file. */
export function makeProject() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'arcflow-project-')));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  cpSync(join(import.meta.dirname, 'programs'), folder, { recursive: true });
  return folder;
}

/** Puts the build where npm would. */
export function addArcflow(folder) {
  const target = join(folder, 'node_modules/arcflow');
  for (const name of ['dist', 'package.json']) cpSync(join(ROOT, name), join(target, name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(target, 'node_modules'));
}

/** Writes files by their paths. An object is written as JSON, and `{ link }` becomes a symbolic link. */
export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    if (Object.hasOwn(content, 'link')) symlinkSync(join(folder, content.link), path);
    else writeFileSync(path, typeof content === 'string' ? content : JSON.stringify(content));
  }
}

async function printedBy(driver) {
  let errors = '';
  driver.child.stderr.on('data', text => (errors += text));
  const line = await driver.nextLine();
  if (line === undefined) throw new Error(`the program printed nothing: ${errors}`);
  return line;
}

/** What a program prints, as JSON. */
export async function runEmbedded(folder, program) {
  return JSON.parse(await printedBy(startNode([join(folder, program)], { ARCFLOW_TOKEN: '' })));
}

/** The same with an executor in a mount namespace of its own, where the project's folder is empty. */
export async function runWithBlindExecutor(folder, program, cwd = tmpdir()) {
  const secret = { ARCFLOW_TOKEN: 'a secret for this test' };
  const driver = startNode([join(folder, program)], secret);
  const command = [process.execPath, CLI, 'executor', '--connect', await printedBy(driver), '--threads', '2'];
  const hide = ['-rm', 'sh', '-c', 'mount -t tmpfs none "$0" && exec "$@"', folder];
  const executor = spawn('unshare', [...hide, ...command], {
    cwd,
    env: { ...process.env, ...secret },
    stdio: 'inherit',
  });
  onTestFinished(() => void executor.kill());
  executor.on('exit', code => code && driver.child.kill());
  return JSON.parse(await printedBy(driver));
}
