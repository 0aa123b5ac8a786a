// `arcflow/advanced`: for authors of operators, partition programs and file readers. See docs/advanced.md.

// Operators and partition programs
export { messageOf, requireInteger } from './errors.js';
export type { BatchBuffer, Batches, Operation, Routed, TaskContext } from './program/operation.js';
export type { Coordinator, DriverFunction, Program, StepFunction, Superstep } from './program/program.js';
export { WasmKernel, type MemoryUse } from './program/wasm-kernel.js';
export { onlyRecord, recordsOf } from './rdd/operators/narrow.js';
export type { Declaration, Handle, Source } from './rdd/planning/planner.js';
export { specialise } from './wire/closures/specialise.js';

// Graph programs
export { Exchange, type Merge, type VertexArray, type VertexArrays } from './graph/exchange/exchange.js';
export { borderOf, mirrorRange, ownersOf, renumberOwned, sharedWith } from './graph/exchange/slots.js';
export type { GraphProgram } from './graph/graph-program.js';
export { columnReader, gatherColumn, numbersOf, type Column } from './graph/storage/column.js';
export { constantColumn, numberColumn, packColumn } from './graph/storage/column.js';
export { consecutive, findLocal, findOwned, groupRows, presentRows, sourcesOf } from './graph/storage/fragment.js';
export type { Adjacency, EdgeBatch, Fragment, Layout, VertexBatch, VertexColumn } from './graph/storage/fragment.js';
export { concatenateIds, gatherIds, lowerBound, packIds, type IdColumn } from './graph/storage/ids.js';
export { shufflePartitions, zipPartitions } from './graph/storage/zip-partitions.js';

// Arrays
export { countingSort, CsrBuilder } from './arrays/csr.js';
export { addAt, gather, gatherShared, type TypedArray } from './arrays/gather.js';
export { UnionFind } from './arrays/union-find.js';
export { sharedArray } from './wire/shared-memory.js';

// Files
export { writeAtomically, type FileContent } from './io/atomic-file.js';
export { readAllBytes, readChunks } from './io/text/bytes.js';
export { sampleTable, type DialectOptions, type SampleRow, type TableSample } from './io/text/dialect.js';
export { readText } from './io/text/files.js';
export { readLines } from './io/text/lines.js';
export { idFromText, numberFromText } from './io/text/numbers.js';
export { RowReader, splitRows, type Dialect } from './io/text/rows.js';
export { splitFile, wholeFile, type FileSplit } from './io/text/splits.js';
