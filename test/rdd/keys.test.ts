import { createSecretKey } from 'node:crypto';
import { runInNewContext } from 'node:vm';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { KeyTable } from '../../src/rdd/keyed/key-table.js';
import { compareKeys, keysEqual } from '../../src/rdd/keys/key-order.js';
import { sharedContext } from '../shared-context.js';

const ctx = await sharedContext({ threads: 1 });

/** Makes instances of the class `Key` in `source`, as TypeScript compiles it for `target`. */
function instancesOf(source: string, target = ts.ScriptTarget.ES2022) {
  const Key = new Function(`${ts.transpile(source, { target })}; return Key;`)();
  return x => new Key(x);
}

function countDistinct(keys: unknown[]) {
  const table = new KeyTable();
  table.enterAll(keys);
  return table.keys.length;
}

const PRIVATE = 'class Key { #x; constructor(x) { this.#x = x; } }';
const PARTLY_PRIVATE = 'class Key { unit = "kg"; #x; constructor(x) { this.#x = x; } }';
const CACHING = 'class Key { #cache; constructor(x) { this.x = x; } }';
const wrappings = [key => key, key => [1, key], key => ({ key }), key => new Set([key]), key => new Map([[1, key]])];

describe('keys that differ only in hidden state are refused, however they are nested', () => {
  test.each(
    Object.entries({
      '#private fields': instancesOf(PRIVATE),
      '#private fields beside public ones': instancesOf(PARTLY_PRIVATE),
      'inherited #private fields': instancesOf(`${PARTLY_PRIVATE.replace('Key', 'Base')} class Key extends Base {}`),
      'fields compiled to WeakMaps': instancesOf(PRIVATE, ts.ScriptTarget.ES2020),
      'such fields beside public ones': instancesOf(PARTLY_PRIVATE, ts.ScriptTarget.ES2020),
      'slots kept by a helper': instancesOf(
        'const slots = new WeakMap(), keep = (x, o) => slots.set(o, x); class Key { constructor(x) { keep(x, this); } }',
      ),
      'a Date with a #private field': instancesOf(
        'class Key extends Date { #x; constructor(x) { super(0); this.#x = x; } }',
      ),
      'a symbol property': x => ({ [Symbol.for('x')]: x }),
      'a property that is not enumerable': x => Object.defineProperty({}, 'x', { value: x }),
      'a symbol property beside fields': instancesOf(
        'class Key { unit = "kg"; constructor(x) { this[Symbol.for("x")] = x; } }',
      ),
      'inherited data': x => Object.create({ x }),
      URLSearchParams: x => new URLSearchParams({ x }),
      Headers: x => new Headers({ x }),
      Blob: x => new Blob([String(x)]),
      KeyObject: x => createSecretKey(Buffer.of(x)),
      'Intl.Locale': x => new Intl.Locale(['en', 'de'][x - 1]),
      'Intl.NumberFormat': x => new Intl.NumberFormat('en', { minimumFractionDigits: x }),
      WeakRef: x => new WeakRef({ x }),
      iterator: x => [x].values(),
      function: x => () => x,
    }),
  )('%s', (_, key) => {
    for (const wrap of wrappings) {
      const [a, b] = [wrap(key(1)), wrap(key(2))];
      expect(() => compareKeys(a, b)).toThrow(/cannot be a key.*; use a string/);
      expect(() => countDistinct([a, b])).toThrow(/cannot be a key.*; use a string/);
    }
  });

  test.each([ts.ScriptTarget.ES2020, ts.ScriptTarget.ES2022])('copies that have lost that state (%i)', target => {
    const key = instancesOf(PARTLY_PRIVATE, target);
    const copy = original => Object.assign(Object.create(Object.getPrototypeOf(original)), original);
    expect(() => keysEqual(copy(key(1)), copy(key(2)))).toThrow(/an instance of Key cannot be a key/);
  });
});

describe('keys compare by value', () => {
  test.each(
    Object.entries({
      Number: x => Object(x),
      BigInt: x => Object(BigInt(x)),
      String: x => Object(`s${x}`),
      RegExp: x => new RegExp(`a${x}`),
      URL: x => new URL(`file:///${x}`),
      Buffer: x => Buffer.of(x),
      ArrayBuffer: x => Uint8Array.of(x).buffer,
      SharedArrayBuffer: x => new Uint8Array(new SharedArrayBuffer(1)).fill(x).buffer,
      "an error's message": x => new TypeError(`e${x}`),
      "an error's cause": x => new Error('failed', { cause: x }),
      "an error's errors": x => new AggregateError([x], 'failed'),
      "a DOMException's name": x => new DOMException('failed', `Name${x}`),
      'a record of another realm': x => runInNewContext(`({ x: ${x} })`),
      'a Map with a field': instancesOf('class Key extends Map { constructor(x) { super(); this.x = x; } }'),
      'a class with a #private method': instancesOf('class Key { static #n; #f() {} constructor(x) { this.x = x; } }'),
      'a class with a #private cache': instancesOf(CACHING),
      'the same, compiled': instancesOf(CACHING, ts.ScriptTarget.ES2020),
    }),
  )('%s', (_, key) => {
    for (const wrap of wrappings) {
      const keyOf = x => wrap(key(x));
      expect(countDistinct([3, 1, 3, 2, 1].map(keyOf))).toBe(3);
      expect([3, 1, 3, 2, 1].sort((a, b) => compareKeys(keyOf(a), keyOf(b)))).toEqual([1, 1, 2, 3, 3]);
    }
  });

  test('objects that hold nothing are equal within their class', () => {
    const none = instancesOf('class Key { get isEmpty() { return true; } }');
    const empties = () => [{}, [], new Map(), new Set(), Object(''), new ArrayBuffer(0), none(0)];
    expect(countDistinct([...empties(), ...empties()])).toBe(7);
  });
});

test.each([1, 3])('no operator takes keys with hidden state for one key, in %i partitions', async partitions => {
  const key = x => new URLSearchParams({ x });
  const numbers = ctx.parallelize([3, 1, 4, 2], partitions);
  const pairs = numbers.keyBy(key);
  const jobs = [
    () => numbers.map(key).distinct().count(),
    () => numbers.map(key).countByValue(),
    () => pairs.groupByKey().count(),
    () => pairs.join(pairs).count(),
    () => pairs.subtractByKey(pairs).count(),
    () => pairs.lookup(key(1)),
    () => numbers.sortBy(key).collect(),
    () => numbers.min(key),
    () => numbers.top(1, key),
  ];
  for (const job of jobs)
    await expect(job()).rejects.toThrow(/URLSearchParams.* cannot (be a key|travel).*; use a string/);
});
