// Usage: node large.js FILE
// Loads a graph with default flags in a process of its own, and prints the times and the peak of resident memory.
import { createContext, readGraph } from '../../dist/index.js';
import { peakMemory } from '../peak-memory.js';

const ctx = await createContext();
const figures = {};
async function timed(name, work) {
  const start = performance.now();
  const value = await work();
  figures[name] = performance.now() - start;
  return value;
}

const { graph, edges } = await timed('load', () => readGraph(ctx, process.argv[2]));
const rankSum = await timed('pagerank', () => graph.pageRank({ iterations: 20 }).vertices.values().sum());
const roots = graph.connectedComponents().vertices.filter(([id, label]) => id === label);
const components = await timed('components', () => roots.count());
console.log(JSON.stringify({ figures, edges, rankSum, components, peakBytes: peakMemory() }));
await ctx.close();
