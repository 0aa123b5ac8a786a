// Every ts and js block of the manual must compile, and those that need nothing else must run.
// An excerpt may use `ctx` and the package's exports without declaring them, and other names as placeholders.
// A block with an import is a whole program, and gets neither. One marked `continued` adds to the block before it.
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { afterAll, expect, test } from 'vitest';
import * as advanced from '../../src/advanced.js';
import * as arcflow from '../../src/index.js';
import { run } from '../run-command.js';

const ROOT = fileURLToPath(new URL('../../', import.meta.url));

/** The files that whole programs may read. */
const SAMPLES = { 'books/one.txt': 'a rose is a rose\n', 'roads.csv': 'src,dst,capacity\n1,2,5\n2,3,4\n' };

/** Code that would reach beyond this machine, or wait for others, is only compiled. So is a block marked `no-run`. */
const NEEDS_A_CLUSTER = /\w+:\/\/|\b(listen|waitFor|cluster|spark|slurm|kubernetes|keepOpen)\b/i;
const NAMES_PER_FILE = /['"`][\w./*-]+\.[a-z]+['"`]/;
const UNKNOWN_NAME = [2304, 2552, 18004];

function blocksOf(page) {
  const text = readFileSync(ROOT + page, 'utf8');
  let code = '';
  return Array.from(text.matchAll(/^```(ts|js|typescript|javascript)\b(.*)\n([^]*?)^```/gm), match => {
    const [, language, marks, own] = match;
    code = marks.includes('continued') ? code + own : own;
    const place = `${page}:${text.slice(0, match.index).split('\n').length}`;
    const isWhole = /^import /m.test(code);
    const mayRun = !marks.includes('no-run') && !NEEDS_A_CLUSTER.test(code) && (isWhole || !NAMES_PER_FILE.test(code));
    return { place, code, isWhole, mayRun, extension: language.startsWith('t') ? 'mts' : 'mjs' };
  });
}

const pagesIn = folder => readdirSync(ROOT + folder, { recursive: true }).map(name => `${folder}/${name}`);
const pages = [...readdirSync(ROOT), ...pagesIn('docs'), ...pagesIn('examples')];
const blocks = pages.filter(page => page.endsWith('.md') && !page.startsWith('docs/api/')).flatMap(blocksOf);

const folder = mkdtempSync(join(tmpdir(), 'arcflow-docs-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

function write(path, content) {
  mkdirSync(dirname(join(folder, path)), { recursive: true });
  writeFileSync(join(folder, path), content);
  return join(folder, path);
}

/** An excerpt with what it takes for granted, on the same lines. */
function completed({ code, isWhole }) {
  if (isWhole) return code;
  const isUsed = name => name === 'createContext' || new RegExp(`\\b${name}\\b`).test(code);
  const used = Object.keys(arcflow).filter(name => isUsed(name) && !(name in advanced));
  const imports = `import { ${used} } from 'arcflow'; import { ${Object.keys(advanced).filter(isUsed)} } from 'arcflow/advanced';`;
  const context = /\bctx\b/.test(code) ? 'const ctx = await createContext();' : '';
  return `${imports} ${context} { ${code} }`;
}

/** The compiler's complaints about each block. */
function compile(all) {
  const files = all.map((block, index) => write(`${index}/block.${block.extension}`, completed(block)));
  const { options } = ts.convertCompilerOptionsFromJson(
    JSON.parse(readFileSync(`${ROOT}tsconfig.json`, 'utf8')).compilerOptions,
    ROOT,
  );
  const paths = {
    arcflow: [`${ROOT}src/index.ts`],
    'arcflow/advanced': [`${ROOT}src/advanced.ts`],
    'arcflow/testing': [`${ROOT}src/testing/index.ts`],
  };
  const overrides = { paths, typeRoots: [`${ROOT}node_modules/@types`], rootDir: '/', allowJs: true, noEmit: true };
  const program = ts.createProgram(files, { ...options, ...overrides });
  return files.map(name => {
    const file = program.getSourceFile(name);
    return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)];
  });
}

/** A placeholder has no type, and nor have the parameters of the functions that are passed to it. */
function faultsOf({ isWhole }, complaints) {
  const hasPlaceholders = !isWhole && complaints.some(({ code }) => UNKNOWN_NAME.includes(code));
  const excused = hasPlaceholders ? [...UNKNOWN_NAME, 2347, 7006, 7031, 18046] : [];
  const faults = complaints.filter(({ code }) => !excused.includes(code));
  return {
    hasPlaceholders,
    faults: faults.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n')),
  };
}

const WRONG = { code: 'await ctx.range(0, 9).mapp(x => x * scale);', isWhole: false, extension: 'mts' };
const complaints = compile([...blocks, WRONG]);
mkdirSync(join(folder, 'node_modules'));
symlinkSync(ROOT, join(folder, 'node_modules/arcflow'));

test('the manual has code, and a misspelt operator in an excerpt would be caught', () => {
  expect(blocks.filter(({ isWhole, mayRun }) => isWhole && mayRun).length).toBeGreaterThan(3);
  expect(faultsOf(WRONG, complaints.at(-1)).faults).toEqual([expect.stringContaining("'mapp' does not exist")]);
});

test.each(blocks.map((block, index) => [block.place, block, index]))('%s works', async (_, block, index) => {
  const { faults, hasPlaceholders } = faultsOf(block, complaints[index]);
  expect(faults).toEqual([]);
  // JavaScript is not checked for names, so of an excerpt in it nobody knows whether it has placeholders.
  if (!block.mayRun || hasPlaceholders || (!block.isWhole && block.extension === 'mjs')) return;

  for (const [path, content] of Object.entries(SAMPLES)) write(`${index}/${path}`, content);
  const { outputText } = ts.transpileModule(completed(block), {
    compilerOptions: { target: 'ES2023', module: 'ESNext' },
  });
  const { code, stderr } = await run(process.execPath, [write(`${index}/run.mjs`, outputText)], {
    cwd: join(folder, String(index)),
  });
  expect(code, stderr).toBe(0);
});
