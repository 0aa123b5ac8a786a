// What the commands that give each vertex a value share: a summary for the screen, and the table for --out.
import type { Graph } from '../graph/graph.js';
import { compareIds, type VertexId } from '../graph/storage/ids.js';
import type { GraphFile } from '../io/graph-file.js';
import type { RDD } from '../rdd/rdd.js';
import type { Outcome, Ending } from './verdict.js';

export interface Ranked {
  id: VertexId;
  value: number;
}

export const TOP = 10;

/** The graph with a twin of each edge if the file is undirected, for algorithms that follow direction. */
export function asDirected({ graph, directed }: GraphFile): Graph<number, number> {
  return directed === false ? graph.symmetrize() : graph;
}

function byValue([idA, a]: readonly [VertexId, number], [idB, b]: readonly [VertexId, number]): number {
  return a - b || compareIds(idB, idA);
}

/** The greatest values, and on a tie the least ids. */
export async function greatest(values: RDD<[VertexId, number]>, count = TOP): Promise<Ranked[]> {
  return (await values.top(count, byValue)).map(([id, value]) => ({ id, value }));
}

function asMember([, label]: [VertexId, VertexId]): [VertexId, number] {
  return [label, 1];
}

function add(a: number, b: number): number {
  return a + b;
}

/** How many groups the labels form, and the largest of them. */
export async function groupsOf(
  labels: RDD<[VertexId, VertexId]>,
): Promise<{ count: number; largest: { label: VertexId; size: number }[] }> {
  const sizes = labels.map(asMember).reduceByKey(add).cache();
  const largest = (await greatest(sizes)).map(({ id, value }) => ({ label: id, size: value }));
  return { count: await sizes.count(), largest };
}

export function figure(value: number): string {
  return Number.isInteger(value) ? value.toLocaleString('en') : String(Number(value.toPrecision(6)));
}

/** Indented lines of a name and a figure, with the figures in one column. */
export function listing(rows: [name: VertexId, value: number][]): string[] {
  const width = Math.max(...rows.map(([name]) => String(name).length));
  return rows.map(([name, value]) => `  ${String(name).padEnd(width)}  ${figure(value)}`);
}

/** An outcome whose table has a row for each vertex, in order of id. `rows` are `[id, value]`. */
export function vertexOutcome<T>(
  file: GraphFile,
  values: RDD<[VertexId, T]>,
  summary: Ending & { json: object; lines: string[]; columns?: string[] },
): Outcome {
  const { json, lines, caveat, unfinished, columns = ['value'] } = summary;
  return {
    json: { vertices: file.vertices, edges: file.edges, ...json },
    text: [`${figure(file.vertices)} vertices, ${figure(file.edges)} edges`, ...lines].join('\n'),
    caveat,
    unfinished,
    partitions: file.graph.partitions,
    async write(path) {
      const { writeTable } = await import('../io/write-table.js');
      const sorted = values.partitions > 1 ? values.sortByKey() : values;
      await writeTable(path, ['id', ...columns], summary.columns ? sorted.map(row => row.flat()) : sorted);
    },
  };
}
