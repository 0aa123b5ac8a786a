import { InvalidArgumentError, Option, type Command } from 'commander';
import { sparsify, SPARSIFY_METHODS, type Sparsifier, type SparsifyOptions } from '../../apps/sparsify/sparsify.js';
import { interpretWeights } from '../../apps/sparsify/toolkit/interpret.js';
import { InputError } from '../../errors.js';
import type { Graph } from '../../graph/graph.js';
import { writeGraph } from '../../io/write-graph.js';
import { numberWhere, positiveNumber, wholeNumber } from '../flags.js';
import { isPipe, readJobGraph, withGraphFlags, type GraphFlags } from '../graph-input.js';
import { jobCommand, runJob, type Job } from '../job.js';

type Flags = GraphFlags & SparsifyOptions & { unit?: boolean; outVertices?: string };

const chance = numberWhere('between 0 and 1', value => value > 0 && value < 1);

export function define(program: Command): void {
  const summary = 'keep few edges and nearly the same Laplacian, and measure how near';
  const example =
    'arcflow generate lognormal --vertices 400 --seed 1 --out dense.csv\narcflow sparsify dense.csv --epsilon 0.5 --out sparse.csv\narcflow sparsify dense.csv --keep 20% --out sparse.mtx';
  withGraphFlags(jobCommand(program, 'sparsify <FILE>', summary, example))
    .option('--epsilon <E>', 'the greatest spectral error to accept; as few edges as possible are kept', positiveNumber)
    .option('--keep <SHARE>', 'the share of the edges to keep, such as 0.1 or 10%', share)
    .addOption(new Option('--method <NAME>', 'how edges are chosen').choices(SPARSIFY_METHODS).default('resistance'))
    .option('--p <P>', 'the accepted chance that a measurement or a search for a cut misses (default: 0.1)', chance)
    .option('--seed <N>', 'the seed of all random choices (default: 0)', wholeNumber(0))
    .option('--unit', "ignore the file's edge weights")
    .option('--out-vertices <FILE>', 'also write all the vertices, since a table of edges has no isolated ones')
    .action((path: string, flags: Flags) => {
      if ((flags.epsilon === undefined) === (flags.keep === undefined)) {
        throw new InputError('sparsify needs either --epsilon E or --keep SHARE');
      }
      if (flags.out === undefined) throw new InputError('sparsify needs --out FILE, for the sparse graph');
      return runJob(flags, async job => {
        const input = await readWeights(job, path, flags);
        const { epsilon, keep, method, p, seed } = flags;
        const { graph, ...result } = await sparsify(input.graph, { epsilon, keep, method, p, seed }).catch(error => {
          throw error instanceof InputError
            ? new InputError(`${path}: ${error.message.replace('sparsify(): ', '')}`)
            : error;
        });
        const merged = input.edges - result.edgesBefore;
        if (merged > 0)
          job.warn(`${path}: ${merged} edges repeat a pair of vertices; the weights of a pair were added`);
        return {
          json: { method, vertices: input.vertices, ...result },
          text: describe(result),
          async write(out) {
            const { warnings } = await writeGraph(graph, out, { directed: false, vertexFile: flags.outVertices });
            for (const warning of warnings) job.warn(warning);
          },
          async report() {
            const { sparsifierReport } = await import('../../ui/reports/sparsify.js');
            return sparsifierReport(input.graph, { graph, ...result }, epsilon);
          },
          partitions: graph.partitions,
        };
      });
    });
}

interface Input {
  graph: Graph<number, number>;
  vertices: number;
  /** Without loops and zeros, but with repeats. */
  edges: number;
}

async function readWeights(job: Job, path: string, flags: Flags): Promise<Input> {
  const options = { undirected: true, unit: flags.unit };
  const file = await readJobGraph(job, path, flags, options);
  const { graph, isLaplacian, isListedTwice, positive, negative, loops } = await interpretWeights(file.graph);
  if (isLaplacian) {
    job.warn(`${file.name}: this is a Laplacian; it is read as the graph whose weights are minus its entries`);
  } else if (negative > 0) {
    if (positive === 0) job.warn(`${file.name}: it looks like a Laplacian, but its rows do not sum to 0`);
    // Only a reader knows the line. A pipe cannot be read again, so its error names the edge instead.
    const quiet = { ...job, warn: (): void => {} };
    if (!isPipe(path)) await readJobGraph(quiet, path, flags, { ...options, nonNegative: true });
  } else if (loops > 0) {
    job.warn(`${file.name}: left out ${loops} ${loops === 1 ? 'loop' : 'loops'}, which a Laplacian does not see`);
  }
  return { graph, vertices: file.vertices, edges: (positive + negative) / (isListedTwice ? 2 : 1) };
}

function describe(result: Omit<Sparsifier<number>, 'graph'>): string {
  const { edgesBefore, edgesAfter, lambdaMin, lambdaMax, epsilon } = result;
  const percent = edgesBefore === 0 ? 100 : Number(((100 * edgesAfter) / edgesBefore).toPrecision(3));
  return (
    `kept ${edgesAfter.toLocaleString('en')} of ${edgesBefore.toLocaleString('en')} edges (${percent}%)\n` +
    `error ${epsilon.toFixed(3)}: every cut and quadratic form is ${lambdaMin.toFixed(3)} to ${lambdaMax.toFixed(3)} times the original's`
  );
}

function share(text: string): number {
  const value = text.endsWith('%') ? Number(`${text.slice(0, -1)}e-2`) : Number(text);
  if (value > 0 && value <= 1) return value;
  throw new InvalidArgumentError('It must be above 0 and at most 1, or a percentage such as 10%.');
}
