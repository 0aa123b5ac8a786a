// Builds dist/: the code of src/, the pages' scripts and style sheets, and the WebAssembly modules.
import { chmodSync } from 'node:fs';
import { build } from 'esbuild';
import { bundle } from './bundle.js';
import { buildCommonJs } from './commonjs.js';
import { buildKernels } from './kernels.js';

await bundle();
await buildCommonJs();
await build({ entryPoints: ['src/ui/browser/*.ts', 'src/ui/browser/*.css'], outdir: 'dist/ui/browser' });
chmodSync('dist/cli/main.js', 0o755);
await buildKernels({ writesSignatures: process.argv.includes('--signatures') });
