// Picks terminals by place: the vertices of a protected area, and those far enough outside it.
import { InputError, type VertexId, type Polygon, type Position } from '../../core.js';

export interface Place {
  x: number;
  y: number;
}

/** A vertex without coordinates is neither a source nor a sink. */
export interface Cordon {
  sources(id: VertexId, place: Place): boolean;
  sinks(id: VertexId, place: Place): boolean;
}

export interface Units {
  /** Whether x and y are longitude and latitude. Distances are then in metres, and otherwise in their own unit. */
  geographic?: boolean;
}

const EARTH_RADIUS_METRES = 6_371_008.8;
const RADIANS = Math.PI / 180;

/**
 * Protects what lies within `inner` of a centre from what lies `outer` or more away. Sensors go in the ring between.
 * @example placeSensors(roads, ringCordon({ centre: [13.4, 52.52], inner: 1000, outer: 5000, geographic: true }))
 */
export function ringCordon({
  centre,
  inner,
  outer,
  geographic = false,
}: Units & { centre: Position; inner: number; outer: number }): Cordon {
  if (!(inner >= 0 && outer > inner)) {
    throw new InputError(
      `the outer radius (${outer}) must be larger than the inner one (${inner}), and neither negative`,
    );
  }
  if (geographic && !(Math.abs(centre[0]) <= 180 && Math.abs(centre[1]) <= 90)) {
    throw new InputError(`the centre ${centre.join()} is not a longitude and a latitude`);
  }
  return {
    sources: (_, place) => distance(place, centre, geographic) >= outer,
    sinks: (_, place) => distance(place, centre, geographic) <= inner,
  };
}

/** Protects what lies in some polygons from what lies outside them, and more than `margin` away. */
export function polygonCordon(
  polygons: Polygon[],
  { margin = 0, geographic = false }: Units & { margin?: number } = {},
): Cordon {
  if (!(margin >= 0)) throw new InputError(`the margin must be 0 or more, not ${margin}`);
  return {
    sources: (_, place) =>
      !contains(polygons, place) &&
      (margin > 0 ? gap(polygons, place, geographic) > margin : !isNaN(place.x + place.y)),
    sinks: (_, place) => contains(polygons, place),
  };
}

/** On the globe, by the haversine formula. */
function distance({ x, y }: Place, [centreX, centreY]: Position, geographic: boolean): number {
  if (!geographic) return Math.hypot(x - centreX, y - centreY);
  const north = Math.sin(((y - centreY) * RADIANS) / 2) ** 2;
  const east = Math.sin(((x - centreX) * RADIANS) / 2) ** 2 * Math.cos(y * RADIANS) * Math.cos(centreY * RADIANS);
  return 2 * EARTH_RADIUS_METRES * Math.asin(Math.sqrt(Math.min(1, north + east)));
}

/** A ray from an inner point crosses the rings an odd number of times. A point on a ring counts as inside. */
function contains(polygons: Polygon[], { x, y }: Place): boolean {
  for (const rings of polygons) {
    let inside = false;
    for (const ring of rings) {
      for (let corner = 0; corner < ring.length; corner++) {
        const [fromX, fromY] = ring[corner];
        const [toX, toY] = ring[(corner + 1) % ring.length];
        const side = (toX - fromX) * (y - fromY) - (toY - fromY) * (x - fromX);
        if (side === 0 && (x - fromX) * (x - toX) <= 0 && (y - fromY) * (y - toY) <= 0) return true;
        if (fromY > y !== toY > y && side > 0 === toY > fromY) inside = !inside;
      }
    }
    if (inside) return true;
  }
  return false;
}

/** The distance to the nearest ring. The globe is taken as flat around the place, which suits a city. */
function gap(polygons: Polygon[], { x, y }: Place, geographic: boolean): number {
  const northward = geographic ? EARTH_RADIUS_METRES * RADIANS : 1;
  const eastward = geographic ? northward * Math.cos(y * RADIANS) : 1;
  let nearest = Infinity;
  for (const ring of polygons.flat()) {
    for (let corner = 0; corner < ring.length; corner++) {
      const from = ring[corner];
      const to = ring[(corner + 1) % ring.length];
      const [startX, startY] = [(from[0] - x) * eastward, (from[1] - y) * northward];
      const [alongX, alongY] = [(to[0] - from[0]) * eastward, (to[1] - from[1]) * northward];
      const closest = -(startX * alongX + startY * alongY) / (alongX ** 2 + alongY ** 2 || 1);
      const share = Math.min(1, Math.max(0, closest));
      nearest = Math.min(nearest, Math.hypot(startX + share * alongX, startY + share * alongY));
    }
  }
  return nearest;
}
