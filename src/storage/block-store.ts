import { LRUCache } from 'lru-cache';
import { spillBlock, type Block } from './block.js';
import type { Disk } from './disk.js';

/** What a block costs beyond its bytes, so that many tiny ones also fill the budget. */
const BLOCK_OVERHEAD = 512;

export interface BlockStoreOptions {
  disk: Disk;
  folder: string;
  memory: number;
  /** Called when a block's memory is given up, by eviction or removal. */
  onRelease(id: number, bytes: number): void;
}

/** An executor's blocks. Those used least recently go to disk when the byte budget is full; none is lost. */
export class BlockStore {
  private readonly blocks = new Map<number, Block>();
  private readonly inMemory: LRUCache<number, Block>;
  private evicted: number[] = [];

  constructor(private readonly options: BlockStoreOptions) {
    this.inMemory = new LRUCache({
      maxSize: Math.ceil(options.memory),
      sizeCalculation: block => block.bytes + BLOCK_OVERHEAD,
      dispose: (_block, id, reason) => {
        if (reason === 'evict') this.evicted.push(id);
      },
    });
  }

  get memoryUsed(): number {
    return this.inMemory.calculatedSize;
  }

  get(id: number): Block | undefined {
    return this.inMemory.get(id) ?? this.blocks.get(id);
  }

  /** Throws if the disk is full. Every block is then still there, and the budget is overdrawn. */
  put(id: number, block: Block): void {
    this.blocks.set(id, block);
    if (!block.file) this.inMemory.set(id, block);
    if (!block.file && !this.inMemory.has(id)) this.evicted.push(id);
    while (this.evicted.length > 0) {
      this.spill(this.evicted[0]);
      this.evicted.shift();
    }
  }

  remove(id: number): void {
    const block = this.blocks.get(id);
    if (!block) return;
    this.blocks.delete(id);
    this.inMemory.delete(id);
    this.evicted = this.evicted.filter(other => other !== id);
    if (block.file) this.options.disk.remove(block.file);
    else this.options.onRelease(id, block.bytes);
  }

  private spill(id: number): void {
    const { disk, folder } = this.options;
    const block = this.blocks.get(id)!;
    const file = `${folder}/evicted-${id}`;
    try {
      this.blocks.set(id, spillBlock(disk, block, file));
    } catch (error) {
      disk.remove(file);
      throw error;
    }
    this.options.onRelease(id, block.bytes);
  }
}
