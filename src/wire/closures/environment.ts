// The environment variables that shipped code reads. An executor has its own, as they were when it started.
import { createHash } from 'node:crypto';
import type { Code } from '../entry.js';

/** `process` may have been renamed by a compiler, as to `import_node_process.default`. */
const ENVIRONMENT = String.raw`(?:process\w*|\.default)\.env\b`;
const MEMBER = new RegExp(
  String.raw`${ENVIRONMENT}(?:\??\.([\w$]+)\b|(?:\?\.)?\[\s*(?:['"\x60]([^'"\x60$]+)['"\x60]|([\w$]+))\s*\])(\s*=(?!=))?`,
  'g',
);
const DESTRUCTURING = new RegExp(String.raw`\{([^{}]*)\}\s*=\s*[\w$]*${ENVIRONMENT}(?![.?[])`, 'g');

/** The variables that a function names, literally or through a captured string, and does not set itself. */
export function variablesRead({ expression, names, values }: Code): string[] {
  if (!expression.includes('.env')) return [];
  const read = new Set<string>();
  const assigned = new Set<string>();
  for (const [, member, literal, key, assignment] of expression.matchAll(MEMBER)) {
    const name = member ?? literal ?? values[names.indexOf(key)];
    if (typeof name === 'string') (assignment ? assigned : read).add(name);
  }
  for (const [, pattern] of expression.matchAll(DESTRUCTURING)) {
    for (const [, name] of pattern.matchAll(/(?:^|,)\s*([\w$]+)/g)) read.add(name);
  }
  return [...read].filter(name => !assigned.has(name) && !(name in Object.prototype));
}

/** Stands for a variable's value here, which may be a secret and so is never sent. */
export function digestOfVariable(name: string): string {
  const value = process.env[name];
  return value === undefined ? '' : createHash('sha256').update(`${name}=${value}`).digest('base64');
}
