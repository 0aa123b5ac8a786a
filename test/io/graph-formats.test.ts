import { gzipSync } from 'node:zlib';
import Graphology from 'graphology';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, test } from 'vitest';
import { sharedContext } from '../shared-context.js';
import manifest from '../../package.json';
import { binaryDimacs, osmPbf, osmXml } from './binary-files.js';
import { readerOn } from './reading.js';
import { OSM_NODES, OSM_WAYS, SAMPLES } from './samples.js';

const read = readerOn(await sharedContext({ threads: 1 }));
const refused = (content, message, options?) =>
  expect(read(content, options)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringContaining(message),
  });

test.each(Object.entries(SAMPLES))('%s is known by its content, gzipped or not', async (_, { content, expected }) => {
  expect(await read(content, { name: 'misleading.txt' })).toMatchObject(expected);
  expect(await read(gzipSync(content))).toMatchObject(expected);
});

describe('DIMACS', () => {
  test('vertex weights may follow the edges, and exceed 2^32', async () => {
    const file = await read('p col 3 1\ne 1 2\nn 2 412551774210\n');
    expect(file).toMatchObject({
      vertexWeighted: true,
      weighted: false,
      vertexList: [
        [1, 1],
        [2, 412551774210],
        [3, 1],
      ],
    });
  });

  test('vertices may count from 0, and edges be counted at both ends', async () => {
    expect((await read('p edge 3 2\ne 0 1\n')).vertexList).toEqual([
      [0, 1],
      [1, 1],
      [2, 1],
    ]);
  });

  test('a minimum-cost problem has a capacity and a cost', async () => {
    const problem = 'p min 2 1\nn 1 4\na 1 2 0 7 3\n';
    expect((await read(problem)).edgeList).toEqual([[1, 2, 7]]);
    expect((await read(problem, { weightColumn: 'cost' })).edgeList).toEqual([[1, 2, 3]]);
  });

  test('faults name their line', async () => {
    await refused('c x\np max 3 3\na 1 2 5\n', 'g:2: it declares 3 edges, but the file holds 1; if it was cut short');
    await refused('p max 3 1\na 1 4 5\n', 'g:2: vertex 4 is not among the 3');
    await refused('p max 3 1\na 1 2\n', 'g:2: the weight is missing');
    await refused('p max 3 1\na 1 2 3 4\n', 'g:2: an edge has 3 numbers');
    await refused('p max 3 1\nn 1 x\n', 'g:2: a terminal is "s" or "t"');
    await refused(binaryDimacs(9, [[2, 1]]).subarray(0, -1), 'the matrix ends in row 9 of 9');
  });
});

describe('TNTP', () => {
  const head =
    '<NUMBER OF NODES> 2\n<NUMBER OF LINKS> 1\n<END OF METADATA>\n~\tinit_node\tterm_node\tcapacity\tlength\ttoll\t;\n';

  test('ids may be those of a map', async () => {
    expect(await read(`${head}\t70\t2146237932\t5\t1\t0\t;\n`)).toMatchObject({ vertices: 2, warnings: [] });
  });

  test('an empty field does not shift the others', async () => {
    expect((await read(`${head}\t1\t2\t5\t\t3\t;\n`, { weightColumn: 'toll' })).edgeList).toEqual([[1, 2, 3]]);
    await refused(`${head}\t1\t2\t\t7\t3\t;\n`, 'g:5: the weight is missing');
  });
});

