import { availableParallelism } from 'node:os';
import type { Command } from 'commander';
import { InputError } from '../../errors.js';
import { defaultMemory } from '../../fleet/executor/machine.js';
import { address, exampleHelp, secretOf, wholeNumber, withExecutorFlags, type ExecutorFlags } from '../flags.js';

interface Flags extends ExecutorFlags {
  connect: string;
  listen?: { host?: string; port?: number };
  wait?: number;
  patience?: number;
}

const EXAMPLE = [
  'export ARCFLOW_TOKEN=$(node -p "crypto.randomUUID()")',
  'arcflow maxflow samples/roads.csv --source 1 --sink 10 --listen 7077 &',
  'arcflow executor --connect ws://127.0.0.1:7077 --wait 30',
];

export function define(program: Command): void {
  const command = program
    .command('executor')
    .description('join a driver, and run its tasks until it ends')
    .requiredOption('--connect <URL>', "the driver's address")
    .option(
      '--listen <HOST[:PORT]>',
      'where to listen for other executors (default: the address that faces the driver)',
      address,
    )
    .option('--wait <S>', 'seconds to wait for a driver that has not started yet (default: 0)', wholeNumber(0))
    .option(
      '--patience <S>',
      'seconds to keep trying to rejoin a driver that is out of reach (default: 60)',
      wholeNumber(0),
    )
    .addHelpText('after', exampleHelp(EXAMPLE.join('\n')));
  withExecutorFlags(command).action(async (flags: Flags) => {
    const secret = secretOf(flags);
    if (!secret) throw new InputError("an executor needs its driver's secret; set ARCFLOW_TOKEN or pass --token-file");
    delete process.env.ARCFLOW_TOKEN;
    const { connect: url, advertise, tls, threads = availableParallelism(), memory = defaultMemory(1) } = flags;
    const { DEFAULT_PATIENCE_MS, joinDriver } = await import('../../fleet/executor/join-driver.js');
    const wait = 1000 * (flags.wait ?? 0);
    const patience = flags.patience === undefined ? DEFAULT_PATIENCE_MS : 1000 * flags.patience;
    await joinDriver({ url, secret, peers: { ...flags.listen, advertise }, tls, wait, patience, threads, memory });
  });
}
