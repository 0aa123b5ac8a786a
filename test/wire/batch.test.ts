import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decodeBatch, encodeBatch } from '../../src/wire/batch.js';
import { frameBytes } from '../../src/wire/frame.js';

const many = make => Array.from({ length: 40 }, (_, index) => make(index));
const isColumnar = records => encodeBatch(records)[0][0] === 0xc1;
const text = fc.string({ unit: fc.constantFrom('a', '\0', 'ÿ', '語', '\ud800', '"', '\u2028'), maxLength: 20 });

/** An arbitrary of arbitraries, each of which makes values of one shape. */
const { shape } = fc.letrec(tie => ({
  shape: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(fc.integer(), fc.double(), fc.constantFrom(0, -0, 2 ** 31), fc.boolean(), fc.string(), text),
    fc.array(tie('shape'), { maxLength: 3 }).map(members => fc.tuple(...members)),
    tie('shape').map(member => fc.array(member, { maxLength: 3 })),
    fc
      .array(fc.tuple(fc.oneof(text, fc.constantFrom('constructor', '7')), tie('shape')), { maxLength: 3 })
      .map(fields => fc.record(Object.fromEntries(fields), { noNullPrototype: true })),
  ),
}));

describe('batches', () => {
  it('writes records of one shape as columns, and restores them exactly', () => {
    const batches = shape.chain(record => fc.array(record, { minLength: 16, maxLength: 30 }));
    fc.assert(
      fc.property(batches, records => {
        expect(isColumnar(records)).toBe(true);
        deepStrictEqual(decodeBatch(encodeBatch(records)), records);
      }),
      { numRuns: 150 },
    );
  });

  class Point {
    x = 1;
  }
  it.each([
    ['a string among numbers', index => index, '1'],
    ['a bigint among numbers', index => index, 1n],
    ['null among records', x => ({ x }), null],
    ['an instance among records', x => ({ x }), new Point()],
    ['a record without a prototype', x => ({ x }), Object.assign(Object.create(null), { x: 1 })],
    ['a missing field', x => ({ x, y: x }), { x: 1 }],
    ['a symbol field', x => ({ x }), { x: 1, [Symbol.for('tag')]: 2 }],
    ['a match among tuples', x => [`${x}`], 'abc'.match(/b/)],
    ['a hole among tuples', x => [x, x], Object.assign(new Array(2), { 1: 5 })],
    ['a typed array among tuples', x => [x, x], Int32Array.of(1, 2)],
    ['a field named __proto__', () => JSON.parse('{"__proto__": 1}'), JSON.parse('{"__proto__": 2}')],
  ])('loses nothing of %s', (_, usual, odd) => {
    for (const records of [
      [...many(usual), odd],
      [odd, ...many(usual)],
    ]) {
      deepStrictEqual(decodeBatch(encodeBatch(records)), records);
    }
  });

  it('keeps the order of fields, and cycles', () => {
    const swapped = decodeBatch(encodeBatch([...many(x => ({ a: x, b: x })), { b: 1, a: 2 }]));
    expect(Object.keys(swapped.at(-1))).toEqual(['b', 'a']);
    const [ring] = decodeBatch(encodeBatch(many(() => ({})).map(node => Object.assign(node, { next: node }))));
    expect(ring.next).toBe(ring);
  });

  it('gives the same bytes whatever was encoded before', () => {
    const records = many(x => [`${x}`, x % 2 === 0]).slice(1);
    const before = encodeBatch(records);
    encodeBatch(Array(999).fill(-1));
    expect(encodeBatch(records)).toEqual(before);
  });

  it('reads a batch that is large, or not aligned in memory', () => {
    const records = Array.from({ length: 300_000 }, (_, x) => x + 0.5);
    const frame = encodeBatch(records);
    expect(frameBytes(frame)).toBe(24 + 8 * records.length);
    const shifted = Buffer.concat([Buffer.alloc(3), frame[0]]).subarray(3);
    deepStrictEqual(decodeBatch([shifted]), records);
  });

  it('reads version 1 as it was first written, and refuses other versions and short batches', () => {
    const words = [0xc1, 1, 2, 0, /* tuple of 2 */ 6, 2, /* int32 */ 1, 0, 7, -8, /* latin1 */ 4, 3, 1, 2, 0x636261, 0];
    const stored = words => [new Uint8Array(Int32Array.from(words).buffer)];
    expect(decodeBatch(stored(words))).toEqual([
      [7, 'a'],
      [-8, 'bc'],
    ]);
    expect(() => decodeBatch(stored(words.with(1, 2)))).toThrow('format version 2, and this release reads 1');
    expect(() => decodeBatch(stored(words.slice(0, -2)))).toThrow('ends in the middle of a column');
  });
});
