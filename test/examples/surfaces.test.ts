import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { exportsOf } from '../../scripts/surfaces.js';
import * as advanced from '../../src/advanced.js';
import * as arcflow from '../../src/index.js';
import { ownMembers } from '../../src/wire/closures/own-code.js';
import { run, temporaryFolder } from '../run-command.js';

const deprecated = [...exportsOf('src/deprecated.ts').keys()];
const advancedNames = [...exportsOf('src/advanced.ts').keys()];

/** The names that pages have in code, whether in a block or inline. */
function namesIn(...pages) {
  const code = pages.flatMap(page => readFileSync(page, 'utf8').match(/```[^]*?```|`[^`]+`/g) ?? []);
  return new Set(code.join().match(/\w+/g));
}

test('every exported value appears in a doc', () => {
  const pages = readdirSync('docs').flatMap(name => (name.endsWith('.md') ? `docs/${name}` : []));
  const [anywhere, inAdvanced] = [namesIn('README.md', ...pages), namesIn('docs/advanced.md')];
  expect(Object.keys(arcflow).filter(name => !anywhere.has(name))).toEqual([]);
  expect(Object.keys(advanced).filter(name => !inAdvanced.has(name))).toEqual([]);
});

test('a saved state finds the classes of both surfaces by name', () => {
  expect(ownMembers('./index.js')).toMatchObject({ Random: arcflow.Random, UnionFind: advanced.UnionFind });
});

test('an editor marks the names that left the root, and only when they are imported from there', () => {
  const rootNames = [...exportsOf('src/index.ts').keys()];
  const texts = {
    'src/from-root.ts': `import type { ${rootNames} } from './index.js';`,
    'src/from-advanced.ts': `import type { ${advancedNames} } from './advanced.js';`,
  };
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getCompilationSettings: () => ({ module: ts.ModuleKind.NodeNext, types: [] }),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getScriptFileNames: () => Object.keys(texts),
    getScriptVersion: () => '1',
    getScriptSnapshot: file => ts.ScriptSnapshot.fromString(texts[file] ?? ts.sys.readFile(file) ?? ''),
  });
  const markedIn = file =>
    service
      .getSuggestionDiagnostics(file)
      .flatMap(({ reportsDeprecated, start, length }) => (reportsDeprecated ? texts[file].substr(start, length) : []));
  expect(markedIn('src/from-root.ts').sort()).toEqual(deprecated.toSorted());
  expect(markedIn('src/from-advanced.ts')).toEqual([]);
  expect(rootNames.filter(name => advancedNames.includes(name) && !deprecated.includes(name))).toEqual([]);
});

test('the API reference has the advanced names under their own surface alone', async () => {
  const folder = join(temporaryFolder(), 'api');
  const { code, stderr } = await run(process.execPath, ['scripts/api-reference.js', folder]);
  expect(code, stderr).toBe(0);
  const listed = (names, page) => {
    const html = readFileSync(join(folder, 'modules', page), 'utf8');
    return names.filter(name => html.includes(` id="${name.toLowerCase()}"`));
  };
  expect(listed(['createContext', ...deprecated], 'arcflow.html')).toEqual(['createContext']);
  expect(listed(advancedNames, 'arcflow_advanced.html')).toEqual(advancedNames);
});
