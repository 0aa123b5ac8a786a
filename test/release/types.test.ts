import { createRequire } from 'node:module';
import { beforeAll, expect, test } from 'vitest';
import { startNode, today } from './package.js';
import { RELEASES } from './releases.js';
import { breaksOf } from './types/breaks.js';

// The build that precedes all tests leaves out the declarations.
beforeAll(async () => {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const { code, stdout } = await startNode([tsc, '--emitDeclarationOnly', '--noCheck'], { cwd: today.root }).ended;
  expect(code, stdout).toBe(0);
}, 600_000);

test.each(RELEASES)('a program that compiled against $version still compiles', release => {
  expect(breaksOf(release.text('declarations.d.ts'))).toEqual([]);
});
