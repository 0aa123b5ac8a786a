import { availableParallelism } from 'node:os';
import type { Command } from 'commander';
import { InputError } from '../../errors.js';
import { defaultMemory } from '../../fleet/machine.js';
import { address, secretOf, withExecutorFlags, type ExecutorFlags } from '../flags.js';

interface Flags extends ExecutorFlags {
  connect: string;
  listen?: { host?: string; port?: number };
}

export function define(program: Command): void {
  const command = program
    .command('executor')
    .description('join a driver, and run its tasks until it ends')
    .requiredOption('--connect <URL>', "the driver's address")
    .option('--listen <HOST[:PORT]>', 'where other executors reach this one (default: 127.0.0.1, any port)', address)
    .addHelpText('after', '\nExample:\n  ARCFLOW_TOKEN=secret arcflow executor --connect ws://127.0.0.1:7077');
  withExecutorFlags(command).action(async (flags: Flags) => {
    const secret = secretOf(flags);
    if (!secret) throw new InputError("an executor needs its driver's secret; set ARCFLOW_TOKEN or pass --token-file");
    delete process.env.ARCFLOW_TOKEN;
    const { connect: url, listen: peers, threads = availableParallelism(), memory = defaultMemory(1) } = flags;
    const { joinDriver } = await import('../../fleet/join-driver.js');
    await joinDriver({ url, secret, peers, threads, memory });
  });
}
