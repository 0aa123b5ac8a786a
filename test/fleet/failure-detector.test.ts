import { expect, test } from 'vitest';
import { FailureDetector } from '../../src/fleet/driver/failure-detector.js';

test('an executor that can reach nobody gets at most one sound executor put out in its place', () => {
  const detector = new FailureDetector();
  const cutOff = { address: 'cut off' };
  const verdictAgainst = sound => {
    detector.report(cutOff, sound);
    detector.report(cutOff, sound);
    const culprit = detector.findCulprit() ?? detector.findCulprit();
    detector.forget(culprit);
    return culprit.address;
  };
  expect(['first', 'second'].map(address => verdictAgainst({ address }))).toEqual(['first', 'cut off']);
});
