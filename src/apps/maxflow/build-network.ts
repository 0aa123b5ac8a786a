import {
  columnReader,
  findOwned,
  numbersOf,
  packIds,
  sharedArray,
  sourcesOf,
  zipPartitions,
  type Column,
  type Fragment,
  type IdColumn,
} from '../../advanced.js';
import { InputError, type Graph, type VertexId } from '../../core.js';
import { decimalPlaces, toUnits } from '../decimals.js';
import { SINK, SOURCE, type Amounts, type FlowInput, type NetworkPart, type Scale, type Terminal } from './network.js';

/** One vertex, a list of them, or a test that picks them. */
export type Terminals<V> = VertexId | readonly VertexId[] | ((id: VertexId, attr: V) => unknown);

export interface NetworkOptions<V, E> {
  sources: Terminals<V>;
  sinks: Terminals<V>;
  /** Each edge's capacity: one number for all, or a function of its attribute. By default, the attribute itself. */
  capacity?: number | ((attr: E) => number);
  /** Lets every edge carry flow either way. */
  undirected?: boolean;
  signal?: AbortSignal;
}

type Choice<V> = IdColumn | ((id: VertexId, attr: V) => unknown);

/** What one partition found out while reading its terminals and capacities. */
interface Statistics {
  /** For sources, then for sinks: the positions in the list that are vertices here, and whether there are any. */
  found: Uint8Array[];
  terminals: boolean[];
  edges: number;
  infiniteEdges: number;
  finiteSum: number;
  largest: number;
  decimals: number;
}

type MeasuredPart = NetworkPart<Float64Array> & { statistics: Statistics };

/** Doubles are exact up to 2^53. The rest is room for the sums that merged arcs and rounding make. */
const EXACT_TOTAL = 2 ** 50;

/** Marks the terminals, checks the capacities, and turns them into exact whole numbers. */
export async function buildNetwork<V, E>(
  graph: Graph<V, E>,
  { sources, sinks, capacity, undirected = false, signal }: NetworkOptions<V, E>,
): Promise<FlowInput> {
  const choices = [choiceOf(sources, 'source'), choiceOf(sinks, 'sink')];
  const measured = zipPartitions('maxFlow', measurePart<V, E>, graph.fragments, { choices, capacity }).cache();
  const statistics = await measured.map(statisticsOf).collect({ signal });
  choices.forEach((choice, kind) => checkTerminals(choice, kind, statistics));

  const scale = chooseScale(statistics);
  const isExactAlready = scale.decimals === 0 && !scale.wide && statistics.every(part => part.infiniteEdges === 0);
  const network = isExactAlready ? measured : zipPartitions('maxFlow', inUnits, measured, scale).cache();
  const edges = statistics.reduce((sum, part) => sum + part.edges, 0);
  return { graph: graph as Graph<unknown, unknown>, network, problem: { undirected, scale, edges } };
}

function choiceOf<V>(terminals: Terminals<V>, kind: string): Choice<V> {
  if (terminals === undefined) throw new InputError(`maxFlow(): no ${kind} was given`);
  if (typeof terminals === 'function') return terminals;
  return packIds(typeof terminals === 'object' ? terminals : [terminals]);
}

function checkTerminals<V>(choice: Choice<V>, kind: number, statistics: Statistics[]): void {
  const name = kind === 0 ? 'source' : 'sink';
  for (let position = 0; typeof choice !== 'function' && position < choice.length; position++) {
    if (statistics.some(part => part.found[kind][position])) continue;
    throw new InputError(`the ${name} ${quoted(choice[position])} is not a vertex of the graph`);
  }
  if (statistics.every(part => !part.terminals[kind])) throw new InputError(`no vertex is a ${name}`);
}

function quoted(id: VertexId): string {
  return typeof id === 'string' ? JSON.stringify(id) : String(id);
}

function chooseScale(statistics: Statistics[]): Scale {
  const total = (field: 'edges' | 'infiniteEdges' | 'finiteSum'): number =>
    statistics.reduce((sum, part) => sum + part[field], 0);
  const decimals = statistics.reduce((most, part) => Math.max(most, part.decimals), 0);
  // The sum was rounded as it grew, so it is padded.
  const ceiling = Math.ceil(total('finiteSum') * 10 ** decimals * 1.000001) + 1;
  if (decimals <= 22 && ceiling * (1 + total('infiniteEdges')) < EXACT_TOTAL)
    return { decimals, ceiling: BigInt(ceiling), wide: false };
  const largest = statistics.reduce((most, part) => Math.max(most, part.largest), 0);
  return { decimals, ceiling: toUnits(largest, decimals) * BigInt(total('edges')) + 1n, wide: true };
}