describe('MatrixMarket', () => {
  const expected = {
    format: 'matrix-market',
    edgeList: [
      [2, 1, 1],
      [3, 1, 1],
    ],
  };

  test('the banner and the size line may be damaged or missing', async () => {
    expect(await read('%MatrixMarket matrix coordinate pattern symmetric \n4 4 2\n2 1\n3 1\n')).toMatchObject({
      ...expected,
      vertices: 4,
    });
    expect(await read('%%MatrixMarket matrix coordinate pattern symmetric\n% 4 4 2\n2 1\n3 1\n')).toMatchObject({
      ...expected,
      vertices: 4,
    });
    expect(await read('4 4 2\n2 1\n3 1\n')).toMatchObject({ ...expected, vertices: 4 });
    expect(await read('\n2 1\n3 1\n', { name: 'g.mtx' })).toMatchObject({
      ...expected,
      vertices: 3,
      directed: undefined,
    });
    expect((await read('%%MatrixMarket matrix coordinate real general\n2 1 5\n3 1 6\n')).edges).toBe(2);
  });

  test('arrays go by columns, and a skew matrix has both signs', async () => {
    expect((await read('%%MatrixMarket matrix array real general\n2 2\n0\n3\n4\n0\n')).edgeList).toEqual([
      [1, 2, 4],
      [2, 1, 3],
    ]);
    expect((await read('%%MatrixMarket matrix array real symmetric\n2 2\n0\n3\n5\n')).edgeList).toEqual([
      [2, 1, 3],
      [2, 2, 5],
    ]);
    expect((await read('%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n2 1 3\n')).edgeList).toEqual([
      [1, 2, -3],
      [2, 1, 3],
    ]);
  });

  test('a matrix that is no graph is refused', async () => {
    await refused('%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 3\n', 'g:2: the matrix is 2 by 3');
    await refused('%%MatrixMarket matrix coordinate real general\n3 3 2\n1 3 1\n', 'g:2: it declares 2 edges');
  });
});

describe('adjacency matrices and lists', () => {
  test('a matrix that is not symmetric is directed', async () => {
    const file = await read('x;a;b\na;0;1,5\nb;2;0\n');
    expect(file).toMatchObject({
      directed: true,
      edgeList: [
        ['a', 'b', 1.5],
        ['b', 'a', 2],
      ],
      warnings: [],
    });
  });

  test('large integers that differ by one are not symmetric, while rounding noise is', async () => {
    expect((await read(',a,b\na,0,16777216\nb,16777217,0\n')).directed).toBe(true);
    const noisy = await read(',a,b\na,0,0.30000000000000004\nb,0.3,0\n');
    expect(noisy).toMatchObject({ directed: false, edges: 1, warnings: [expect.stringContaining('seven digits')] });
  });

  test('labels may stand on top only, or without a corner as R writes them', async () => {
    expect((await read('a,b,c\n0,1,0\n1,0,0\n0,0,0\n')).edgeList).toEqual([['a', 'b', 1]]);
    expect((await read('"a" "b"\n"a" 0 2\n"b" 2 NA\n')).edgeList).toEqual([['a', 'b', 2]]);
  });

  test('a matrix that is cut short is refused, and a tiny one is read with a warning', async () => {
    await refused(`${Array(20).fill(0.5).join()}\n`.repeat(19), 'g:1: the matrix has 20 columns but 19 rows');
    expect((await read('0,1,0\n1,0,1\n0,1,0\n')).warnings).toEqual([
      expect.stringContaining('read as an adjacency matrix'),
    ]);
  });

  test('three weighted edges are no matrix, even if they happen to be symmetric', async () => {
    expect(await read('1 2 3\n2 3 4\n3 4 5\n')).toMatchObject({ format: 'edge-list', edges: 3, warnings: [] });
  });

  test('an undirected list has each edge once, whether it is written at one end or at both', async () => {
    const options = { format: 'adjacency-list', undirected: true };
    const path = [
      [1, 2, 1],
      [2, 3, 1],
    ];
    expect((await read('1 2\n2 1 3\n3 2\n', options)).edgeList).toEqual(path);
    expect((await read('1 2\n2 3\n3\n', options)).edgeList).toEqual(path);
    expect((await read('1: 2\n2: 3\n3:\n')).edgeList).toEqual(path);
  });
});

