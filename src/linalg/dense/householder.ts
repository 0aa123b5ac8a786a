// Householder reflections. One is held as a vector v of length sqrt(2), and takes x to x - v (v . x).
import type { Region, Workspace } from './workspace.js';

/** Reflections are applied this many at a time, as matrix products. */
export const PANEL = 48;
/** Matrices are scaled to entries of at most 1. A vector this short is then far below rounding, and squares underflow. */
const NEGLIGIBLE_LENGTH = 1e-140;

/**
 * Turns `x` into the reflection that takes it to a multiple of the first axis, and gives that multiple as `image`.
 * The reflection is `scale * (x - image * axis)`.
 */
export function makeReflection(x: Float64Array): { image: number; scale: number } {
  let squares = 0;
  for (let index = 0; index < x.length; index++) squares += x[index] * x[index];
  const length = Math.sqrt(squares);
  if (length < NEGLIGIBLE_LENGTH) {
    x.fill(0);
    return { image: 0, scale: 0 };
  }
  // The sign that avoids cancellation in the first entry.
  const image = x[0] > 0 ? -length : length;
  const scale = 1 / Math.sqrt(length * (length + Math.abs(x[0])));
  x[0] -= image;
  for (let index = 0; index < x.length; index++) x[index] *= scale;
  return { image, scale };
}

/** Reflects every column of `target` in the rows of `panel`, the first row first, or with `backwards` the last. */
export function applyPanel(space: Workspace, panel: Region, target: Region, backwards: boolean): void {
  if (target.columns === 0) return;
  space.temporarily(() => {
    // A reflection's share of a column is its product with that column, less what earlier reflections took away.
    const shares = space.multiply(panel, target);
    const overlaps = space.read(space.multiply(panel, panel.transposed)).values;
    const turns = Array.from({ length: panel.rows }, (_, turn) => (backwards ? panel.rows - 1 - turn : turn));
    turns.forEach((own, turn) => {
      for (const earlier of turns.slice(0, turn)) {
        space.run.addScaled(shares.at(own), -overlaps[own * panel.rows + earlier], shares.at(earlier), shares.columns);
      }
    });
    space.multiplyAdd(target, -1, panel.transposed, shares);
  });
}

/** The same for any number of reflections, of which the k-th is zero in its first k entries. */
export function applyReflections(space: Workspace, reflections: Region, target: Region, backwards: boolean): void {
  const firsts = Array.from({ length: Math.ceil(reflections.rows / PANEL) }, (_, panel) => panel * PANEL);
  for (const first of backwards ? firsts.reverse() : firsts) {
    const panel = reflections.part(first, first, Math.min(PANEL, reflections.rows - first));
    applyPanel(space, panel, target.part(first, 0), backwards);
  }
}

/** A power of two that brings the largest entry near 1, so that scaling by it is exact. */
export function unitScale(values: Float64Array): number {
  let largest = 0;
  for (let index = 0; index < values.length; index++) largest = Math.max(largest, Math.abs(values[index]));
  return largest === 0 ? 1 : 2 ** Math.min(1000, Math.max(-1000, -Math.ceil(Math.log2(largest))));
}
