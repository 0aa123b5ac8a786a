import { existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { entryPoint } from '../../package-files.js';

const DRIVER_ONLY = new Set(['commander', 'rxjs']);
const RUNNABLE = /\.([cm]?js|json|wasm)$/;
const NOT_RUN = /^(node_modules|dist-types|dist-es)$/;

/**
 * The driver's own copy of Arcflow, with the packages that executors need, so no machine can have another release.
 * It is gzipped: a line of JSON with the path and size of each file, then their bytes.
 */
export function packArchive(): Buffer {
  const root = fileURLToPath(entryPoint('..'));
  const files: [path: string, bytes: Buffer][] = [['package.json', readFileSync(join(root, 'package.json'))]];
  const addFolder = (folder: string, place: string): void => {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      const [source, target] = [join(folder, entry.name), `${place}/${entry.name}`];
      if (entry.isDirectory() && !NOT_RUN.test(entry.name)) addFolder(source, target);
      else if (entry.isFile() && RUNNABLE.test(entry.name)) files.push([target, readFileSync(source)]);
    }
  };
  addFolder(join(root, 'dist'), 'dist');

  // A package goes to the top of node_modules, unless another version of it is there.
  const atTop = new Map<string, string>();
  const packages = [{ folder: root, place: '.' }];
  for (const { folder, place } of packages) {
    for (const name of dependenciesOf(folder)) {
      const found = DRIVER_ONLY.has(name) ? undefined : findPackage(name, folder);
      if (!found || atTop.get(name) === found) continue;
      const target = `${atTop.has(name) ? place : '.'}/node_modules/${name}`;
      if (!atTop.has(name)) atTop.set(name, found);
      addFolder(found, target);
      packages.push({ folder: found, place: target });
    }
  }
  const index = Buffer.from(`${JSON.stringify(files.map(([path, bytes]) => [path, bytes.length]))}\n`);
  return gzipSync(Buffer.concat([index, ...files.map(([, bytes]) => bytes)]), { level: 1 });
}

function dependenciesOf(folder: string): string[] {
  const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Record<string, object>;
  return Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
}

function findPackage(name: string, from: string): string | undefined {
  for (let folder = from; ; folder = dirname(folder)) {
    const candidate = join(folder, 'node_modules', name);
    if (existsSync(candidate)) return realpathSync(candidate);
    if (dirname(folder) === folder) return undefined;
  }
}
