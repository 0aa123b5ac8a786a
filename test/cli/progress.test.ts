import { afterEach, expect, test, vi } from 'vitest';
import { ProgressLine } from '../../src/cli/progress.js';

afterEach(() => vi.useRealTimers());

function shownAfter(ms, isTTY) {
  vi.useFakeTimers();
  const written = [];
  const line = new ProgressLine({ isTTY, columns: 80, write: text => written.push(text) });
  line.observe({ type: 'stageStarted', stage: 1, operator: 'maxFlow', partitions: 4 });
  line.observe({ type: 'progress', stage: 1, text: 'pushing flow' });
  line.observe({ type: 'superstep', stage: 1, step: 41 });
  vi.advanceTimersByTime(ms);
  line.stop();
  return written.slice(-2);
}

test('long work shows its progress on a terminal, and wipes it at the end', () => {
  expect(shownAfter(1000, true)).toEqual(['\r\x1b[K1.0 s  maxFlow: superstep 42, pushing flow', '\r\x1b[K']);
});

test('short work, and work whose output is piped, show nothing', () => {
  expect([shownAfter(300, true), shownAfter(5000, false)]).toEqual([[], []]);
});
