import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { sharedContext } from '../shared-context.js';
import { zip } from './binary-files.js';
import { readerOn } from './reading.js';

const read = readerOn(await sharedContext({ threads: 1 }));

const CLEAN = [
  [1, 2, 1.5],
  [2, 3, 1499990],
  [3, 1, 4],
];
const CSV = 'source,target,weight\n1,2,1.5\n2,3,1499990\n3,1,4\n';

describe('ordinary mess gives the clean result, without a warning', () => {
  test.each([
    ['a byte-order mark', `\ufeff${CSV}`],
    ['UTF-16', Buffer.from(`\ufeff${CSV}`, 'utf16le')],
    ['CRLF', CSV.replaceAll('\n', '\r\n')],
    ['bare CR', CSV.replaceAll('\n', '\r')],
    ['no last line ending', CSV.trim()],
    ['gzip', gzipSync(CSV)],
    ['zip', zip({ 'README.txt': 'notes', 'g.csv': CSV })],
    ['semicolons with decimal commas', 'source;target;weight\n1;2;1,5\n2;3;1499990\n3;1;4,0\n'],
    ['thousands marks', 'source;target;weight\n1;2;1,5\n2;3;1.499.990,0\n3;1;4\n'],
    ['quoted fields', '"source","target","weight"\n"1","2","1.5"\n"2","3","1499990"\n"3","1","4"\n'],
    ['a title', `Roads of the city, 2020\n\n${CSV}`],
    ['blank rows', CSV.replaceAll('\n', '\n\n,,\n  \n"","",""\n')],
    ['trailing separators', CSV.replaceAll('\n', ',,\n')],
    ['spaces around fields', CSV.replaceAll(',', ' , ')],
    ['an exponent', CSV.replace('1499990', '1.49999e+006')],
    ['other names, case and order', 'Capacity (veh/h),TO,Note,From\n1.5,2,"a, b",1\n1499990,3,,2\n4,1,x,3\n'],
    ["pandas's index and floats", ',src,dst,weight\n0,1.0,2.0,1.5\n1,2.0,3.0,1499990.0\n2,3.0,1.0,4.0\n'],
    ["NumPy's floats", CLEAN.map(row => `${row.map(value => value.toExponential(18)).join(' ')}\n`).join('')],
    ['a repeated header', 'source,target,weight\n1,2,1.5\n\ufeffsource,target,weight\n2,3,1499990\n3,1,4\n'],
    ['no header', '1,2,1.5\n2,3,1499990\n3,1,4\n'],
    ['comments and mixed blanks', '# a graph\n1  2\t1.5\n% aside\n 2\t3 1499990 \n3 1 4 # last\n'],
    ['an uncommented header', 'FromNodeId\tToNodeId\tWeight\n1\t2\t1.5\n2\t3\t1499990\n3\t1\t4\n'],
    ['a commented header', '# weight from to\n1.5 1 2\n1499990 2 3\n4 3 1\n'],
    ['rows that end in a semicolon', '1 2 1.5;\n2 3 1499990 ;\n3 1 4;\n'],
    ['a line of sizes', '3 3\n1 2 1.5\n2 3 1499990\n3 1 4\n'],
    [
      "NetworkX's braces",
      "1 2 {'weight': 1.5}\n2 3 {'colour': 'red', 'weight': 1499990}\n3 1 {'weight': np.float64(4.0)}\n",
    ],
    ["KONECT's timestamps", '% asym positive\n% 3 3 3\n1 2 1.5 99\n2 3 1499990\n3 1 4 98\n'],
  ])('%s', async (_, content) => {
    expect(await read(content)).toMatchObject({ edgeList: CLEAN, vertices: 3, weighted: true, warnings: [] });
  });
});

test('ids survive as they are written', async () => {
  const { edgeList } = await read(
    'src,dst\n0,-4\n4294967296,9007199254740992\n9007199254740993,São Paulo\n#tag,"a,""b"""\n',
  );
  expect(edgeList).toEqual([
    ['#tag', 'a,"b"', 1],
    ['9007199254740993', 'São Paulo', 1],
    [0, -4, 1],
    [4294967296, '9007199254740992', 1],
  ]);
});

test('letters that could be a header, or DIMACS, are vertices where the rows say so', async () => {
  expect((await read('u v 5\ns u 2\n')).edges).toBe(2);
  expect((await read('u v\nv w\n')).edges).toBe(2);
  expect((await read('c p 1\np a 2\n')).edgeList).toEqual([
    ['c', 'p', 1],
    ['p', 'a', 2],
  ]);
  expect((await read('source,target,capacity\nsource,a,3\na,target,2\n')).edges).toBe(2);
});

test('columns can be named, or numbered', async () => {
  const table = 'id,a,b,lanes,weight\n7,1,2,3,9\n';
  expect((await read(table, { sourceColumn: 'A', targetColumn: 'b', weightColumn: 'lanes' })).edgeList).toEqual([
    [1, 2, 3],
  ]);
  expect((await read('7 1 2 3\n', { sourceColumn: '3', targetColumn: '2', weightColumn: '4' })).edgeList).toEqual([
    [2, 1, 3],
  ]);
});

test('what the weight means decides between columns', async () => {
  const table = 'from,to,length,capacity\n1,2,10,20\n';
  expect((await read(table, { weightMeans: 'capacity' })).edgeList).toEqual([[1, 2, 20]]);
  expect((await read(table, { weightMeans: 'length' })).edgeList).toEqual([[1, 2, 10]]);
});

test('unit weights make a bad weight column harmless', async () => {
  expect(await read('from,to,capacity\n1,2,n/a\n2,3,-1\n3,4\n', { unit: true, nonNegative: true })).toMatchObject({
    edges: 3,
    weighted: false,
  });
});

