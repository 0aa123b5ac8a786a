import { vi } from 'vitest';

/** The warnings that `work` gives, which are kept off the terminal. */
export async function warningsOf(work) {
  const emit = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  try {
    await work();
    return emit.mock.calls.map(([text]) => text);
  } finally {
    emit.mockRestore();
  }
}
