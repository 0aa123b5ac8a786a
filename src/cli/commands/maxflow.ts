import type { Command } from 'commander';
import { maxFlow, type MaxFlowResult } from '../../apps/maxflow/max-flow.js';
import { closeZones } from '../../apps/maxflow/zones.js';
import { InputError } from '../../errors.js';
import { defaultPartitions, idsOf, preview, withFlowFlags, type FlowFlags } from '../flow-input.js';
import { readJobGraph } from '../graph-input.js';
import { jobCommand, runJob, type Job } from '../job.js';
import type { Outcome } from '../verdict.js';

interface Flags extends FlowFlags {
  unit?: boolean;
}

export function define(program: Command): void {
  const summary = 'find the maximum flow, and the minimum cut nearest the sources';
  const example = 'arcflow generate rmf --side 8 --frames 8 --out net.max\narcflow maxflow net.max --out flows.csv';
  withFlowFlags(jobCommand(program, 'maxflow <FILE>', summary, example))
    .option('--unit', 'give every edge the capacity 1')
    .action((path: string, flags: Flags) => runJob(flags, job => run(job, path, flags)));
}

async function run(job: Job, path: string, flags: Flags): Promise<Outcome> {
  const given = { sources: idsOf(flags, 'source'), sinks: idsOf(flags, 'sink') };
  const reading = { unit: flags.unit, unitVertices: true, nonNegative: true, partitions: defaultPartitions(flags) };
  const file = await readJobGraph(job, path, flags, { ...reading, weightMeans: 'capacity' });
  const terminals = { sources: given.sources ?? file.sources, sinks: given.sinks ?? file.sinks };
  if (terminals.sources.length === 0) throw new InputError(`${file.name}: it names no source; pass --source`);
  if (terminals.sinks.length === 0) throw new InputError(`${file.name}: it names no sink; pass --sink`);
  if (!file.weighted && !flags.unit) job.warn(`${file.name}: it has no capacities, so every edge has 1`);

  const bytesBefore = job.stats.shuffleBytes;
  const graph = flags.throughZones ? file.graph : closeZones(file.graph, file.firstThruNode, terminals);
  const options = { ...terminals, undirected: file.directed === false, algorithm: flags.algorithm };
  const result = await maxFlow(graph, options).catch((error: unknown) => {
    throw error instanceof InputError ? new InputError(`${file.name}: ${error.message}`) : error;
  });

  const { value, exactValue, cut, verified } = result;
  const bytes = job.stats.shuffleBytes - bytesBefore;
  // The paper bounds the rounds by the flow value c, which holds for whole capacities.
  const bound = { messages: value * file.edges, broadcastIds: value * file.vertices * file.graph.partitions };
  const communication = result.communication && { ...result.communication, bytes, bound };
  const lines = describe(result);
  if (communication) {
    const { rounds, messages, broadcastIds } = communication;
    lines.push(
      `Edmonds-Karp took ${rounds} rounds, and sent ${bytes} bytes between partitions:`,
      `  ${messages} messages, against a bound of cm = ${bound.messages}`,
      `  ${broadcastIds} broadcast ids, against a bound of cnk = ${bound.broadcastIds}`,
    );
  }
  return {
    json: { value, exactValue, unbounded: value === Infinity, cut, verified, communication },
    text: lines.join('\n'),
    partitions: graph.partitions,
    write: out => writeFlows(out, result, options.undirected),
    report: async () => (await import('../../ui/reports/max-flow.js')).maxFlowReport(result, options.undirected),
  };
}

function describe({ value, exactValue, cut }: MaxFlowResult): string[] {
  if (value === Infinity) return ['The flow is unbounded: a path of infinite capacity leads from a source to a sink.'];
  return [
    `Maximum flow: ${exactValue}`,
    `Minimum cut: ${cut.length} ${cut.length === 1 ? 'edge' : 'edges'}, verified against the flow`,
    ...preview(
      ['src', 'dst', 'capacity'],
      cut.map(({ src, dst, capacity }) => [src, dst, capacity]),
    ),
  ];
}

async function writeFlows(path: string, { flow, value }: MaxFlowResult, undirected: boolean): Promise<void> {
  const { writeTable } = await import('../../io/write-table.js');
  const rows = flow.triplets.map(({ src, dst, attr, srcAttr, dstAttr }) => {
    const isCut = value < Infinity && srcAttr !== dstAttr && (srcAttr || undirected);
    return [src, dst, attr.capacity, attr.flow, Number(isCut)];
  });
  await writeTable(path, ['src', 'dst', 'capacity', 'flow', 'cut'], rows);
}
