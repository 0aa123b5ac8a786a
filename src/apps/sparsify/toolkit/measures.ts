// What one pass over the edges can tell. Edges are undirected and their attributes are weights. Loops count for nothing.
import {
  columnReader,
  presentRows,
  findLocal,
  findOwned,
  type Coordinator,
  type Superstep,
} from '../../../advanced.js';
import { InputError, type Graph, type VertexId, type ActionOptions, type RDD } from '../../../core.js';
import type { LocalGraph } from '../core/local-graph.js';
import { beginMirrorSum, finishMirrorSum } from '../core/mirror-sum.js';
import { spectralProgram, sum } from '../core/program.js';
import { simplify } from '../core/simplify.js';

export interface LaplacianEntry {
  row: VertexId;
  column: VertexId;
  value: number;
}

/**
 * The entries of the Laplacian: every vertex's weighted degree, and minus the weight of each edge, both ways.
 * @example await graphLaplacian(graph).collect() // [{ row: 1, column: 1, value: 5 }, { row: 1, column: 2, value: -5 }, ...]
 */
export function graphLaplacian<V>(graph: Graph<V, number>): RDD<LaplacianEntry> {
  return spectralProgram(graph, { name: 'graphLaplacian', drive: simplify, finish: entriesOf });
}

function* entriesOf(local: LocalGraph): Iterable<LaplacianEntry> {
  const { ids } = local.layout;
  const { offsets, targets, weights } = local.edges;
  for (const vertex of presentRows(local.vertices))
    yield { row: ids[vertex], column: ids[vertex], value: local.degrees[vertex] };
  for (let source = 0; source < local.size; source++) {
    for (let edge = offsets[source]; edge < offsets[source + 1]; edge++) {
      yield { row: ids[source], column: ids[targets[edge]], value: -weights[edge] };
      yield { row: ids[targets[edge]], column: ids[source], value: -weights[edge] };
    }
  }
}

/**
 * `x'Lx`, where `x` is the vertex attributes: the sum over the edges of weight times squared difference.
 * @example await laplacianQuadraticForm(graph.mapVertices(id => temperatures.get(id)))
 */
export function laplacianQuadraticForm(graph: Graph<number, number>, options?: ActionOptions): Promise<number> {
  return spectralProgram(graph, { name: 'laplacianQuadraticForm', drive: totalEnergy }).result(options);
}

async function totalEnergy(coordinator: Coordinator<LocalGraph>): Promise<number> {
  await coordinator.step(sendAttributes);
  await finishMirrorSum(coordinator);
  return sum(await coordinator.step(energyOf));
}

function sendAttributes(local: LocalGraph, _: undefined, step: Superstep): void {
  const potentials = new Float64Array(local.size);
  const attributeOf = columnReader(local.vertices.values);
  for (const vertex of presentRows(local.vertices)) {
    const value = attributeOf(vertex);
    if (!Number.isFinite(value)) {
      const id = local.layout.ids[vertex];
      throw new InputError(
        `laplacianQuadraticForm(): the vertex ${id} has ${String(value)}, which is no finite number`,
      );
    }
    potentials[vertex] = value as number;
  }
  beginMirrorSum(local, step, [potentials]);
}

function energyOf(local: LocalGraph): number {
  const { offsets, targets, weights } = local.edges;
  const [x] = local.sums;
  let energy = 0;
  for (let source = 0; source < x.length; source++) {
    for (let edge = offsets[source]; edge < offsets[source + 1]; edge++) {
      energy += weights[edge] * (x[source] - x[targets[edge]]) ** 2;
    }
  }
  return energy;
}

/**
 * The sum of the weighted degrees of some vertices, or of all.
 * @example await graphVolume(graph, [1, 2, 3])
 */
export async function graphVolume<V>(
  graph: Graph<V, number>,
  vertices?: Iterable<VertexId>,
  options?: ActionOptions,
): Promise<number> {
  const { inside, cut, outside } = await weighSet('graphVolume', graph, vertices ?? [], options);
  return vertices ? 2 * inside + cut : 2 * outside;
}

/**
 * The weight of the edges that leave a set, over the lesser of its volume and that of the rest. It is 1 if either is 0.
 * @example await cutConductance(graph, [1, 2, 3])
 */
export async function cutConductance<V>(
  graph: Graph<V, number>,
  vertices: Iterable<VertexId>,
  options?: ActionOptions,
): Promise<number> {
  const { inside, cut, outside } = await weighSet('cutConductance', graph, vertices, options);
  const volume = 2 * Math.min(inside, outside) + cut;
  return volume > 0 ? cut / volume : 1;
}

/** The weight of the edges with two ends, one end and no end in a set. */
interface SetWeights {
  inside: number;
  cut: number;
  outside: number;
}

function weighSet<V>(
  name: string,
  graph: Graph<V, number>,
  ids: Iterable<VertexId>,
  options?: ActionOptions,
): Promise<SetWeights> {
  return spectralProgram(graph, { name, args: { name, ids: [...ids] }, drive: weighAround }).result(options);
}

export interface NamedVertices {
  /** The function that was given them. */
  name: string;
  ids: VertexId[];
}

async function weighAround(coordinator: Coordinator<LocalGraph>, set: NamedVertices): Promise<SetWeights> {
  await requireVertices(coordinator, set);
  const reports = await coordinator.step(weighEdges, set.ids);
  const [outside, cut, inside] = [0, 1, 2].map(ends => sum(reports.map(report => report[ends])));
  return { inside, cut, outside };
}

export async function requireVertices(coordinator: Coordinator<LocalGraph>, set: NamedVertices): Promise<void> {
  const { name, ids } = set;
  const reports = await coordinator.step(findOwnedAmong, ids);
  const missing = ids.find((_, index) => !reports.some(isOwned => isOwned[index]));
  if (missing !== undefined) throw new InputError(`${name}(): the graph has no vertex ${missing}`);
}

function findOwnedAmong({ layout, vertices }: LocalGraph, ids: VertexId[]): Uint8Array {
  return Uint8Array.from(ids, id => {
    const vertex = findOwned(layout, id);
    return vertex < 0 ? 0 : (vertices.present?.[vertex] ?? 1);
  });
}

/** 1 for each local vertex that is among the ids. */
export function membership({ layout, size }: LocalGraph, ids: VertexId[]): Uint8Array {
  const isMember = new Uint8Array(size);
  for (const id of ids) {
    const vertex = findLocal(layout, id);
    if (vertex >= 0) isMember[vertex] = 1;
  }
  return isMember;
}

function weighEdges(local: LocalGraph, ids: VertexId[]): Float64Array {
  const { offsets, targets, weights } = local.edges;
  const isMember = membership(local, ids);
  const byEnds = new Float64Array(3);
  for (let source = 0; source < local.size; source++) {
    for (let edge = offsets[source]; edge < offsets[source + 1]; edge++) {
      if (targets[edge] !== source) byEnds[isMember[source] + isMember[targets[edge]]] += weights[edge];
    }
  }
  return byEnds;
}
