import { InvalidArgumentError, type Command } from 'commander';
import type { Terminals } from '../../apps/maxflow/build-network.js';
import { polygonCordon, ringCordon, type Cordon, type Place } from '../../apps/maxflow/cordon.js';
import { placeSensors, type Sensor } from '../../apps/maxflow/sensors.js';
import { closeZones } from '../../apps/maxflow/zones.js';
import { InputError } from '../../errors.js';
import { readAreas, type Position } from '../../io/areas.js';
import { writeAtomically } from '../../io/atomic-file.js';
import type { AttributeRequest, GraphFile } from '../../io/graph-file.js';
import { readAttributedGraph } from '../../io/read-graph.js';
import { writeTable } from '../../io/write-table.js';
import { warnOfMisleadingName } from '../../io/writing/extensions.js';
import type { ProtectedArea } from '../../ui/reports/sensors.js';
import { numberWhere } from '../flags.js';
import { defaultPartitions, idsOf, preview, withFlowFlags, type FlowFlags } from '../flow-input.js';
import { readOptionsOf } from '../graph-input.js';
import { jobCommand, readInput, runJob, type Job } from '../job.js';
import type { Outcome } from '../verdict.js';

interface Flags extends FlowFlags {
  centre?: Position;
  inner?: number;
  outer?: number;
  area?: string;
  margin?: number;
  coordinates?: 'degrees' | 'planar';
  costColumn?: string;
  forbiddenColumn?: string;
  geojson?: string;
}

interface Segment {
  name: string;
  cost?: number;
  forbidden?: string;
}

const COLUMNS = ['src', 'dst', 'name', 'cost', 'srcX', 'srcY', 'dstX', 'dstY'] as const;
type Row = Partial<Record<(typeof COLUMNS)[number], unknown>>;

const length = numberWhere('a number of 0 or more', value => value >= 0);

export function define(program: Command): void {
  const summary = 'find the fewest road segments that every route into a protected area must cross';
  const example = 'arcflow sensors samples/city.osm --centre 10,50 --inner 200 --outer 500 --geojson sensors.geojson';
  withFlowFlags(jobCommand(program, 'sensors <FILE>', summary, example))
    .option('--centre <X,Y>', 'the centre of the protected area (longitude first)', position)
    .option('--inner <R>', 'its radius: metres for longitude and latitude, else in the unit of the coordinates', length)
    .option('--outer <R>', 'the distance at which outside begins', length)
    .option('--area <FILE>', 'the protected area as GeoJSON polygons')
    .option('--margin <R>', 'the distance from those at which outside begins (default: 0)', length)
    .option('--coordinates <KIND>', 'degrees or planar, if the file does not say', coordinateKind)
    .option('--cost-column <NAME>', 'what a sensor costs on each segment; inf where none can go')
    .option('--forbidden-column <NAME>', 'marks segments where no sensor can go: anything but 0, no, false or nothing')
    .option('--geojson <FILE>', 'write the segments as GeoJSON lines')
    .action((path: string, flags: Flags) => {
      checkChoice(flags);
      return runJob(flags, job => run(job, path, flags));
    });
}

async function run(job: Job, path: string, flags: Flags): Promise<Outcome> {
  const given = { sources: idsOf(flags, 'source'), sinks: idsOf(flags, 'sink') };
  const file = await readRoads(job, path, flags);
  const area = await areaOf(job, file, flags);
  const cordon = cordonOf(area, flags);
  const terminals: Record<'sources' | 'sinks', Terminals<Place>> = {
    sources: given.sources ?? cordon!.sources,
    sinks: given.sinks ?? cordon!.sinks,
  };
  const roads = flags.throughZones ? file.graph : closeZones(file.graph, file.firstThruNode, terminals);
  const placement = await placeSensors(roads, {
    ...terminals,
    undirected: file.directed === false,
    algorithm: flags.algorithm,
    // A segment without a cost, as most of an OSM extract's would be, costs 1.
    cost: flags.costColumn ? ({ cost }) => (Number.isNaN(cost) ? 1 : cost!) : undefined,
    forbidden: flags.forbiddenColumn
      ? ({ forbidden }) => !/^(|0|0\.0|no|n|false)$/i.test(forbidden!.trim())
      : undefined,
  }).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
    const message = error.message
      .replace(
        'no vertex is a sink',
        'no junction lies in the protected area; check its place (longitude first) and size',
      )
      .replace('no vertex is a source', 'no junction lies outside; lower --outer or --margin');
    throw new InputError(`${file.name}: ${message}`);
  });

  const { count, cost } = placement;
  const share = count / Math.max(1, file.edges);
  const sensors = placement.sensors.map(rowOf);
  if (flags.geojson !== undefined) await writeGeoJson(flags.geojson, placement.sensors, file.name);
  const filled = COLUMNS.filter(column => sensors.some(row => row[column] !== undefined));
  const shown = filled.filter(column => column !== 'cost' || flags.costColumn);
  const lines = [
    `${count} of ${file.edges} segments (${Number((100 * share).toPrecision(3))}%) need a sensor${flags.costColumn ? `, at a cost of ${cost}` : ''}.`,
    'Checked: without them, no route leads from outside into the area.',
    ...preview(
      shown,
      sensors.map(row => shown.map(column => row[column] ?? '')),
    ),
  ];
  return {
    json: { count, sensors, share, cost, segments: file.edges, verified: true },
    text: lines.join('\n'),
    partitions: roads.partitions,
    write: out =>
      /\.geojson(\.gz)?$/i.test(out)
        ? writeGeoJson(out, placement.sensors, file.name)
        : writeTable(out, COLUMNS, sensors),
    async report() {
      const { sensorsReport } = await import('../../ui/reports/sensors.js');
      return sensorsReport(file.graph, { ...placement, share, segments: file.edges }, terminals.sinks, area);
    },
  };
}

