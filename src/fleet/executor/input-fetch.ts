import type { BlockRef, Failure, Step, TaskSpec } from '../../scheduler/protocol.js';
import { BlockWriter, type Segment } from '../../storage/block.js';
import type { BlockStore } from '../../storage/block-store.js';
import type { Disk } from '../../storage/disk.js';
import { failureOf } from '../failures.js';
import type { StepInput } from '../links/messages.js';
import type { Peers } from './peers.js';

export interface InputFetchOptions {
  self: string;
  store: BlockStore;
  peers: Peers;
  disk: Disk;
  folder: string;
  /** The bytes that a task's fetched inputs may take in memory. Beyond them they go to disk. */
  memory: number;
}

type StoredStep = Extract<Step, { from: 'cache' | 'shuffle' }>;

/** Brings a task's stored inputs to this executor before it takes a thread, so that no thread waits for the network. */
export class InputFetch {
  private readonly writers: BlockWriter[] = [];
  private pending = 1;
  private over = false;
  /** For each step, the segments of each of its blocks. */
  private readonly segments: Segment[][][] = [];

  constructor(
    private readonly task: TaskSpec,
    private readonly options: InputFetchOptions,
    private readonly onEnd: (outcome: { inputs: (StepInput | undefined)[] } | { failure: Failure }) => void,
  ) {}

  start(): void {
    const remote: [step: number, positions: number[]][] = [];
    for (const [index, step] of this.task.steps.entries()) {
      if (!isStored(step)) continue;
      const byPeer = new Map<string, number[]>();
      const missing: BlockRef[] = [];
      this.segments[index] = step.blocks.map((ref, position) => {
        const block = this.options.store.get(ref.id);
        if (block) return block.buckets[bucketOf(step)];
        if (ref.executor === this.options.self) missing.push(ref);
        else if (byPeer.has(ref.executor)) byPeer.get(ref.executor)!.push(position);
        else byPeer.set(ref.executor, [position]);
        return [];
      });
      if (missing.length > 0) return this.fail({ kind: 'unavailable', blocks: missing, message: 'its input is gone' });
      for (const positions of byPeer.values()) remote.push([index, positions]);
    }
    for (const [index, positions] of remote) this.fetch(index, positions, this.options.memory / remote.length);
    this.arrive();
  }

  /** Frees what was fetched. */
  discard(): void {
    this.over = true;
    for (const writer of this.writers) writer.discard();
  }

  private fetch(index: number, positions: number[], memory: number): void {
    const { disk, folder, peers } = this.options;
    const step = this.task.steps[index] as StoredStep;
    const refs = positions.map(position => step.blocks[position]);
    const file = `${folder}/fetched-${this.task.attempt}-${this.writers.length}`;
    const writer = new BlockWriter(disk, file, memory, refs.length);
    this.writers.push(writer);
    this.pending++;
    peers.fetch(
      refs[0].executor,
      refs.map(ref => ref.id),
      bucketOf(step),
      {
        frame: (block, frame) => {
          try {
            if (!this.over) writer.add(frame, block);
          } catch (error) {
            this.fail(failureOf(error));
          }
        },
        end: failure => {
          if (failure) {
            const missing = new Set(failure.missing);
            const blocks = refs.filter(ref => missing.has(ref.id));
            return this.fail({ kind: 'unavailable', blocks, message: `its input is out of reach: ${failure.reason}` });
          }
          positions.forEach((position, block) => (this.segments[index][position] = writer.block.buckets[block]));
          this.arrive();
        },
      },
    );
  }

  private arrive(): void {
    if (--this.pending > 0 || this.over) return;
    const inputs = this.task.steps.map((step, index) => {
      if (!isStored(step)) return undefined;
      const own = step.from === 'cache' && step.readOnly ? this.options.store.get(step.blocks[0].id) : undefined;
      return { segments: this.segments[index].flat(), hold: own && !own.file ? step.blocks[0].id : undefined };
    });
    this.onEnd({ inputs });
  }

  private fail(failure: Failure): void {
    if (this.over) return;
    this.over = true;
    this.onEnd({ failure });
  }
}

function isStored(step: Step): step is StoredStep {
  return step.from === 'cache' || step.from === 'shuffle';
}

function bucketOf(step: StoredStep): number {
  return step.from === 'shuffle' ? step.partition : 0;
}
