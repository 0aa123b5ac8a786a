export type { EdgeContext } from './aggregate-messages.js';
export { columnReader, constantColumn, numberColumn, numbersOf, packColumn, type Column } from './column.js';
export { bothWays, copiesOf, findLocal, findOwned, ownerOf, sourcesOf } from './fragment.js';
export type {
  Adjacency,
  Copies,
  Edge,
  EdgeBatch,
  Fragment,
  Layout,
  Triplet,
  VertexBatch,
  VertexColumn,
} from './fragment.js';
export { Graph, type GraphOptions } from './graph.js';
export type { GraphProgram } from './graph-program.js';
export { compareIds, packIds, type IdColumn, type VertexId } from './ids.js';
export { fieldOf, recordOf } from './parts.js';
export { VertexRDD } from './vertex-rdd.js';
