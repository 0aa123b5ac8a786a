import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { readAttributedGraph, readGraph, writeGraph } from '../../src/index.js';
import { temporaryFolder } from '../run-command.js';
import { sharedContext } from '../shared-context.js';
import { osmPbf, osmXml, zip } from './binary-files.js';
import { listed } from './reading.js';
import { OSM_NODES, OSM_WAYS, SAMPLES } from './samples.js';

const ctx = await sharedContext({ threads: 1 });

/** Writes the files, and gives the path of a name among them. */
function saved(files) {
  const folder = temporaryFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return (name = '') => join(folder, name);
}

const point = (id, x, y) => ({ type: 'Feature', properties: { id }, geometry: { type: 'Point', coordinates: [x, y] } });

describe('coordinates', () => {
  const network = SAMPLES.TNTP.content;
  const degrees = { geographic: true, stated: true };

  test.each([
    [
      'a TNTP node file',
      { 'A_net.tntp': network, 'A_node.tntp': 'Node\tX\tY\t;\n1\t7.5\t43.25\t;\n' },
      { geographic: true, stated: false },
    ],
    [
      'one without a header',
      { 'A_net.tntp': network, 'A_node.tntp.gz': gzipSync('1 7.5 43.25\n2 30208 74789\n') },
      { geographic: false, stated: false },
    ],
    [
      'GeoJSON',
      { 'A_net.tntp': network, 'a_nodes.geojson': JSON.stringify({ features: [point(1, 7.5, 43.25)] }) },
      degrees,
    ],
    [
      'DIMACS',
      { 'a.gr': 'p sp 2 1\na 1 2 9\n', 'a.co': 'c x\np aux sp co 2\nv 1 7500000 43250000\nv 2 -1 0\n' },
      degrees,
    ],
    [
      'GraphML',
      {
        a: '<graphml><key id="a" attr.name="lon"/><key id="b" attr.name="lat"/><graph><node id="1"><data key="a">7.5</data><data key="b">43.25</data></node></graph></graphml>',
      },
      degrees,
    ],
    [
      'GEXF',
      { a: '<gexf><graph><node id="1"><viz:position x="7.5" y="43.25"/></node></graph></gexf>' },
      { geographic: true, stated: false },
    ],
    [
      'a zip with a vertex table',
      { a: zip({ 'nodes.csv': 'Latitude,Id,Longitude\n43.25,1,7.5\n', 'edges.csv': 'Source,Target\n1,2\n' }) },
      degrees,
    ],
  ])('come from %s', async (_, files, coordinates) => {
    const file = await listed(
      await readAttributedGraph(ctx, saved(files)(Object.keys(files)[0]), { coordinates: true, partitions: 2 }),
    );
    expect(file.vertexList[0]).toEqual([1, { weight: 1, x: 7.5, y: 43.25 }]);
    expect(file.coordinates).toEqual(coordinates);
  });

  test.each([osmXml, osmPbf])('come with street names from OpenStreetMap', async write => {
    const path = saved({ a: write(OSM_NODES, OSM_WAYS) })('a');
    const file = await listed(
      await readAttributedGraph(ctx, path, { coordinates: true, edgeAttributes: { name: 'text', osmid: 'number' } }),
    );
    expect(file.vertexList[2]).toEqual([3, { weight: 1, x: -7.44, y: -43.75 }]);
    expect(file.edgeList.slice(1, 3).map(([, , attr]) => attr)).toEqual([
      { weight: 1, name: 'Rue Grimaldi', osmid: 10 },
      { weight: 1, name: '', osmid: 11 },
    ]);
  });

  test('are absent where no file has them', async () => {
    const file = await listed(await readAttributedGraph(ctx, saved({ a: '1 2\n' })('a'), { coordinates: true }));
    expect(file).toMatchObject({
      coordinates: undefined,
      vertexList: [
        [1, { x: NaN }],
        [2, { y: NaN }],
      ],
    });
  });
});

