// How a coordinator's steps are carried out on the state of a partition.
import { ArcflowError } from '../errors.js';
import type { Coordinator, DriverFunction, StepFunction, Superstep } from './program.js';

/** The name of a method of the state, or a function of it. */
export type StepTarget = string | StepFunction<unknown, unknown, unknown>;

export function callStep(state: unknown, target: StepTarget, argument: unknown, step: Superstep): unknown {
  if (typeof target === 'function') return target(state, argument, step);
  const method = (state as Record<string, unknown>)[target];
  if (typeof method !== 'function') throw new ArcflowError(`step(): the state has no method "${target}"`);
  return method.call(state, step, argument);
}

/** The step in which a program's only partition runs a whole driver function, with a coordinator of its own. */
export async function runInPlace(
  state: unknown,
  [drive, driveArgument]: [DriverFunction<unknown, unknown, unknown>, unknown],
  outer: Superstep,
): Promise<unknown> {
  const mail = [...outer.inbox];
  const send = (to: number, message: unknown): void =>
    to === 0 ? void mail.push({ from: 0, message }) : outer.send(to, message);
  const coordinator = {
    partitions: 1,
    step: async (target: StepTarget, argument?: unknown) => [
      await callStep(state, target, argument, { ...outer, inbox: mail.splice(0), send }),
    ],
    run: (inner: typeof drive, argument: unknown) => inner(coordinator, argument),
    progress: () => {},
    active: () => {},
  } as unknown as Coordinator<unknown>;
  const result = await drive(coordinator, driveArgument);
  for (const { message } of mail) outer.send(0, message);
  return result;
}
