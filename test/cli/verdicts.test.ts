// The `exhaustive` suite does the same for every command that can end without a final answer.
import { expect, test } from 'vitest';
import { endingOf } from './endings.js';

test('communities whose labels swing say so in the text, the report and the dashboard', async () => {
  expect(await endingOf('communities', 'src,dst\na,b\n')).toEqual({
    code: 0,
    stdout: expect.stringContaining('not converged'),
    report: 'not converged',
    dashboard: 'not converged',
  });
});
