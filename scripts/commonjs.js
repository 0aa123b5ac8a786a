// Links dist/ once more, as CommonJS, for tools that load modules themselves and cannot require ESM, such as Jest.
// Node never loads it: it follows the `module-sync` condition. Executors always run the ESM files.
import { readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

/** The three surfaces share one copy of the engine. */
const SURFACES = { index: './index.js', advanced: './advanced.js', testing: './testing/index.js' };

function isEsmOnly(name) {
  const { type, exports } = JSON.parse(readFileSync(`node_modules/${name}/package.json`, 'utf8'));
  return type === 'module' && !JSON.stringify(exports ?? '').includes('"require"');
}

/** A dependency without CommonJS is left to Node's own loader, which can require it. */
const nodeLoadsEsm = {
  name: 'node-loads-esm',
  setup(esbuild) {
    esbuild.onResolve({ filter: /^[@\w][^:]*$/ }, ({ path }) => {
      const [name] = /^(@[^/]+\/)?[^/]+/.exec(path);
      return isEsmOnly(name) ? { path, namespace: 'esm' } : { path, external: true };
    });
    esbuild.onLoad({ filter: /./, namespace: 'esm' }, ({ path }) => ({
      contents: `module.exports = requireByNode(${JSON.stringify(path)});`,
    }));
  },
};

const BANNER = `'use strict';
const ownUrl = require('node:url').pathToFileURL(__filename).href;
const requireByNode = name => {
  const Module = require('node:module');
  const paths = Module._nodeModulePaths(__dirname);
  return Module._load(name, Object.assign(new Module(__filename), { filename: __filename, paths }));
};`;

export async function buildCommonJs() {
  const contents = Object.entries(SURFACES).map(([name, path]) => `export * as ${name} from '${path}';`);
  await build({
    stdin: { contents: contents.join('\n'), resolveDir: 'dist' },
    outfile: 'dist/commonjs/surfaces.cjs',
    bundle: true,
    platform: 'node',
    format: 'cjs',
    target: 'node20',
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'ownUrl' },
    banner: { js: BANNER },
    plugins: [nodeLoadsEsm],
    logLevel: 'error',
  });
  for (const name of Object.keys(SURFACES)) {
    writeFileSync(`dist/commonjs/${name}.cjs`, `module.exports = require('./surfaces.cjs').${name};\n`);
  }
}
