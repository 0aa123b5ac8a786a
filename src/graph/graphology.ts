// To and from the form that graphology's `export()` gives and its `Graph.from()` takes.
import { inspect } from 'node:util';
import { InputError } from '../errors.js';
import type { Dataflow } from '../rdd/dataflow.js';
import type { ActionOptions } from '../rdd/planning/planner.js';
import { checkOptions } from '../rdd/planning/unknown-options.js';
import { Graph, type GraphOptions } from './graph.js';
import { compareIds, type VertexId } from './storage/ids.js';

export type GraphologyAttributes = Record<string, unknown>;

export interface GraphologyGraph<V = GraphologyAttributes, E = GraphologyAttributes> {
  attributes?: GraphologyAttributes;
  options?: { type?: 'mixed' | 'directed' | 'undirected'; multi?: boolean; allowSelfLoops?: boolean };
  nodes?: { key: string | number; attributes?: V }[];
  edges?: { key?: string; source: string | number; target: string | number; attributes?: E; undirected?: boolean }[];
}

/** What `toGraphology` gives. Its keys are strings, as graphology's own types demand. */
export interface ExportedGraph extends Required<GraphologyGraph> {
  nodes: { key: string; attributes?: GraphologyAttributes }[];
  edges: { key?: string; source: string; target: string; attributes?: GraphologyAttributes; undirected?: boolean }[];
}

export interface FromGraphologyOptions extends GraphOptions {
  /** Whether an undirected edge becomes two, one each way, which is the default, or stays one. */
  bothWays?: boolean;
}

/**
 * A graph with graphology's keys as ids, which are strings, and its attribute objects as attributes.
 * @example fromGraphology(ctx, graphologyGraph.export())
 */
export function fromGraphology<V = GraphologyAttributes, E = GraphologyAttributes>(
  ctx: Dataflow,
  serialized: GraphologyGraph<V, E>,
  given: FromGraphologyOptions = {},
): Graph<V, E, string> {
  checkOptions('fromGraphology', given, ['bothWays', 'partitions']);
  const { bothWays = true, partitions = ctx.parallelism } = given;
  const { nodes = [], edges = [], options } = serialized;
  if (!Array.isArray(nodes) || !Array.isArray(edges)) {
    throw new InputError("fromGraphology(): nodes and edges must be arrays; pass the result of the graph's export()");
  }
  const vertices = nodes.map(
    (node, index) => [keyOf(node?.key, `nodes[${index}].key`), node.attributes ?? ({} as V)] as const,
  );
  const directed = edges.flatMap((edge, index) => {
    const [src, dst] = [keyOf(edge?.source, `edges[${index}].source`), keyOf(edge.target, `edges[${index}].target`)];
    const attr = edge.attributes ?? ({} as E);
    const hasTwin = bothWays && src !== dst && (edge.undirected ?? options?.type === 'undirected');
    return hasTwin
      ? [
          { src, dst, attr },
          { src: dst, dst: src, attr },
        ]
      : [{ src, dst, attr }];
  });
  return Graph.from(ctx.parallelize(vertices, partitions), ctx.parallelize(directed, partitions), {} as V);
}

function keyOf(key: unknown, where: string): string {
  if (typeof key === 'string' || typeof key === 'number') return String(key);
  throw new InputError(`fromGraphology(): ${where} must be a string or a number, not ${inspect(key)}`);
}

/**
 * Collects a graph on the driver, in order of id. An attribute that is no plain object is wrapped:
 * a vertex's as `{ value }` and an edge's as `{ weight }`.
 * @example GraphologyGraph.from(await toGraphology(graph))
 */
export async function toGraphology<V, E>(
  graph: Graph<V, E>,
  given: ActionOptions & { type?: 'directed' | 'undirected' } = {},
): Promise<ExportedGraph> {
  checkOptions('toGraphology', given, ['signal', 'type']);
  const { type = 'directed', ...action } = given;
  const [vertices, edges] = await Promise.all([graph.vertices.collect(action), graph.edges.collect(action)]);
  vertices.sort(([a], [b]) => compareIds(a, b));
  edges.sort((a, b) => compareIds(a.src, b.src) || compareIds(a.dst, b.dst));
  requireDistinctKeys(vertices.map(([id]) => id));
  return {
    attributes: {},
    options: { type, multi: true, allowSelfLoops: true },
    nodes: vertices.map(([id, attr]) => ({ key: String(id), attributes: asObject(attr, 'value') })),
    edges: edges.map(({ src, dst, attr }) => ({
      source: String(src),
      target: String(dst),
      attributes: asObject(attr, 'weight'),
    })),
  };
}

function requireDistinctKeys(ids: VertexId[]): void {
  if (ids.every(id => typeof id === typeof ids[0])) return;
  const keys = ids.map(String).sort();
  const repeated = keys.find((key, index) => key === keys[index + 1]);
  if (repeated === undefined) return;
  const twins = ids.filter(id => String(id) === repeated).map(id => inspect(id));
  throw new InputError(`toGraphology(): the ids ${twins.join(' and ')} would get the same key, since keys are strings`);
}

function asObject(attr: unknown, name: string): GraphologyAttributes {
  if (attr === undefined) return {};
  const isPlain = typeof attr === 'object' && attr !== null && Object.getPrototypeOf(attr) === Object.prototype;
  return isPlain ? (attr as GraphologyAttributes) : { [name]: attr };
}
