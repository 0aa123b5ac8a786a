import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

const require = createRequire(import.meta.url);

/**
 * Like `import()`, for one of this package's built modules. Where Node can require an ES module it reads the files
 * in one go, while `import()` hands each of hundreds to a thread pool, which a small job would mostly wait for.
 * Not for compute threads: stopping a thread in the middle of such a require aborts the whole process.
 */
export async function loadOwnModule<Exports>(url: URL): Promise<Exports> {
  const canRequire =
    (process.features as { require_module?: boolean }).require_module && import.meta.url.endsWith('.js');
  try {
    if (canRequire) return require(fileURLToPath(url)) as Exports;
  } catch (error) {
    // It shares a module with an import() that is under way.
    if (!/^ERR_(REQUIRE_|INTERNAL_ASSERTION)/.test((error as NodeJS.ErrnoException).code ?? '')) throw error;
  }
  return (await import(url.href)) as Exports;
}
