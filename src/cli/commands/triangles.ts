import type { Command } from 'commander';
import { clusteringCoefficient } from '../../graph/algorithms/function-forms.js';
import { readJobGraph, withGraphFlags, type GraphFlags } from '../graph-input.js';
import { jobCommand, runJob } from '../job.js';
import { figure, greatest, listing, vertexOutcome } from '../vertex-output.js';

interface Flags extends GraphFlags {
  clustering?: boolean;
}

export function define(program: Command): void {
  const example =
    'arcflow triangles samples/friends.txt\narcflow triangles samples/friends.txt --undirected --clustering --out lcc.csv';
  withGraphFlags(jobCommand(program, 'triangles <FILE>', 'count the triangles through each vertex', example))
    .option('--clustering', 'give local clustering coefficients instead; in a directed graph a link counts each way')
    .action((path: string, flags: Flags) =>
      runJob(flags, async job => {
        const file = await readJobGraph(job, path, flags, { unit: true, unitVertices: true });
        const { graph, directed = true } = file;
        const { vertices } = flags.clustering ? clusteringCoefficient(graph, { directed }) : graph.triangleCount();
        const sum = await vertices.values().sum();
        if (flags.clustering) {
          const meanClustering = sum / Math.max(1, file.vertices);
          const lines = [`mean clustering coefficient: ${figure(meanClustering)}`];
          return vertexOutcome(file, vertices, { json: { meanClustering }, lines });
        }
        const top = await greatest(vertices);
        const lines = [
          `triangles: ${figure(sum / 3)}; the vertices with the most:`,
          ...listing(top.map(({ id, value }) => [id, value])),
        ];
        return vertexOutcome(file, vertices, { json: { count: sum / 3, top }, lines });
      }),
    );
}
