// A driver's machine and three hosts: network namespaces on a bridge, with no route to anywhere else.
import { execFileSync, spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const DRIVER = 0;
export const HOSTS = [1, 2, 3];
export const addressOf = machine => `192.0.2.${machine + 1}`;

export function peerScript(name, ...args) {
  const script = fileURLToPath(new URL(`../../bench/peers/${name}`, import.meta.url));
  return execFileSync(script, args, { encoding: 'utf8' }).trim();
}

export class Testbed {
  /** Every machine has a folder at this path, and sees only its own. */
  constructor(folder) {
    this.folder = folder;
  }

  /** Needs root. */
  static create() {
    peerScript('debian.sh', 'iproute2', 'nftables');
    const testbed = new Testbed(mkdtempSync(join(tmpdir(), 'arcflow-net-')));
    const ip = (machine, ...lines) => testbed.execute(machine, 'ip', ['-batch', '-'], lines.join('\n') + '\n');
    for (const machine of [DRIVER, ...HOSTS]) execFileSync('ip', ['netns', 'add', testbed.nameOf(machine)]);
    const configure = (machine, device) =>
      ip(machine, 'link set lo up', `addr add ${addressOf(machine)}/24 dev ${device}`, `link set ${device} up`);
    ip(DRIVER, 'link add hub type bridge');
    configure(DRIVER, 'hub');
    for (const host of HOSTS) {
      const cable = `link add port${host} type veth peer name eth0 netns ${testbed.nameOf(host)}`;
      ip(DRIVER, cable, `link set port${host} master hub up`);
      configure(host, 'eth0');
    }
    return testbed;
  }

  nameOf(machine) {
    return `${this.folder.split('/').at(-1)}-${machine}`;
  }

  execute(machine, program, args, input) {
    return execFileSync('ip', ['netns', 'exec', this.nameOf(machine), program, ...args], { input, encoding: 'utf8' });
  }

  /** Starts a program whose own folder, which is also its temporary one, is empty. */
  start(machine, program, args, { env, ...options } = {}) {
    const withOwnFolder = ['sh', '-c', 'mount -t tmpfs own "$TMPDIR" && exec "$0" "$@"', program, ...args];
    return spawn('ip', ['netns', 'exec', this.nameOf(machine), ...withOwnFolder], {
      env: { ...process.env, ...env, TMPDIR: this.folder },
      ...options,
    });
  }

  /** Silently drops all packets between a host and some machines. With none, it mends the host's cable. */
  cut(host, machines) {
    const addresses = machines.map(addressOf).join();
    const chain = (hook, field) =>
      `chain ${hook} { type filter hook ${hook} priority 0; ip ${field} { ${addresses} } drop; }`;
    const rules = `table ip faults {\n${chain('input', 'saddr')}\n${chain('output', 'daddr')}\n}\n`;
    this.execute(host, 'nft', [`flush ruleset\n${machines.length > 0 ? rules : ''}`]);
  }

  remove() {
    for (const machine of [DRIVER, ...HOSTS]) execFileSync('ip', ['netns', 'delete', this.nameOf(machine)]);
    rmSync(this.folder, { recursive: true });
  }
}
