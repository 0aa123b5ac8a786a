import { spawn, type ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { entryPoint } from '../../package-files.js';
import type { Resources } from '../executor/machine.js';
import { afterExit } from '../host/exit-cleanup.js';
import {
  megabytesFor,
  missingNode,
  type Bootstrap,
  type ClusterOptions,
  type Launcher,
  type LaunchRequest,
} from './launcher.js';

/** To Spark, each death of an executor is a failure of its task. */
const MOST_RESTARTS = 100;
const STOP_GRACE_MS = 10_000;
const LINES_QUOTED = 5;

/**
 * A Spark job in the background, whose tasks each run one executor, so that Spark restarts those that die.
 * It is an ordinary stage: in a barrier stage, one failure would end them all.
 */
export class SparkJob implements Launcher {
  private readonly child: ChildProcess;
  private readonly ended: Promise<void>;
  private stopping = false;

  constructor(request: LaunchRequest & Resources, { manager, args = [] }: ClusterOptions, bootstrap: Bootstrap) {
    const { count, threads, secret, onFailure } = request;
    const settings = {
      'spark.task.cpus': threads,
      'spark.executor.cores': threads,
      'spark.executor.instances': count,
      'spark.cores.max': count * threads,
      'spark.executor.memoryOverhead': `${megabytesFor(request.memory)}m`,
      'spark.task.maxFailures': MOST_RESTARTS,
      'spark.speculation': false,
      'spark.dynamicAllocation.enabled': false,
    };
    const flags = Object.entries(settings).flatMap(([name, value]) => ['--conf', `${name}=${value}`]);
    const program = process.env.SPARK_HOME ? join(process.env.SPARK_HOME, 'bin/spark-submit') : 'spark-submit';
    const application = fileURLToPath(entryPoint('../launchers/spark_job.py'));
    const launch = JSON.stringify({ ...bootstrap, count, missingNode: missingNode(bootstrap.node) });
    const child = (this.child = spawn(
      program,
      ['--master', manager, '--name', 'arcflow', ...flags, ...args, '--deploy-mode', 'client', application],
      {
        env: { ...process.env, ARCFLOW_TOKEN: secret, ARCFLOW_LAUNCH: launch },
        stdio: ['ignore', 'pipe', 'pipe'],
        detached: true,
      },
    ));
    const exitCleanup = child.pid === undefined ? undefined : afterExit('kill -TERM "-$0"', String(child.pid));

    let errors: string[] = [];
    for (const output of [child.stdout, child.stderr] as Socket[]) {
      createInterface({ input: output.unref() }).on('line', line => {
        const errorText = /ArcflowUnfit: (on .*)/.exec(line)?.[1];
        if (errorText) onFailure(`a Spark task failed ${errorText}`);
        if (/^\S.*(error|exception)|^(error|exception)/i.test(line)) errors = [...errors, line].slice(-LINES_QUOTED);
      });
    }
    this.ended = new Promise<string>(resolve => {
      // Windows has only spark-submit.cmd, whose shell would mangle the arguments.
      const remedy =
        process.platform === 'win32' ? 'on Windows, run the driver in WSL' : 'put it on the path, or set SPARK_HOME';
      child.once('error', () => resolve(`there is no program "${program}" here; ${remedy}`));
      child.once('close', code => resolve([`spark-submit ended with code ${code}`, ...errors].join('\n')));
    }).then(reason => {
      exitCleanup?.cancel();
      if (!this.stopping) onFailure(reason);
    });
    child.unref();
  }

  /** Spark's shutdown hook ends the application, and with it the tasks. */
  async stop(): Promise<void> {
    this.stopping = true;
    this.child.kill('SIGTERM');
    let timer: NodeJS.Timeout | undefined;
    await Promise.race([this.ended, new Promise(resolve => (timer = setTimeout(resolve, STOP_GRACE_MS)))]);
    clearTimeout(timer);
    this.child.kill('SIGKILL');
  }
}
