import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { InputError } from '../../errors.js';
import { entryPoint } from '../../package-files.js';
import type { Bootstrap, ClusterOptions, PreparedCluster } from './launcher.js';
import { packArchive } from './package-archive.js';
import { SlurmJob } from './slurm.js';
import { SparkJob } from './spark.js';

/** Rather than a machine's cores and memory, which other jobs share. */
const DEFAULT_SIZE = { threads: 1, memory: 1 << 30 };

/** Checks the options, and packs the package that the cluster's machines will fetch from the driver. */
export function prepareCluster(cluster: ClusterOptions): PreparedCluster {
  const { manager, node = 'node' } = cluster;
  if (/^(k8s|kubernetes)$/.test(manager)) {
    throw new InputError(
      'Kubernetes starts the driver as well as the executors; use the manifests in deploy/kubernetes',
    );
  }
  if (manager !== 'slurm' && !/^(\w+:\/\/\S+|yarn|local\S*)$/.test(manager)) {
    throw new InputError(`"${manager}" is not a cluster; give slurm, or a Spark master such as spark://host:7077`);
  }
  if (manager !== 'slurm' && (cluster.partition ?? cluster.time) !== undefined) {
    throw new InputError('a partition and a time limit are settings of Slurm; pass those of Spark with --cluster-arg');
  }
  const archive = packArchive();
  const digest = createHash('sha256').update(archive).digest('hex');
  const script = readFileSync(entryPoint('../launchers/bootstrap.cjs'), 'utf8');
  return {
    archive,
    launch(request) {
      const { url, heap, threads = DEFAULT_SIZE.threads, memory = DEFAULT_SIZE.memory } = request;
      // Spark may die without a signal to its children, so there an executor watches its standard input.
      const settings = JSON.stringify({ url, threads, memory, heap, digest, tethered: manager !== 'slurm' });
      const bootstrap: Bootstrap = { node, script, settings };
      return new (manager === 'slurm' ? SlurmJob : SparkJob)({ ...request, threads, memory }, cluster, bootstrap);
    },
  };
}
