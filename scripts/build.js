// Compiles src/ to dist/ file by file, with the pages' style sheets, and each AssemblyScript file directly under kernels/ to dist/kernels/.
import { chmodSync, existsSync, mkdirSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

const typeScriptIn = (folder, recursive) =>
  existsSync(folder)
    ? readdirSync(folder, { recursive })
        .filter(name => name.endsWith('.ts') && !name.endsWith('.d.ts'))
        .map(name => join(folder, name))
    : [];

async function compileKernels() {
  const lastEdit = Math.max(...typeScriptIn('kernels', true).map(file => statSync(file).mtimeMs));
  for (const source of typeScriptIn('kernels', false)) {
    const target = join('dist', source.replace(/\.ts$/, '.wasm'));
    if (existsSync(target) && statSync(target).mtimeMs > lastEdit) continue;
    mkdirSync('dist/kernels', { recursive: true });
    const { default: asc } = await import('assemblyscript/asc');
    const flags = ['-O3', '--noAssert', '--runtime', 'stub', '--enable', 'simd', '--use', 'abort='];
    const { error } = await asc.main([source, '--outFile', target, ...flags], { stderr: process.stderr });
    if (error) throw error;
  }
}

const entryPoints = [...typeScriptIn('src', true), 'src/ui/browser/*.css'];
await build({ entryPoints, outbase: 'src', outdir: 'dist', target: 'node20' });
await compileKernels();
if (existsSync('dist/cli/main.js')) chmodSync('dist/cli/main.js', 0o755);
