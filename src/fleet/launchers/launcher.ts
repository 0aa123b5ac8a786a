import type { Resources } from '../executor/machine.js';

/** Starts executors somewhere, and keeps their number up. */
export interface Launcher {
  /** The driver has given up on this executor. If it is still running, it may be ended and replaced. */
  dismiss?(executor: { host: string; pid: number }): void;
  /**
   * Dismisses an executor whose link has closed, and resolves to why it crashed, if it did.
   * Undefined for an executor whose end this launcher cannot see.
   */
  diagnose?(executor: { host: string; pid: number }): Promise<string | undefined> | undefined;
  stop(): Promise<void>;
}

export interface LaunchRequest extends Partial<Resources> {
  url: string;
  /** It may travel in an environment or a pipe, never in arguments or files. */
  secret: string;
  count: number;
  /** Executors cannot be started, and waiting will not help. */
  onFailure(reason: string): void;
}

/** A cluster that runs the executors. */
export interface ClusterOptions {
  /** `slurm`, or any master that `spark-submit` takes, such as `spark://host:7077` or `yarn`. */
  manager: string;
  /** The Node program on the cluster's machines. By default `node` on their path. */
  node?: string;
  /** Slurm's partition, and its time limit such as `2:00:00`. */
  partition?: string;
  time?: string;
  /** More arguments for `sbatch` or `spark-submit`. */
  args?: readonly string[];
}

export interface PreparedCluster {
  /** The package, for the driver to serve. */
  archive: Buffer;
  launch(request: LaunchRequest): Launcher;
}

/** What a cluster's launcher has each of its tasks run: `node -e script settings`, with the secret in ARCFLOW_TOKEN. */
export interface Bootstrap {
  node: string;
  script: string;
  settings: string;
}

/** A bootstrap that ends with this code has printed why, and would only fail again. */
export const EXIT_UNFIT = 78;

export function missingNode(node: string): string {
  return `there is no program "${node}"; install Node 20.19+, 22.13+ or 24+ there, or give its path with --cluster-node`;
}

/** The memory to ask a cluster for. An executor's budget is half, as on a machine of its own. */
export function megabytesFor(memory: number): number {
  return Math.ceil((2 * memory) / 2 ** 20);
}
