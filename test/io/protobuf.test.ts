import { expect, test } from 'vitest';
import { Message } from '../../src/io/formats/protobuf.js';

const message = hex => Message.of(Buffer.from(hex, 'hex'));

test('negative, packed and unpacked numbers are read', () => {
  expect(message('08feffffffffffffffff01').integer(1)).toBe(-2);
  expect(message('0a029601' + '0803').integers(1)).toEqual([150, 3]);
  expect(message('0a03040301').runningSums(1)).toEqual([2, 0, -1]);
});

test.each([
  ['a length past the end', '0a0501'],
  ['a number past the end', '0880'],
  ['a number past its field', '0a0180' + '1001'],
  ['an unknown wire type', '0f00'],
])('%s is refused', (_, hex) => expect(() => message(hex).integers(1)).toThrow(RangeError));
