import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { run } from '../run-command.js';
import { addArcflow, makeProject, ROOT, runEmbedded, runWithBlindExecutor, writeFiles } from './project.js';

const dependencies = {
  '@faker-js/faker': '^10.6.0',
  '@types/jest': '^30.0.0',
  ajv: '^8.20.0',
  'big.js': '^7.0.1',
  chalk: '^5.6.2',
  'date-fns': '^4.4.0',
  dayjs: '^1.11.23',
  'decimal.js': '^10.6.0',
  graphology: '^0.26.0',
  immutable: '^5.2.1',
  jest: '^30.5.2',
  lodash: '^4.18.1',
  'lodash-es': '^4.18.1',
  luxon: '^3.7.2',
  moment: '^2.31.0',
  ms: '^2.1.3',
  nanoid: '^5.1.16',
  papaparse: '^5.7.2',
  pino: '^10.4.0',
  ramda: '^0.32.0',
  semver: '^7.8.6',
  'ts-jest': '^29.4.15',
  typescript: '~5.9',
  uuid: '^14.0.3',
  validator: '^13.15.35',
  yaml: '^2.9.1',
  zod: '^4.6.7',
};

const folder = makeProject();

async function succeeding(command, args, cwd) {
  const { code, stdout, stderr } = await run(command, args, { cwd });
  expect(code, stdout + stderr).toBe(0);
}

beforeAll(async () => {
  writeFiles(folder, { 'package.json': { private: true, dependencies } });
  await succeeding('npm', ['install', '--prefer-offline', '--ignore-scripts', '--no-audit', '--no-fund'], folder);
  if (!existsSync(join(ROOT, 'dist/index.d.ts')))
    await succeeding('npm', ['exec', '--', 'tsc', '--emitDeclarationOnly'], ROOT);
  addArcflow(folder);
}, 600_000);

test.each([
  ['an embedded executor', runEmbedded],
  ["an executor that cannot see the project's folder", runWithBlindExecutor],
])('popular libraries give what they give on the driver, with %s', async (_, runProgram) => {
  const outcomes = Object.entries(await runProgram(folder, 'twenty.mjs'));
  expect(outcomes.length).toBeGreaterThan(40);
  expect(Object.fromEntries(outcomes.filter(([, outcome]) => outcome !== 'same'))).toEqual({
    'zod, a captured schema': expect.stringMatching(
      /"schema" was made by the package zod.*inside the function.*shipByReference/,
    ),
    'zod, a captured number': expect.stringMatching(/"number" was made by the package zod/),
    'pino, a captured logger': expect.stringMatching(/"logger" was made by the package pino/),
  });
});

test.each([
  ['as ESM', ['--experimental-vm-modules'], ['--transform', '{}', '--testMatch', '**/*.spec.mjs']],
  ['with ts-jest', [], ['--preset', 'ts-jest', '--testMatch', '**/*.spec.ts']],
])('jobs run under Jest %s', async (_, nodeFlags, flags) => {
  const jest = [
    join(folder, 'node_modules/jest/bin/jest.js'),
    '--testTimeout',
    '300000',
    '--cacheDirectory',
    join(folder, 'cache'),
  ];
  await succeeding(process.execPath, [...nodeFlags, ...jest, ...flags], join(folder, 'jest'));
});
