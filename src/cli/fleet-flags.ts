import type { Command } from 'commander';
import type { ContextOptions } from '../context.js';
import { InputError } from '../errors.js';
import {
  address,
  positiveNumber,
  repeated,
  secretOf,
  wholeNumber,
  withExecutorFlags,
  type ExecutorFlags,
} from './flags.js';

export interface FleetFlags extends ExecutorFlags {
  executors?: number;
  partitions?: number;
  listen?: { host?: string; port?: number };
  waitFor?: number;
  executorWait?: number;
  heartbeatTimeout?: number;
  checkpointDir?: string;
  adoptCheckpoint?: boolean;
  checkpointEvery?: number;
  speculation?: boolean;
  cluster?: string;
  clusterNode?: string;
  clusterArg?: string[];
  slurmPartition?: string;
  slurmTime?: string;
}

/** Adds the flags that say where a job runs. */
export function withFleetFlags(command: Command): Command {
  command
    .optionsGroup('Fleet:')
    .option(
      '--executors <N>',
      'start N executors, here or on the cluster (default: one embedded executor)',
      wholeNumber(0),
    )
    .option('--partitions <N>', 'partition count (default: chosen from the input)', wholeNumber(1));
  return withExecutorFlags(command)
    .option('--listen <[HOST:]PORT>', 'let executors join by hand at this address (host: 127.0.0.1)', address)
    .option('--wait-for <N>', 'start once N executors have joined', wholeNumber(1))
    .option('--executor-wait <S>', 'seconds to wait for executors (default: 60; for a cluster, 600)', positiveNumber)
    .option('--heartbeat-timeout <S>', 'seconds of silence that lose an executor (default: 10)', positiveNumber)
    .option('--no-speculation', "never run a slow executor's tasks elsewhere as well")
    .option('--checkpoint-dir <FOLDER>', 'a folder or s3:// prefix for checkpoints; a killed job resumes from it')
    .option('--adopt-checkpoint', 'take over what an earlier release saved there for the same job')
    .option('--checkpoint-every <S>', 'the least seconds between two saves of progress (default: 5)', positiveNumber)
    .option('--cluster <MANAGER>', 'run the executors on slurm, or on a Spark master such as spark://host:7077')
    .option('--cluster-node <PATH>', "Node on the cluster's machines (default: node)")
    .option('--cluster-arg <ARG>', 'one more argument for sbatch or spark-submit; repeatable', repeated)
    .option('--slurm-partition <NAME>', "Slurm's partition")
    .option('--slurm-time <TIME>', "Slurm's time limit, such as 2:00:00")
    .optionsGroup('Options:');
}

export function contextOptionsOf(flags: FleetFlags): ContextOptions {
  const { executors, threads, memory, listen, advertise, tls, checkpointDir } = flags;
  return {
    executors,
    threads,
    memory,
    listen,
    advertise,
    tls,
    checkpointDir,
    adoptCheckpoint: flags.adoptCheckpoint,
    cluster: clusterOf(flags),
    speculation: flags.speculation === false ? false : undefined,
    executorWait: milliseconds(flags.executorWait),
    heartbeatTimeout: milliseconds(flags.heartbeatTimeout),
    snapshotAfter: milliseconds(flags.checkpointEvery),
    token: secretOf(flags),
    waitFor: flags.waitFor ?? (executors || 1),
    onListening: url =>
      listen && !flags.cluster && console.error(`waiting for executors: arcflow executor --connect ${url}`),
  };
}

function clusterOf(flags: FleetFlags): ContextOptions['cluster'] {
  const { cluster: manager, clusterNode: node, clusterArg: args, slurmPartition: partition, slurmTime: time } = flags;
  if (manager !== undefined) return { manager, node, args, partition, time };
  if ((node ?? args ?? partition ?? time) === undefined) return undefined;
  throw new InputError('the --cluster-... and --slurm-... flags need --cluster');
}

function milliseconds(seconds: number | undefined): number | undefined {
  return seconds && Math.ceil(1000 * seconds);
}
