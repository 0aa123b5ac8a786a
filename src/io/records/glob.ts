import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, parse, sep } from 'node:path';
import { InputError } from '../../errors.js';
import { callObjects } from '../../fleet/files/blocking-objects.js';
import { isObjectPath } from '../../storage/disk.js';
import { naturally } from '../text/files.js';

const WILDCARD = /[*?[]/;
const ALTERNATIVES = /\{([^{}]*,[^{}]*)\}/;

/**
 * The paths that a pattern matches, with `part-2` before `part-10`. It knows `*`, `?`, `[a-z]`, `{a,b}`, and `**` for
 * any depth of folders. A wildcard passes over names that begin with `.` or `_`. A path that exists stands for itself.
 */
export function expandGlob(pattern: string): string[] {
  if (existsSync(pattern) || !(WILDCARD.test(pattern) || ALTERNATIVES.test(pattern))) return [pattern];
  const paths = new Set(withoutAlternatives(pattern).flatMap(isObjectPath(pattern) ? objectMatches : matches));
  if (paths.size === 0) throw new InputError(`${pattern}: no file matches this pattern`);
  // A folder is read whole, so what lies in one that matched must not be read again.
  const isInAnother = (path: string): boolean =>
    path.split(sep).some((_, depth, names) => depth > 0 && paths.has(names.slice(0, depth).join(sep)));
  return [...paths].filter(path => !isInAnother(path)).sort(naturally);
}

function withoutAlternatives(pattern: string): string[] {
  const choices = ALTERNATIVES.exec(pattern)?.[1].split(',');
  return choices?.flatMap(choice => withoutAlternatives(pattern.replace(ALTERNATIVES, () => choice))) ?? [pattern];
}

function matches(pattern: string): string[] {
  const { root } = parse(pattern);
  let paths = [root || '.'];
  for (const segment of pattern.slice(root.length).split(sep === '/' ? '/' : /[\\/]/)) {
    if (segment === '**') paths = paths.flatMap(foldersFrom);
    else if (!WILDCARD.test(segment)) paths = paths.map(path => join(path, segment)).filter(path => existsSync(path));
    else paths = paths.flatMap(folder => matchesIn(folder, segment));
  }
  return paths;
}

/** S3 lists by prefix, so all that lies below the fixed start of the pattern is listed and sifted. */
function objectMatches(pattern: string): string[] {
  const start = pattern.slice(0, pattern.search(/[*?[]|$/));
  const depth = start.split('/').length - 1;
  const segments = pattern.split('/').slice(depth).filter(Boolean);
  return callObjects('list', start).flatMap(({ path }) => {
    const names = path.split('/');
    let ends = [depth];
    for (const segment of segments) {
      const fits = (name = ''): boolean =>
        name !== '' && expressionOf(segment).test(name) && (isHidden(segment) || !isHidden(name));
      if (segment !== '**') ends = ends.filter(end => fits(names[end])).map(end => end + 1);
      else for (const end of ends) if (fits(names[end]) && !ends.includes(end + 1)) ends.push(end + 1);
    }
    return ends.map(end => names.slice(0, end).join('/'));
  });
}

function isHidden(name: string): boolean {
  return name.startsWith('.') || name.startsWith('_');
}

function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

/** A folder and all below it. Links are not followed, since they may lead in a circle. */
function foldersFrom(top: string): string[] {
  const folders = isFolder(top) ? [top] : [];
  for (const folder of folders) {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      if (entry.isDirectory() && !isHidden(entry.name)) folders.push(join(folder, entry.name));
    }
  }
  return folders;
}

function matchesIn(folder: string, segment: string): string[] {
  if (!isFolder(folder)) return [];
  const expression = expressionOf(segment);
  const names = readdirSync(folder).filter(name => expression.test(name) && (isHidden(segment) || !isHidden(name)));
  return names.map(name => join(folder, name));
}

function expressionOf(segment: string): RegExp {
  const source = segment.replace(/\[([!^]?)([^\]\\]+)\]|\*+|[?\\^$.|+(){}[\]]/g, (token, not: string, set?: string) => {
    if (set !== undefined) return `[${not && '^'}${set}]`;
    return token[0] === '*' ? '.*' : token === '?' ? '.' : `\\${token}`;
  });
  try {
    return new RegExp(`^${source}$`, 'su');
  } catch {
    throw new InputError(`${segment}: a range in brackets must ascend, as in [a-z]`);
  }
}
