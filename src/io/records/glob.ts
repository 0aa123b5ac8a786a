import { existsSync, readdirSync, statSync } from 'node:fs';
import nativePath, { posix, type PlatformPath } from 'node:path';
import { InputError } from '../../errors.js';
import { callObjects } from '../../fleet/files/blocking-objects.js';
import { isObjectPath } from '../../storage/disk.js';
import { resolveLocation } from '../../storage/location.js';
import { unreadable } from '../text/bytes.js';
import { isHidden, naturally } from '../text/file-names.js';

const WILDCARD = /[*?[]/;
const ALTERNATIVES = /\{([^{}]*,[^{}]*)\}/;

/** Where patterns are matched. Injected, so that the paths of one platform can be tested on another. */
export interface GlobHost {
  path: PlatformPath;
  exists(path: string): boolean;
  /** Nothing for what is not a folder. A link to a folder has entries, but is not itself `isFolder`. */
  entries(folder: string): { name: string; isFolder: boolean }[] | undefined;
  /** The paths in S3 that begin with `prefix`. */
  objects(prefix: string): string[];
}

const thisMachine: GlobHost = {
  path: nativePath,
  exists: existsSync,
  entries(folder) {
    if (!existsSync(folder) || !statSync(folder).isDirectory()) return undefined;
    try {
      const entries = readdirSync(folder, { withFileTypes: true });
      return entries.map(entry => ({ name: entry.name, isFolder: entry.isDirectory() }));
    } catch (error) {
      throw unreadable(folder, error);
    }
  },
  objects: prefix => callObjects('list', prefix).map(({ path }) => path),
};

/**
 * The paths that a pattern matches, with `part-2` before `part-10`. It knows `*`, `?`, `[a-z]`, `{a,b}`, and `**` for
 * any depth of folders. A wildcard passes over names that begin with `.` or `_`. A path that exists stands for itself.
 */
export function expandGlob(given: string, host = thisMachine): string[] {
  const pattern = resolveLocation(given, isWindows(host));
  if (!(WILDCARD.test(pattern) || ALTERNATIVES.test(pattern)) || standsForItself(pattern, host)) return [pattern];
  const inS3 = isObjectPath(pattern);
  const paths = new Set(withoutAlternatives(pattern).flatMap(plain => (inS3 ? objectMatches : matches)(plain, host)));
  if (paths.size === 0) throw new InputError(`${given}: no file matches this pattern`);

  // In S3 only `/` divides names, on every platform.
  const rules = inS3 ? posix : host.path;
  const withSlashes = (path: string): string => path.replaceAll(rules.sep, '/');
  return [...paths]
    .filter(path => !isReadWithFolder(path, paths, rules))
    .sort((a, b) => naturally(withSlashes(a), withSlashes(b)));
}

function isWindows({ path }: GlobHost): boolean {
  return path.sep === '\\';
}

function standsForItself(pattern: string, host: GlobHost): boolean {
  if (!isObjectPath(pattern)) return host.exists(pattern);
  return host.objects(pattern).some(path => path === pattern || path.startsWith(pattern.replace(/\/*$/, '/')));
}

/** A folder is read whole, apart from its hidden names, so what lies in one that matched must not be read again. */
function isReadWithFolder(path: string, matched: Set<string>, rules: PlatformPath): boolean {
  for (let inner = path; rules.dirname(inner) !== inner; inner = rules.dirname(inner)) {
    if (/^[._]/.test(rules.basename(inner))) return false;
    if (matched.has(rules.dirname(inner))) return true;
  }
  return false;
}

function withoutAlternatives(pattern: string): string[] {
  const choices = ALTERNATIVES.exec(pattern)?.[1].split(',');
  return choices?.flatMap(choice => withoutAlternatives(pattern.replace(ALTERNATIVES, () => choice))) ?? [pattern];
}

function matches(pattern: string, host: GlobHost): string[] {
  const { root } = host.path.parse(pattern);
  // `C:` alone is the current folder of that drive, and joining a name to it would start from the drive's top.
  let paths = [host.path.normalize(root)];
  for (const segment of pattern.slice(root.length).split(isWindows(host) ? /[\\/]/ : '/')) {
    if (segment === '**') paths = paths.flatMap(path => foldersFrom(path, host));
    else if (WILDCARD.test(segment)) paths = paths.flatMap(folder => matchesIn(folder, segment, host));
    else paths = paths.map(path => host.path.join(path, segment));
  }
  return paths.filter(path => host.exists(path));
}

/** S3 lists by prefix, so all that lies below the fixed start of the pattern is listed and sifted. */
function objectMatches(pattern: string, host: GlobHost): string[] {
  const start = pattern.slice(0, pattern.search(/[*?[]|$/));
  const depth = start.split('/').length - 1;
  const segments = pattern.split('/').slice(depth).filter(Boolean);
  const matchers = segments.map(segment => matcherOf(segment, false));
  return host.objects(start).flatMap(path => {
    const names = path.split('/');
    let ends = [depth];
    segments.forEach((segment, index) => {
      const fits = (end: number): boolean => Boolean(names[end]) && matchers[index](names[end]);
      if (segment !== '**') ends = ends.filter(fits).map(end => end + 1);
      else for (const end of ends) if (fits(end) && !ends.includes(end + 1)) ends.push(end + 1);
    });
    return ends.map(end => names.slice(0, end).join('/'));
  });
}

/** A folder and all below it. Links are not followed, since they may lead in a circle. */
function foldersFrom(top: string, host: GlobHost): string[] {
  const folders = host.entries(top) ? [top] : [];
  for (const folder of folders) {
    for (const { name, isFolder } of host.entries(folder) ?? []) {
      if (isFolder && !isHidden(name)) folders.push(host.path.join(folder, name));
    }
  }
  return folders;
}

function matchesIn(folder: string, segment: string, host: GlobHost): string[] {
  const fits = matcherOf(segment, isWindows(host));
  return (host.entries(folder) ?? []).filter(({ name }) => fits(name)).map(({ name }) => host.path.join(folder, name));
}

/** Names are compared in their composed form, since macOS may store `é` as a letter and an accent. */
function matcherOf(segment: string, ignoresCase: boolean): (name: string) => boolean {
  const expression = expressionOf(segment.normalize(), ignoresCase);
  return name => expression.test(name.normalize()) && (isHidden(segment) || !isHidden(name));
}

/** Not picomatch, to which parentheses, quotes and backslashes in a name are syntax, and an emoji is two characters. */
function expressionOf(segment: string, ignoresCase: boolean): RegExp {
  const source = segment.replace(/\[([!^]?)([^\]\\]+)\]|\*+|[?\\^$.|+(){}[\]]/g, (token, not: string, set?: string) => {
    if (set !== undefined) return `[${not && '^'}${set}]`;
    return token[0] === '*' ? '.*' : token === '?' ? '.' : `\\${token}`;
  });
  try {
    return new RegExp(`^${source}$`, ignoresCase ? 'isu' : 'su');
  } catch {
    throw new InputError(`${segment}: a range in brackets must ascend, as in [a-z]`);
  }
}
