import { describe, expect, test } from 'vitest';
import { temporaryFolder } from '../run-command.js';
import { helpOf } from './help.js';
import { today } from './package.js';
import { RELEASES } from './releases.js';
import { outcomeOf } from './runs.js';

/** Sums of floats may be added up in another order. */
function roughly(value) {
  if (typeof value === 'number') return expect.closeTo(value, 6);
  if (Array.isArray(value)) return value.map(roughly);
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, roughly(field)]));
}

describe.each(RELEASES)('of $version', release => {
  const groups = release.json('commands.json');
  const { stats, lines } = release.json('runs.json');

  test.each([...new Set(groups.flatMap(group => group.commands))])('arcflow %s has its flags', async command => {
    const { usage, flags } = await helpOf(today, command);
    expect(usage).toBe(command);
    const released = groups
      .filter(group => group.commands.includes(command))
      .flatMap(group => Object.entries(group.flags));
    for (const [flag, { value, choices }] of released) {
      expect.soft(flags[flag]?.value, `the value of ${flag}`).toBe(value);
      if (choices) expect.soft(flags[flag]?.choices, `the choices of ${flag}`).toEqual(expect.arrayContaining(choices));
    }
  });

  test.each(Object.entries(lines))('arcflow %s has its exit code, JSON and columns', async (line, released) => {
    const outcome = await outcomeOf(today, line, temporaryFolder());
    expect.soft(outcome.code, 'the exit code').toBe(released.code);
    expect.soft(outcome.fields).toMatchObject(released.fields);
    expect.soft(outcome.stats).toMatchObject(stats);
    expect.soft(outcome.values).toMatchObject(roughly(released.values));
    // New columns go after the old ones, which a script may read by position.
    for (const [file, header] of Object.entries(released.columns)) {
      const names = header.split(',');
      expect.soft(outcome.columns[file].split(',').slice(0, names.length), file).toEqual(names);
    }
  });
});
