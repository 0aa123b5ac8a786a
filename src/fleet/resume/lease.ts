// A lease says that a run's driver may still need its files. It locks nothing, so no driver ever waits for one.
import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';

export interface RunLease {
  format: 1;
  /** Where `pid` has its meaning. */
  machine: string;
  pid: number;
  /** In milliseconds since 1970. */
  renewedAt: number;
  /** The driver has closed its context. */
  isReleased: boolean;
}

export const RENEW_LEASE_MS = 60_000;
/** Long enough for a paused driver, and for clocks that differ. A longer one only keeps dead files for longer. */
const LEASE_MS = 15 * 60_000;

export function ownLease(isReleased: boolean): RunLease {
  return { format: 1, machine: thisMachine(), pid: process.pid, renewedAt: Date.now(), isReleased };
}

/** On this machine the process can be asked. Of another, only the time of the last renewal is known. */
export function isHeld({ machine, pid, renewedAt, isReleased }: RunLease): boolean {
  if (isReleased) return false;
  if (machine !== thisMachine()) return Date.now() - renewedAt < LEASE_MS;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}

/** Containers may share a host name without sharing their process ids. */
function thisMachine(): string {
  try {
    const boot = readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim();
    return `${hostname()} ${boot} ${readlinkSync('/proc/self/ns/pid')}`;
  } catch {
    return hostname();
  }
}
