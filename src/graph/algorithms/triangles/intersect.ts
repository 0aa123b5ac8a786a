// Both find the triangles whose lowest corner the partition owns, and count them by row at each corner.
import { graphKernel, inCalls, type GraphKernel } from '../graph-kernel.js';
import { keepMemory, takeMemory } from '../kept-memory.js';
import type { OrientedPartition } from './oriented-partition.js';

const CORNERS_PER_CALL = 256;

/** The lists of a partition in WebAssembly memory. */
class TriangleMemory {
  readonly kernel: GraphKernel;
  readonly at: Record<'offsets' | 'entries' | 'marks' | 'closed' | 'corners', number>;

  constructor({ offsets, entries }: OrientedPartition) {
    const kernel = (this.kernel = graphKernel('triangleCount', entries.byteLength + 16 * offsets.length));
    this.at = {
      offsets: kernel.load(offsets),
      entries: kernel.load(entries),
      marks: kernel.allocateZeros(4 * offsets.length),
      closed: kernel.allocate(8 * offsets.length),
      corners: kernel.allocate(4 * CORNERS_PER_CALL),
    };
  }
}

/** The result is valid until the thread runs another algorithm. */
export function countTriangles(oriented: OrientedPartition): Float64Array {
  const memory = takeMemory<TriangleMemory>([oriented, TriangleMemory]) ?? new TriangleMemory(oriented);
  const { kernel, at } = memory;
  const closed = kernel.floats(at.closed, oriented.offsets.length - 1).fill(0);
  const visit = (first: number, stop: number): void =>
    kernel.exports.countTriangles(at.offsets, at.entries, at.marks, at.closed, at.corners, first, stop);
  for (const run of oriented.runs) inCalls(run.first, run.end, visit, CORNERS_PER_CALL);
  keepMemory([oriented, TriangleMemory], memory);
  return closed;
}

/** Credits each corner with the directed edges between the other two. The lists must have kept their ways. */
export function countLinks({ offsets, entries, runs }: OrientedPartition): Float64Array {
  const closed = new Float64Array(offsets.length - 1);
  const marks = new Uint8Array(closed.length);
  const linksOf = (entry: number): number => ((entries[entry] & 3) === 3 ? 2 : 1);
  const visit = (low: number): void => {
    for (let entry = offsets[low]; entry < offsets[low + 1]; entry++) marks[entries[entry] >> 2] = linksOf(entry);
    for (let entry = offsets[low]; entry < offsets[low + 1]; entry++) {
      const middle = entries[entry] >> 2;
      for (let onward = offsets[middle]; onward < offsets[middle + 1]; onward++) {
        const high = entries[onward] >> 2;
        if (marks[high] === 0) continue;
        closed[low] += linksOf(onward);
        closed[middle] += marks[high];
        closed[high] += marks[middle];
      }
    }
    for (let entry = offsets[low]; entry < offsets[low + 1]; entry++) marks[entries[entry] >> 2] = 0;
  };
  for (const run of runs) for (let low = run.first; low < run.end; low++) visit(low);
  return closed;
}
