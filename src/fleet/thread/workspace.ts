import type { BatchBuffer, Batches } from '../../program/operation.js';
import { BlockWriter, readSegment, type Segment } from '../../storage/block.js';
import { CheckpointStore } from '../../storage/checkpoint-store.js';
import type { Disk } from '../../storage/disk.js';
import { decodeBatch, encodeBatch } from '../../wire/batch.js';
import { frameBytes, type Frame } from '../../wire/frame.js';
import { Reclaimer } from '../../wire/shared-memory.js';
import type { Clock } from '../host/clock.js';
import type { ThreadSettings } from '../links/messages.js';
import type { Definitions } from './definitions.js';

/** A read-only block that this thread keeps decoded, so that a loop does not decode its graph every round. */
export interface HeldBlock {
  segments: Segment[];
  batches?: (readonly unknown[])[];
}

/** What the tasks of one compute thread share: its disk, its limits, and what it knows and holds. */
export class Workspace {
  readonly checkpoints: CheckpointStore;
  /** The same folder, for files that only this driver will ever read. They need not survive a power cut. */
  readonly datasetCheckpoints: CheckpointStore;
  readonly held = new Map<number, HeldBlock>();
  readonly reclaimer: Reclaimer;

  constructor(
    readonly settings: ThreadSettings,
    readonly definitions: Definitions,
    readonly disk: Disk,
    readonly clock: Clock,
  ) {
    this.checkpoints = new CheckpointStore(disk, settings.checkpointFolder);
    this.datasetCheckpoints = new CheckpointStore(disk, settings.checkpointFolder, false);
    this.reclaimer = new Reclaimer(reclaimThreshold(settings.storeMemory));
  }

  encode(batch: readonly unknown[], lend = false): Frame {
    const frame = encodeBatch(batch, { lend });
    this.reclaimer.released(frameBytes(frame));
    return frame;
  }

  *read(segments: readonly Segment[], borrow = false): Batches<unknown> {
    for (const segment of segments) {
      const frame = readSegment(this.disk, segment);
      this.reclaimer.released(frameBytes(frame));
      yield decodeBatch(frame, { borrow });
    }
  }

  writer(name: string, memoryLimit: number, buckets?: number): BlockWriter {
    return new BlockWriter(this.disk, `${this.settings.scratchFolder}/${name}`, memoryLimit, buckets);
  }

  buffer<T>(writer: BlockWriter): BatchBuffer<T> {
    return {
      get bytes() {
        return writer.block.bytes;
      },
      push: batch => writer.add(this.encode(batch)),
      discard: () => writer.discard(),
      [Symbol.iterator]: () => (this.read(writer.block.buckets[0]) as Batches<T>)[Symbol.iterator](),
    };
  }
}

/** How much shared memory a thread may let go of between two forced collections. */
export function reclaimThreshold(storeMemory: number): number {
  return Math.min(Math.max(storeMemory / 4, 8 << 20), 256 << 20);
}
