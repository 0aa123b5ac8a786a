// Sources of random numbers for tasks. Arcflow treats each in another way, and the schedule's seed decides them all.
import { Random, shipByReference } from '../../../src/index.js';

let stream;

/** Arcflow sees only this function's name, and so cannot know that it gives another number each time. */
const nextReading = () => stream.next();

/** Arcflow knows by the name that this does not repeat. */
const randomUUID = () => stream.next();

shipByReference(import.meta.url, { nextReading, randomUUID });

const SOURCES = {
  repeatable: () => Math.random(),
  recognised: () => randomUUID(),
  hidden: () => nextReading(),
};

export const ENTROPY_KINDS = Object.keys(SOURCES);

/** A function that gives numbers from 0 up to 1. To be called within the simulated job. */
export function entropy(kind) {
  stream = new Random(Math.floor(Math.random() * 2 ** 32));
  return SOURCES[kind];
}
