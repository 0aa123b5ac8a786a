import { readFileSync } from 'node:fs';

/** The peak resident bytes of a process. `maxRSS` will not do, since a child starts with its parent's. */
export function peakMemory(pid = process.pid) {
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]);
}
