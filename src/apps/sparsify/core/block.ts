import { gather } from '../../../advanced.js';

/** Several vectors over the same vertices. */
export type Block = Float64Array[];

/** This many columns fill a cache line, and are multiplied in one pass over the edges. */
export const BLOCK_WIDTH = 8;

export function zeroBlock(columns: number, length: number): Block {
  return Array.from({ length: columns }, () => new Float64Array(length));
}

export function gatherBlock(block: Block, vertices: Int32Array): Block {
  return block.map(values => gather(values, vertices));
}

/** Lays the columns side by side in `rows`, which has `width` places a vertex. */
export function interleave(block: Block, rows: Float64Array, width: number): Float64Array {
  block.forEach((values, column) => {
    for (let vertex = 0; vertex < values.length; vertex++) rows[vertex * width + column] = values[vertex];
  });
  return rows;
}

export function separate(rows: Float64Array, width: number, block: Block): Block {
  block.forEach((values, column) => {
    for (let vertex = 0; vertex < values.length; vertex++) values[vertex] = rows[vertex * width + column];
  });
  return block;
}
