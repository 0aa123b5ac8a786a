import { InvalidArgumentError, type Command } from 'commander';
import type { Context } from '../../context.js';
import { InputError } from '../../errors.js';
import type { GeneratorOptions, WeightRange } from '../../graph/generators/blocks.js';
import { gridGraph, type GridOptions } from '../../graph/generators/grid.js';
import { logNormalGraph, type LogNormalOptions } from '../../graph/generators/log-normal.js';
import { rmatGraph, type RmatOptions } from '../../graph/generators/rmat.js';
import { rmfNetwork, type RmfOptions } from '../../graph/generators/rmf.js';
import type { Graph } from '../../graph/graph.js';
import { writeGraph } from '../../io/write-graph.js';
import { exampleHelp, numberWhere, wholeNumber } from '../flags.js';
import { jobCommand, runJob, type JobFlags } from '../job.js';

interface Generated {
  graph: Graph<number, number>;
  source?: number;
  sink?: number;
}

function weightRange(text: string): WeightRange {
  const [, min, max] = /^(\d+),(\d+)$/.exec(text) ?? [];
  if (Number(min) <= Number(max)) return { min: Number(min), max: Number(max) };
  throw new InvalidArgumentError('It must be two whole numbers in order, such as 1,100.');
}

const anyNumber = numberWhere('a number', Number.isFinite);

export function define(program: Command): void {
  const generate = program
    .command('generate')
    .description('write a seeded random graph: lognormal, rmat, grid or rmf')
    .addHelpText('after', exampleHelp('arcflow generate rmat --scale 10 --seed 1 --out graph.csv'));
  const weights = ['--weights <MIN,MAX>', 'draw whole weights from this range (default: all 1)', weightRange] as const;

  const kind = <Options extends GeneratorOptions>(
    name: string,
    summary: string,
    example: string,
    make: (ctx: Context, options: Options) => Generated,
  ): Command => {
    const command = jobCommand(generate, name, summary, `arcflow generate ${name} ${example}`)
      .option('--seed <N>', 'the same seed gives the same graph', wholeNumber(0), 0)
      .action((flags: JobFlags & Options) => write(flags, ctx => make(ctx, flags)));
    const described = {
      '--out': 'the file to write; its extension says the format',
      '--format': 'the format to write',
    };
    for (const option of command.options) option.description = described[option.long as '--out'] ?? option.description;
    return command;
  };

  kind<LogNormalOptions>(
    'lognormal',
    "GraphX's graph of log-normal out-degrees",
    '--vertices 1000 --out graph.csv',
    (ctx, options) => ({ graph: logNormalGraph(ctx, options) }),
  )
    .requiredOption('--vertices <N>', 'the number of vertices', wholeNumber(1))
    .option('--mu <X>', 'the mean of the logarithm of a degree (default: 4)', anyNumber)
    .option('--sigma <X>', 'its standard deviation (default: 1.3)', anyNumber)
    .option(...weights);

  kind<RmatOptions>('rmat', 'a power-law graph', '--scale 14 --seed 1 --out graph.txt', (ctx, options) => ({
    graph: rmatGraph(ctx, options),
  }))
    .requiredOption('--scale <N>', 'ids are below 2 to this power', wholeNumber(1))
    .option('--edges <N>', 'the number of edges (default: 16 for each possible id)', wholeNumber(0))
    .option('--a <P>', 'the chance of the upper left quadrant (default: 0.57)', anyNumber)
    .option('--b <P>', 'of the upper right (default: 0.19)', anyNumber)
    .option('--c <P>', 'of the lower left (default: 0.19)', anyNumber)
    .option('--no-scramble', 'leave the hubs at the low ids')
    .option(...weights);

  kind<GridOptions>(
    'grid',
    'a grid with edges to the right and down',
    '--rows 100 --columns 100 --two-way --out roads.csv',
    (ctx, options) => ({ graph: gridGraph(ctx, options) }),
  )
    .requiredOption('--rows <N>', 'the number of rows', wholeNumber(1))
    .requiredOption('--columns <N>', 'the number of columns', wholeNumber(1))
    .option('--two-way', 'give each edge a twin that runs the other way')
    .option('--keep <P>', 'the chance that two neighbours are linked (default: 1)', anyNumber)
    .option(...weights);

  kind<RmfOptions>('rmf', "genrmf's flow network", '--side 32 --frames 64 --out network.max', rmfNetwork)
    .requiredOption('--side <N>', 'the side of a square frame', wholeNumber(1))
    .requiredOption('--frames <N>', 'the number of frames', wholeNumber(1))
    .option('--capacities <MIN,MAX>', 'of the arcs between frames (default: 1,10000)', weightRange);
}

function write(flags: JobFlags, make: (ctx: Context) => Generated): Promise<void> {
  if (flags.out === undefined) throw new InputError('give --out FILE, the file to write the graph to');
  return runJob(flags, async job => {
    const { graph, source, sink } = make(job.ctx);
    const { vertices, edges } = await graph.size();
    const terminals = source === undefined ? '' : `, source ${source}, sink ${sink}`;
    return {
      json: { vertices, edges, source, sink },
      text: `${vertices.toLocaleString('en')} vertices, ${edges.toLocaleString('en')} edges${terminals}`,
      partitions: graph.partitions,
      async write(path) {
        const ends = source === undefined ? {} : { sources: [source], sinks: [sink!] };
        const unweighted = graph.mapVertices(() => 1);
        const { warnings } = await writeGraph(unweighted, path, { format: flags.format, ...ends });
        warnings.forEach(job.warn);
      },
    };
  });
}
