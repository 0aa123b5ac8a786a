import { createContext, readGraph, writeGraph } from 'arcflow';
const ctx = await createContext();
{
  const { graph, directed, warnings } = await readGraph(ctx, 'roads.csv');
  await writeGraph(graph, 'roads.parquet', { directed });
}
