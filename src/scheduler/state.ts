import { Outbox } from './instructions.js';
import { Jobs } from './jobs.js';
import { Lineage } from './lineage/lineage.js';
import type { PlanNode } from './lineage/plan.js';
import type { Policy } from './policy.js';
import { Programs } from './programs/programs.js';
import { Attempts } from './tasks/attempts.js';
import { Demand } from './tasks/demand.js';
import { FairShares, type Share } from './tasks/fair-share.js';
import { Placement } from './tasks/placement.js';
import { RetryBudget } from './tasks/retry-budget.js';

/** All that the scheduler knows, shared with the functions in `outcomes/`. */
export class SchedulerState {
  readonly outbox = new Outbox();
  readonly demand = new Demand(this.outbox);
  readonly shares = new FairShares();
  readonly lineage: Lineage;
  readonly placement: Placement;
  readonly attempts: Attempts;
  readonly jobs: Jobs;
  readonly programs: Programs;
  readonly retries: RetryBudget;
  /** Datasets being checkpointed because of their cost. No job waits for them, but each is charged to one. */
  readonly saving = new Map<PlanNode, Share>();
  /** Something that the plan relied on has changed. It is made again before the input's instructions go out. */
  planIsStale = false;
  sideBytes = 0;

  constructor(
    readonly policy: Policy,
    seed: number,
  ) {
    const { outbox, demand, shares } = this;
    this.lineage = new Lineage(policy, outbox, seed);
    this.placement = new Placement(policy, shares);
    this.attempts = new Attempts(this.placement, outbox);
    this.jobs = new Jobs(demand, this.lineage, outbox, shares);
    this.programs = new Programs({ policy, outbox, demand, lineage: this.lineage, placement: this.placement });
    this.retries = new RetryBudget(policy);
  }
}
