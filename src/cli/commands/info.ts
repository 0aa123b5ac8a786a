import type { Command } from 'commander';
import type { GraphFile } from '../../io/graph-file.js';
import { countRepeats, type Repeats } from '../../io/repeats.js';
import { readJobGraph, withGraphFlags, type GraphFlags } from '../graph-input.js';
import { jobCommand, runJob } from '../job.js';

interface Flags extends GraphFlags {
  unit?: boolean;
}

export function define(program: Command): void {
  const summary = 'say what was understood of a graph file; with --out, convert it';
  const example = 'arcflow info samples/roads.csv\narcflow info samples/city.osm --out city.graphml';
  withGraphFlags(jobCommand(program, 'info <FILE>', summary, example))
    .option('--unit', "ignore the file's edge weights")
    .action((path: string, flags: Flags) =>
      runJob(flags, async job => {
        const file = await readJobGraph(job, path, flags, { unit: flags.unit });
        const { graph, directed: stated, ...facts } = file;
        const directed = stated ?? true;
        const repeats = await countRepeats(graph, directed);
        return {
          json: { ...facts, directed, directionStated: stated !== undefined, ...repeats },
          text: describe(file, repeats, flags),
          partitions: graph.partitions,
          async write(out) {
            const { writeGraph } = await import('../../io/write-graph.js');
            const { warnings } = await writeGraph(graph, out, { directed, sources: file.sources, sinks: file.sinks });
            warnings.forEach(job.warn);
          },
        };
      }),
    );
}

function describe(file: GraphFile, { loops, duplicates }: Repeats, flags: Flags): string {
  const count = (value: number): string => value.toLocaleString('en');
  const some = (ids: unknown[]): string => ids.slice(0, 10).join(', ') + (ids.length > 10 ? ', …' : '');
  const origin = flags.undirected
    ? 'as asked'
    : file.directed === undefined
      ? 'the file does not say'
      : 'as the file says';
  const columns = Object.entries(file.columns).map(([purpose, name]) => `${purpose}: ${name}`);
  const lines = {
    format: file.format,
    columns: columns.join(', '),
    direction: `${file.directed === false ? 'undirected' : 'directed'} (${origin})`,
    vertices: `${count(file.vertices)}${file.vertexWeighted ? ', weighted' : ''}`,
    edges: `${count(file.edges)}${file.weighted ? ', weighted' : ''}`,
    loops: count(loops),
    duplicates: count(duplicates),
    sources: some(file.sources),
    sinks: some(file.sinks),
    zones: (file.firstThruNode ?? 0) > 1 ? `nodes below ${file.firstThruNode}` : '',
  };
  return Object.entries(lines)
    .filter(([, text]) => text !== '')
    .map(([label, text]) => label.padEnd(12) + text)
    .join('\n');
}
