// Fails if an import under src/ points up the layers or closes a circle. Type imports and dynamic imports count too.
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
  'installation.ts',
  'random.ts',
  'warnings.ts',
  'errors.ts',
];
/** A circle is allowed if it holds only these files and one of its imports is of types alone. */
const MAY_NAME_EACH_OTHER = {
  'rdd/rdd.ts': 'the public type of `rdd.context` is Dataflow',
  'rdd/dataflow.ts': 'a context makes datasets',
  'rdd/program-rdd.ts': 'it extends RDD, and a context makes it',
};
/** These reach the engine through program/ and rdd/. */
const ALGORITHMS = ['graph', 'linalg', 'apps'];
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
    if (ALGORITHMS.includes(folder) && target.startsWith('fleet/'))
      faults.push(`${file} imports ${target}; use program/`);
    const isTypeOnly = /\b(import|export) type [^;]*$/.test(text.slice(0, pos));
    if (target !== file) imports.get(file).push({ target, isTypeOnly });
  }
}

/** The shortest chain of imports from one file to another, with both ends, if there is any. */
function shortestChain(from, to, isFollowed) {
  const chains = new Map([[from, [from]]]);
  for (const [file, chain] of chains) {
    if (file === to) return chain;
    for (const { target } of imports.get(file)?.filter(isFollowed) ?? []) {
      if (!chains.has(target)) chains.set(target, [...chain, target]);
    }
  }
}

// Every import that lies on a circle appears in a report, so that mending one circle uncovers no other.
const reported = new Set();
for (const file of files.toSorted()) {
  for (const edge of imports.get(file)) {
    const isExcepted = file in MAY_NAME_EACH_OTHER && edge.target in MAY_NAME_EACH_OTHER;
    const isFollowed = ({ isTypeOnly }) => !(isExcepted && isTypeOnly);
    if (!isFollowed(edge) || reported.has(`${file} ${edge.target}`)) continue;
    const chain = shortestChain(edge.target, file, isFollowed);
    if (!chain) continue;
    const circle = [file, ...chain];
    chain.forEach((target, index) => reported.add(`${circle[index]} ${target}`));
    faults.push(`circle: ${circle.join(' -> ')}`);
  }
}

for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
