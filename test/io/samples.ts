// A small file of each format, with what it means.
import { parquetWriteBuffer } from 'hyparquet-writer';
import { binaryDimacs, osmPbf, osmXml } from './binary-files.js';

export const OSM_NODES = [
  [1, 7.42, 43.73],
  [2, 7.43, 43.74],
  [3, -7.44, -43.75],
  [4, 7, 43],
  [5e9, 7.45, 43.76],
];
export const OSM_WAYS = [
  [10, [1, 2], { highway: 'residential', name: 'Rue Grimaldi' }],
  [11, [2, 3], { highway: 'primary', oneway: '-1' }],
  [12, [3, 5e9, 99], { highway: 'motorway' }],
  [13, [5e9, 1], { highway: 'tertiary_link', junction: 'roundabout' }],
  [14, [1, 4], { highway: 'footway' }],
];

const roads = {
  directed: true,
  vertices: 4,
  edgeList: [
    [1, 2, 1],
    [2, 1, 1],
    [3, 2, 1],
    [3, 5e9, 1],
    [5e9, 1, 1],
  ],
};
const path = [
  [1, 2, 5],
  [2, 3, 0.5],
];

export const SAMPLES = {
  'a SNAP list': {
    content: '# Undirected graph: g\r\n# Nodes: 3 Edges: 2\r\n# FromNodeId\tToNodeId\r\n0\t10\r\n10\t300\r\n',
    expected: {
      format: 'edge-list',
      directed: false,
      weighted: false,
      edgeList: [
        [0, 10, 1],
        [10, 300, 1],
      ],
    },
  },
  CSV: {
    content: 'Roads\nfrom;to;weight;note\r"a\nb";é;1,5;"x;""y""\n1;2;3"\r\né;1;2;\n',
    expected: {
      format: 'csv',
      directed: undefined,
      edgeList: [
        ['a\nb', 'é', 1.5],
        ['é', 1, 2],
      ],
    },
  },
  'an adjacency list': {
    content: '1 2 3 4\n2 3\n5\n',
    expected: {
      format: 'adjacency-list',
      vertices: 5,
      edgeList: [
        [1, 2, 1],
        [1, 3, 1],
        [1, 4, 1],
        [2, 3, 1],
      ],
    },
  },
  'an adjacency matrix': {
    content: '0,5,0,0,0\n5,0,.5,0,0\n\n# aside\n0,.5,0,0,0\n0,0,0,2,0\n0,0,0,0,0\n',
    expected: {
      format: 'adjacency-matrix',
      directed: false,
      vertices: 5,
      edgeList: [
        [0, 1, 5],
        [1, 2, 0.5],
        [3, 3, 2],
      ],
    },
  },
  MatrixMarket: {
    content: '%%MatrixMarket matrix coordinate real general\n% note\n4 4 2\n1 2 5\n2 3 5e-1\n',
    expected: { format: 'matrix-market', directed: true, vertices: 4, edgeList: path },
  },
  'a DIMACS flow problem': {
    content: 'c note\np max  4 3\nn 1 s\na 1 2 5\nc aside\na  2\t3 0.5\na 3 1 inf\nn 3 t\n',
    expected: {
      format: 'dimacs',
      directed: true,
      vertices: 4,
      sources: [1],
      sinks: [3],
      edgeList: [...path, [3, 1, Infinity]],
    },
  },
  'binary DIMACS': {
    content: binaryDimacs(
      10,
      [
        [2, 1],
        [10, 9],
      ],
      'n 2 7\n',
    ),
    expected: {
      format: 'dimacs-binary',
      directed: false,
      vertices: 10,
      vertexWeighted: true,
      edgeList: [
        [10, 9, 1],
        [2, 1, 1],
      ],
    },
  },
  TNTP: {
    content:
      '<NUMBER OF NODES> 4\t\n<FIRST THRU NODE> 2\n<NUMBER OF LINKS> 2\n<END OF METADATA> ~ x\n\n' +
      '~\tInit node\tTerm node\tCapacity\tLength\t;\n\t1\t2\t5\t9\t;\n 2 3 0.5 9\n',
    expected: { format: 'tntp', directed: true, vertices: 4, firstThruNode: 2, edgeList: path },
  },
  GraphML: {
    content: `<?xml version="1.0"?>
      <graphml xmlns="http://graphml.graphdrawing.org/xmlns">
        <key id="d0" for="edge" attr.name="Weight"><default>5</default></key>
        <graph edgedefault="undirected">
          <node id="1"/><node id="group"><graph><node id="2"/><node id="3"/></graph></node>
          <edge source="1" target="2"/><edge source="2" target="3"><data key="d0"> 0.5 </data></edge>
        </graph>
      </graphml>`,
    expected: { format: 'graphml', directed: false, vertices: 4, edgeList: path, warnings: [] },
  },
  GEXF: {
    content: `<gexf version="1.2"><graph defaultedgetype="directed">
        <nodes><node id="1"/><node id="2"/><node id="3"/><node id="4"/></nodes>
        <edges><edge source="1" target="2" weight="5"/><edge source="2" target="3"/></edges>
      </graph></gexf>`,
    expected: {
      format: 'gexf',
      directed: true,
      vertices: 4,
      edgeList: [
        [1, 2, 5],
        [2, 3, 1],
      ],
      warnings: [],
    },
  },
  'node-link JSON': {
    content: `{"nodes": [{"id": 1}, {"id": 2}, {"id": 3}, {"id": "a\\"]"}], "graph": {"x": [1]},
      "links": [{"source": 1, "target": 2, "weight": 5}, {"source": 2, "target": 3, "weight": 0.5}], "directed": false}`,
    expected: { format: 'json', directed: false, vertices: 4, edgeList: path, warnings: [] },
  },
  Parquet: {
    content: Buffer.from(
      parquetWriteBuffer({
        columnData: [
          { name: 'weight', data: [5, 0.5] },
          { name: 'source', data: [1n, 2n] },
          { name: 'target', data: ['2', '3'], encoding: 'RLE_DICTIONARY' },
        ],
      }),
    ),
    expected: { format: 'parquet', directed: undefined, edgeList: path },
  },
  'OSM XML': { content: osmXml(OSM_NODES, OSM_WAYS), expected: { format: 'osm', ...roads } },
  'OSM PBF': { content: osmPbf(OSM_NODES, OSM_WAYS), expected: { format: 'osm-pbf', ...roads } },
  'uncompressed OSM PBF': {
    content: osmPbf(OSM_NODES, OSM_WAYS, { compressed: false }),
    expected: { format: 'osm-pbf', ...roads },
  },
};