function checkChoice({ source, sink, centre, inner, outer, area, margin }: Flags): void {
  const ring = [centre, inner, outer].filter(value => value !== undefined).length;
  if (ring > 0 && ring < 3) throw new InputError('--centre, --inner and --outer go together');
  if (margin !== undefined && area === undefined) throw new InputError('--margin goes with --area');
  const areas = [sink, centre, area].filter(value => value !== undefined).length;
  if (areas === 1 && (source || !sink)) return;
  throw new InputError('say what to protect in one way: --source and --sink; --centre, --inner and --outer; or --area');
}

async function readRoads(job: Job, path: string, flags: Flags): Promise<GraphFile<Place, Segment>> {
  const edgeAttributes: Record<string, AttributeRequest> = {
    name: { type: 'text', columns: ['name', 'street', 'road', 'label', 'ref'] },
  };
  if (flags.costColumn) edgeAttributes.cost = { type: 'number', columns: [flags.costColumn], required: true };
  if (flags.forbiddenColumn)
    edgeAttributes.forbidden = { type: 'text', columns: [flags.forbiddenColumn], required: true };
  const options = { coordinates: true, unit: true, unitVertices: true, partitions: defaultPartitions(flags) } as const;
  const asked = { ...options, ...readOptionsOf(flags), edgeAttributes };
  const file: GraphFile<Place, unknown> = await readInput(job, () => readAttributedGraph(job.ctx, path, asked));
  return file as GraphFile<Place, Segment>;
}

async function areaOf(job: Job, file: GraphFile<Place, Segment>, flags: Flags): Promise<ProtectedArea> {
  const { centre, inner, outer, area, margin } = flags;
  if (flags.sink)
    return { geographic: flags.coordinates ? flags.coordinates === 'degrees' : file.coordinates?.geographic === true };
  if (!file.coordinates)
    throw new InputError(`${file.name}: it has no coordinates; give a table of them with --vertices`);
  const geographic = await isGeographic(job, file, flags, outer ?? margin);
  if (area !== undefined) return { geographic, polygons: readAreas(area) };
  return { geographic, ring: { centre: centre!, inner: inner!, outer: outer! } };
}

function cordonOf({ geographic, ring, polygons }: ProtectedArea, { margin }: Flags): Cordon | undefined {
  return polygons ? polygonCordon(polygons, { margin, geographic }) : ring && ringCordon({ ...ring, geographic });
}

/** Small numbers could be degrees or not. A distance that is shorter than the network is wide cannot be in metres. */
async function isGeographic(job: Job, file: GraphFile<Place, Segment>, flags: Flags, distance = 0): Promise<boolean> {
  const { geographic, stated } = file.coordinates!;
  if (flags.coordinates) return flags.coordinates === 'degrees';
  if (stated || !geographic || distance === 0) return geographic;
  const places = file.graph.vertices.values().filter(({ x, y }) => !Number.isNaN(x + y));
  const [xs, ys] = await Promise.all([places.map(({ x }) => x).stats(), places.map(({ y }) => y).stats()]);
  const inDegrees = distance > Math.hypot(xs.max - xs.min, ys.max - ys.min);
  const reading = inDegrees ? 'degrees, and distances as metres' : 'planar';
  job.warn(`${file.name}: it does not say what its coordinates are; they are taken as ${reading} (see --coordinates)`);
  return inDegrees;
}

function rowOf({ src, dst, attr, cost, srcAttr, dstAttr }: Sensor<Place, Segment>): Row {
  const known = (value: number): number | undefined => (Number.isFinite(value) ? value : undefined);
  const [srcX, srcY, dstX, dstY] = [srcAttr.x, srcAttr.y, dstAttr.x, dstAttr.y].map(known);
  return { src, dst, name: attr.name || undefined, cost, srcX, srcY, dstX, dstY };
}

async function writeGeoJson(path: string, sensors: Sensor<Place, Segment>[], input: string): Promise<void> {
  const features = sensors.map(({ src, dst, attr, cost, srcAttr, dstAttr }) => {
    const coordinates = [srcAttr, dstAttr].map(({ x, y }) => [x, y]);
    const geometry = coordinates.flat().every(Number.isFinite) ? { type: 'LineString', coordinates } : null;
    return { type: 'Feature', geometry, properties: { src, dst, name: attr.name, cost } };
  });
  if (features.length > 0 && features.every(({ geometry }) => !geometry)) {
    throw new InputError(`${input}: it has no coordinates for ${path}; give a table of them with --vertices`);
  }
  warnOfMisleadingName(path, 'GeoJSON', 'name it .geojson');
  await writeAtomically(path, [`${JSON.stringify({ type: 'FeatureCollection', features })}\n`]);
}

function position(text: string): Position {
  const numbers = text.split(',').map(part => (part.trim() === '' ? NaN : Number(part)));
  if (numbers.length === 2 && numbers.every(Number.isFinite)) return [numbers[0], numbers[1]];
  throw new InvalidArgumentError('It must be two numbers with a comma between, such as 7.42,43.73.');
}

function coordinateKind(text: string): 'degrees' | 'planar' {
  if (text === 'degrees' || text === 'planar') return text;
  throw new InvalidArgumentError('It must be degrees or planar.');
}