test("Gephi's Type column gives the direction, and a mixed graph gets both arcs", async () => {
  expect((await read('Source,Target,Type\na,b,Undirected\n')).directed).toBe(false);
  const mixed = await read('Source,Target,Type\na,b,Undirected\nb,c,Directed\n');
  expect(mixed).toMatchObject({
    directed: true,
    edgeList: [
      ['a', 'b', 1],
      ['b', 'a', 1],
      ['b', 'c', 1],
    ],
  });
});

test("the two sides of KONECT's bipartite graphs stay apart", async () => {
  expect((await read('% bip unweighted\n1 1\n2 1\n')).edgeList).toEqual([
    [1, 'R1', 1],
    [2, 'R1', 1],
  ]);
});

test.each([
  [
    'from,to,capacity\n1,2,3\n2,3,n/a\n',
    { weightMeans: 'capacity' },
    'g:3: capacity "n/a" is not a number; fix the row or pass --unit',
  ],
  ['1 2 3\n\n2 3 -0.5\n', { nonNegative: true }, 'g:3: weight -0.5 is negative'],
  ['1 2 3\n2 3\n3 4 5\n', {}, 'g:2: the weight is missing'],
  ['1 2\n2 3\n3', {}, 'g:3: an edge needs a source and a target, and this row has only "3"'],
  ['from,to,weight\n1,2,3\n2,3,1,5\n', {}, 'g:3: the row has 4 fields'],
  ['from\tto\tweight\n1\t2\t1,234\n', {}, 'g:2: weight "1,234" may be a fraction or thousands; pass --decimal'],
  ['from,to\na,b\n"c,d\ne,f\n', {}, 'g:3: a quote is opened here and never closed'],
  ['id,left,right\n1,2,3\n', {}, 'g:1: which of "id", "left", "right" are the ends of an edge?'],
  ['source,capacity\na,3\nb,4\n', {}, 'g:1: which of "source", "capacity" are the ends'],
  [CSV, { weightColumn: 'toll' }, 'g:1: there is no column "toll"; it has "source", "target", "weight"'],
  [' \n', {}, 'g: the file is empty'],
  [CSV, { format: 'xls' }, 'there is no graph format "xls"'],
])('%j is refused with the place and the cause', async (content, options, message) => {
  await expect(read(content, options)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringContaining(message),
  });
});

test.each([
  ['# Nodes: 3 Edges: 5\n1 2\n2 3\n', 'g:1: it declares 5 edges, but the file holds 2'],
  ['person,friend\nann,bob\nbob,cy\n', 'g:1: this line was read as an edge; pass --header'],
  ['Roads, 2020\nfrom,to\n1,2\n', 'g:1: this line was taken for a title'],
  ['left right\n1 2\n2 3\n', 'g:1: this line was taken for a header'],
  ['4 3\n1 2\n2 3\n3 4\n', 'g:1: this line was read as an edge; pass --header if it gives the sizes'],
  ['from,to,year\n1,2,1999\n', 'g:1: no weight was found in "year"'],
  ['1 2\n2 007\n', 'the id "007" is kept as text'],
  ['1 2 3 4\n5 6 7 8\n', 'g:1: each row was read as one edge'],
  ['a b\n#c d\n', 'g:2: lines like this were taken for comments'],
  [Buffer.from('from,to\na,b\nb,Z\xfcrich\n', 'latin1'), 'g:3: the text is not UTF-8'],
])('the doubt about %j is told', async (content, warning) => {
  expect((await read(content)).warnings).toEqual([expect.stringContaining(warning)]);
});

test('a header can be asserted or denied', async () => {
  expect(await read('person,friend\nann,bob\n', { header: true })).toMatchObject({ edges: 1, warnings: [] });
  expect(await read('from,to\nann,bob\n', { header: false })).toMatchObject({ edges: 2, warnings: [] });
});

test('weights are the correctly rounded doubles', async () => {
  const spelled = fc.oneof(
    fc.stringMatching(/^-?\d{1,20}(\.\d{0,21})?([eE][+-]?\d{1,2})?$/),
    fc.double({ min: 1e-7, max: 1e7, noNaN: true }).map(String),
    // Whole numbers at and next to the middle between two doubles.
    fc
      .tuple(fc.bigInt(2n ** 52n, 2n ** 53n), fc.bigInt(-1n, 1n), fc.bigInt(1n, 10n))
      .map(([even, off, shift]) => `${((2n * even + 1n) << (shift - 1n)) + off}`),
    fc.bigInt(2n ** 52n, 2n ** 53n).map(whole => `${whole}.5`),
  );
  const random = Array.from({ length: 20_000 }, (_, index) =>
    (Math.sin(index) * 10 ** ((index % 9) - 4)).toPrecision(16 + (index % 4)),
  );
  const weights = [...fc.sample(spelled, 10_000), ...random];
  const { graph } = await read(`from to weight\n${weights.map((weight, row) => `${row} 0 ${weight}\n`).join('')}`);
  const wrong = (await graph.edges.collect()).filter(({ src, attr }) => !Object.is(attr, Number(weights[src])));
  expect(wrong.map(({ src }) => weights[src])).toEqual([]);
});

test('batches may change between narrow, wide and text ids', async () => {
  const idOf = row => (row === 70_000 ? 2 ** 40 : row === 140_000 ? 'x' : row);
  const { graph, edges } = await read(
    Array.from({ length: 200_000 }, (_, row) => `${row} ${idOf(row)} ${row % 70_001 ? 1 : 2}\n`).join(''),
  );
  expect(edges).toBe(200_000);
  expect(
    await graph.edges.filter(({ src, dst, attr }) => dst !== idOf(src) || attr !== (src % 70_001 ? 1 : 2)).count(),
  ).toBe(0);
});