function measurePart<V, E>(
  fragment: Fragment<V, E>,
  { choices, capacity }: { choices: Choice<V>[]; capacity: NetworkOptions<V, E>['capacity'] },
): MeasuredPart {
  const { layout, adjacency } = fragment;
  const role = sharedArray(Uint8Array, layout.owned);
  const found = [markTerminals(fragment, choices[0], SOURCE, role), markTerminals(fragment, choices[1], SINK, role)];
  const terminals = [role.includes(SOURCE), role.includes(SINK)];
  const capacities = capacitiesOf(fragment.edges, capacity);
  const statistics = { found, terminals, ...measure(fragment, capacities) };
  return { layout, adjacency, role, capacity: capacities, statistics };
}

function markTerminals<V>(
  { layout, vertices }: Fragment<V, unknown>,
  choice: Choice<V>,
  kind: Terminal,
  role: Uint8Array,
): Uint8Array {
  const { present } = vertices;
  const mark = (vertex: number): void => {
    if (role[vertex] === SOURCE && kind === SINK) {
      throw new InputError(`vertex ${quoted(layout.ids[vertex])} is both a source and a sink; it can only be one`);
    }
    role[vertex] = kind;
  };
  if (typeof choice === 'function') {
    const attrOf = columnReader(vertices.values);
    for (let vertex = 0; vertex < layout.owned; vertex++) {
      if ((!present || present[vertex]) && choice(layout.ids[vertex], attrOf(vertex))) mark(vertex);
    }
    return new Uint8Array(0);
  }
  const found = new Uint8Array(choice.length);
  for (let position = 0; position < choice.length; position++) {
    const vertex = findOwned(layout, choice[position]);
    if (vertex < 0 || (present && !present[vertex])) continue;
    mark(vertex);
    found[position] = 1;
  }
  return found;
}

function capacitiesOf<E>(edges: Column<E>, capacity: NetworkOptions<unknown, E>['capacity']): Float64Array {
  if (capacity === undefined) return numbersOf(edges);
  const capacities = sharedArray(Float64Array, edges.length);
  if (typeof capacity === 'number') return capacities.fill(capacity);
  const attrOf = columnReader(edges);
  for (let edge = 0; edge < edges.length; edge++) {
    const value = capacity(attrOf(edge));
    capacities[edge] = typeof value === 'number' ? value : NaN;
  }
  return capacities;
}

function measure(
  { layout, adjacency }: Fragment<unknown, unknown>,
  capacities: Float64Array,
): Omit<Statistics, 'found' | 'terminals'> {
  let infiniteEdges = 0;
  let finiteSum = 0;
  let largest = 0;
  let decimals = 0;
  for (let edge = 0; edge < capacities.length; edge++) {
    const capacity = capacities[edge];
    if (!(capacity >= 0)) {
      const [src, dst] = [sourcesOf(adjacency)[edge], adjacency.targets[edge]].map(end => quoted(layout.ids[end]));
      const fault = capacity < 0 ? `is negative (${capacity})` : 'is not a number';
      throw new InputError(`the capacity of the edge from ${src} to ${dst} ${fault}; it must be 0 or more`);
    }
    if (capacity === Infinity) {
      infiniteEdges++;
      continue;
    }
    finiteSum += capacity;
    if (capacity > largest) largest = capacity;
    if (Math.floor(capacity) !== capacity) decimals = decimalPlaces(capacity, decimals);
  }
  return { edges: capacities.length, infiniteEdges, finiteSum, largest, decimals };
}

function statisticsOf(part: MeasuredPart): Statistics {
  return part.statistics;
}

function inUnits({ layout, adjacency, role, capacity }: MeasuredPart, scale: Scale): NetworkPart {
  return { layout, adjacency, role, capacity: amountsOf(capacity, scale) };
}

function amountsOf(given: Float64Array, { decimals, ceiling, wide }: Scale): Amounts {
  if (wide) return Array.from(given, value => (value === Infinity ? ceiling : toUnits(value, decimals)));
  const amounts = sharedArray(Float64Array, given.length);
  const [factor, infinite] = [10 ** decimals, Number(ceiling)];
  for (let edge = 0; edge < given.length; edge++) amounts[edge] = Math.min(Math.round(given[edge] * factor), infinite);
  return amounts;
}
