// Compiles src/ to dist/ file by file, with the pages' style sheets, and each AssemblyScript file directly under
// kernels/ to dist/kernels/.
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

const KERNEL_FLAGS = ['-O3', '--noAssert', '--runtime', 'stub', '--enable', 'simd', '--use', 'abort='];
/** A kernel takes seconds to compile, so each is kept under the hash of its sources. `npm ci` empties this folder. */
const KERNEL_CACHE = 'node_modules/.cache/arcflow';

const typeScriptIn = (folder, recursive) =>
  readdirSync(folder, { recursive })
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

const entryPoints = [...typeScriptIn('src', true), 'src/ui/browser/*.css'];
await build({ entryPoints, outbase: 'src', outdir: 'dist', target: 'node20' });
chmodSync('dist/cli/main.js', 0o755);
for (const folder of ['dist/kernels', KERNEL_CACHE]) mkdirSync(folder, { recursive: true });
for (const source of typeScriptIn('kernels', false)) await compileKernel(source);
