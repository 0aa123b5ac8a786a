import { filesInBytes, readGraph } from '../../src/index.js';
import { loadGraph } from '../../src/io/reading/load.js';

const bytesOf = content => (typeof content === 'string' ? Buffer.from(content) : content);

/** A file's facts, with its edges as sorted `[src, dst, attr]` and its vertices as sorted `[id, attr]`. */
export async function listed(file) {
  const sorted = rows =>
    rows
      .map(row => [JSON.stringify(row), row])
      .sort(([a], [b]) => (a < b ? -1 : a > b ? 1 : 0))
      .map(([, row]) => row);
  const [edges, vertices] = await Promise.all([file.graph.edges.collect(), file.graph.vertices.collect()]);
  return {
    ...file,
    edgeList: sorted(edges.map(({ src, dst, attr }) => [src, dst, attr])),
    vertexList: sorted(vertices),
  };
}

/** Reads text or bytes as the file `name`. */
export function readerOn(ctx) {
  return async (content, { name = 'g', splitBytes = undefined, ...options } = {}) => {
    const files = filesInBytes(name, bytesOf(content), options);
    return listed(await (splitBytes ? loadGraph(ctx, files, options, { splitBytes }) : readGraph(ctx, files, options)));
  };
}
