import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseIds } from '../../src/cli/graph-input.js';
import { closeZones, maxFlow, readGraph } from '../../src/index.js';
import { arcflow, DATA } from '../run-command.js';
import { sharedContext } from '../shared-context.js';

const rows = ['flow', 'roads'].flatMap(folder => {
  const [header, ...lines] = readFileSync(join(DATA, folder, 'expected.csv'), 'utf8')
    .trim()
    .split(/\r?\n/);
  return lines.map(line => {
    const row = Object.fromEntries(line.split(',').map((cell, column) => [header.split(',')[column], cell]));
    const ids = text => (text.startsWith('@') ? `@${join(DATA, folder, text.slice(1))}` : text.replaceAll(' ', ','));
    return { ...row, line, path: join(DATA, folder, row.file), sources: ids(row.sources), sinks: ids(row.sinks) };
  });
});

const fleets = [
  ['embedded', await sharedContext(), 1],
  ['on two executors in four partitions', await sharedContext({ executors: 2 }), 4],
];

describe.each(fleets)('%s', (_, ctx, partitions) => {
  test.each(rows)('$line', async row => {
    const undirected = row.directed === 'false';
    const file = await readGraph(ctx, row.path, {
      partitions,
      undirected,
      unit: row.capacity_mode === 'unit',
      weightMeans: 'capacity',
    });
    expect([file.vertices, file.edges]).toEqual([Number(row.vertices), Number(row.edges)]);
    const terminals = { sources: parseIds(row.sources, 'sources'), sinks: parseIds(row.sinks, 'sinks') };
    const graph =
      row.first_thru_node === 'enforced' ? closeZones(file.graph, file.firstThruNode, terminals) : file.graph;
    const tuned = await maxFlow(graph, { ...terminals, undirected });
    const classic = await maxFlow(graph, { ...terminals, undirected, algorithm: 'push-relabel' });
    expect([tuned.exactValue, classic.exactValue]).toEqual([row.value, row.value]);
    expect(classic.cut).toEqual(tuned.cut);
  });
});

/** One row for each combination of format and flags. */
const kinds = new Map(
  rows.map(row => [
    [/\.[a-z]+(?=(\.gz)?$)/.exec(row.file)[0], row.capacity_mode, row.directed, row.first_thru_node].join(),
    row,
  ]),
);

test.each([...kinds.values()])('the command: $line', async row => {
  const flags = [
    ...['--source', row.sources, '--sink', row.sinks, '--json'],
    ...(row.directed === 'false' ? ['--undirected'] : []),
    ...(row.first_thru_node === 'ignored' ? ['--through-zones'] : []),
  ];
  const isUnit = row.capacity_mode === 'unit';
  const flow = await arcflow([
    'maxflow',
    row.path,
    ...flags,
    ...(isUnit ? ['--unit'] : []),
    '--executors',
    2,
    '--partitions',
    4,
  ]);
  expect(flow.json).toMatchObject({ value: Number(row.value), verified: true });
  if (isUnit) expect((await arcflow(['sensors', row.path, ...flags])).json.count).toBe(Number(row.value));
});

test('sensors around the centre of Monaco have street names and places', async () => {
  const flags = ['--centre', '7.4246,43.7384', '--inner', 200, '--outer', 800, '--json'];
  const { sensors } = (await arcflow(['sensors', join(DATA, 'roads/osm/monaco.osm.gz'), ...flags])).json;
  expect(sensors.some(({ name }) => /^(Avenue|Boulevard|Rue) /.test(name))).toBe(true);
  for (const { srcX, srcY } of sensors) expect(Math.hypot(srcX - 7.4246, srcY - 43.7384)).toBeLessThan(0.015);
});
