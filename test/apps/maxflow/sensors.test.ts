import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Graph, placeSensors, polygonCordon, readAreas, ringCordon } from '../../../src/index.js';
import { arcflow, temporaryFile, temporaryFolder } from '../../run-command.js';
import { sharedContext } from '../../shared-context.js';

const ctx = await sharedContext();

// Three roads from the west meet at a bridge, beyond which two lead to the centre. A one-way street leads back out.
const junctions = { w1: [-9, 1], w2: [-9, 0], w3: [-9, -1], near: [-6, 0], far: [-4, 0], c1: [0, 0.5], c2: [0, -0.5] };
const streets = [
  ['w1', 'near', 'First Road', 2, ''],
  ['w2', 'near', 'Second Road', 2, ''],
  ['w3', 'near', 'Third Road', 2, ''],
  ['near', 'far', 'The Bridge', 10, 'yes'],
  ['far', 'c1', 'North Gate', 4, ''],
  ['far', 'c2', 'South Gate', 4, ''],
  ['c1', 'w1', 'Way Out', 1, 'no'],
];
const roads = Graph.from(
  ctx.parallelize(Object.entries(junctions).map(([id, [x, y]]) => [id, { x, y }])),
  ctx.parallelize(
    streets.map(([src, dst, name, cost, closed]) => ({ src, dst, attr: { name, cost, closed } })),
    3,
  ),
  undefined,
);
const ring = ringCordon({ centre: [0, 0], inner: 1, outer: 8 });
const square = (left, bottom, size) => [
  [left, bottom],
  [left + size, bottom],
  [left + size, bottom + size],
  [left, bottom + size],
  [left, bottom],
];

test.each([
  ['the fewest', ring, ['The Bridge']],
  ['when the way out can be driven in', { ...ring, undirected: true }, ['Way Out', 'The Bridge']],
  ['the cheapest', { ...ring, cost: ({ cost }) => cost }, ['First Road', 'Second Road', 'Third Road']],
  [
    'around a forbidden segment',
    { ...ring, forbidden: ({ closed }) => closed === 'yes' },
    ['North Gate', 'South Gate'],
  ],
  ['for lists of ids', { sources: ['w1'], sinks: ['c1'] }, ['First Road']],
  ['at the edge of a polygon', polygonCordon([[square(-1, -1, 2)]]), ['North Gate', 'South Gate']],
  ['within a margin around it', polygonCordon([[square(-1, -1, 2)]], { margin: 7 }), ['The Bridge']],
])('sensors are placed: %s', async (_, options, names) => {
  const { sensors, count, share } = await placeSensors(roads, options);
  expect(sensors.map(({ attr }) => attr.name)).toEqual(names);
  expect([count, share]).toEqual([names.length, names.length / 7]);
});

test('a route with no place for a sensor is an error', async () => {
  await expect(placeSensors(roads, { ...ring, forbidden: () => true })).rejects.toThrow(/no placement exists/);
});

test('distances on the globe are in metres', () => {
  // At 60 degrees north, a degree is 111.2 km northwards and half of that eastwards.
  const { sinks, sources } = ringCordon({ centre: [10, 60], inner: 1000, outer: 1200, geographic: true });
  const places = [
    [10.0179, 60],
    [10.0181, 60],
    [10, 60.0089],
    [10, 60.0109],
    [NaN, NaN],
  ].map(([x, y]) => ({ x, y }));
  expect(places.map(place => [sinks(0, place), sources(0, place)].map(Number).join(''))).toEqual([
    '10',
    '00',
    '10',
    '01',
    '00',
  ]);
});

test('polygons are read from any nesting, and their holes are outside', () => {
  const geometry = { type: 'MultiPolygon', coordinates: [[square(0, 0, 9), square(3, 3, 3)], [square(20, 0, 1)]] };
  const collection = {
    type: 'FeatureCollection',
    features: [
      { type: 'Feature', geometry: null },
      { type: 'Feature', geometry },
    ],
  };
  const { sinks } = polygonCordon(readAreas(temporaryFile('area.geojson', `\ufeff${JSON.stringify(collection)}`)));
  const places = [
    [1, 1],
    [4, 4],
    [9, 5],
    [10, 3],
    [20.5, 0.5],
  ];
  expect(places.map(([x, y]) => sinks(0, { x, y }))).toEqual([true, false, true, false, true]);
});

test.each([
  ['{\n"type": "Polygon",\n}', /area.geojson:3: it is not GeoJSON/],
  ['{"type": "Point", "coordinates": [1, 2]}', /no Polygon/],
  ['{"type": "Polygon", "coordinates": [[1, 2], [3, 4], [5, 6]]}', /polygon 1 is not a list of rings/],
])('the area %s is refused', (text, message) => {
  expect(() => readAreas(temporaryFile('area.geojson', text))).toThrow(message);
});

describe('the command', () => {
  const table = (header, rows) => [header, ...rows.map(row => row.join())].join('\n');
  const sensors = (flags, place = xy => xy) => {
    const nodes = Object.entries(junctions).map(([id, xy]) => [id, ...place(xy)]);
    const edges = temporaryFile('roads.csv', table('from,to,name,price,closed', streets));
    return arcflow(['sensors', edges, '--vertices', temporaryFile('nodes.csv', table('id,x,y', nodes)), ...flags]);
  };
  const around = ['--centre', '0,0', '--inner', 1, '--outer', 8];

  test('gives names and coordinates as JSON, a table and GeoJSON', async () => {
    const [out, map] = ['sensors.csv', 'sensors.geojson'].map(name => join(temporaryFolder(), name));
    const { json } = await sensors([...around, '--json', '--out', out, '--geojson', map]);
    expect(json).toMatchObject({ count: 1, share: 1 / 7, sensors: [{ src: 'near', dst: 'far', name: 'The Bridge' }] });
    expect(readFileSync(out, 'utf8')).toBe('src,dst,name,cost,srcX,srcY,dstX,dstY\nnear,far,The Bridge,1,-6,0,-4,0\n');
    expect(JSON.parse(readFileSync(map, 'utf8')).features).toMatchObject([
      {
        geometry: {
          type: 'LineString',
          coordinates: [
            [-6, 0],
            [-4, 0],
          ],
        },
        properties: { name: 'The Bridge' },
      },
    ]);
  });

  test('takes costs, forbidden segments, an area, and radii in metres', async () => {
    const area = temporaryFile('area.geojson', JSON.stringify({ type: 'Polygon', coordinates: [square(-5, -1, 6)] }));
    const inDegrees = xy => xy.map(kilometres => kilometres / 111.2);
    const answers = await Promise.all([
      sensors([...around, '--cost-column', 'price', '--json']),
      sensors([...around, '--forbidden-column', 'closed', '--json']),
      sensors(['--area', area, '--json']),
      sensors(['--centre', '0,0', '--inner', 1000, '--outer', 8000, '--json'], inDegrees),
    ]);
    expect(answers.map(({ json }) => [json.count, json.cost])).toEqual([
      [3, 6],
      [2, 2],
      [1, 1],
      [1, 1],
    ]);
  });

  test.each([
    [['--centre', '0,0'], /go together/],
    [['--source', 'w1'], /say what to protect/],
    [['--centre', '50,50', '--inner', 1, '--outer', 2], /roads.csv: no junction lies in the protected area/],
  ])('refuses %j', async (flags, message) => {
    expect(await sensors(flags)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
  });
});
