// Compiles the AssemblyScript under src/. A file NAME.as.ts that no other imports becomes dist/kernels/NAME.wasm.
// Its callers take their types from NAME.exports.ts beside it, which is generated here. That file is committed, so
// that types can be checked without a build, and the build fails if it is out of date.
import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';

const FLAGS = ['-O3', '--noAssert', '--runtime', 'stub', '--enable', 'simd', '--use', 'abort='];
/** A module takes seconds to compile, so each is kept under the hash of its sources. `npm ci` empties this folder. */
const CACHE = 'node_modules/.cache/arcflow';

const read = file => readFileSync(file, 'utf8');
const importsOf = file =>
  Array.from(read(file).matchAll(/from '(\.[^']+)'/g), ([, path]) => join(file, '..', `${path}.ts`));

function hashOf(entry) {
  const hash = createHash('sha1').update(FLAGS.join());
  const files = new Set([entry]);
  for (const file of files) {
    hash.update(read(file));
    for (const imported of importsOf(file)) files.add(imported);
  }
  return hash.digest('hex');
}

/** Gives the path, without its extension, of the module and the compiler's declarations for it. */
async function compile(entry) {
  const cached = join(CACHE, hashOf(entry));
  if (existsSync(`${cached}.d.ts`)) return cached;
  const [{ default: asc }, { buildTSD }] = await Promise.all([import('assemblyscript/asc'), import('assemblyscript')]);
  const partial = `${cached}-${process.pid}`;
  // The flag --bindings would write the same, but it may also link a runtime into the module.
  class Declarations {
    afterCompile() {
      writeFileSync(`${partial}.d.ts`, buildTSD(this.program, true));
    }
  }
  const options = { stderr: process.stderr, transforms: [Declarations] };
  const { error } = await asc.main([entry, '--outFile', `${partial}.wasm`, ...FLAGS], options);
  if (error) throw error;
  for (const extension of ['.wasm', '.d.ts']) renameSync(partial + extension, cached + extension);
  return cached;
}

/** The compiler declares its JavaScript wrapper, which is not used: called directly, a `bool` comes back as 0 or 1. */
function signaturesOf(name, declarations) {
  const functions = Array.from(declarations.matchAll(/declare function (.+)/g), ([, signature]) =>
    signature.replace(/boolean;$/, 'number;'),
  );
  const globals = Array.from(
    declarations.matchAll(/declare const (\w+): \{/g),
    ([, id]) => `${id}: { value: number };`,
  );
  return [
    `// Generated from ${name}.as.ts by \`node scripts/build.js --signatures\`.`,
    '// prettier-ignore',
    `export interface ${name.replace(/(?:^|-)(\w)/g, (_, letter) => letter.toUpperCase())}Exports {`,
    ...[...globals, ...functions].map(member => `  ${member}`),
    '}\n',
  ].join('\n');
}

export async function buildKernels({ writesSignatures }) {
  for (const folder of ['dist/kernels', CACHE]) mkdirSync(folder, { recursive: true });
  const sources = readdirSync('src', { recursive: true })
    .filter(path => path.endsWith('.as.ts'))
    .map(path => join('src', path));
  const imported = new Set(sources.flatMap(importsOf));
  const names = new Set();
  for (const entry of sources.filter(source => !imported.has(source))) {
    const name = basename(entry, '.as.ts');
    if (names.has(name)) throw new Error(`${entry}: another WebAssembly module is called ${name}; rename one`);
    names.add(name);
    const compiled = await compile(entry);
    copyFileSync(`${compiled}.wasm`, `dist/kernels/${name}.wasm`);

    const file = entry.replace(/as\.ts$/, 'exports.ts');
    const signatures = signaturesOf(name, read(`${compiled}.d.ts`));
    if (writesSignatures) writeFileSync(file, signatures);
    else if (!existsSync(file) || read(file).replaceAll('\r', '') !== signatures) {
      throw new Error(`${file} does not match ${entry}; run \`node scripts/build.js --signatures\``);
    }
  }
}
