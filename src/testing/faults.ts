import type { Random } from '../random.js';

export const FAULT_KINDS = [
  /** An executor dies with its memory and its disk. Its connections close, and a new one joins later. */
  'kill',
  /** The same, but its connections just go silent, as when a machine loses power. */
  'vanish',
  /** A compute thread dies. */
  'crashThread',
  /** A message is held up, perhaps for so long that its sender is given up while it is still working. */
  'delay',
  /** A message is lost. Links keep order, so this takes the rest of its connection along. */
  'lose',
  /** A message arrives a second time, later. */
  'duplicate',
  /** A stored block disappears without anyone being told. */
  'evict',
  /** One copy of a checkpoint or snapshot has a bit flipped, is cut short, or is deleted. */
  'damageCheckpoint',
  /** An executor's threads crawl for a while, though it still answers. */
  'slow',
  /** An executor can reach its driver and no other executor, for the rest of its life. */
  'isolate',
] as const;

export type FaultKind = (typeof FAULT_KINDS)[number];

export interface Fault {
  kind: FaultKind;
  /** It strikes when this many network messages have been sent since the previous fault, or since the job began. */
  after: number;
}

const MOST_FAULTS = 8;

/** Gaps come in every order of magnitude, so that faults both pile up and reach the late parts of a long job. */
export function randomFaults(random: Random): Fault[] {
  const longestGap = random.scale(10, 3000);
  return Array.from({ length: 1 + random.below(MOST_FAULTS) }, () => ({
    // Most other faults show only when something must be recomputed, so deaths get a larger share.
    kind: random.next() < 0.25 ? 'kill' : FAULT_KINDS[random.below(FAULT_KINDS.length)],
    after: Math.floor(random.next() < 0.25 ? random.scale(1, longestGap) - 1 : random.next() * longestGap),
  }));
}
