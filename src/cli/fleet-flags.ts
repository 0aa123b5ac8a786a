import type { Command } from 'commander';
import type { ContextOptions } from '../context.js';
import { address, secretOf, wholeNumber, withExecutorFlags, type ExecutorFlags } from './flags.js';

export interface FleetFlags extends ExecutorFlags {
  executors?: number;
  partitions?: number;
  listen?: { host?: string; port?: number };
  waitFor?: number;
  checkpointDir?: string;
}

/** Adds the flags that say where a job runs. */
export function withFleetFlags(command: Command): Command {
  command
    .optionsGroup('Fleet:')
    .option('--executors <N>', 'start N executor processes here (default: one embedded executor)', wholeNumber(0))
    .option('--partitions <N>', 'partition count (default: chosen from the input)', wholeNumber(1));
  return withExecutorFlags(command)
    .option('--listen <[HOST:]PORT>', 'let executors join by hand at this address (host: 127.0.0.1)', address)
    .option('--wait-for <N>', 'start once N executors have joined', wholeNumber(1))
    .option('--checkpoint-dir <FOLDER>', 'where checkpoints go; every executor must reach it by this path')
    .optionsGroup('Options:');
}

export function contextOptionsOf(flags: FleetFlags): ContextOptions {
  const { executors, threads, memory, listen, checkpointDir } = flags;
  return {
    executors,
    threads,
    memory,
    listen,
    checkpointDir,
    token: secretOf(flags),
    waitFor: flags.waitFor ?? (executors || 1),
    onListening: url => listen && console.error(`waiting for executors: arcflow executor --connect ${url}`),
  };
}
