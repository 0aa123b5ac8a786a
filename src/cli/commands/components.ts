import type { Command } from 'commander';
import { readJobGraph, withGraphFlags, type GraphFlags } from '../graph-input.js';
import { jobCommand, runJob } from '../job.js';
import { figure, groupsOf, listing, vertexOutcome } from '../vertex-output.js';

interface Flags extends GraphFlags {
  strong?: boolean;
}

export function define(program: Command): void {
  const summary = 'label each vertex with the least id in its connected component';
  withGraphFlags(
    jobCommand(program, 'components <FILE>', summary, 'arcflow components samples/roads.csv --strong --out parts.csv'),
  )
    .option('--strong', 'find strongly connected components, whose vertices all reach each other')
    .action((path: string, flags: Flags) =>
      runJob(flags, async job => {
        const file = await readJobGraph(job, path, flags, { unit: true, unitVertices: true });
        const followsDirection = flags.strong && file.directed !== false;
        const { vertices } = followsDirection
          ? file.graph.stronglyConnectedComponents()
          : file.graph.connectedComponents();
        const { count, largest } = await groupsOf(vertices);
        const lines = [
          `${flags.strong ? 'strong components' : 'components'}: ${figure(count)}; the largest, by label and size:`,
          ...listing(largest.map(({ label, size }) => [label, size])),
        ];
        return vertexOutcome(file, vertices, { json: { count, largest }, lines });
      }),
    );
}
