import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { run } from '../run-command.js';
import { addArcflow, makeProject, ROOT, writeFiles } from './project.js';

const folder = makeProject();
addArcflow(folder);
writeFiles(folder, {
  'package.json': { type: 'module' },
  'count.js': `
    import { createContext } from 'arcflow';
    createContext({ threads: 1 }).then(async ctx => {
      console.log(await ctx.range(0, 3).count());
      await ctx.close();
    });`,
});

const node = (...args) => run(process.execPath, args, { cwd: ROOT });

function bundled(entry, options) {
  const outfile = join(folder, 'out', options.format === 'cjs' ? 'bundle.cjs' : 'bundle.mjs');
  buildSync({
    entryPoints: [join(folder, entry)],
    bundle: true,
    platform: 'node',
    outfile,
    logLevel: 'error',
    ...options,
  });
  return outfile;
}

test.each([
  ['tsx', () => ['--import', 'tsx', join(folder, 'stack/job.ts')]],
  [
    'a minified bundle',
    () => [bundled('stack/job.ts', { format: 'esm', external: ['arcflow'], minify: true, sourcemap: true })],
  ],
])('under %s, a stack names the TypeScript of helpers, methods and the function', async (_, command) => {
  for (const stack of (await node(...command())).json) {
    const frames = stack.slice(stack.indexOf('\n'));
    expect(frames.match(/stack\/\w+\.ts:\d+/g).slice(0, 4)).toEqual([
      'stack/helpers.ts:14',
      'stack/helpers.ts:9',
      'stack/job.ts:7',
      'stack/job.ts:10',
    ]);
  }
});

test.each(['esm', 'cjs'])('a bundle in %s says that Arcflow must be external, and then runs', async format => {
  expect((await node(bundled('count.js', { format }))).stderr).toMatch(/^ArcflowError: .*keep it external/m);
  expect((await node(bundled('count.js', { format, external: ['arcflow'] }))).json).toBe(3);
});

test.each(['bun', 'deno'])('a runtime that calls itself %s is told to use Node', async name => {
  const pretence = `data:text/javascript,process.versions.${name}='1'`;
  const { stderr } = await node('--import', pretence, join(folder, 'count.js'));
  expect(stderr).toMatch(new RegExp(`does not run on ${name}; start the program with node`, 'i'));
});

test('require() gives the same copy of Arcflow as import', async () => {
  const script = "import('arcflow').then(esm => console.log(esm.Graph === require('arcflow').Graph))";
  expect((await run(process.execPath, ['--input-type=commonjs', '-e', script], { cwd: folder })).json).toBe(true);
});
