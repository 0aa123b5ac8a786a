import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const CLI = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));

/** The reference data. Only the `data` suite may use it. */
export const DATA = process.env.ARCFLOW_DATA ?? fileURLToPath(new URL('../../shared/data', import.meta.url));

/** Runs a program to its end. `json` is its output, parsed on demand. */
export function run(command, args, { input = '', ...options } = {}) {
  return new Promise(resolve => {
    const child = execFile(command, args, { maxBuffer: 1 << 28, ...options }, (error, stdout, stderr) =>
      resolve({
        code: error ? (error.code ?? error.signal) : 0,
        stdout,
        stderr,
        get json() {
          if (!stdout) throw new Error(`nothing was printed; stderr has: ${stderr}`);
          return JSON.parse(stdout);
        },
      }),
    );
    child.stdin.on('error', () => {}).end(input);
  });
}

export function arcflow(args, options) {
  return run(process.execPath, [CLI, ...args.map(String)], options);
}

/** A folder that lasts as long as the test. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'arcflow-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function temporaryFile(name, content) {
  const path = join(temporaryFolder(), name);
  writeFileSync(path, content);
  return path;
}
