// What the package's surfaces export, read from their text.
import { readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';

const RE_EXPORT = /^export (type )?(?:\*|\{([^}]*)\}) from '([^']+)';/gm;
const SURFACE_IMPORT = /^import \{([^}]*)\} from '((?:\.\.\/)+(?:core|advanced)\.js)';/gm;

const sourceOf = (importer, specifier) => resolve(dirname(importer), specifier.replace(/js$/, 'ts'));

/** The items between the braces of an import or export, such as `type A as B`. */
function itemsOf(list) {
  const items = list.replace(/\/\*[^]*?\*\//g, '').matchAll(/(type )?(\w+)(?: as (\w+))?/g);
  return Array.from(items, ([, type, name, alias = name]) => ({ isType: Boolean(type), name, alias }));
}

/** By exported name: the file that a surface takes it from, and its name there. */
export function exportsOf(surface) {
  const entries = Array.from(readFileSync(surface, 'utf8').matchAll(RE_EXPORT), ([, , list, specifier]) => {
    const file = sourceOf(surface, specifier);
    return list === undefined ? [...exportsOf(file)] : itemsOf(list).map(({ name, alias }) => [alias, { file, name }]);
  });
  return new Map(entries.flat());
}

const surfaces = new Map();

/** Points a module's imports past the surfaces, so that a command loads the modules that its app uses and no more. */
export function withDirectImports(path, text) {
  return text.replace(SURFACE_IMPORT, (_, list, specifier) => {
    const surface = sourceOf(path, specifier);
    if (!surfaces.has(surface)) surfaces.set(surface, exportsOf(surface));
    const values = itemsOf(list).filter(({ isType }) => !isType);
    const imports = values.map(({ name, alias }) => {
      const origin = surfaces.get(surface).get(name);
      if (!origin) throw new Error(`${path}: ${specifier} does not export ${name}`);
      const from = relative(dirname(path), origin.file).replaceAll('\\', '/').replace(/ts$/, 'js');
      return `import { ${origin.name} as ${alias} } from './${from}';`;
    });
    return imports.join('\n');
  });
}
