import type { RDD } from '../../rdd/rdd.js';
import { flatten, type Layers, type Patch, type Revision } from './patch.js';
import { fieldOf, zipPartitions, type ZipInputs } from './zip-partitions.js';

/** A patch grows with every update, so after this many it is written into a new base. */
const UPDATES_PER_BASE = 64;

/**
 * The datasets that hold one column of a graph. A sparse update leaves the base alone and only extends a patch.
 * The whole column is made when somebody asks for it, and is then the base of later updates.
 */
export class Attributes<T, Base extends Layers<T>['base']> {
  private patch: RDD<Patch<T>> | undefined;

  constructor(
    private base: RDD<Base>,
    private revision?: RDD<Revision<T>>,
    private updates = 0,
  ) {}

  get whole(): RDD<Base> {
    if (this.revision) {
      const layers = { base: this.base, revision: this.revision };
      this.base = (
        zipPartitions(this.revision.node.operator, flattenRevision<T>, layers, undefined) as RDD<Base>
      ).cache();
      this.revision = this.patch = undefined;
      this.updates = 0;
    }
    return this.base;
  }

  /** For an operator that reads few rows. */
  get layers(): ZipInputs<Layers<T>> {
    if (!this.revision || this.updates >= UPDATES_PER_BASE) return { base: this.whole };
    return { base: this.base, patch: (this.patch ??= fieldOf(this.revision.cache(), 'patch')) };
  }

  /** The column after a revision that was computed from `layers`. */
  revised(revision: RDD<Revision<T>>): Attributes<T, Base> {
    return new Attributes(this.base, revision, this.updates + 1);
  }
}

function flattenRevision<T>(inputs: { base: Layers<T>['base']; revision: Revision<T> }): Layers<T>['base'] {
  return flatten({ base: inputs.base, patch: inputs.revision.patch });
}
