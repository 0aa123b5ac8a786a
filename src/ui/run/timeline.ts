import type { ArcflowEvent, TaskInfo } from '../../scheduler/events.js';
import { Peaks } from './peaks.js';

/** In rising order of interest. Where spans merge, the most interesting gives its colour. */
export const SPAN_KINDS = ['task', 'shuffle', 'superstep', 'checkpoint', 'recomputed', 'failed'] as const;
export type SpanKind = (typeof SPAN_KINDS)[number];

export interface Span {
  start: number;
  end: number;
  kind: SpanKind;
  text: string;
  /** How many tasks and supersteps it stands for. */
  count: number;
}

export interface ExecutorTrack {
  id: string;
  joinedAt: number;
  lostAt?: number;
  tasks: number;
  /** One a compute thread. Events do not name the thread, so a span goes to the first lane that is free. */
  lanes: Span[][];
  stored: number;
  resident: number;
  /** Its resident memory over time. */
  memory: Peaks;
}

const MOST_LANES = 8;
const MOST_SPANS = 1200;

/** What each executor did, and when. Old spans merge as the run grows, so the size is bounded. */
export class Timeline {
  readonly tracks = new Map<string, ExecutorTrack>();
  readonly running = new Map<number, Span & { executor: string }>();
  /** For each program under way, the partitions on each executor. */
  private readonly hosts = new Map<number, Map<string, Set<number>>>();

  observe(event: ArcflowEvent, operator: string): void {
    const { time } = event;
    const track = 'executor' in event ? this.tracks.get(event.executor) : undefined;
    switch (event.type) {
      case 'executorJoined': {
        const lanes = Array.from({ length: Math.max(1, Math.min(MOST_LANES, event.threads)) }, () => []);
        const id = event.executor;
        const joined = { id, joinedAt: time, tasks: 0, lanes, stored: 0, resident: 0, memory: new Peaks() };
        return void this.tracks.set(id, joined);
      }
      case 'executorLost':
        return void Object.assign(track ?? {}, { lostAt: time, stored: 0, resident: 0 });
      case 'memory':
        Object.assign(track ?? {}, { stored: event.stored, resident: event.resident });
        return track?.memory.add(time, event.resident);
      case 'taskStarted': {
        const kind = event.recomputes ? 'recomputed' : kindOf(event);
        const text = `${operator}, partition ${event.partition}`;
        const span: Span = { start: time, end: time, kind, text, count: 1 };
        return void this.running.set(event.attempt, { ...span, executor: event.executor });
      }
      case 'taskEnded':
        if (track) track.tasks++;
        if (event.goal === 'start') this.seat(event);
        // A task may have waited in a queue, so its own clock says when it began.
        return this.finish(event.attempt, { start: Math.max(0, time - event.ms), end: time });
      case 'taskFailed':
        return this.finish(event.attempt, { end: time, kind: 'failed' });
      case 'taskCancelled':
        return this.finish(event.attempt, { end: time });
      case 'superstep': {
        const text = `${operator}: superstep ${event.step + 1}, ${event.name}`;
        const span: Span = { start: Math.max(0, time - event.ms), end: time, kind: 'superstep', text, count: 1 };
        return this.hosts.get(event.stage)?.forEach((partitions, executor) => {
          const threads = Math.min(partitions.size, this.tracks.get(executor)?.lanes.length ?? 0);
          for (let thread = 0; thread < threads; thread++) this.place(executor, span);
        });
      }
      case 'rollback':
      case 'stageEnded':
        return void this.hosts.delete(event.stage);
      default:
    }
  }

  private seat({ stage, partition, executor }: TaskInfo): void {
    const hosts = this.hosts.get(stage) ?? new Map<string, Set<number>>();
    this.hosts.set(stage, hosts.set(executor, (hosts.get(executor) ?? new Set<number>()).add(partition)));
  }

  private finish(attempt: number, ending: Partial<Span>): void {
    const span = this.running.get(attempt);
    this.running.delete(attempt);
    if (span) this.place(span.executor, Object.assign(span, ending));
  }

  private place(executor: string, span: Span): void {
    const lanes = this.tracks.get(executor)?.lanes;
    if (!lanes) return;
    const freeAt = (lane: Span[]): number => lane.at(-1)?.end ?? -1;
    const lane =
      lanes.find(other => freeAt(other) <= span.start + 1e-6) ??
      lanes.reduce((a, b) => (freeAt(b) < freeAt(a) ? b : a));
    if (lane.push(span) > MOST_SPANS) lane.splice(0, lane.length, ...merged(lane, (2 * span.end) / MOST_SPANS));
  }
}

function kindOf({ goal }: TaskInfo): SpanKind {
  return goal === 'shuffle' || goal === 'checkpoint' ? goal : 'task';
}

/** Joins the spans that end within one stretch of time, which leaves at most one for each stretch. */
export function merged(spans: Span[], stretch: number): Span[] {
  const kept: Span[] = [];
  for (const span of spans) {
    const last = kept.at(-1);
    if (last && Math.floor(last.end / (stretch || 1)) === Math.floor(span.end / (stretch || 1))) {
      if (SPAN_KINDS.indexOf(span.kind) > SPAN_KINDS.indexOf(last.kind))
        [last.kind, last.text] = [span.kind, span.text];
      last.end = span.end;
      last.count += span.count;
    } else {
      kept.push({ ...span });
    }
  }
  return kept;
}
