import { linkSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { arcflow, CLI, run, temporaryFolder } from '../run-command.js';

function workspace() {
  const cwd = temporaryFolder();
  for (const folder of ['parts', 'grid']) mkdirSync(join(cwd, folder));
  const edges = ['g.csv', 'parts/a.csv', 'parts/b.csv'];
  const others = ['other', 'x.gr', 'x.co', 'grid/bus.csv', 'grid/gen.csv', 'grid/branch.csv'];
  for (const name of [...edges, ...others]) writeFileSync(join(cwd, name), 'src,dst\n1,2\n2,3\n');
  symlinkSync('g.csv', join(cwd, 'soft.csv'));
  symlinkSync('parts', join(cwd, 'alias'));
  linkSync(join(cwd, 'g.csv'), join(cwd, 'hard.csv'));
  linkSync(join(cwd, 'parts/b.csv'), join(cwd, 'hard-part.csv'));
  return cwd;
}

function contents(folder) {
  const files = readdirSync(folder, { recursive: true }).filter(name => statSync(join(folder, name)).isFile());
  return Object.fromEntries(files.map(name => [name, readFileSync(join(folder, name), 'utf8')]));
}

test.each([
  'info g.csv --out parts/../g.csv',
  'components g.csv --report soft.csv',
  'triangles soft.csv --event-log hard.csv',
  'communities g.csv --out URL/g.csv',
  'pagerank parts --out alias/b.csv',
  'pagerank alias --event-log hard-part.csv',
  'pagerank parts/*.csv --out parts/a.csv',
  'pagerank g.csv --token-file other --out other',
  'maxflow g.csv --source 1 --source @other --sink 3 --out other',
  'shortest-paths g.csv --landmarks @parts --out parts/a.csv',
  'clique g.csv --weights other --out other',
  'islands g.csv --vertices other --report other',
  'sensors g.csv --area other --geojson other',
  'sensors x.gr --centre 0,0 --inner 1 --outer 2 --out x.co',
  'sparsify g.csv --keep 0.5 --out new.csv --out-vertices g.csv',
  'hotspots other --overlap 0 --out other',
  'powerflow grid/bus.csv --out-branches grid/branch.csv',
  'contingency grid --outages other --out other',
  'pagerank g.csv --out new --report ./new',
  'pagerank g.csv --out parts/new --event-log alias/new',
  'pagerank g.csv --out new --checkpoint-dir new',
  'generate grid --rows 2 --columns 2 --out new --event-log new',
])('%s is refused, and changes nothing', async line => {
  const cwd = workspace();
  const before = contents(cwd);
  const { code, stderr } = await arcflow(line.replace('URL', pathToFileURL(cwd).href).split(' '), { cwd });
  expect([code, stderr]).toEqual([2, expect.stringMatching(/would overwrite|name the same file/)]);
  expect(contents(cwd)).toEqual(before);
});

test('a folder that cannot be read is safe from the event log, which is opened first', async () => {
  const cwd = workspace();
  writeFileSync(join(cwd, 'parts/c.rar'), 'Rar!');
  const { stderr } = await arcflow(['pagerank', 'parts', '--event-log', 'parts/a.csv'], { cwd });
  expect(stderr).toContain('would overwrite');
});

test('the file behind standard input is an input too', async () => {
  const line = '"$0" "$1" pagerank - --out g.csv < g.csv';
  const { code, stderr } = await run('sh', ['-c', line, process.execPath, CLI], { cwd: workspace() });
  expect([code, stderr]).toEqual([2, expect.stringContaining('would overwrite')]);
});

test('an earlier result, a device and a report among the parts may be written', async () => {
  const cwd = workspace();
  writeFileSync(join(cwd, 'parts/report.html'), 'earlier');
  const results = await Promise.all([
    arcflow(['components', 'parts', '--out', 'other', '--report', 'parts/report.html'], { cwd }),
    arcflow(['components', 'g.csv', '--out', '/dev/null', '--event-log', '/dev/null'], { cwd }),
  ]);
  expect(results.map(({ code }) => code)).toEqual([0, 0]);
  expect(contents(cwd).other).toMatch(/^id,value\n/);
});

test('a new file in the input folder, and names that promise other formats, are warned of', async () => {
  const flags = ['--out', 'parts/t.xlsx', '--report', 'r.pdf', '--event-log', 'e.gz'];
  const { code, stderr } = await arcflow(['components', 'parts', ...flags], { cwd: workspace() });
  expect(code).toBe(0);
  expect(stderr).toMatch(/^warning: --out parts.t.xlsx is in the input folder/m);
  for (const promised of ['a spreadsheet', 'a document', 'gzip']) {
    expect(stderr).toMatch(new RegExp(`^warning: .* promises ${promised}`, 'm'));
  }
});

test('--out - writes the table alone to standard output, and no file', async () => {
  const cwd = workspace();
  const before = contents(cwd);
  const { code, stdout } = await arcflow(['components', 'g.csv', '--out', '-'], { cwd });
  expect([code, stdout]).toEqual([0, expect.stringMatching(/^id,value\n(\d,1\n){3}$/)]);
  expect(contents(cwd)).toEqual(before);
});

test.each([
  ['--out - --json', 'both write to standard output'],
  ['--out g.csv/', 'ends in a slash'],
])('%s is refused with its cause', async (flags, cause) => {
  const { code, stderr } = await arcflow(['components', 'g.csv', ...flags.split(' ')], { cwd: workspace() });
  expect([code, stderr]).toEqual([2, expect.stringContaining(cause)]);
});
