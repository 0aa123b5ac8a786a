import type { ArcflowEvent } from '../../scheduler/events.js';
import { shortSite } from './lineage.js';

/** All the jobs that one action in the code has started. */
export interface Action {
  operator: string;
  site: string;
  runs: number;
  failed: number;
  cancelled: number;
  /** Of the runs that have ended. */
  ms: number;
}

export interface Stage {
  operator: string;
  partitions: number;
  done: number;
  supersteps: number;
  /** What a partition program last said of itself. */
  note?: string;
}

const MOST_ACTIONS = 200;

/** The jobs of a run, and the stages under way. */
export class JobTracker {
  readonly actions = new Map<string, Action>();
  readonly running = new Map<number, { action: Action; startedAt: number }>();
  readonly stages = new Map<number, Stage>();
  jobs = 0;
  failed = 0;
  /** The partitions of the stages that have ended since no job was running. */
  private behind = 0;

  /** The share of the known work that is done. It can fall, as a long lineage is planned a stretch at a time. */
  get progress(): number {
    let [done, known] = [this.behind, this.behind];
    for (const stage of this.stages.values()) {
      done += Math.min(stage.done, stage.partitions);
      known += stage.partitions;
    }
    return done / Math.max(1, known);
  }

  observe(event: ArcflowEvent): void {
    const stage = 'stage' in event ? this.stages.get(event.stage) : undefined;
    if (event.type === 'jobStarted') this.start(event);
    if (event.type === 'jobEnded') this.end(event);
    if (event.type === 'stageStarted') this.stages.set(event.stage, { ...event, done: 0, supersteps: 0 });
    if (!stage) return;
    if (event.type === 'taskEnded' && event.goal !== 'start') stage.done++;
    if (event.type === 'superstep') stage.supersteps = event.step + 1;
    if (event.type === 'progress') stage.note = event.text;
    if (event.type === 'stageEnded' && this.stages.delete(event.stage)) this.behind += stage.partitions;
  }

  private start({ job, operator, site, time }: ArcflowEvent & { type: 'jobStarted' }): void {
    const shown = shortSite(site);
    const key = `${operator} ${shown}`;
    const action = this.actions.get(key) ?? { operator, site: shown, runs: 0, failed: 0, cancelled: 0, ms: 0 };
    if (this.actions.set(key, action).size > MOST_ACTIONS) this.actions.delete(this.actions.keys().next().value!);
    if (this.running.size === 0) this.behind = 0;
    this.running.set(job, { action, startedAt: time });
    this.jobs++;
    action.runs++;
  }

  private end({ job, status, time }: ArcflowEvent & { type: 'jobEnded' }): void {
    const run = this.running.get(job);
    if (!run) return;
    this.running.delete(job);
    run.action.ms += time - run.startedAt;
    if (status !== 'done') run.action[status]++;
    if (status === 'failed') this.failed++;
  }
}
