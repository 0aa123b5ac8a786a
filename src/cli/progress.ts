import type { ArcflowEvent } from '../scheduler/events.js';

const QUIET_FOR_MS = 500;
const REDRAW_MS = 125;

/** One line on a terminal that says what a long job is doing. Anywhere else it prints nothing. */
export class ProgressLine {
  private activity = 'starting';
  private readonly stages = new Map<number, { operator: string; done: number; partitions: number; note?: string }>();
  private visible = false;
  private readonly timer: NodeJS.Timeout | undefined;

  constructor(private readonly stream: NodeJS.WriteStream) {
    const startedAt = performance.now();
    if (stream.isTTY) this.timer = setInterval(() => this.draw(performance.now() - startedAt), REDRAW_MS).unref();
  }

  observe(event: ArcflowEvent): void {
    if (event.type === 'stageStarted') this.stages.set(event.stage, { ...event, done: 0 });
    if (event.type === 'stageEnded') this.stages.delete(event.stage);
    const stage = 'stage' in event ? this.stages.get(event.stage) : undefined;
    if (!stage) return;
    if (event.type === 'progress') stage.note = event.text;
    if (event.type === 'taskEnded' && event.goal !== 'start') stage.done++;
    if (event.type === 'superstep') {
      this.activity = `${stage.operator}: superstep ${event.step + 1}${stage.note ? `, ${stage.note}` : ''}`;
    } else if (event.type === 'progress') {
      this.activity = `${stage.operator}: ${event.text}`;
    } else if (event.type === 'taskStarted' || event.type === 'taskEnded') {
      this.activity = `${stage.operator}: ${Math.min(stage.done, stage.partitions)} of ${stage.partitions} partitions`;
    }
  }

  /** Makes way for other output. The line comes back at the next redraw. */
  clear(): void {
    if (this.visible) this.stream.write('\r\x1b[K');
    this.visible = false;
  }

  stop(): void {
    clearInterval(this.timer);
    this.clear();
  }

  private draw(elapsedMs: number): void {
    if (elapsedMs < QUIET_FOR_MS) return;
    const line = `${(elapsedMs / 1000).toFixed(1)} s  ${this.activity}`;
    this.stream.write(`\r\x1b[K${line.slice(0, (this.stream.columns || 80) - 1)}`);
    this.visible = true;
  }
}
