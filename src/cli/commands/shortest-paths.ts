import { Option, type Command } from 'commander';
import { InputError } from '../../errors.js';
import { landmarkDistances, shortestPaths } from '../../graph/algorithms/shortest-paths/shortest-paths.js';
import type { Graph } from '../../graph/graph.js';
import type { VertexId } from '../../graph/storage/ids.js';
import type { GraphFile } from '../../io/graph-file.js';
import { parseIds, readJobGraph, withGraphFlags, type GraphFlags } from '../graph-input.js';
import { jobCommand, runJob } from '../job.js';
import type { Outcome } from '../verdict.js';
import { asDirected, figure, greatest, listing, vertexOutcome } from '../vertex-output.js';

interface Flags extends GraphFlags {
  source?: string;
  landmarks?: string;
  unit?: boolean;
  throughZones?: boolean;
}

export function define(program: Command): void {
  const summary = 'find the distance of every vertex from the sources, or to each landmark';
  const example = 'arcflow shortest-paths samples/roads.csv --source 1 --out distances.csv';
  withGraphFlags(jobCommand(program, 'shortest-paths <FILE>', summary, example))
    .option('--source <IDS>', 'where paths start; each vertex gets its distance from the nearest')
    .addOption(new Option('--landmarks <IDS>', 'give the distance to each of these, a column each').conflicts('source'))
    .option('--unit', 'count edges instead of adding up weights (breadth-first search)')
    .option('--through-zones', 'let paths pass through the zones of a TNTP network')
    .action((path: string, flags: Flags) => {
      const { source, landmarks, unit } = flags;
      if (source === undefined && landmarks === undefined) throw new InputError('give --source IDS or --landmarks IDS');
      const listed = source === undefined ? parseIds(landmarks!, '--landmarks') : parseIds(source, '--source');
      const ids = [...new Set(listed)];
      return runJob(flags, async job => {
        const reading = { unit, unitVertices: true, nonNegative: true, weightMeans: 'length' } as const;
        const file = await readJobGraph(job, path, flags, reading);
        const firstThrough = flags.throughZones || (file.firstThruNode ?? 0) <= 1 ? undefined : file.firstThruNode;
        return (source === undefined ? toLandmarks : fromSources)(file, ids, firstThrough);
      });
    });
}

/** A path may start and end at a zone, but not pass through one. So no zone but the `open` ones keeps that end. */
function closeZones(
  graph: Graph<number, number>,
  firstThrough: number,
  end: 'src' | 'dst',
  open: VertexId[],
): Graph<number, number> {
  const isOpen = (id: VertexId): boolean => Number(id) >= firstThrough || open.includes(id);
  return graph.subgraph({ edge: ({ src, dst }) => isOpen(end === 'src' ? src : dst) });
}

async function fromSources(file: GraphFile, sources: VertexId[], firstThrough: number | undefined): Promise<Outcome> {
  const roads = asDirected(file);
  const { vertices } = shortestPaths(firstThrough ? closeZones(roads, firstThrough, 'src', sources) : roads, sources);
  const finite = vertices.filter(([, distance]) => distance < Infinity);
  const [reached, [farthest]] = await Promise.all([finite.count(), greatest(finite, 1)]);
  const lines = [`${figure(reached)} are reached; the farthest is ${farthest.id}, at ${figure(farthest.value)}`];
  return vertexOutcome(file, vertices, { json: { reached, farthest }, lines });
}

async function toLandmarks(file: GraphFile, ids: VertexId[], firstThrough: number | undefined): Promise<Outcome> {
  const roads = asDirected(file);
  const options = { weighted: true };
  const maps = firstThrough
    ? ids
        .map(id => landmarkDistances(closeZones(roads, firstThrough, 'dst', [id]), [id], options))
        .reduce((all, { vertices }) => all.joinVertices(vertices, (_, map, more) => new Map([...map, ...more])))
    : landmarkDistances(roads, ids, options);
  const counts = await maps.vertices.flatMap(([, map]) => map.keys()).countByValue();
  const landmarks = ids.map(id => ({ id, reachedBy: counts.get(id)! }));
  const lines = [
    'the vertices that reach each landmark:',
    ...listing(landmarks.map(({ id, reachedBy }) => [id, reachedBy])),
  ];
  const rows = maps.vertices.mapValues(map => ids.map(id => map.get(id) ?? Infinity));
  return vertexOutcome(file, rows, { json: { landmarks }, lines, columns: ids.map(id => `to ${id}`) });
}
