import type { Command } from 'commander';
import { fraction, positiveNumber, wholeNumber } from '../flags.js';
import { parseIds, readJobGraph, withGraphFlags, type GraphFlags } from '../graph-input.js';
import { jobCommand, runJob } from '../job.js';
import { asDirected, figure, greatest, listing, TOP, vertexOutcome } from '../vertex-output.js';

interface Flags extends GraphFlags {
  damping?: number;
  iterations?: number;
  tolerance?: number;
  source?: string;
  top: number;
}

export function define(program: Command): void {
  const example =
    'arcflow pagerank samples/links.csv --out ranks.csv\narcflow pagerank samples/links.csv --source home,about';
  withGraphFlags(jobCommand(program, 'pagerank <FILE>', 'rank the vertices; the ranks sum to 1', example))
    .option('--damping <D>', 'the chance of following an edge (default: 0.85)', fraction)
    .option('--iterations <N>', 'run N rounds, or with --tolerance at most N (default: to convergence)', wholeNumber(0))
    .option('--tolerance <T>', 'stop when a round changes the ranks by less in sum (default: 1e-10)', positiveNumber)
    .option('--source <IDS>', 'personalize: all jumps go to these vertices')
    .option('--top <N>', 'how many vertices to print', wholeNumber(0), TOP)
    .action((path: string, flags: Flags) =>
      runJob(flags, async job => {
        const { damping, iterations, tolerance } = flags;
        const sources = flags.source === undefined ? undefined : parseIds(flags.source, '--source');
        const file = await readJobGraph(job, path, flags, { unit: true, unitVertices: true });
        const ranked = asDirected(file).pageRank({ damping, iterations, tolerance, sources });
        const outcome = await ranked.outcome();
        const top = await greatest(ranked.vertices, flags.top);
        const unfinished = !outcome.converged && (iterations === undefined || tolerance !== undefined);
        const ending = outcome.converged ? 'converged after' : unfinished ? 'not converged after' : 'ran';
        const caveat = outcome.converged ? undefined : unfinished ? 'not converged' : 'convergence not tested';
        const remark = ending === 'ran' ? ` (${caveat})` : '';
        const lines = [
          `${ending} ${figure(outcome.iterations)} rounds; the last changed the ranks by ${figure(outcome.change)}${remark}`,
          ...listing(top.map(({ id, value }) => [id, value])),
        ];
        return vertexOutcome(file, ranked.vertices, { json: { ...outcome, top }, lines, caveat, unfinished });
      }),
    );
}
