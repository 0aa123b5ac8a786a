import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

/** The fields of a layout that say where mirrors are. The `exports` of a WebAssembly module are something else. */
const LAYOUT = /\b(mirrorStart|copiesOf)\b|[lL]ayout\.exports\b|\bexports\b[^;\n]*}(: Layout| = [\w.]*layout)\b/;

test('only the exchange, and the code that defines and builds a layout, know where mirrors are', () => {
  const src = new URL('../../src/', import.meta.url);
  const files = readdirSync(src, { recursive: true, encoding: 'utf8' })
    .map(name => name.replaceAll('\\', '/'))
    .filter(name => name.endsWith('.ts') && LAYOUT.test(readFileSync(new URL(name, src), 'utf8')));
  expect(files.sort()).toEqual([
    'deprecated.ts', // Passes `copiesOf` on.
    'graph/assembly/build-fragment.ts',
    'graph/exchange/exchange.ts',
    'graph/exchange/mirrors.ts',
    'graph/exchange/slots.ts',
    'graph/storage/fragment.ts',
  ]);
});
