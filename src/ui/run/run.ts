import type { ArcflowEvent } from '../../scheduler/events.js';
import { Incidents } from './incidents.js';
import { JobTracker } from './jobs.js';
import { LineageGraph } from './lineage.js';
import { Peaks } from './peaks.js';
import { Timeline } from './timeline.js';

/**
 * All that is shown of a run, as a function of its events alone. So the live dashboard, a replay and a report agree.
 * Its size is bounded however long the run is.
 */
export class Run {
  readonly jobs = new JobTracker();
  readonly lineage = new LineageGraph();
  readonly timeline = new Timeline();
  readonly incidents = new Incidents();
  /** Over the supersteps of all programs, counted from 1 as they happened. */
  readonly bySuperstep = { active: new Peaks(), bytes: new Peaks(), memory: new Peaks(), ms: new Peaks() };
  supersteps = 0;
  tasks = 0;
  bytesSent = 0;
  /** The time of the last event. */
  time = 0;

  observe(event: ArcflowEvent): void {
    this.time = event.time;
    this.lineage.observe(event);
    this.jobs.observe(event);
    const operator = ('stage' in event && this.lineage.operatorOf(event.stage)) || 'a stage';
    this.timeline.observe(event, operator);
    this.incidents.observe(event, operator);

    if (event.type === 'taskEnded') this.tasks++;
    if (event.type === 'taskEnded' && event.goal === 'shuffle') this.bytesSent += event.bytes;
    if (event.type === 'active') this.bySuperstep.active.add(this.supersteps, event.vertices);
    if (event.type !== 'superstep') return;
    this.supersteps++;
    this.bytesSent += event.bytes;
    this.bySuperstep.bytes.add(this.supersteps, event.bytes);
    this.bySuperstep.ms.add(this.supersteps, event.ms);
    let resident = 0;
    for (const track of this.timeline.tracks.values()) resident += track.resident;
    if (resident > 0) this.bySuperstep.memory.add(this.supersteps, resident);
  }
}
