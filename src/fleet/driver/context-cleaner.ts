import type { PlanNode } from '../../scheduler/lineage/plan.js';
import { collectGarbage } from '../../wire/shared-memory.js';
import type { Driver } from './driver.js';

/** What a task leaves behind besides its output: a plan node, its code on the executors, a share of a checkpoint. */
const BYTES_PER_TASK = 4096;

/** After a checkpoint, which may have made a whole lineage garbage, this share of the usual bytes is enough. */
const SHARE_AFTER_CHECKPOINT = 1 / 16;

/**
 * Tells the scheduler which datasets the user's program has dropped, so that nobody needs to call `unpersist()`.
 * A handle is a few bytes on the driver but may stand for gigabytes on the fleet, so V8 cannot know when a collection
 * is due. The cleaner asks for one whenever enough has been stored. A loop of small rounds makes a checkpoint every
 * few milliseconds, and a collection after each would take longer than the rounds between them.
 */
export class ContextCleaner {
  private readonly registry: FinalizationRegistry<PlanNode>;
  private storedBytes = 0;
  private sideBytesSeen = 0;

  constructor(driver: Driver, bytesBetweenCollections: number) {
    this.registry = new FinalizationRegistry(node => driver.handle({ type: 'release', node }));
    driver.subscribe(event => {
      if (event.type === 'taskEnded') {
        this.storedBytes += event.bytes + BYTES_PER_TASK + driver.sideBytes - this.sideBytesSeen;
        this.sideBytesSeen = driver.sideBytes;
      }
      const isWorthwhile = this.storedBytes >= SHARE_AFTER_CHECKPOINT * bytesBetweenCollections;
      if (event.type === 'checkpointed' && isWorthwhile) this.storedBytes = Infinity;
      if (this.storedBytes >= bytesBetweenCollections && collectGarbage()) this.storedBytes = 0;
    });
  }

  watch(handle: object, node: PlanNode): void {
    this.registry.register(handle, node);
  }
}
