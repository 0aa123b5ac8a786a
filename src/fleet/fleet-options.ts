import type { ClusterOptions } from './launchers/launcher.js';

export interface FleetOptions {
  /** Executors to start: on the cluster, or as processes here. With none, and no `listen` or `heap`, one is embedded. */
  executors?: number;
  /** Compute threads an executor. By default the executors share this machine's cores; on a cluster, 1. */
  threads?: number;
  /**
   * An executor's budget in bytes, beyond which it spills to disk. By default they share half the machine's memory;
   * on a cluster, 1 GiB. A cluster is asked for twice the budget.
   */
  memory?: number;
  /**
   * The limit in bytes of each compute thread's JavaScript heap. By default it is Node's. With a limit, the executor
   * is a process of its own instead of embedded, so that no task can take the driver down by outgrowing it.
   */
  heap?: number;
  /** Has Slurm or Spark run the executors. A string is the `manager`. */
  cluster?: string | ClusterOptions;
  /** Where executors can join. The defaults are any free port, and loopback, or with a cluster every address. */
  listen?: { host?: string; port?: number };
  /** The name or address by which executors reach the driver. By default the host that it listens on, or its name. */
  advertise?: string;
  /** Whether every link uses TLS. By default it does with a cluster, and whenever the driver listens beyond loopback. */
  tls?: boolean;
  /** The secret that executors must prove. By default `ARCFLOW_TOKEN`, or a random one if none joins by hand. */
  token?: string;
  /** How many executors must have joined before the context is ready. By default, those that it starts. */
  waitFor?: number;
  /** Called with the driver's address before it waits for executors. */
  onListening?: (url: string) => void;
  /** A folder or `s3://` prefix for checkpoints. A job that was killed resumes from it. By default a temporary one. */
  checkpointDir?: string;
  /** Takes over the data that another release saved in `checkpointDir`. You vouch that it was for the same job. */
  adoptCheckpoint?: boolean;
  /** Milliseconds of silence after which an executor is given up. */
  heartbeatTimeout?: number;
}
