import type { NodeDefinition, TaskSpec } from '../../scheduler/protocol.js';
import type { Clock } from '../host/clock.js';
import type {
  FromThread,
  StepInput,
  ThreadDefinition,
  ThreadLink,
  ThreadSettings,
  ToThread,
} from '../links/messages.js';
import { markCancelled, noCancellations } from '../thread/cancellations.js';

/** How long unwanted work may take to end by itself before its thread is stopped. */
const GRACE_MS = 250;
/** Waking a thread costs more than a quick task, so it gets up to this many ahead. */
const QUICK_TASKS_AHEAD = 16;
const IDLE_DEATHS_ALLOWED = 16;

/** A task whose inputs are all at hand. */
export interface PreparedTask {
  spec: TaskSpec;
  inputs: (StepInput | undefined)[];
  /** The thread that it must run on. */
  thread?: number;
}

export interface PoolEvents {
  message(thread: number, message: FromThread): void;
  /** A thread has died, and a new one has taken its number. `stopped` tells a deliberate stop from a crash. */
  died(thread: number, tasks: TaskSpec[], reason: string, stopped: boolean): void;
  /** Whether a running program has a partition on the thread. */
  holdsState(thread: number): boolean;
  /** Threads die even without a task, so no more will be started. */
  broken(reason: string): void;
}

interface Thread {
  link: ThreadLink;
  /** The task that it is running, then those that it will run next. */
  tasks: PreparedTask[];
  /** The plan nodes and read-only blocks that it already has. */
  nodes: Set<number>;
  blocks: Set<number>;
  stopped: boolean;
}

/** An executor's compute threads, and the queue of tasks for them. */
export class ThreadPool {
  private readonly threads: Thread[] = [];
  private queue: PreparedTask[] = [];
  private readonly definitions = new Map<number, NodeDefinition>();
  private readonly cells = new Map<number, Float64Array>();
  private readonly modules: string[] = [];
  private readonly cancellations = noCancellations();
  private settings: ThreadSettings | undefined;
  private idleDeaths = 0;
  private closed = false;

  constructor(
    readonly size: number,
    private readonly spawn: () => ThreadLink,
    private readonly clock: Clock,
    private readonly events: PoolEvents,
  ) {
    for (let number = 0; number < size; number++) this.start(number);
  }

  configure(settings: Omit<ThreadSettings, 'cancellations'>): void {
    this.settings = { ...settings, cancellations: this.cancellations };
    this.broadcast({ type: 'settings', settings: this.settings });
  }

  load(modules: string[]): void {
    this.modules.push(...modules);
    this.broadcast({ type: 'modules', modules });
  }

  define(definitions: NodeDefinition[]): void {
    for (const definition of definitions) this.definitions.set(definition.id, definition);
  }

  /** Lets running tasks see a better shared value. */
  raise(variable: number, value: number): void {
    const cell = this.cell(variable);
    if (value > cell[0]) cell[0] = value;
  }

  forget(nodes: number[], blocks: number[]): void {
    for (const id of nodes) {
      this.definitions.delete(id);
      this.cells.delete(id);
    }
    for (const thread of this.threads) {
      const known = {
        nodes: nodes.filter(id => thread.nodes.delete(id)),
        blocks: blocks.filter(id => thread.blocks.delete(id)),
      };
      if (known.nodes.length + known.blocks.length > 0) thread.link.send({ type: 'forget', ...known });
    }
  }

  send(thread: number, message: ToThread): void {
    this.threads[thread].link.send(message);
  }

  broadcast(message: ToThread): void {
    for (const { link } of this.threads) link.send(message);
  }

  submit(task: PreparedTask): void {
    this.queue.push(task);
    this.fillThreads();
  }

  /** Says whether the attempt is on a thread, and so will still be heard of. */
  cancel(attempt: number): boolean {
    markCancelled(this.cancellations, attempt);
    this.queue = this.queue.filter(task => task.spec.attempt !== attempt);
    const has = (thread: Thread): boolean => thread.tasks.some(task => task.spec.attempt === attempt);
    const number = this.threads.findIndex(has);
    if (number >= 0) this.stopUnlessDone(number, () => !has(this.threads[number]));
    return number >= 0;
  }

