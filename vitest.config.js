import { defineConfig } from 'vitest/config';
import { vitePlugin as ownCode } from './scripts/own-code.js';

// Suites that would make `npm test` slow, or need more than a clone:
// the reference data, a package registry, Spark, cluster software, a browser.
const separate = [
  'examples',
  'exhaustive',
  'release',
  'saves',
  'determinism',
  'data',
  'package',
  'libraries',
  'spark',
  'cluster',
  'browser',
];

// Node parses this file of certificates at every start, and the tests start hundreds of processes that need none.
const quickStart = { NODE_EXTRA_CA_CERTS: '' };

export default defineConfig({
  plugins: [ownCode],
  test: {
    // Executors are threads and processes of their own, and they run the built code.
    globalSetup: 'test/build-first.ts',
    setupFiles: 'test/seed-properties.ts',
    maxWorkers: 2,
    testTimeout: 60_000,
    hookTimeout: 60_000,
    projects: [
      {
        extends: true,
        test: {
          name: 'unit',
          env: quickStart,
          include: ['test/**/*.test.ts'],
          exclude: separate.map(name => `test/${name}/**`),
        },
      },
      ...separate.map(name => ({
        extends: true,
        test: {
          name,
          include: [`test/${name}/**/*.test.ts`],
          testTimeout: 600_000,
          env: name === 'package' || name === 'libraries' ? {} : quickStart,
        },
      })),
    ],
  },
});
