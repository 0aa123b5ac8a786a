import { InputError, messageOf } from '../errors.js';
import { listFiles, readText } from './text/files.js';

export type Position = readonly [x: number, y: number];

/** An outer ring, then any holes. */
export type Polygon = Position[][];

/**
 * All the polygons of a GeoJSON file, wherever they are nested. Points and lines beside them are passed over.
 * @example polygonCordon(readAreas('centre.geojson'), { margin: 2000, geographic: true })
 */
export function readAreas(path: string): Polygon[] {
  const polygons = listFiles(path).flatMap(file => polygonsIn(parse(readText(file), file.name), file.name));
  if (polygons.length === 0) throw new InputError(`${path}: it has no Polygon or MultiPolygon; draw the area as one`);
  return polygons;
}

function parse(text: string, name: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = Number(/position (\d+)/.exec(messageOf(error))?.[1] ?? NaN);
    const line = Number.isNaN(position) ? '' : `:${text.slice(0, position).split('\n').length}`;
    throw new InputError(`${name}${line}: it is not GeoJSON: ${messageOf(error)}`);
  }
}

function polygonsIn(root: unknown, name: string): Polygon[] {
  const found: unknown[] = [];
  const pending = [root];
  for (const item of pending) {
    const { type, coordinates, features, geometry, geometries } = (item ?? {}) as Record<string, unknown>;
    if (type === 'Polygon') found.push(coordinates);
    if (type === 'MultiPolygon')
      for (const polygon of Array.isArray(coordinates) ? coordinates : [null]) found.push(polygon);
    for (const child of [features, geometry, geometries].flat()) if (child) pending.push(child);
  }
  const isPosition = (value: unknown): boolean =>
    Array.isArray(value) && Number.isFinite(value[0]) && Number.isFinite(value[1]);
  const isRing = (value: unknown): boolean => Array.isArray(value) && value.length >= 3 && value.every(isPosition);
  const faulty = found.findIndex(rings => !Array.isArray(rings) || rings.length === 0 || !rings.every(isRing));
  if (faulty < 0) return found as Polygon[];
  throw new InputError(`${name}: polygon ${faulty + 1} is not a list of rings, each of at least three [x, y] numbers`);
}
