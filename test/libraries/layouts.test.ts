import { expect, test } from 'vitest';
import { temporaryFolder } from '../run-command.js';
import { addArcflow, makeProject, runEmbedded, runWithBlindExecutor, writeFiles } from './project.js';

const STORE = 'node_modules/.pnpm';
const COUNTER = `${STORE}/counter@1.0.0/node_modules`;
const manifest = (name, more = {}) => ({ name, version: '1.0.0', ...more });

const ADDON = {
  'node_modules/addon/package.json': manifest('addon'),
  'node_modules/addon/build/fast.node': 'no machine can load this',
  'node_modules/addon/index.js': `
    exports.fast = () => require('./build/fast.node').run();
    exports.either = () => { try { return exports.fast(); } catch { return 'slow'; } };`,
};

const folder = makeProject();
addArcflow(folder);
writeFiles(folder, {
  'package.json': { name: 'app', type: 'module' },
  ...ADDON,

  // As pnpm lays packages out.
  'node_modules/counter': { link: `${COUNTER}/counter` },
  [`${COUNTER}/base`]: { link: `${STORE}/base@2.0.0/node_modules/base` },
  [`${COUNTER}/counter/package.json`]: manifest('counter', {
    type: 'module',
    exports: { '.': './index.js', './extra': './extra.js' },
    dependencies: { base: '2' },
  }),
  [`${COUNTER}/counter/index.js`]: `
    import base from 'base';
    let calls = 0;
    export default () => ({ base, calls: ++calls });
    export const mark = Symbol('mark');
    export class Tally { constructor(n) { this.n = n + calls++; } }`,
  [`${COUNTER}/counter/extra.js`]: `
    import { statSync } from 'node:fs';
    export const copiedAt = () => statSync(new URL('./index.js', import.meta.url)).ctimeMs;`,
  [`${STORE}/base@2.0.0/node_modules/base/package.json`]: manifest('base', { version: '2.0.0' }),
  // It is larger than one request.
  [`${STORE}/base@2.0.0/node_modules/base/index.js`]: `/*${' '.repeat(5 << 20)}*/ module.exports = 2;`,

  // As npm does, with another version of the same dependency.
  'node_modules/old/package.json': manifest('old', { dependencies: { base: '1' } }),
  'node_modules/old/index.js': "var calls = 0; exports.base = function () { calls++; return require('base'); };",
  'node_modules/old/node_modules/base/package.json': manifest('base'),
  'node_modules/old/node_modules/base/index.js': 'module.exports = 1;',
  'node_modules/late/package.json': manifest('late', { type: 'module', main: 'index.js' }),
  'node_modules/late/index.js': "let made = 0; export class Late { id = made++; name() { return 'late'; } }",

  // A workspace.
  'node_modules/@acme/prices': { link: 'packages/prices' },
  'packages/prices/package.json': manifest('@acme/prices', { type: 'module', main: 'index.js' }),
  'packages/prices/index.js': `
    let rate = 1;
    export const setRate = given => { rate = given; };
    export const price = x => x * rate;`,
  'node_modules/@acme/meters': { link: 'packages/meters' },
  'packages/meters/package.json': manifest('@acme/meters', { type: 'module', main: 'index.js' }),
  'packages/meters/index.js': `
    let ticks = 0;
    export const tick = () => ++ticks;
    export class Meter { #reading; constructor(x) { this.#reading = x; } get reading() { return this.#reading; } }`,

  // The program's own modules.
  'layouts.cjs': `
    const { base } = require('old');
    exports.fromCommonJs = () => [[base(), require('./own/data.json').a, require('node:path').sep]];`,
  'own/data.json': { a: 7 },
  'own/answer.mjs': "export { answer } from './deeper.js';",
  'own/deeper.js': 'export const answer = 42;',
  'own/secret.mjs': "export const secret = 'seen';",
  'own/table.txt': 'from the table',
  'own/table.mjs': `
    import { readFileSync } from 'node:fs';
    import { shipByReference } from 'arcflow';
    import old from 'old';
    import { answer } from './answer.mjs';
    const table = readFileSync(new URL('table.txt', import.meta.url), 'utf8');
    export const lookUp = key => [key, table, answer, old.base()];
    shipByReference(import.meta.url, { lookUp });`,
});

const EVERYWHERE = {
  versions: [2, 1],
  namespace: expect.arrayContaining(['Tally', 'default', 'mark']),
  symbol: true,
  instance: true,
  hiddenState: expect.stringMatching(/Meter, whose #private fields|made by the package @acme\/meters/),
  workspaceState: 6,
  workspaceByName: [true, 4],
  byReference: ['a', 'from the table', 42, 1],
  importFile: 42,
  importPackage: 'late',
  commonJs: [1, 7, '/'],
  optionalAddon: 'slow',
  copies: 1,
};

test('packages of npm, pnpm and a workspace, and modules of the program, work in tasks', async () => {
  expect(await runEmbedded(folder, 'layouts.mjs')).toMatchObject({
    ...EVERYWHERE,
    seesProject: true,
    importComputedFile: 'seen',
  });
});

test('an executor that cannot see them copies them once, gets no other file, and names a missing addon', async () => {
  expect(await runWithBlindExecutor(folder, 'layouts.mjs')).toEqual({
    ...EVERYWHERE,
    seesProject: false,
    importComputedFile: expect.stringMatching(/secret\.mjs is not on this executor.*literal name/),
    addon: expect.stringMatching(/native addon fast\.node is not on this executor.*install addon@1\.0\.0/),
  });
});

test("an executor prefers a package of the same version from its own folder, where that package's addon is", async () => {
  const own = temporaryFolder();
  writeFiles(own, { ...ADDON, 'node_modules/addon/index.js': "exports.fast = () => 'its own';" });
  expect((await runWithBlindExecutor(folder, 'layouts.mjs', own)).addon).toBe('its own');
});
