// What is in the files that each release wrote for this suite, and under which names.

/** Ids of each awkward kind, a loop, parallel edges and an isolated vertex. */
export const NAMED = {
  vertices: [
    [1, 2],
    [2, 0.5],
    ['007', 3],
    ['São Paulo', 4],
    ['=1+1', 5],
    ['9007199254740993', 6],
    ['alone', 7],
  ],
  edges: [
    [1, 2, 0.1 + 0.2],
    [1, 2, 5],
    [2, 2, 1e-300],
    [2, '007', -1.5],
    ['007', 'São Paulo', 2 ** 53],
    ['São Paulo', '=1+1', Infinity],
    ['9007199254740993', 1, 0],
  ],
};

/** For the formats that number vertices from 1. Vertex 5 is isolated. */
export const NUMBERED = {
  vertices: [
    [1, 2],
    [2, 3],
    [3, 5],
    [4, 7],
    [5, 11],
  ],
  edges: [
    [2, 1, 4],
    [3, 1, 0.25],
    [3, 2, 6],
    [4, 3, 1e15],
  ],
};

const everything = ['direction', 'isolated', 'vertexWeights'];

/** Each file with its graph, the options of `writeGraph`, and what it keeps beside the weighted edges. */
export const GRAPH_FILES = {
  'directed.csv': { graph: NAMED, keeps: [] },
  'directed.csv.gz': { graph: NAMED, keeps: [] },
  'directed.tsv': { graph: NAMED, keeps: [] },
  'directed.txt': { graph: NAMED, keeps: ['direction'] },
  'undirected.edges': { graph: NAMED, directed: false, keeps: ['direction'] },
  'directed.parquet': { graph: NAMED, keeps: ['direction'] },
  'undirected.parquet': { graph: NAMED, directed: false, vertexFile: 'vertices.parquet', keeps: everything },
  'with-vertices.csv': { graph: NAMED, vertexFile: 'vertices.csv', keeps: ['isolated', 'vertexWeights'] },
  'directed.graphml': { graph: NAMED, keeps: everything },
  'undirected.graphml.gz': { graph: NAMED, directed: false, keeps: everything },
  'general.mtx': { graph: NUMBERED, keeps: ['direction', 'isolated'] },
  'symmetric.mtx': { graph: NUMBERED, directed: false, keeps: ['direction', 'isolated'] },
  'paths.gr': { graph: NUMBERED, keeps: everything },
  'undirected.clq': { graph: NUMBERED, directed: false, keeps: everything },
  'flow.max': { graph: NUMBERED, sources: [4], sinks: [1], keeps: ['direction', 'isolated'] },
};

/** The rows of every table and saved dataset. They are edges, so that the graph readers can open each kind. */
export const ROWS = [
  { src: 1, dst: 'b', weight: 0.1 + 0.2, note: 'plain' },
  { src: 2, dst: '007', weight: -4, note: 'a comma, a "quote", a\ttab and a\nnew line' },
  { src: 3, dst: 'São Paulo', weight: 1e21, note: '=SUM(A1:A2)' },
  { src: 4, dst: '9007199254740993', weight: 5e-324, note: '図 🙂' },
];

export const TABLE_FILES = ['csv', 'tsv', 'json', 'jsonl', 'parquet', 'csv.gz', 'jsonl.gz'].map(kind => `rows.${kind}`);

export const LINES = ['one', '', '  two, "three"  ', 'São Paulo 🙂'];

const types = { src: 'number', weight: 'number' };

/** Each folder with its records, and the methods that save and read it, with their options. */
export const DATASETS = {
  text: { records: LINES, save: ['saveAsTextFile'], read: ['textFile'] },
  'text-gzip': { records: LINES, save: ['saveAsTextFile', { gzip: true }], read: ['textFile'] },
  csv: { records: ROWS, save: ['saveAsCsvFile'], read: ['csvFile', { types }] },
  'tsv-gzip': { records: ROWS, save: ['saveAsCsvFile', { delimiter: '\t', gzip: true }], read: ['csvFile', { types }] },
  'json-lines': { records: ROWS, save: ['saveAsJsonLinesFile'], read: ['jsonLinesFile'] },
};
