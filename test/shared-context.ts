import { afterAll } from 'vitest';
import { createContext } from '../src/index.js';

/** A context for all the tests of a file. Await it at the top level. */
export async function sharedContext(options = {}) {
  const ctx = await createContext(options);
  afterAll(() => ctx.close());
  return ctx;
}

/** The events that occur while `work` runs, with its result. */
export async function recorded(ctx, work) {
  const events = [];
  const stop = ctx.onEvent(event => events.push(event));
  try {
    return { value: await work(), events, of: type => events.filter(event => event.type === type) };
  } finally {
    stop();
  }
}
