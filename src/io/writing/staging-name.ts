// The name of a staging folder says which process made it, so that a later save can tell whether it is still in use.
import { createHash, randomBytes } from 'node:crypto';
import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';

/** A staging folder with this file in it holds finished data, and only the user removes it. */
export const KEEP_NOTE = 'KEPT.txt';

/** The version of the folder's layout, the machine, the process id, and a random part. */
const STAGING_NAME = /^\.saving-v1-([\da-f]{12})-(\d+)-[\da-f]{12}$/;

let machine: string | undefined;

/** Processes with the same tag see the same process ids. Containers may share a host name, and not their ids. */
function machineTag(): string {
  const orNothing = (read: () => string): string => {
    try {
      return read();
    } catch {
      return '';
    }
  };
  return (machine ??= createHash('sha256')
    .update(hostname())
    .update(orNothing(() => readFileSync('/etc/machine-id', 'utf8')))
    .update(orNothing(() => readlinkSync('/proc/self/ns/pid')))
    .digest('hex')
    .slice(0, 12));
}

export function newStagingName(): string {
  return `.saving-v1-${machineTag()}-${process.pid}-${randomBytes(6).toString('hex')}`;
}

/** The state of the process that made a staging folder. Undefined if `name` is not that of one. */
export function writerOf(name: string): 'running' | 'ended' | 'elsewhere' | undefined {
  const [, tag, pid] = STAGING_NAME.exec(name) ?? [];
  if (tag === undefined) return undefined;
  if (tag !== machineTag()) return 'elsewhere';
  try {
    process.kill(Number(pid), 0);
    return 'running';
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH' ? 'ended' : 'running';
  }
}
