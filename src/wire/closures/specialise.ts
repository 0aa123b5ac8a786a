import { LRUCache } from 'lru-cache';
import { sourceText } from './function-source.js';

const copies = new WeakMap<object, LRUCache<string, object>>();
let copiesMade = 0;

/**
 * A private copy of `loop` for the given callbacks. V8 inlines a callback only where a call site has seen a single
 * function, so a loop that all users share runs several times slower than one compiled for each.
 * `loop` is copied by its text: it may use its parameters and globals, and nothing else.
 * @param variants the callbacks, and any strings that name a kind of input worth its own copy
 * @example specialise(sumOver, weight)(column, weight)
 */
export function specialise<Loop extends (...parameters: never[]) => unknown>(
  loop: Loop,
  ...variants: (object | string)[]
): Loop {
  let known = copies.get(loop);
  if (!known) copies.set(loop, (known = new LRUCache({ max: 256 })));
  const key = variants.map(variant => (typeof variant === 'string' ? variant : sourceText(variant))).join('\n');
  let copy = known.get(key);
  if (!copy) {
    // V8 would share the code of identical texts. `__name` is a no-op for loaders that inject calls to it.
    const text = `'use strict'; return ${sourceText(loop)} // copy ${copiesMade++}`;
    copy = new Function('__name', text)((fn: unknown) => fn) as object;
    known.set(key, copy);
  }
  return copy as Loop;
}