  stopUnlessDone(number: number, isDone: () => boolean): void {
    const thread = this.threads[number];
    this.clock.after(GRACE_MS, () => {
      if (isDone()) return;
      thread.stopped = true;
      thread.link.close('its thread was stopped to cancel other work');
    });
  }

  close(): void {
    this.closed = true;
    for (const { link } of this.threads) link.close('the executor is closing');
  }

  private start(number: number): void {
    const thread: Thread = { link: this.spawn(), tasks: [], nodes: new Set(), blocks: new Set(), stopped: false };
    this.threads[number] = thread;
    thread.link.onMessage = message => {
      this.idleDeaths = 0;
      if (message.type === 'done') for (const [id] of message.sideBlocks ?? []) thread.blocks.add(id);
      if (message.type === 'done' || message.type === 'failed') {
        thread.tasks.shift();
        this.fillThreads();
      }
      this.events.message(number, message);
    };
    thread.link.onClose = reason => {
      if (this.closed) return;
      if (thread.tasks.length === 0 && ++this.idleDeaths > IDLE_DEATHS_ALLOWED) return this.events.broken(reason);
      this.start(number);
      this.events.died(
        number,
        thread.tasks.map(({ spec }) => spec),
        reason,
        thread.stopped,
      );
      this.fillThreads();
    };
    if (this.settings) thread.link.send({ type: 'settings', settings: this.settings });
    if (this.modules.length > 0) thread.link.send({ type: 'modules', modules: [...this.modules] });
  }

  private fillThreads(): void {
    for (let index = 0; index < this.queue.length; index++) {
      const thread = this.threadFor(this.queue[index]);
      if (thread) this.run(this.queue.splice(index--, 1)[0], thread);
    }
  }

  /**
   * A partition keeps to one thread when it can, where its blocks are decoded and its code is warm. But it keeps out
   * of the way of a program, whose steps it would delay, and whose state would be lost if it had to be stopped.
   */
  private threadFor({ spec, thread: pinned }: PreparedTask): Thread | undefined {
    const number = pinned ?? spec.steps[0].partition % this.size;
    const preferred = this.threads[number];
    const isIdle = ({ tasks }: Thread): boolean => tasks.length === 0;
    const isFree = (thread: Thread, index: number): boolean => isIdle(thread) && !this.events.holdsState(index);
    if (pinned === undefined ? isFree(preferred, number) : isIdle(preferred)) return preferred;
    const idle = pinned === undefined ? (this.threads.find(isFree) ?? this.threads.find(isIdle)) : undefined;
    if (idle) return idle;
    const mayQueue = spec.quick && preferred.tasks[0].spec.quick && preferred.tasks.length < QUICK_TASKS_AHEAD;
    return mayQueue ? preferred : undefined;
  }

  private run(task: PreparedTask, thread: Thread): void {
    const { spec, inputs } = task;
    thread.tasks.push(task);
    const unknownInputs = inputs.map(input => {
      if (input?.hold === undefined) return input;
      if (thread.blocks.has(input.hold)) return { hold: input.hold };
      thread.blocks.add(input.hold);
      return input;
    });
    thread.link.send({
      type: 'task',
      task: spec,
      definitions: this.newDefinitions(spec, thread),
      inputs: unknownInputs,
    });
  }

  private newDefinitions({ steps }: TaskSpec, thread: Thread): ThreadDefinition[] {
    const fresh: ThreadDefinition[] = [];
    const add = (id: number, isVariable: boolean): void => {
      const definition = this.definitions.get(id);
      if (!definition || thread.nodes.has(id)) return;
      thread.nodes.add(id);
      fresh.push(isVariable ? { ...definition, cell: this.cell(id) } : definition);
    };
    for (const step of steps) if (step.from !== 'cache' && step.from !== 'shuffle') add(step.node, false);
    for (const { variables } of fresh) for (const id of variables) add(id, true);
    return fresh;
  }

  private cell(variable: number): Float64Array {
    if (!this.cells.has(variable)) this.cells.set(variable, new Float64Array(new SharedArrayBuffer(8)).fill(-Infinity));
    return this.cells.get(variable)!;
  }
}
