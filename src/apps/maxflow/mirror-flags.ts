// Two supersteps that give a partition the flags of its mirrors.
import type { Layout } from '../../graph/storage/fragment.js';
import type { Superstep } from '../../program/program.js';

export function sendFlags(step: Superstep<Uint8Array>, { exports }: Layout, flags: Uint8Array): void {
  exports.forEach((vertices, to) => {
    if (vertices.length > 0) step.send(to, new Uint8Array(vertices.map(vertex => flags[vertex])));
  });
}

/** The flags of all local vertices. */
export function receiveFlags(step: Superstep<Uint8Array>, { ids, mirrorStart }: Layout, own: Uint8Array): Uint8Array {
  const flags = new Uint8Array(ids.length);
  flags.set(own);
  for (const { from, message } of step.inbox) flags.set(message, mirrorStart[from]);
  return flags;
}
