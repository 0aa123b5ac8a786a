// The flags that the lessons share.
import { basename, dirname } from 'node:path';
import { parseArgs } from 'node:util';

const options = {
  ui: { type: 'boolean' },
  'event-log': { type: 'string' },
  steps: { type: 'string' },
  large: { type: 'boolean' },
};
const { values } = parseArgs({ options });

/** Context options: `--ui` serves the dashboard until Ctrl-C, and `--event-log FILE` saves the run for a replay. */
export const watching = {
  name: basename(dirname(process.argv[1])),
  ui: values.ui && { keepOpen: true },
  eventLog: values['event-log'],
};

/** `--steps FILE.html` writes a page on which to step through the algorithm. */
export const stepsFile = values.steps;

/** `--large` takes a larger input, in the lessons that have one. */
export const isLarge = values.large;
