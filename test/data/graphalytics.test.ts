import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as arcflow from '../../src/index.js';
import { DATA } from '../run-command.js';
import { sharedContext } from '../shared-context.js';

const ctx = await sharedContext();
const rowsOf = (file, separator = ' ') =>
  readFileSync(join(DATA, 'graphalytics', file), 'utf8')
    .trim()
    .split(/\r?\n/)
    .map(line => line.trim().split(separator));

const [header, ...rows] = rowsOf('cases.csv', ',');
const cases = rows.map(row => Object.fromEntries(header.map((name, index) => [name, row[index]])));

/** An undirected adjacency list has each edge at both ends, and an undirected edge list has it once. */
function graphOf({ input, vertex_file, directed }, partitions) {
  const lines = rowsOf(input).map(row => row.map(Number));
  const vertices = (vertex_file ? rowsOf(vertex_file) : lines).map(([id]) => [Number(id), 0]);
  const edges = vertex_file
    ? lines.map(([src, dst, attr]) => ({ src, dst, attr }))
    : lines.flatMap(([src, ...targets]) => targets.map(dst => ({ src, dst, attr: 1 })));
  const graph = arcflow.Graph.from(ctx.parallelize(vertices, 2), ctx.parallelize(edges, 2), 0, { partitions });
  return vertex_file && directed === 'false' ? graph.symmetrize() : graph;
}

const ALGORITHMS = {
  bfs: (graph, { source }) => arcflow.breadthFirstSearch(graph, Number(source)),
  sssp: (graph, { source }) => arcflow.shortestPaths(graph, Number(source)),
  wcc: graph => arcflow.connectedComponents(graph),
  pr: (graph, { iterations, damping }) =>
    arcflow.pageRank(graph, { iterations: Number(iterations), damping: Number(damping) }),
  cdlp: (graph, { iterations }) => arcflow.labelPropagation(graph, { iterations: Number(iterations) }),
  lcc: (graph, { directed }) => arcflow.clusteringCoefficient(graph, { directed: directed === 'true' }),
};

test('there are 24 cases', () => expect(cases).toHaveLength(24));

test.each(cases.flatMap(row => [1, 2, 5].map(partitions => [row.output, partitions, row])))(
  '%s at %i partitions',
  async (output, partitions, row) => {
    const graph = graphOf(row, partitions);
    expect(graph.partitions).toBe(partitions);
    const actual = new Map(await ALGORITHMS[row.algorithm](graph, row).vertices.collect());
    // Breadth-first search writes the greatest 64-bit integer for a vertex that it does not reach.
    const expected = new Map(
      rowsOf(output).map(([id, value]) => [Number(id), value >= 2 ** 63 ? Infinity : Number(value)]),
    );
    // The reference labels of components are their least ids, as ours are, so equivalence is equality.
    const isClose = (value, wanted) =>
      row.match === 'epsilon' && Math.abs(value - wanted) <= 1e-4 * wanted && wanted < Infinity;
    for (const [id, value] of actual) if (isClose(value, expected.get(id))) actual.set(id, expected.get(id));
    expect(actual).toEqual(expected);
  },
);
