import { execFile } from 'node:child_process';
import { messageOf } from '../../errors.js';
import type { Resources } from '../executor/machine.js';
import { every, systemClock } from '../host/clock.js';
import { afterExit, type ExitCleanup } from '../host/exit-cleanup.js';
import {
  EXIT_UNFIT,
  megabytesFor,
  missingNode,
  type Bootstrap,
  type ClusterOptions,
  type Launcher,
  type LaunchRequest,
} from './launcher.js';

const POLL_MS = 2000;
/** Once the job has started, Slurm is asked this much less often. */
const POLLS_SKIPPED = 15;
const MOST_RESTARTS = 100;
const UNDER_WAY = /^(PENDING|CONFIGURING|RUNNING|SUSPENDED|REQUEUE|RESIZING|COMPLETING)/;

/** A job array with one executor per task. Slurm requeues the tasks of a failed node, and a task restarts its executor. */
export class SlurmJob implements Launcher {
  private readonly submitted: Promise<string | undefined>;
  private exitCleanup: ExitCleanup | undefined;
  private stopPolling = (): void => {};

  constructor(
    private readonly request: LaunchRequest & Resources,
    cluster: ClusterOptions,
    bootstrap: Bootstrap,
  ) {
    this.submitted = this.submit(cluster, bootstrap).catch(error => void request.onFailure(messageOf(error)));
  }

  async stop(): Promise<void> {
    const job = await this.submitted;
    this.stopPolling();
    if (job === undefined) return;
    await slurm('scancel', [job]).then(
      () => this.exitCleanup?.cancel(),
      error => process.emitWarning(`Slurm job ${job} may still be queued: ${messageOf(error)}`),
    );
  }

  private async submit({ partition, time, args = [] }: ClusterOptions, bootstrap: Bootstrap): Promise<string> {
    const { count, threads, memory, secret } = this.request;
    const flags = [
      ...['--parsable', '--job-name=arcflow', '--requeue', '--export=ALL', '--output=/dev/null'],
      ...[`--array=1-${count}`, `--cpus-per-task=${threads}`, `--mem=${megabytesFor(memory)}M`],
      ...(partition === undefined ? [] : [`--partition=${partition}`]),
      ...(time === undefined ? [] : [`--time=${time}`]),
    ];
    const printed = await slurm('sbatch', [...flags, ...args], jobScript(bootstrap), { ARCFLOW_TOKEN: secret });
    const [job] = printed.trim().split(';');
    this.exitCleanup = afterExit('scancel "$0"', job);
    let polls = 0;
    this.stopPolling = every(systemClock, POLL_MS, () => {
      if (++polls < POLLS_SKIPPED || polls % POLLS_SKIPPED === 0) void this.poll(job);
    });
    return job;
  }

  /** A task that cannot start says why in its job's comment, since no file system need be shared. */
  private async poll(job: string): Promise<void> {
    const flags = ['--noheader', '--array', '--states=all', `--jobs=${job}`, '--format=%T %k'];
    const tasks = (await slurm('squeue', flags).catch(() => '')).split('\n').filter(Boolean);
    const errorText = /arcflow: (.*)/.exec(tasks.join('\n'))?.[1];
    if (!errorText && (tasks.length === 0 || tasks.some(task => UNDER_WAY.test(task)))) return;
    this.stopPolling();
    this.request.onFailure(
      `Slurm job ${job} ${errorText ? `failed ${errorText}` : `ended as ${tasks[0].split(' ')[0]}`}`,
    );
  }
}

function quoted(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

function jobScript({ node, script, settings }: Bootstrap): string {
  return `#!/bin/sh
give_up() {
  scontrol update JobId="\${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID" Comment="arcflow: on $(hostname): $1"
  exit 1
}
command -v ${quoted(node)} >/dev/null || give_up ${quoted(missingNode(node))}
exec 3>&1
for start in $(seq ${MOST_RESTARTS}); do
  said=$(${quoted(node)} -e ${quoted(script)} ${quoted(settings)} 2>&1 >&3) && exit 0
  code=$?
  echo "$said" >&2
  [ $code = ${EXIT_UNFIT} ] && break
  sleep 1
done
give_up "$(echo "$said" | tail -n 1)"
`;
}

function slurm(command: string, args: string[], input = '', env: object = {}): Promise<string> {
  return new Promise((resolve, reject) => {
    const child = execFile(command, args, { env: { ...process.env, ...env } }, (error, stdout, stderr) => {
      if (!error) return resolve(stdout);
      const missing = `there is no program "${command}" here; run the job on a machine that can submit to Slurm`;
      reject(new Error(error.code === 'ENOENT' ? missing : stderr.trim() || `${command} failed`));
    });
    child.stdin!.on('error', () => {}).end(input);
  });
}
