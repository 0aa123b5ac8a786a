// Links src/ into a few dozen files in dist/. Node spends about half a millisecond on each module that it loads, in
// every thread, and with one file a module that was most of a small job's time.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { posix } from 'node:path';
import { build } from 'esbuild';
import { ownCodeDeclaration } from './own-code.js';
import { withDirectImports } from './surfaces.js';

const { basename, dirname, relative } = posix;

/** What users import, and what processes and threads start from. */
const ENTRY_POINTS = [
  ...['index', 'testing/index', 'cli/main', 'fleet/executor/main', 'fleet/thread/main', 'fleet/files/object-thread'],
  'fleet/files/remove-objects',
  ...readdirSync('src/cli/commands').flatMap(name => (name.endsWith('.ts') ? `cli/commands/${name.slice(0, -3)}` : [])),
].map(name => `src/${name}.ts`);

/**
 * The linker cuts a chunk wherever the entry points that reach its modules differ. So `arcflow/advanced` reaches all
 * that the root does, and costs no command a file.
 */
const ADVANCED = { in: 'arcflow:advanced', out: 'advanced' };

/** Gives each module the `import.meta.url` that it would have as a file of its own, and declares its code. */
const ownUrls = {
  name: 'own-urls',
  setup(esbuild) {
    esbuild.onResolve({ filter: /^arcflow:/ }, ({ path }) => ({ path: path.split(':')[1], namespace: 'arcflow' }));
    esbuild.onLoad({ filter: /^advanced$/, namespace: 'arcflow' }, () => ({
      contents: "import './index.js'; export * from './advanced.js';",
      resolveDir: 'src',
    }));
    // Every entry point needs this, so it lands in dist/chunks/.
    esbuild.onLoad({ filter: /^dist$/, namespace: 'arcflow' }, () => ({
      contents:
        "import { distFolderOf } from './installation.js'; export const DIST_URL = distFolderOf(import.meta.url);",
      resolveDir: 'src',
    }));
    esbuild.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const text = withDirectImports(path, readFileSync(path, 'utf8')) + ownCodeDeclaration(path);
      const name = path.replaceAll('\\', '/').slice(`${process.cwd()}/src/`.length, -'.ts'.length);
      const named = text.replaceAll('import.meta.url', `(DIST_URL + '${name}.js')`);
      return { contents: named === text ? text : `${named}\nimport { DIST_URL } from 'arcflow:dist';`, loader: 'ts' };
    });
  },
};

/** A chunk is called after the last module in it, so that a stack trace says where it is. */
function chunkNames(outputs) {
  const names = new Map();
  for (const [path, { inputs, entryPoint }] of Object.entries(outputs)) {
    if (!path.startsWith('dist/chunks/')) continue;
    const last = Object.keys(inputs).findLast(input => input.startsWith('src/'));
    const name = (last ?? entryPoint)?.slice('src/'.length, -'.ts'.length).replaceAll('/', '.');
    if (name) names.set(basename(path), `${name}${last ? '' : '.exports'}.js`);
  }
  return names;
}

function write(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

export async function bundle() {
  const { outputFiles, metafile } = await build({
    entryPoints: [...ENTRY_POINTS, ADVANCED],
    outbase: 'src',
    outdir: 'dist',
    chunkNames: 'chunks/chunk-[hash]',
    bundle: true,
    splitting: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    target: 'node20',
    plugins: [ownUrls],
    metafile: true,
    write: false,
  });
  const names = chunkNames(metafile.outputs);
  const renamed = text => text.replace(/chunk-[A-Z0-9]{8}\.js/g, name => names.get(name) ?? name);
  rmSync('dist/chunks', { recursive: true, force: true });
  // The linker makes a `var` of every constant and class, which V8 would then have to read again in every hot loop.
  for (const { path, text } of outputFiles) {
    write(renamed(path.replaceAll('\\', '/')), renamed(text).replace(/^var (?=[A-Z]\w* = )/gm, 'const '));
  }

  // Code travels under the name of its module, which executors look up here.
  const files = Object.entries(metafile.outputs).flatMap(([path, { inputs }]) =>
    Object.keys(inputs)
      .filter(source => source.startsWith('src/'))
      .map(source => [source.replace(/^src(.*)\.ts$/, '.$1.js'), relative('dist', renamed(path))]),
  );
  write('dist/modules.json', JSON.stringify(Object.fromEntries(files)));
}
