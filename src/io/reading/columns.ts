// Finds columns and attributes by name.
import { InputError } from '../../errors.js';
import type { RequestedField, Request } from './request.js';

export type Owner = 'edge' | 'vertex';

const ENDS = [
  'source target,src dst,from to,tail head,source dest,source destination,origin destination,src dest,src tgt,src trg',
  'fromnode tonode,initnode termnode,tailnode headnode,sourcenode targetnode,startnode endnode,fromvertex tovertex',
  'node1 node2,nodea nodeb,anode bnode,vertex1 vertex2,id1 id2,graphArSrcIndex graphArDstIndex',
].flatMap(line => line.split(',').map(pair => pair.split(' ')));

/** These are as likely to be ids, or the names of other things. */
const SHORT_ENDS = ['u v', 'start end', 'source sink', 'i j', 'v1 v2', 'row col'].map(pair => pair.split(' '));

const [SOURCES, TARGETS] = [0, 1].map(end => [
  ...ENDS.flatMap(pair => [pair[end], `${pair[end]}id`]),
  ...SHORT_ENDS.flatMap(pair => [`${pair[end]}id`, pair[end]]),
]);

const WEIGHTS = {
  weight: ['weight', 'weights', 'w', 'capacity', 'cap', 'value', 'cost', 'length', 'distance'],
  capacity: ['capacity', 'cap', 'capacities', 'weight', 'weights', 'w', 'value'],
  length: ['weight', 'weights', 'w', 'length', 'distance', 'dist', 'cost', 'value'],
};

export const USUAL_NAMES = {
  source: SOURCES,
  target: TARGETS,
  id: ['id', 'nodeid', 'vertexid', 'node', 'vertex', 'osmid', 'key', 'name', 'label'],
  vertexWeight: ['weight', 'w', 'reward'],
  x: ['x', 'lon', 'lng', 'long', 'longitude', 'xcoord', 'easting'],
  y: ['y', 'lat', 'latitude', 'ycoord', 'northing'],
};

/** `Capacity (veh/h)` is `capacity`, and `from_node` is `fromnode`. */
export function plainName(name: string): string {
  return name.toLowerCase().replace(/(?<=.)[([].{0,40}[)\]]$|[^a-z0-9\u00c0-\uffff]/g, '');
}

/** The position of the first of `names` that is among the columns, or -1. */
export function findColumn(columns: readonly string[], names: readonly string[]): number {
  const plain = columns.map(plainName);
  for (const name of names) {
    if (columns.includes(name)) return columns.indexOf(name);
    const index = plain.indexOf(plainName(name) || name);
    if (index >= 0) return index;
  }
  return -1;
}

/** The column that the user named or numbered, which must be there, or else the one with a usual name. */
export function chooseColumn(
  where: string,
  columns: readonly string[],
  named: string | undefined,
  usual: readonly string[],
): number {
  if (named === undefined) return findColumn(columns, usual);
  const index = findColumn(columns, [named]);
  if (index >= 0) return index;
  if (/^[1-9]\d*$/.test(named) && Number(named) <= columns.length) return Number(named) - 1;
  throw noSuchColumn(where, named, columns);
}

export function noSuchColumn(where: string, name: string, columns: readonly string[]): InputError {
  const others = columns.length > 0 ? `it has ${listed(columns)}` : 'it has no named columns';
  return new InputError(`${where}: there is no column "${name}"; ${others}`);
}

export function listed(columns: readonly string[]): string {
  const shown = columns.slice(0, 20).map(name => JSON.stringify(name.slice(0, 40)));
  return shown.join(', ') + (columns.length > shown.length ? ', …' : '');
}

export function weightNames({ weightMeans = 'weight' }: Request): string[] {
  return WEIGHTS[weightMeans];
}

/** The names of columns without a header. */
export function positions(width: number): string[] {
  return Array.from({ length: width }, (_, index) => `column ${index + 1}`);
}

/** The position of each wanted attribute, or -1. Those that are found are entered in `used`. */
export function locateFields(
  columns: readonly string[],
  owner: Owner,
  fields: RequestedField[] = [],
  used: Record<string, string>,
): number[] {
  return fields.map(({ key, columns: names }) => {
    const index = findColumn(columns, [...names, ...names.map(name => `column ${name}`)]);
    if (index >= 0) used[`${owner}.${key}`] = columns[index];
    return index;
  });
}

/** Whether a coordinate of this name is known to be in degrees. */
export function namesDegrees(name: string | undefined): true | undefined {
  return /^(lon|lng)/i.test(name ?? '') || undefined;
}
