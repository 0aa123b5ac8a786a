import type { Terminals } from '../../apps/maxflow/build-network.js';
import type { Place } from '../../apps/maxflow/cordon.js';
import type { Sensor, SensorPlacement } from '../../apps/maxflow/sensors.js';
import { terminalTest } from '../../apps/maxflow/zones.js';
import type { Graph } from '../../graph/graph.js';
import type { Polygon, Position } from '../../io/areas.js';
import { METRES_PER_DEGREE, roadMap } from '../charts/road-map.js';
import { counted, exact, figure, percent } from '../format.js';
import type { Html } from '../html.js';
import { card, legend, nothing, table, type Column } from '../widgets.js';
import type { Report } from './report.js';

/** What was protected, as the user described it. A list of sinks has no shape. */
export interface ProtectedArea {
  geographic: boolean;
  ring?: { centre: Position; inner: number; outer: number };
  polygons?: Polygon[];
}

type Named = { name: string };

/** Of a larger network, the map has the roads nearest the sensors. */
const MOST_SEGMENTS = 250_000;
const MOST_PINS = 5000;
const CORNERS_PER_CIRCLE = 180;

/** The road map with the protected area and its sensors. */
export async function sensorsReport<E extends Named>(
  roads: Graph<Place, E>,
  placement: SensorPlacement<Place, E>,
  sinks: Terminals<Place>,
  area: ProtectedArea,
): Promise<Report> {
  const { count, cost, segments, share, sensors } = placement;
  const hasCosts = sensors.some(sensor => sensor.cost !== 1);
  const columns: (Column<Sensor<Place, E>> | false)[] = [
    ['from', ({ src }) => src],
    ['to', ({ dst }) => dst],
    sensors.some(({ attr }) => attr.name) && ['road', ({ attr }) => attr.name],
    hasCosts && ['cost', sensor => exact(sensor.cost)],
    sensors.some(isPlaced) && [
      'starts at',
      ({ srcAttr: { x, y } }) => Number.isFinite(x + y) && [x, y].map(value => Number(value.toPrecision(8))).join(', '),
    ],
  ];
  return {
    verdict: ['verified', 'green'],
    summary:
      count === 0
        ? 'No route leads from outside into the area, so it needs no sensor.'
        : `No route leads from outside into the area without passing ${count === 1 ? 'this sensor' : `one of these ${figure(count)} sensors`}, and no ${hasCosts ? 'cheaper' : 'smaller'} set would do.`,
    figures: [
      ['sensors', figure(count), 'red'],
      hasCosts && ['cost', exact(cost)],
      ['road segments', figure(segments)],
      ['share with a sensor', percent(share)],
    ],
    cards: [
      await mapCard(roads, placement, sinks, area),
      count > 0 &&
        card({ title: 'Sensors', note: 'Each watches the inbound direction of one segment.' }, table(sensors, columns)),
    ],
  };
}

function isPlaced({ srcAttr, dstAttr }: { srcAttr: Place; dstAttr: Place }): boolean {
  return Number.isFinite(srcAttr.x + srcAttr.y + dstAttr.x + dstAttr.y);
}

async function mapCard<E extends Named>(
  roads: Graph<Place, E>,
  { sensors, segments }: SensorPlacement<Place, E>,
  sinks: Terminals<Place>,
  { geographic, ring, polygons = [] }: ProtectedArea,
): Promise<Html> {
  const pins = sensors
    .filter(isPlaced)
    .slice(0, MOST_PINS)
    .map(({ src, dst, attr, srcAttr, dstAttr }) => ({
      from: [srcAttr.x, srcAttr.y] as Position,
      to: [dstAttr.x, dstAttr.y] as Position,
      tip: `${attr.name ? `${attr.name}: ` : ''}${src} → ${dst}`,
    }));
  const area = ring ? [[circle(ring.centre, ring.inner, geographic)]] : polygons;
  const border = ring && circle(ring.centre, ring.outer, geographic);
  const focus = [...pins.flatMap(({ from, to }) => [from, to]), ...area.flat(2)];

  const { inside, outside } = await segmentsOf(roads, sinks, segments > MOST_SEGMENTS ? middleOf(focus) : undefined);
  const drawn = [...inside, ...outside].reduce((sum, batch) => sum + batch.length / 4, 0);
  if (drawn === 0)
    return card({ title: 'Map' }, nothing('The file has no coordinates. Give a table of them with --vertices.'));
  const omissions = [
    drawn < segments && ` It has ${figure(drawn)} of the ${counted(segments, 'segment')}.`,
    pins.length < sensors.length && ` It has ${figure(pins.length)} of the sensors.`,
  ];
  const layers = [{ tone: 'grey', segments: outside } as const, { tone: 'blue', segments: inside } as const];
  const note = `Drag to move. To zoom, double-click, pinch, or scroll with Ctrl.${omissions.filter(Boolean).join('')}`;
  return card(
    { title: 'Map', note },
    roadMap({ geographic, layers, area, border, sensors: pins, focus }),
    legend([
      ['sensor', 'red'],
      ['protected', 'blue'],
      [ring ? 'other roads; outside begins at the dashed ring' : 'other roads', 'grey'],
    ]),
  );
}

/** The segments that have a place, as numbers. With `near`, only about `MOST_SEGMENTS` around that point. */
async function segmentsOf<E>(
  roads: Graph<Place, E>,
  sinks: Terminals<Place>,
  near: Position | undefined,
): Promise<Record<'inside' | 'outside', Float64Array[]>> {
  const isSink = terminalTest(sinks);
  let placed = roads.triplets.filter(isPlaced);
  if (near) {
    const distance = ({ srcAttr }: { srcAttr: Place }): number => Math.hypot(srcAttr.x - near[0], srcAttr.y - near[1]);
    const sample = (await placed.map(distance).takeSample(2000, { seed: 0 })).sort((a, b) => a - b);
    const reach = sample[Math.floor((sample.length * MOST_SEGMENTS) / (await placed.count()))] ?? Infinity;
    placed = placed.filter(triplet => distance(triplet) <= reach);
  }
  const parts = await placed
    .mapPartitions(triplets => {
      const [inside, outside]: number[][] = [[], []];
      for (const { src, dst, srcAttr, dstAttr } of triplets) {
        const layer = isSink(src, srcAttr) && isSink(dst, dstAttr) ? inside : outside;
        layer.push(srcAttr.x, srcAttr.y, dstAttr.x, dstAttr.y);
      }
      return [{ inside: Float64Array.from(inside), outside: Float64Array.from(outside) }];
    })
    .collect();
  return { inside: parts.map(part => part.inside), outside: parts.map(part => part.outside) };
}

function middleOf(places: Position[]): Position {
  const mean = (side: 0 | 1): number =>
    places.reduce((sum, place) => sum + place[side], 0) / Math.max(1, places.length);
  return [mean(0), mean(1)];
}

function circle([x, y]: Position, radius: number, geographic: boolean): Position[] {
  const northward = geographic ? radius / METRES_PER_DEGREE : radius;
  const eastward = geographic ? northward / Math.cos((y * Math.PI) / 180) : radius;
  return Array.from({ length: CORNERS_PER_CIRCLE }, (_, corner) => {
    const angle = (2 * Math.PI * corner) / CORNERS_PER_CIRCLE;
    return [x + eastward * Math.cos(angle), y + northward * Math.sin(angle)];
  });
}
