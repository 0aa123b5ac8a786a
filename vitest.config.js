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

// These stay beside their subjects, but start many processes or draw many cases, so they run as the suite `slow`.
const slow = [
  'test/apps/*/command*.test.ts',
  'test/apps/clique/{clique,independent-set}.test.ts',
  'test/apps/maxflow/max-flow.test.ts',
  'test/apps/sparsify/{sparsify,faults}.test.ts',
  'test/cli/maxflow.test.ts',
  'test/fleet/{cleanup,resume}.test.ts',
  'test/graph/commands.test.ts',
  'test/io/{info-command,properties}.test.ts',
  'test/scripts/check-layers.test.ts',
  'test/ui/reports.test.ts',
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
          exclude: [...separate.map(name => `test/${name}/**`), ...slow],
        },
      },
      { extends: true, test: { name: 'slow', env: quickStart, include: slow, testTimeout: 180_000 } },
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
