// Builds dist/: the code of src/, the pages' scripts and style sheets, and each AssemblyScript file directly under
// kernels/.
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { bundle } from './bundle.js';

const KERNEL_FLAGS = ['-O3', '--noAssert', '--runtime', 'stub', '--enable', 'simd', '--use', 'abort='];
/** A kernel takes seconds to compile, so each is kept under the hash of its sources. `npm ci` empties this folder. */
const KERNEL_CACHE = 'node_modules/.cache/arcflow';

const typeScriptIn = folder =>
  readdirSync(folder)
    .filter(name => name.endsWith('.ts') && !name.endsWith('.d.ts'))
    .map(name => join(folder, name));

function hashOf(kernel) {
  const hash = createHash('sha1').update(KERNEL_FLAGS.join());
  const files = new Set([kernel]);
  for (const file of files) {
    const text = readFileSync(file, 'utf8');
    hash.update(text);
    for (const [, imported] of text.matchAll(/from '(\.[^']+)'/g)) files.add(join(file, '..', `${imported}.ts`));
  }
  return hash.digest('hex');
}

async function compileKernel(source) {
  const cached = join(KERNEL_CACHE, `${hashOf(source)}.wasm`);
  if (!existsSync(cached)) {
    const { default: asc } = await import('assemblyscript/asc');
    const partial = `${cached}.${process.pid}.wasm`;
    const { error } = await asc.main([source, '--outFile', partial, ...KERNEL_FLAGS], { stderr: process.stderr });
    if (error) throw error;
    renameSync(partial, cached);
  }
  writeFileSync(join('dist', source.replace(/\.ts$/, '.wasm')), readFileSync(cached));
}

await bundle();
await build({ entryPoints: ['src/ui/browser/*.ts', 'src/ui/browser/*.css'], outdir: 'dist/ui/browser' });
chmodSync('dist/cli/main.js', 0o755);
for (const folder of ['dist/kernels', KERNEL_CACHE]) mkdirSync(folder, { recursive: true });
for (const source of typeScriptIn('kernels')) await compileKernel(source);