describe('XML', () => {
  const graphml = (body, prologue = '') =>
    `${prologue}<graphml><graph edgedefault="directed">\n${body}</graph></graphml>`;

  test('entities are not expanded, whether they are internal or external', async () => {
    for (const definition of ['"boom"', 'SYSTEM "secret.txt"']) {
      await refused(
        graphml('<node id="&a;"/>', `<!DOCTYPE graphml [<!ENTITY a ${definition}>]>`),
        'g:2: entities are not expanded',
      );
    }
    expect((await read(graphml('<node id="&lt;&#233;"/>'))).vertexList).toEqual([['<é', 1]]);
  });

  test('the declared encoding is used', async () => {
    const content = Buffer.from(graphml('<node id="\xb3"/>', '<?xml version="1.0" encoding="ISO-8859-2"?>'), 'latin1');
    expect((await read(content)).vertexList).toEqual([['ł', 1]]);
  });

  test('faults name their line', async () => {
    await refused(graphml('<node id="a"/>\n').slice(0, -10), 'is the file cut short?');
    await refused(graphml('\n<edge source="a"/>'), "g:3: an edge's target is missing");
    await refused(graphml('<hyperedge/>'), 'g:2: hyperedges');
    await refused('<!DOCTYPE html><html></html>', 'a web page');
  });

  test('an edge without the weight that others have, or to an unlisted node, is told', async () => {
    const body =
      '<node id="a"/><edge source="a" target="b"><data key="weight">2</data></edge>\n<edge source="b" target="a"/>';
    expect((await read(graphml(body))).warnings).toEqual([
      expect.stringContaining('g:3: this edge has no weight'),
      expect.stringContaining('does not list 1 of'),
    ]);
  });
});

describe('JSON', () => {
  test("graphology's own export is read", async () => {
    const graph = new Graphology({ type: 'undirected', multi: true });
    for (const key of ['a', 'b', '7']) graph.addNode(key, { weight: key === 'a' ? 5 : 1 });
    graph.addEdge('a', 'b', { weight: 2 });
    const file = await read(JSON.stringify(graph.export()));
    expect(file).toMatchObject({
      directed: false,
      edgeList: [['a', 'b', 2]],
      vertexList: [
        ['a', 5],
        ['b', 1],
        [7, 1],
      ],
    });
  });

  test("D3's links may name nodes by position or by name", async () => {
    const nodes = [{ name: 'a' }, { name: 'b' }, { name: 'c' }];
    expect(await read(JSON.stringify({ links: [{ source: 0, target: 1, value: 3 }], nodes }))).toMatchObject({
      vertices: 3,
      edgeList: [[0, 1, 3]],
    });
    expect(await read(JSON.stringify({ nodes, links: [{ source: 'a', target: 'b' }] }))).toMatchObject({
      vertices: 3,
      warnings: [],
    });
  });

  test("long integers and Python's Infinity are exact", async () => {
    const file = await read(
      '{"edges": [{"source": 9007199254740993, "target": "NaN 1234567890123456", "weight": Infinity}]}',
    );
    expect(file.edgeList).toEqual([['9007199254740993', 'NaN 1234567890123456', Infinity]]);
  });

  test('bare lists and JSON Lines are edges', async () => {
    expect((await read('[[1, 2, 3]]')).edgeList).toEqual([[1, 2, 3]]);
    expect((await read('{"from": 1, "to": 2}\n{"from": 2, "to": 3}\n')).edges).toBe(2);
  });

  test('faults name their line', async () => {
    await refused('{"links": [\n{"source": 1, "target": 2},\n{"source": 1}]}', 'g:3: an edge\'s "target" is missing');
    await refused('{"links": [\n{"source": 1, "target": 2},', 'is the file cut short?');
    await refused('{"name": "x"}', 'no list of "edges" or "links"');
  });
});

