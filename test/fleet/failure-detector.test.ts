import { expect, test } from 'vitest';
import { Complaints } from '../../src/fleet/driver/failure-detector.js';

test('an executor that can reach nobody gets at most one sound executor put out in its place', () => {
  const complaints = new Complaints();
  const cutOff = { address: 'cut off' };
  const verdictAgainst = sound => {
    complaints.file(cutOff, sound);
    complaints.file(cutOff, sound);
    const culprit = complaints.judge() ?? complaints.judge();
    complaints.withdraw(culprit);
    return culprit.address;
  };
  expect(['first', 'second'].map(address => verdictAgainst({ address }))).toEqual(['first', 'cut off']);
});
