import { expect, test } from 'vitest';
import { axis } from '../../src/ui/charts/axis.js';

const textsOf = ({ ticks }) => ticks.map(({ text }) => text);

test('a padded axis ends on round ticks that cover its values', () => {
  const y = axis([3, 93], [200, 0], { format: String }, true);
  expect(textsOf(y)).toEqual(['0', '20', '40', '60', '80', '100']);
  expect([y.place(0), y.place(50), y.place(100)]).toEqual([200, 100, 0]);
});

test('an axis of counts has no ticks between whole numbers, even without data', () => {
  expect(textsOf(axis([2], [0, 1000], { whole: true }, false))).toEqual(['0', '1', '2']);
  expect(textsOf(axis([NaN], [200, 0], { whole: true }, true))).toEqual(['0', '1']);
});
