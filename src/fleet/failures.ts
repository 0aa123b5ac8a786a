import { ArcflowError, InputError, JobError, KeyError, messageOf, PromiseError, ShippingError } from '../errors.js';
import type { JobFailure } from '../scheduler/instructions.js';
import type { BlockRef, Failure } from '../scheduler/protocol.js';
import { setUsersStack } from '../wire/closures/stack-trace.js';
import { decode, encode } from '../wire/codec.js';
import type { Frame } from '../wire/frame.js';

/** Stored inputs could not be read. The scheduler recomputes them. */
export class Unavailable extends Error {
  constructor(
    message: string,
    readonly blocks: BlockRef[] = [],
  ) {
    super(message);
  }
}

/** Puts whatever was thrown into a form that can be sent. */
export function failureOf(thrown: unknown, where: { node?: number; partition?: number } = {}): Failure {
  const message = messageOf(thrown);
  if (thrown instanceof Unavailable) return { kind: 'unavailable', message, blocks: thrown.blocks };
  let frame: Frame | undefined;
  try {
    frame = encode(thrown);
  } catch {
    // It holds something that cannot travel. The message and stack still do.
  }
  const stack = thrown instanceof Error ? (thrown.stack ?? '') : '';
  const { node, partition } = where;
  const [fatal, unshippable] = [thrown instanceof ArcflowError, thrown instanceof ShippingError];
  return { kind: 'error', node, partition, message, stack, thrown: frame, fatal, unshippable };
}

/** The error that the caller of an action sees: the task's message and stack, and where the operator was declared. */
export function errorOf({ failure, node, attempts }: JobFailure): Error {
  const cause = failure.kind === 'error' && failure.thrown ? decodeThrown(failure.thrown) : undefined;
  if (cause instanceof Error && typeof cause.stack === 'string') setUsersStack(cause, cause.stack, node.site);
  if (cause instanceof KeyError || cause instanceof PromiseError)
    return new InputError(`${node.operator}(): ${cause.message} (declared at ${node.site})`);
  if (cause instanceof InputError) return cause;
  const partition = failure.kind === 'error' ? failure.partition : undefined;
  const where = partition === undefined ? '' : ` on partition ${partition}`;
  const tries = attempts > 1 ? ` after ${attempts} attempts` : '';
  const message = `${node.operator}() failed${where}${tries}: ${failure.message} (declared at ${node.site})`;
  const error = new JobError(message, { cause });
  const frames = failure.kind === 'error' ? failure.stack.split('\n').filter(line => /^\s+at /.test(line)) : [];
  const stack = [`JobError: ${message}`, ...frames, `    at ${node.operator} (${node.site})`].join('\n');
  setUsersStack(error, stack, node.site);
  return error;
}

function decodeThrown(frame: Frame): unknown {
  try {
    return decode(frame);
  } catch {
    return undefined;
  }
}
