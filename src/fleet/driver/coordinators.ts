import { ArcflowError } from '../../errors.js';
import type { Coordinator, DriverFunction, ProgramPayload } from '../../program/program.js';
import { runInPlace, type StepTarget } from '../../program/steps.js';
import type { UntimedEvent } from '../../scheduler/events.js';
import type { Input } from '../../scheduler/instructions.js';
import type { Conclusion, PlanNode } from '../../scheduler/lineage/plan.js';
import { decode, encode } from '../../wire/codec.js';
import type { Frame } from '../../wire/frame.js';
import { failureOf } from '../failures.js';
import type { Answer } from '../resume/resumption.js';
import type { DriverVariables } from './driver-variables.js';

/** Runs the `drive` functions of partition programs, and turns their calls into inputs for the scheduler. */
export class Coordinators {
  /** A coordinator whose program is no longer wanted just stays suspended, and goes when its log does. */
  private readonly waiting = new WeakMap<object, (reports: Frame[]) => void>();

  constructor(
    private readonly variables: DriverVariables,
    private readonly handle: (input: Input) => void,
    private readonly emit: (event: UntimedEvent) => void,
  ) {}

  /** @param history the answers to the first steps, which an earlier driver has already had carried out */
  async start(node: PlanNode, log: object, history: Answer[] = []): Promise<void> {
    history.forEach(({ tallies }, step) => node.addStepTallies(step, tallies));
    history.reverse();
    const step = (name: string, target: unknown, argument: unknown): Promise<unknown[]> =>
      history.length > 0 ? this.repeat(history.pop()!) : this.step(node, log, name, [target, argument]);
    const coordinator = {
      partitions: node.partitions,
      progress: (text: string) => this.emit({ type: 'progress', stage: node.id, text }),
      active: (vertices: number) => this.emit({ type: 'active', stage: node.id, vertices }),
      step: (target: StepTarget, argument?: unknown) => step(nameOf(target), target, argument),
      run: async (drive: DriverFunction<unknown, unknown, unknown>, argument: unknown): Promise<unknown> =>
        node.partitions > 1
          ? drive(coordinator, argument)
          : (await step(nameOf(drive), runInPlace, [drive, argument]))[0],
    } as unknown as Coordinator<unknown>;
    let conclusion: Conclusion;
    try {
      const { program, args } = this.variables.decode<ProgramPayload>(node.payload);
      const result = await program.drive(coordinator as Coordinator<Record<string, unknown>>, args);
      if (this.waiting.has(log)) throw new ArcflowError('drive() returned during a superstep; await every step()');
      conclusion = { result: encode(result) };
    } catch (error) {
      conclusion = { failure: failureOf(error) };
    }
    this.handle({ type: 'concluded', node, log, conclusion });
  }

  answer(log: object, reports: Frame[]): void {
    const resume = this.waiting.get(log);
    this.waiting.delete(log);
    resume?.(reports);
  }

  private async repeat({ reports }: Answer): Promise<unknown[]> {
    return reports.map(report => decode(report));
  }

  private async step(node: PlanNode, log: object, name: string, call: [unknown, unknown]): Promise<unknown[]> {
    if (this.waiting.has(log)) throw new ArcflowError(`step("${name}"): await the previous step first`);
    const command = encode(call);
    const reports = await new Promise<Frame[]>(resolve => {
      this.waiting.set(log, resolve);
      this.handle({ type: 'command', node, log, name, command });
    });
    return reports.map(report => decode(report));
  }
}

/** What a superstep is called in events and errors. */
function nameOf(target: StepTarget | DriverFunction<unknown, unknown, unknown>): string {
  return typeof target === 'function' ? target.name || 'step' : target;
}
