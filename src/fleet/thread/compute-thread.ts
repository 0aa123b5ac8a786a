import { segmentBytes } from '../../storage/block.js';
import type { Disk } from '../../storage/disk.js';
import { loadModules } from '../../wire/closures/references.js';
import type { Clock } from '../host/clock.js';
import type { FromThread, ToThread } from '../links/messages.js';
import { Definitions } from './definitions.js';
import { ProgramHost } from './program-host.js';
import { installRepeatableRandom } from './repeatable-random.js';
import { TaskRun } from './task-run.js';
import { Workspace } from './workspace.js';

/** The part of an executor that runs user code. It owns no socket, so it may spin for as long as it likes. */
export class ComputeThread {
  private workspace!: Workspace;
  private programs!: ProgramHost;
  /** Tasks run one after another, even those that wait for something. */
  private lastTask = Promise.resolve();
  /** Messages that arrived while modules were loading. */
  private backlog: ToThread[] | undefined;

  constructor(
    private readonly send: (message: FromThread) => void,
    private readonly disk: Disk,
    private readonly clock: Clock,
  ) {
    installRepeatableRandom();
  }

  receive(message: ToThread): void {
    if (this.backlog) return void this.backlog.push(message);
    switch (message.type) {
      case 'settings':
        this.workspace = new Workspace(message.settings, new Definitions(this.send), this.disk, this.clock);
        this.programs = new ProgramHost(this.workspace);
        return;
      case 'modules':
        this.backlog = [];
        return void loadModules(message.modules).then(() => this.resume());
      case 'task':
        this.workspace.definitions.add(message.definitions);
        for (const input of message.inputs) {
          if (input?.segments && input.hold !== undefined)
            this.workspace.held.set(input.hold, { segments: input.segments });
        }
        return this.enqueue(new TaskRun(message.task, message.inputs, this.workspace, this.programs));
      case 'superstep':
        return void this.programs.superstep(message).then(this.send);
      case 'endRun':
        return this.programs.end(message.run);
      case 'forget':
        return this.forget(message.nodes, message.blocks);
    }
  }

  private enqueue(task: TaskRun): void {
    this.lastTask = this.lastTask.then(() => task.run()).then(this.send);
  }

  private resume(): void {
    const backlog = this.backlog!;
    this.backlog = undefined;
    for (const message of backlog) this.receive(message);
  }

  private forget(nodes: number[], blocks: number[]): void {
    const { definitions, held, reclaimer } = this.workspace;
    definitions.forget(nodes);
    let bytes = 0;
    for (const id of blocks) {
      bytes += held.get(id)?.segments.reduce((sum, segment) => sum + segmentBytes(segment), 0) ?? 0;
      held.delete(id);
    }
    reclaimer.released(bytes);
  }
}
