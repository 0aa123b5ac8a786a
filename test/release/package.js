// A built Arcflow, reached only through what its package.json names.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const SUITE = fileURLToPath(new URL('.', import.meta.url));

export function packageAt(folder) {
  const root = resolve(folder);
  const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const bin = join(root, manifest.bin.arcflow);
  return {
    root,
    manifest,
    /** Loads `arcflow` or `arcflow/testing` by Node's own rules, past the test runner's. */
    load: createRequire(join(root, 'package.json')),
    typesOf: entry => join(root, manifest.exports[entry.replace('arcflow', '.')].types),
    start: (args, options) => startNode([bin, ...args], options),
    run: (args, options) => startNode([bin, ...args], options).ended,
  };
}

export const today = packageAt(join(SUITE, '../..'));

/** Starts Node, without the variables of this shell that would steer Arcflow or the S3 client. */
export function startNode(args, { cwd, env } = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(ARCFLOW|AWS|SPARK)_/.test(name));
  const options = { cwd, env: { ...Object.fromEntries(inherited), ...env }, maxBuffer: 1 << 28 };
  let child;
  const ended = new Promise(done => {
    child = execFile(process.execPath, args, options, (error, stdout, stderr) =>
      done({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
  child.stdin.end();
  let said = '';
  child.stderr.on('data', text => (said += text));

  /** The first match of a pattern on stderr. */
  const says = pattern =>
    new Promise((found, fail) => {
      const look = () => pattern.test(said) && found(pattern.exec(said)[0]);
      child.stderr.on('data', look);
      look();
      ended.then(({ code }) => fail(new Error(`it ended with ${code} and never said ${pattern}:\n${said}`)));
    });
  return { child, ended, says };
}
