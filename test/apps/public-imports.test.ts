import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as arcflow from '../../src/index.js';

const APPS = new URL('../../src/apps/', import.meta.url);

test('whatever an app takes from the engine is public', async () => {
  const published = new Set(Object.values(arcflow));
  const taken = new Map();
  for (const file of readdirSync(APPS, { recursive: true }).filter(name => name.endsWith('.ts'))) {
    const url = new URL(file, APPS);
    for (const [, names, from] of readFileSync(url, 'utf8').matchAll(/^import \{([^}]*)\} from '(\.[^']*)\.js'/gm)) {
      const target = new URL(`${from}.ts`, url);
      if (target.href.startsWith(APPS.href)) continue;
      const module = await import(target.pathname);
      for (const [name] of names.split(',').map(name => name.trim().split(' '))) {
        if (name && name !== 'type') taken.set(`${name} in ${file}`, module[name]);
      }
    }
  }
  expect(taken.size).toBeGreaterThan(100);
  expect([...taken.keys()].filter(use => !published.has(taken.get(use)))).toEqual([]);
});
