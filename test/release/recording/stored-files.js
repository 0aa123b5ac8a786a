// Has a release write each of its formats.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DATASETS, GRAPH_FILES, ROWS, TABLE_FILES } from '../stored-values.js';
import { runProgram } from '../programs.js';

export async function writeStoredFiles(release, folder) {
  const { createContext, Graph, writeGraph, writeTable } = release.load('arcflow');
  for (const kind of ['graphs', 'tables', 'datasets']) mkdirSync(join(folder, kind), { recursive: true });
  const ctx = await createContext();

  for (const [name, { graph, directed, sources, sinks, vertexFile }] of Object.entries(GRAPH_FILES)) {
    const edges = graph.edges.map(([src, dst, attr]) => ({ src, dst, attr }));
    const built = Graph.from(ctx.parallelize(graph.vertices, 2), ctx.parallelize(edges, 2), 1);
    const options = { directed, sources, sinks, vertexFile: vertexFile && join(folder, 'graphs', vertexFile) };
    await writeGraph(built, join(folder, 'graphs', name), options);
  }
  for (const name of TABLE_FILES) await writeTable(join(folder, 'tables', name), Object.keys(ROWS[0]), ROWS);
  for (const [name, { records, save }] of Object.entries(DATASETS)) {
    const [method, options] = save;
    await ctx.parallelize(records, 2)[method](join(folder, 'datasets', name), options);
  }
  await ctx.close();
}

/** The log's places in the code lose their temporary folder. It is otherwise as the release wrote it. */
export async function writeEventLog(release, path, scratch) {
  const source = readFileSync(new URL('../fixtures/eventful.js', import.meta.url));
  const { code, stderr } = await runProgram(release, source, scratch, [path]);
  if (code !== 0) throw new Error(stderr);
  writeFileSync(path, readFileSync(path, 'utf8').replaceAll(`${scratch}/`, ''));
}
