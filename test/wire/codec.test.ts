import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decode, encode } from '../../src/wire/codec.js';
import { sharedArray } from '../../src/wire/shared-memory.js';

const copy = value => decode(encode(value));

const anyText = fc.oneof(
  fc.string(),
  fc.string({ unit: fc.integer({ min: 0, max: 0xffff }).map(unit => String.fromCharCode(unit)), maxLength: 100 }),
  fc.constantFrom('__proto__', 'constructor', 'toJSON', 'hasOwnProperty', '\ufeffmarked', '0', '10'),
);

test('any value comes back exactly, by the strict comparison of node:assert', () => {
  const anything = fc.anything({
    key: anyText,
    values: [
      anyText,
      fc.double(),
      fc.integer(),
      fc.maxSafeInteger(),
      fc.boolean(),
      fc.constantFrom(null, undefined, -0),
    ],
    withBigInt: true,
    withBoxedValues: true,
    withMap: true,
    withSet: true,
    withNullPrototype: true,
    withSparseArray: true,
    withTypedArray: true,
  });
  const values = fc.oneof(anything, fc.record({ when: fc.date({ noInvalidDate: true }), what: anything }));
  fc.assert(
    fc.property(values, value => deepStrictEqual(copy(value), value)),
    { numRuns: 3000 },
  );
});

test('records of many shapes keep their fields and the order of them', () => {
  const records = fc.array(fc.dictionary(anyText, fc.integer(), { maxKeys: 4, noNullPrototype: true }), {
    size: 'large',
  });
  fc.assert(fc.property(records, given => deepStrictEqual(copy(given).map(Object.entries), given.map(Object.entries))));
});

test.each([
  ['-0', -0],
  ['NaN', NaN],
  ['undefined', undefined],
  ['a bigint beyond 64 bits', -(2n ** 200n)],
  ['a lone surrogate', 'a\ud800b'],
  ['a long text with a byte-order mark', `\ufeff${'é'.repeat(200)}`],
  ['a Buffer', Buffer.from('bytes')],
  ['a view into a larger buffer', new Float64Array([1, -0, NaN, 4]).subarray(1, 3)],
  ['a large BigInt64Array', new BigInt64Array(20_000).fill(-7n)],
  ['a DataView', new DataView(Uint8Array.of(1, 2, 3).buffer)],
  ['an ArrayBuffer', Uint8Array.of(1, 2, 3).buffer],
  ['a regular expression', /a+(?<b>.)/giu],
  ['a URL', new URL('https://example.org/a?b')],
  ['a match with its extra properties', 'abc'.match(/b/)],
  ['a key that is a symbol', { [Symbol.for('key')]: Symbol.iterator }],
  ['an error with a cause', Object.assign(new RangeError('far', { cause: { why: 1 } }), { code: 7 })],
])('%s comes back exactly', (_, value) => {
  deepStrictEqual(copy(value), value);
  deepStrictEqual(copy([{ value }]), [{ value }]);
});

test('an invalid date stays invalid', () => {
  expect(copy(new Date(NaN)).getTime()).toBeNaN();
});

test('a __proto__ key stays a key', () => {
  const restored = copy(JSON.parse('{"__proto__": {"polluted": true}}'));
  expect(Object.keys(restored)).toEqual(['__proto__']);
  expect(restored.polluted).toBeUndefined();
});

test('cycles close', () => {
  const ring = { members: new Set() };
  ring.members.add(ring);
  const restored = copy(ring);
  expect(restored.members.has(restored)).toBe(true);
});

test('a list nested 200,000 deep needs no stack', () => {
  let list = null;
  for (let value = 0; value < 200_000; value++) list = { value, next: list };
  let length = 0;
  for (let link = copy(list); link; link = link.next) length++;
  expect(length).toBe(200_000);
});

test('a frame is a copy, unless shared memory is lent to it', () => {
  const column = sharedArray(Float64Array, 100_000).fill(1);
  const [copied, lent] = [encode(column), encode(column, { lend: true })];
  column[0] = 2;
  expect([decode(copied)[0], decode(lent)[0]]).toEqual([1, 2]);
  decode(copied)[1] = 9;
  expect(decode(copied)[1]).toBe(1);
});
