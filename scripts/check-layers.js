// Fails if an import under src/ points up the layers or closes a circle. Within a folder, files may name each
// other's types (a context makes datasets, which know their context), since nothing of that is left at run time.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import ts from 'typescript';

const LAYERS = [
  'cli',
  'testing',
  'index.ts',
  'deprecated.ts',
  'context.ts',
  'ui',
  'apps',
  'core.ts',
  'advanced.ts',
  'io',
  'graph',
  'linalg',
  'rdd',
  'fleet',
  'program',
  'scheduler',
  'storage',
  'arrays',
  'wire',
  'package-files.ts',
  'random.ts',
  'errors.ts',
];
const FLEET_ONLY = /^(ws|node:(worker_threads|child_process|net|tls|http|https))$/;

const root = process.argv[2] ?? 'src';
const files = readdirSync(root, { recursive: true })
  .filter(name => name.endsWith('.ts') && !name.endsWith('.as.ts'))
  .map(name => name.replaceAll('\\', '/'));
const layerOf = file => LAYERS.indexOf(file.split('/')[0]);
const imports = new Map(files.map(file => [file, []]));
const faults = [];

/** An app has its own folder, the files that all apps share, and the two surfaces, which have no deprecated names. */
function isOpenToApp(file, target) {
  return /^(core|advanced|apps\/[^/]+)\.ts$/.test(target) || target.startsWith(`apps/${file.split('/')[1]}/`);
}

for (const file of files) {
  const [folder] = file.split('/');
  if (layerOf(file) < 0) faults.push(`${file} is in no layer`);
  const text = readFileSync(`${root}/${file}`, 'utf8');
  for (const { fileName, pos } of ts.preProcessFile(text).importedFiles) {
    if (FLEET_ONLY.test(fileName) && folder !== 'fleet') faults.push(`${file} imports ${fileName} outside fleet/`);
    if (folder === 'scheduler' && fileName.startsWith('node:')) faults.push(`${file} imports ${fileName}`);
    if (!fileName.startsWith('.')) continue;
    const target = posix.join(posix.dirname(file), fileName).replace(/\.js$/, '.ts');
    if (layerOf(target) < layerOf(file)) faults.push(`${file} imports ${target}, which is above it`);
    else if (folder === 'apps' && !isOpenToApp(file, target))
      faults.push(`${file} imports ${target}, which is not public`);
    const isTypeOnly = /(import|export) type [^;]*$/.test(text.slice(0, pos));
    if (target !== file && !isTypeOnly) imports.get(file).push(target);
  }
}

const cleared = new Set();
function findCircles(file, trail) {
  if (trail.includes(file)) faults.push(`circle: ${[...trail.slice(trail.indexOf(file)), file].join(' -> ')}`);
  if (trail.includes(file) || cleared.has(file)) return;
  for (const target of imports.get(file) ?? []) findCircles(target, [...trail, file]);
  cleared.add(file);
}
for (const file of files) findCircles(file, []);

for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
