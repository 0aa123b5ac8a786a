import { Option, type Command } from 'commander';
import { InputError } from '../../errors.js';
import { coreNumbers } from '../../graph/algorithms/cores/cores.js';
import { labelPropagation } from '../../graph/algorithms/label-propagation/label-propagation.js';
import type { GraphFile } from '../../io/graph-file.js';
import { wholeNumber } from '../flags.js';
import { readJobGraph, withGraphFlags, type GraphFlags } from '../graph-input.js';
import { jobCommand, runJob } from '../job.js';
import type { Outcome } from '../verdict.js';
import { figure, groupsOf, listing, vertexOutcome } from '../vertex-output.js';

interface Flags extends GraphFlags {
  method: 'labels' | 'cores';
  iterations?: number;
}

export function define(program: Command): void {
  const summary = 'find communities by label propagation, or the k-cores';
  const example =
    'arcflow communities samples/friends.txt --out groups.csv\narcflow communities samples/friends.txt --method cores';
  const method = new Option('--method <NAME>', 'cores gives each vertex the greatest k whose k-core it is in');
  withGraphFlags(jobCommand(program, 'communities <FILE>', summary, example))
    .addOption(method.choices(['labels', 'cores']).default('labels'))
    .option('--iterations <N>', 'the most rounds of label propagation (default: 10)', wholeNumber(0))
    .action((path: string, flags: Flags) => {
      if (flags.method === 'cores' && flags.iterations !== undefined) {
        throw new InputError('--iterations has no meaning with --method cores, which always runs to the end');
      }
      return runJob(flags, async job => {
        const file = await readJobGraph(job, path, flags, { unit: true, unitVertices: true });
        return flags.method === 'cores' ? cores(file) : labels(file, flags.iterations);
      });
    });
}

async function labels(file: GraphFile, iterations: number | undefined): Promise<Outcome> {
  const labelled = labelPropagation(file.graph, { iterations });
  const outcome = await labelled.outcome();
  const { count, largest } = await groupsOf(labelled.vertices);
  const { converged } = outcome;
  const lines = [
    `communities after ${figure(outcome.iterations)} rounds: ${figure(count)}; the largest, by label and size:`,
    ...listing(largest.map(({ label, size }) => [label, size])),
    converged
      ? 'converged: the last round changed no label'
      : 'not converged: labels were still changing; --iterations allows more rounds, but some labels swing for ever',
  ];
  return vertexOutcome(file, labelled.vertices, {
    json: { count, ...outcome, largest },
    lines,
    // The method is defined by its number of rounds, so the answer is final and the exit code 0.
    caveat: converged ? undefined : 'not converged',
  });
}

async function cores(file: GraphFile): Promise<Outcome> {
  const { vertices } = coreNumbers(file.graph);
  const sizes = await vertices.values().countByValue();
  const degeneracy = Math.max(0, ...sizes.keys());
  const innermost = sizes.get(degeneracy) ?? 0;
  const lines = [`the innermost core is the ${degeneracy}-core, with ${figure(innermost)} vertices`];
  return vertexOutcome(file, vertices, { json: { degeneracy, innermost }, lines });
}
