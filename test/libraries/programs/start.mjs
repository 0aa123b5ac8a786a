import { createContext } from 'arcflow';

/** A context with an embedded executor. Given a secret, it prints its address instead, and waits for one to join. */
export function start() {
  if (!process.env.ARCFLOW_TOKEN) return createContext({ threads: 2, maxAttempts: 1 });
  return createContext({ listen: {}, waitFor: 1, maxAttempts: 1, onListening: url => console.log(url) });
}
