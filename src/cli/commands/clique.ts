import { Option, type Command } from 'commander';
import {
  CLIQUE_STRATEGIES,
  maximumWeightClique,
  type CliqueOptions,
  type CliqueResult,
} from '../../apps/clique/maximum-weight-clique.js';
import { mod200Weight } from '../../apps/clique/weights.js';
import { InputError } from '../../errors.js';
import type { Graph } from '../../graph/graph.js';
import { anytimeOptions, proofText, withAnytimeFlags, withHistory, type AnytimeFlags } from '../anytime.js';
import { readJobGraph, withGraphFlags, type GraphFlags } from '../graph-input.js';
import { jobCommand, runJob, type Job } from '../job.js';
import type { Outcome } from '../verdict.js';

interface CliqueFlags extends GraphFlags, AnytimeFlags {
  weights?: string;
  independentSet?: boolean;
  heuristic?: boolean;
  strategy?: CliqueOptions['strategy'];
}

const RULES = ['file', 'unit', 'mod200'];
const IDS_SHOWN = 100;

export function define(program: Command): void {
  const command = jobCommand(
    program,
    'clique <FILE>',
    'find a maximum weight clique or independent set, and prove it',
    'arcflow clique samples/friends.txt --weights mod200\narcflow clique samples/friends.txt --weights samples/weights.csv --time-limit 60',
  )
    .option(
      '--weights <file|unit|mod200|PATH>',
      "vertex weights: the file's, 1, (id mod 200) + 1, or a table of id and weight (default: the file's, or else 1)",
    )
    .addOption(
      new Option('--independent-set', 'find vertices of which no two are adjacent').conflicts([
        'heuristic',
        'strategy',
      ]),
    )
    .option('--heuristic', 'solve sub-problems by FastWClq, which seldom gives a proof')
    .addOption(
      new Option(
        '--strategy <NAME>',
        `for study: ${CLIQUE_STRATEGIES.join(', ')}, or 0 to 3 (default: degree)`,
      ).argParser(text => (/^\d$/.test(text) && CLIQUE_STRATEGIES[Number(text)]) || strategyNamed(text)),
    );
  withGraphFlags(withAnytimeFlags(command)).action((path: string, flags: CliqueFlags) =>
    runJob(flags, job => solve(job, path, flags)),
  );
}

function strategyNamed(text: string): string {
  if (CLIQUE_STRATEGIES.some(name => name === text)) return text;
  throw new InputError(`--strategy ${text}: choose from ${CLIQUE_STRATEGIES.join(', ')}, or 0 to 3`);
}

async function readWeighted(job: Job, path: string, flags: CliqueFlags): Promise<Graph<number, number>> {
  const { weights } = flags;
  const table = weights === undefined || RULES.includes(weights) ? undefined : weights;
  if (table && flags.vertices) throw new InputError('--weights and --vertices both name a table of vertices; give one');
  const unitVertices = weights === 'unit' || weights === 'mod200';
  const file = await readJobGraph(job, path, flags, { unit: true, unitVertices, vertexFile: table });
  if (weights !== undefined && !unitVertices && !file.vertexWeighted) {
    throw new InputError(
      `${table ?? file.name}: it has no vertex weights; pass --weights unit, mod200 or a table of id and weight`,
    );
  }
  return weights === 'mod200' ? file.graph.mapVertices(mod200Weight) : file.graph;
}

async function solve(job: Job, path: string, flags: CliqueFlags): Promise<Outcome> {
  const { independentSet, heuristic, strategy } = flags;
  job.prepareThreads();
  const graph = await readWeighted(job, path, flags);
  const { options, history } = withHistory(anytimeOptions(job, flags));
  const startedAt = performance.now();
  const { weights, ...result } = independentSet
    ? await (
        await import('../../apps/clique/independent/maximum-weight-independent-set.js')
      ).maximumWeightIndependentSet(graph, options)
    : await maximumWeightClique(graph, { ...options, heuristic, strategy });

  const ms = performance.now() - startedAt;
  const { vertices, exactWeight } = result;
  const more = vertices.length > IDS_SHOWN ? ` and ${vertices.length - IDS_SHOWN} more (see --out)` : '';
  const lines = [
    `${independentSet ? 'independent set' : 'clique'} of weight ${exactWeight} with ${vertices.length} vertices, ${proofText(result)}`,
    ...(vertices.length > 0 ? [`vertices: ${vertices.slice(0, IDS_SHOWN).join(', ')}${more}`] : []),
    ...('graph' in result ? statistics(result) : []),
  ];
  return {
    json: result,
    text: lines.join('\n'),
    async write(out) {
      const { writeTable } = await import('../../io/write-table.js');
      const rows = vertices.map((id, index) => [id, weights[index]]);
      await writeTable(out, ['id', 'weight'], rows);
    },
    async report() {
      const { cliqueReport } = await import('../../ui/reports/clique.js');
      return cliqueReport(independentSet ? 'independent set' : 'clique', { ...result, weights }, history, ms);
    },
    caveat: result.optimal ? undefined : 'not proved',
    // The heuristic was not asked for a proof.
    unfinished: !result.optimal && (!heuristic || result.stopped),
    partitions: graph.partitions,
  };
}

function statistics({ graph, subproblems }: Pick<CliqueResult, 'graph' | 'subproblems'>): string[] {
  if (!graph) return [];
  const { total, pruned, prunedBefore, prunedDuring, solved, split, open, maxSize, meanSize } = subproblems;
  const share = ((100 * pruned) / Math.max(1, total)).toFixed(2);
  return [
    `graph: ${graph.vertices} vertices, ${graph.edges} edges, degree at most ${graph.maxDegree} and ${graph.meanDegree.toFixed(1)} on average`,
    `sub-problems: ${total}, of at most ${maxSize} vertices and ${meanSize.toFixed(1)} on average`,
    `  pruned: ${pruned} (${share}%), ${prunedBefore} before solving and ${prunedDuring} during it`,
    `  solved: ${solved}${open > 0 ? `, left open: ${open}` : ''}${split > 0 ? `, split among threads: ${split}` : ''}`,
  ];
}