describe('Parquet', () => {
  const parquet = (columnData, options = {}) => Buffer.from(parquetWriteBuffer({ columnData, ...options }));
  const rows = Array.from({ length: 300 }, (_, row) => row);

  test.each([
    ['INT64', 'DELTA_BINARY_PACKED', BigInt],
    ['INT32', 'DELTA_BINARY_PACKED', Number],
    ['INT32', 'RLE_DICTIONARY', Number],
    ['DOUBLE', 'BYTE_STREAM_SPLIT', Number],
    ['STRING', 'DELTA_BYTE_ARRAY', String],
    ['STRING', 'DELTA_LENGTH_BYTE_ARRAY', String],
    ['STRING', 'PLAIN', String],
  ])('%s in %s is read across row groups and splits', async (type, encoding, stored) => {
    const columns = [
      { name: 'SRC', data: rows.map(stored), type, encoding },
      { name: 'DST', data: rows.map(row => stored(row % 7)), type, encoding },
    ];
    const { edgeList } = await read(parquet(columns, { rowGroupSize: 100 }), { splitBytes: 200 });
    expect(edgeList.toSorted((a, b) => a[0] - b[0])).toEqual(rows.map(row => [row, row % 7, 1]));
  });

  test('the package whose decoders are borrowed is pinned to one version', () => {
    expect(manifest.dependencies.hyparquet).toMatch(/^\d+\.\d+\.\d+$/);
  });

  test('ids beyond 2^53 are exact, and a null id names its row', async () => {
    const ends = data =>
      parquet([
        { name: 'from', data: [1n, 2n] },
        { name: 'to', data, type: 'INT64' },
      ]);
    expect((await read(ends([2n ** 53n + 1n, 3n]))).edgeList[0]).toEqual([1, '9007199254740993', 1]);
    await refused(ends([1n, null]), 'g: row 2: to is missing');
  });
});

describe('OpenStreetMap', () => {
  test.each([osmXml, osmPbf])('undirected, a segment is one edge, in whatever order the nodes come', async write => {
    const file = await read(write(OSM_NODES.toReversed(), OSM_WAYS), { undirected: true });
    expect(file.edgeList).toEqual([
      [1, 2, 1],
      [2, 3, 1],
      [3, 5e9, 1],
      [5e9, 1, 1],
    ]);
    expect(file.warnings).toEqual(['g: 1 road segments end at nodes that are not in the file, and were left out']);
  });

  test('a length is in metres', async () => {
    const degree = osmXml(
      [
        [1, 0, 0],
        [2, 1, 0],
      ],
      [[9, [1, 2], { highway: 'motorway' }]],
    );
    expect((await read(degree, { weightMeans: 'length' })).edgeList).toEqual([[1, 2, expect.closeTo(111_195.08, 1)]]);
  });

  test('a file that is cut short is refused', () =>
    refused(osmPbf(OSM_NODES, OSM_WAYS).subarray(0, -5), 'g: block 2: it is damaged or cut short'));
});

describe('limits', () => {
  test.each([
    [
      'p max 1000000000000 1\nn 1 s\nn 2 t\na 1 2 1\n',
      'g:1: it declares 1000000000000 vertices, and the limit is 2147483646',
    ],
    ['p edge 2000000000 1\ne 1 2\n', 'g:1: it declares 2000000000 vertices for 1 edges, over the limit'],
    ['p edge 3 10000000000000\n', 'edges, and the limit is'],
    ['%%MatrixMarket matrix coordinate real general\n1e12 1e12 1\n1 1 1\n', 'g:2: it declares 1e12 vertices'],
    ['<NUMBER OF NODES> 1000000000000\n<END OF METADATA>\n', 'g:1: it declares 1000000000000 vertices'],
    ['25\np edge 2000000000 1000000\n', 'the matrix ends in row'],
    [`<graphml>${'<graph>'.repeat(300)}`, 'nested over the limit of 256'],
    [`{"graph": ${'{"a":'.repeat(300)}`, 'nested over the limit of 256'],
  ])('%j is refused at once', (content, message) => refused(content, message));
});
