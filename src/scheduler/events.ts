import type { Role } from './lineage/plan.js';

/** A stage is the work of computing one node, together with the narrow ancestors that are pipelined into it. */
export interface StageInfo {
  stage: number;
  operator: string;
  site: string;
  partitions: number;
}

export interface TaskInfo {
  attempt: number;
  stage: number;
  partition: number;
  executor: string;
  goal: 'store' | 'shuffle' | 'result' | 'checkpoint' | 'start';
}

/** What happened, without when. */
export type UntimedEvent =
  | { type: 'executorJoined'; executor: string; threads: number }
  | { type: 'executorLost'; executor: string; reason: string; blocksLost: number }
  /** The bytes of its blocks in memory, and of its whole process. Measured only for a dashboard, log or report. */
  | { type: 'memory'; executor: string; stored: number; resident: number }
  | { type: 'jobStarted'; job: number; operator: string; site: string }
  | { type: 'jobEnded'; job: number; status: 'done' | 'failed' | 'cancelled' }
  /** A node of the lineage, the first time that a job needs it. Its parents come before it. */
  | ({ type: 'planned'; kind: Role['kind']; parents: number[] } & StageInfo)
  | ({ type: 'stageStarted' } & StageInfo)
  | ({ type: 'stageEnded' } & StageInfo)
  | ({ type: 'taskStarted'; recomputes: boolean; speculative: boolean } & TaskInfo)
  | ({ type: 'taskEnded'; ms: number; bytes: number } & TaskInfo)
  | ({ type: 'taskFailed'; reason: string } & TaskInfo)
  | ({ type: 'taskCancelled' } & TaskInfo)
  /** A recomputed partition differed from its first run, so everything made from it is redone. */
  | { type: 'diverged'; stage: number; partition: number }
  | { type: 'checkpointed'; stage: number; operator: string }
  | { type: 'superstep'; stage: number; step: number; name: string; ms: number; messages: number; bytes: number }
  /** How many vertices a partition program says were active in its last superstep. */
  | { type: 'active'; stage: number; vertices: number }
  | { type: 'snapshot'; stage: number; step: number }
  /** Work goes on from what an earlier driver saved. `step` is given for a partition program. */
  | { type: 'resumed'; operator: string; step?: number }
  /** Progress has been saved where a later driver will find it. */
  | { type: 'saved'; operator: string }
  | { type: 'rollback'; stage: number; fromStep: number; toStep: number; reason: string }
  /** What a partition program says of its own progress. */
  | { type: 'progress'; stage: number; text: string };

/** An item of `ctx.events`. `time` is in milliseconds since the context was created. */
export type ArcflowEvent = UntimedEvent & { time: number };