describe('named attributes', () => {
  const table = 'from,to,Street Name,toll,weight\n1,2,"=Main, St",,3\n2,3,,1.5,4\n';
  const edgeAttributes = { name: { type: 'text', columns: ['name', 'street_name'] }, toll: 'number' };
  const edgeList = [
    [1, 2, { weight: 3, name: '=Main, St', toll: NaN }],
    [2, 3, { weight: 4, name: '', toll: 1.5 }],
  ];

  test.each(['csv', 'graphml', 'parquet'])('are read, and survive being written as %s', async extension => {
    const path = saved({ table });
    const file = await readAttributedGraph(ctx, path('table'), { edgeAttributes });
    expect(await listed(file)).toMatchObject({ edgeList, columns: { 'edge.name': 'Street Name' } });
    await writeGraph(file.graph, path(`copy.${extension}`));
    expect(
      (await listed(await readAttributedGraph(ctx, path(`copy.${extension}`), { edgeAttributes }))).edgeList,
    ).toEqual(edgeList);
  });

  test('one that is required, or is no number, is an error', async () => {
    const path = saved({ table })('table');
    const ask = lanes => readAttributedGraph(ctx, path, { edgeAttributes: { lanes } });
    await expect(ask({ type: 'number', required: true })).rejects.toThrow('there is no column "lanes"; it has "from"');
    await expect(ask({ type: 'number', columns: ['street name'] })).rejects.toThrow(
      'table:2: lanes "=Main, St" is not a number',
    );
  });
});

describe('vertex tables', () => {
  test.each([
    '1 5\n2 0.5\n9 2\n',
    'vertex;score\n1;5\n2;0,5\n9;2\n',
    'Label,Weight,Id\na,5,1\nb,0.5,2\nc,2,9\n',
    'n 1 5\nn 2 0.5\nn 9 2\n',
  ])('%j gives weights and isolated vertices', async vertices => {
    const path = saved({ edges: '1 2\n2 3\n', vertices });
    const file = await listed(await readGraph(ctx, path('edges'), { vertexFile: path('vertices'), partitions: 3 }));
    expect(file).toMatchObject({
      vertexWeighted: true,
      vertexList: [
        [1, 5],
        [2, 0.5],
        [3, 1],
        [9, 2],
      ],
    });
    expect(file.warnings).toEqual([expect.stringContaining("does not list 1 of the graph's 4 vertices")]);
  });

  test('a table of one column may have spaces in its ids', async () => {
    const path = saved({ graph: 'from,to\nNew York,Bern\n', ids: 'Id\nNew York\nSan José\nBern\n' });
    expect(await readGraph(ctx, path('graph'), { vertexFile: path('ids') })).toMatchObject({
      vertices: 3,
      warnings: [],
    });
  });

  test("a bare list of ids does not hide the graph's own weights", async () => {
    const path = saved({ graph: 'p edge 2 1\nn 1 5\ne 1 2\n', ids: '1\n2\n' });
    expect((await listed(await readGraph(ctx, path('graph'), { vertexFile: path('ids') }))).vertexList).toEqual([
      [1, 5],
      [2, 1],
    ]);
  });
});

describe('folders of parts', () => {
  const edgesIn = async files => (await listed(await readGraph(ctx, saved(files)()))).edgeList;
  const expected = [
    [1, 2, 5],
    [2, 3, 6],
    [3, 4, 7],
  ];

  test('each may have a header, in any order of columns, or only the first', async () => {
    const parts = {
      'part-2.csv': 'src,dst,weight\n1,2,5\n',
      'part-10.csv.gz': gzipSync('weight,dst,src\n6,3,2\n'),
      'part-11.csv': '3,4,7\n',
    };
    expect(await edgesIn({ ...parts, _SUCCESS: '', '.part-2.crc': '\0', 'part-3.csv': '', 'README.md': 'x' })).toEqual(
      expected,
    );
    expect(await edgesIn({ xaa: 'p sp 4 3\na 1 2 5\n', xab: 'a 2 3 6\na 3 4 7\n' })).toEqual(expected);
  });

  test('a stranger among them is refused', async () => {
    await expect(edgesIn({ a: 'src,dst\n1,2\n', b: 'year,total\n1999,2\n' })).rejects.toThrow(
      'b:1: "year", "total" are not the columns',
    );
    await expect(edgesIn({ a: '1 2\n', b: SAMPLES.GEXF.content })).rejects.toThrow(
      'b: this is gexf, and the first part is edge-list',
    );
  });
});

test("a folder's table of vertices is known however the folder's path is spelt", async () => {
  const folder = saved({ 'edges.csv': 'src,dst\n1,2\n', 'nodes.csv': 'id,weight\n1,5\n2,6\n3,7\n' })();
  for (const path of [folder, `${folder}/`, `${folder}/./.`]) {
    expect(await readGraph(ctx, path)).toMatchObject({ vertices: 3, edges: 1, vertexWeighted: true });
  }
});
