import type { PlanNode } from '../../scheduler/lineage/plan.js';
import { collectGarbage } from '../../wire/shared-memory.js';
import type { Driver } from './driver.js';

/**
 * Tells the scheduler which datasets the user's program has dropped, so that nobody needs to call `unpersist()`.
 * A handle is a few bytes on the driver but may stand for gigabytes on the fleet, so V8 cannot know when a collection
 * is due. The cleaner asks for one after each checkpoint, and whenever enough has been stored.
 */
export class ContextCleaner {
  private readonly registry: FinalizationRegistry<PlanNode>;
  private storedBytes = 0;

  constructor(driver: Driver, bytesBetweenCollections: number) {
    this.registry = new FinalizationRegistry(node => driver.handle({ type: 'release', node }));
    driver.subscribe(event => {
      if (event.type === 'taskEnded') this.storedBytes += event.bytes;
      if (event.type === 'checkpointed') this.storedBytes = Infinity;
      if (this.storedBytes >= bytesBetweenCollections && collectGarbage()) this.storedBytes = 0;
    });
  }

  watch(handle: object, node: PlanNode): void {
    this.registry.register(handle, node);
  }
}
