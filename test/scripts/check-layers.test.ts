import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { run, temporaryFolder } from '../run-command.js';

test.each([
  [{ 'rdd/a.ts': "import '../wire/b.js';", 'wire/b.ts': '' }, ''],
  [{ 'wire/b.ts': "import type { A } from '../rdd/a.js';" }, 'wire/b.ts imports rdd/a.ts, which is above it\n'],
  [{ 'rdd/a.ts': "import './b.js';", 'rdd/b.ts': "import './a.js';" }, 'circle: rdd/a.ts -> rdd/b.ts -> rdd/a.ts\n'],
  [{ 'rdd/a.ts': "import 'node:net';" }, 'rdd/a.ts imports node:net outside fleet/\n'],
  [{ 'scheduler/a.ts': "import 'node:fs';" }, 'scheduler/a.ts imports node:fs\n'],
  [{ 'apps/a/a.ts': "import '../../core.js'; import '../../advanced.js'; import '../c.js'; import './d/e.js';" }, ''],
  [
    { 'apps/a/a.ts': "import type { B } from '../../rdd/b.js';" },
    'apps/a/a.ts imports rdd/b.ts, which is not public\n',
  ],
  [{ 'apps/a/a.ts': "await import('../b/b.js');" }, 'apps/a/a.ts imports apps/b/b.ts, which is not public\n'],
  [{ 'apps/a/a.ts': "import '../../deprecated.js';" }, 'apps/a/a.ts imports deprecated.ts, which is above it\n'],
  [{ 'stray/a.ts': '' }, 'stray/a.ts is in no layer\n'],
  [
    { 'rdd/a.ts': "import type { B } from './b.js';", 'rdd/b.ts': "await import('./a.js');" },
    'circle: rdd/a.ts -> rdd/b.ts -> rdd/a.ts\n',
  ],
  [
    {
      'rdd/a.ts': "import './b.js'; import './c.js';",
      'rdd/b.ts': "type C = import('./c.js').C;",
      'rdd/c.ts': "export type { A } from './a.js';",
    },
    'circle: rdd/a.ts -> rdd/b.ts -> rdd/c.ts -> rdd/a.ts\ncircle: rdd/a.ts -> rdd/c.ts -> rdd/a.ts\n',
  ],
  [{ 'rdd/rdd.ts': "import type { D } from './dataflow.js';", 'rdd/dataflow.ts': "import './rdd.js';" }, ''],
  [
    { 'rdd/rdd.ts': "import './dataflow.js';", 'rdd/dataflow.ts': "import './rdd.js';" },
    'circle: rdd/dataflow.ts -> rdd/rdd.ts -> rdd/dataflow.ts\n',
  ],
  [
    {
      'rdd/a.ts': "import type { R } from './rdd.js';",
      'rdd/rdd.ts': "import type { D } from './dataflow.js';",
      'rdd/dataflow.ts': "import './a.js';",
    },
    'circle: rdd/a.ts -> rdd/rdd.ts -> rdd/dataflow.ts -> rdd/a.ts\n',
  ],
  [
    { 'graph/a.ts': "import type { F } from '../fleet/f.js';", 'linalg/a.ts': "await import('../fleet/f.js');" },
    'graph/a.ts imports fleet/f.ts; use program/\nlinalg/a.ts imports fleet/f.ts; use program/\n',
  ],
  [{ 'apps/a.ts': "import '../fleet/f.js';" }, expect.stringContaining('apps/a.ts imports fleet/f.ts; use program/\n')],
])('the layering check on %j says %j', async (files, complaint) => {
  const root = temporaryFolder();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  const { code, stderr } = await run(process.execPath, ['scripts/check-layers.js', root]);
  expect([code, stderr]).toEqual([complaint ? 1 : 0, complaint]);
});
