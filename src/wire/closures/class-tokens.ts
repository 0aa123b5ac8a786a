import { LRUCache } from 'lru-cache';

/**
 * A class keeps its identity across closures, shuffles and the way back to the driver, so that `instanceof` holds.
 * Its token names the class together with what it captured: if that changes, executors get a new class.
 */
const classes = new LRUCache<string, object>({ max: 4096 });
const tokensOfRevived = new WeakMap<object, string>();
const serials = new WeakMap<object, number>();
let nextSerial = 0;

/** The token of a class. `digest` hashes its code and captured values. */
export function tokenOf(type: object, digest: () => string): string {
  let token = tokensOfRevived.get(type);
  if (token === undefined) {
    if (!serials.has(type)) serials.set(type, nextSerial++);
    token = `${serials.get(type)}:${digest()}`;
  }
  classes.set(token, type);
  return token;
}

export function classOf(token: string): object | undefined {
  return classes.get(token);
}

export function rememberRevivedClass(token: string, type: object): void {
  tokensOfRevived.set(type, token);
  classes.set(token, type);
}
