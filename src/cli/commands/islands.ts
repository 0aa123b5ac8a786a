import { Option, type Command } from 'commander';
import { findIslands, type IslandMethod } from '../../apps/islands/islands.js';
import { withoutConnections } from '../../apps/islands/outages.js';
import { caseGraph } from '../../apps/powerflow/case-graph.js';
import type { Graph } from '../../graph/graph.js';
import type { VertexId } from '../../graph/storage/ids.js';
import { caseFormatOf } from '../../io/grid/read-case.js';
import { listFiles } from '../../io/text/files.js';
import { writeTable } from '../../io/write-table.js';
import { counted } from '../../ui/format.js';
import { aligned, readJobCase } from '../case-input.js';
import { repeated } from '../flags.js';
import { isPipe, readJobGraph, withGraphFlags, type GraphFlags } from '../graph-input.js';
import { jobCommand, runJob, type Job } from '../job.js';

interface Flags extends GraphFlags {
  outage?: string[];
  method: IslandMethod;
}

const MOST_ISLANDS_SHOWN = 20;
const MOST_IDS_SHOWN = 12;

export function define(program: Command): void {
  const summary = 'list the connected parts of a power grid or a graph';
  const example = 'arcflow islands samples/grid.m --outage 7-8 --outage 5-8';
  const method = new Option('--method <NAME>', 'connected components, or Boolean squaring of a matrix');
  withGraphFlags(jobCommand(program, 'islands <FILE>', summary, example))
    .option('--outage <FROM-TO>', 'take out a branch or edge; repeat it for more, and for parallel ones', repeated)
    .addOption(method.choices(['graph', 'matrix']).default('graph'))
    .action((path: string, flags: Flags) =>
      runJob(flags, async job => {
        const graph = await graphAfterOutage(job, path, flags);
        const islands = await findIslands(graph, { method: flags.method });
        return {
          json: { islands },
          text: describe(islands),
          write: out => writeTable(out, ['id', 'island'], rowsOf(islands)),
          report: async () => (await import('../../ui/reports/islands.js')).islandsReport(graph, islands),
          partitions: graph.partitions,
        };
      }),
    );
}

async function graphAfterOutage(job: Job, path: string, flags: Flags): Promise<Graph<number, number>> {
  const { outage = [], partitions } = flags;
  // A pipe can be read only once, so what it holds is a case only if --format says so.
  // The reader that follows names what is passed over.
  const files = isPipe(path) ? [] : listFiles(path, { ...flags, onWarning() {} });
  if (caseFormatOf(files, flags)) {
    // The base of per-unit values means nothing here, so its absence is not worth a warning.
    const grid = await readJobCase(job, path, { ...flags, baseMva: 1 });
    return caseGraph(job.ctx, grid, { outage: outage.flatMap(names => names.split(',')), partitions });
  }
  const { graph } = await readJobGraph(job, path, flags, { unit: true, unitVertices: true });
  return withoutConnections(graph, outage);
}

function* rowsOf(islands: VertexId[][]): Iterable<[VertexId, number]> {
  for (const [place, island] of islands.entries()) for (const id of island) yield [id, place + 1];
}

function describe(islands: VertexId[][]): string {
  const some = (ids: VertexId[]): string =>
    ids.slice(0, MOST_IDS_SHOWN).join(', ') + (ids.length > MOST_IDS_SHOWN ? ', …' : '');
  const rows = islands.slice(0, MOST_ISLANDS_SHOWN).map((ids, place) => [place + 1, ids.length, some(ids)]);
  const rest = islands.length > MOST_ISLANDS_SHOWN ? ['Pass --out or --json for the rest.'] : [];
  return [counted(islands.length, 'island'), aligned([['island', 'size', 'members'], ...rows]), ...rest].join('\n');
}
