// What a message looks like when it arrives. Copying messages is a large part of a simulation's time.
import { Reassembler, toSlices } from '../fleet/sockets/framing.js';

/** A message as the real sockets would encode and decode it. */
export function overTheWire<T>(message: T): T {
  const reassembler = new Reassembler();
  let messages: unknown[] = [];
  for (const slice of toSlices([message])) {
    messages = reassembler.add(Buffer.from(slice.buffer, slice.byteOffset, slice.length));
  }
  return messages[0] as T;
}

/** A message as a thread's port would copy it: `structuredClone`, with a short cut for arrays, records and bytes. */
export function throughAPort<T>(value: T): T {
  if (typeof value !== 'object' || value === null) return typeof value === 'function' ? structuredClone(value) : value;
  if (Array.isArray(value)) return value.map(throughAPort) as T;
  if (value instanceof Uint8Array)
    return (value.buffer instanceof SharedArrayBuffer ? value : new Uint8Array(value)) as T;
  if (Object.getPrototypeOf(value) !== Object.prototype) return structuredClone(value);
  const copy = { ...value };
  for (const key in copy) copy[key] = throughAPort(copy[key]);
  return copy;
}
