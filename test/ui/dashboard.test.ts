import { readdirSync, readFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterEach, expect, test, vi } from 'vitest';
import { createContext } from '../../src/index.js';
import { readEventLog } from '../../src/ui/event-log.js';
import { Replay } from '../../src/ui/replay.js';
import { startNode } from '../fleet/processes.js';
import { arcflow, CLI, temporaryFile, temporaryFolder } from '../run-command.js';
import { clientOf, textOf } from './dashboard-client.js';
import { sampleJobs } from './samples.js';

const SECRET = 'a secret of this test';
const HEADER = '{"format":"arcflow-events","version":1,"title":"t"}\n';
const JOINED = '{"type":"executorJoined","executor":"e","threads":1,"time":0}\n';
const PATIENCE = { timeout: 30_000 };

async function watched(options = {}) {
  const links = [];
  const ctx = await createContext({ threads: 1, ui: { onLink: link => links.push(link) }, ...options });
  return { ctx, links, client: clientOf(links[0]), [Symbol.asyncDispose]: () => ctx.close() };
}

afterEach(() => void vi.useRealTimers());

test('a ticket lets one browser in, and the secret any; nothing else does', async () => {
  await using dashboard = await watched({ token: SECRET });
  const { client } = dashboard;
  expect(client.origin).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
  for (const key of ['', client.ticket, SECRET]) expect((await client.data(key)).status).toBe(401);
  for (const proof of ['', 'a guess']) expect((await client.enter(proof)).status).toBe(401);
  expect((await client.enter('x'.repeat(5000))).status).toBe(413);

  for (const proof of [client.ticket, SECRET, SECRET]) {
    expect((await client.data(await (await client.enter(proof)).text())).status).toBe(200);
  }
  expect((await client.enter(client.ticket)).status).toBe(401);
});

test('a ticket expires, and a new one goes to the terminal and not to whoever asked', async () => {
  await using dashboard = await watched();
  const { client, links } = dashboard;
  const invite = async () => (await fetch(`${client.origin}/invite`, { method: 'POST' })).text();
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 11 * 60_000 });
  expect((await client.enter(client.ticket)).status).toBe(401);
  expect([await invite(), await invite(), links.length]).toEqual(['', '', 2]);
  expect((await client.enter(clientOf(links[1]).ticket)).status).toBe(200);
});

test('requests on behalf of other sites are refused', async () => {
  await using dashboard = await watched();
  const statusWith = headers =>
    new Promise(resolve =>
      get(dashboard.client.origin, { headers }, response => resolve(response.resume().statusCode)),
    );
  expect(await statusWith({})).toBe(200);
  expect(await statusWith({ host: 'site.invalid' })).toBe(403);
  expect(await statusWith({ origin: 'http://site.invalid' })).toBe(403);
});

test('the secret is in no link, page or log, and the log replays as the run was', async () => {
  const eventLog = join(temporaryFolder(), 'run.jsonl');
  await using dashboard = await watched({ token: SECRET, eventLog });
  const { ctx, client, links } = dashboard;
  for (const partitions of [3, 4]) await ctx.range(0, 100, { partitions }).count();
  const panelsText = async () => textOf((await client.frame()).panels.join(''));
  await expect.poll(panelsText, PATIENCE).toMatch(/executor-1, with \d/);
  const [live, page] = [await client.frame(), await (await fetch(client.origin)).text()];
  expect(textOf(live.panels[0])).toContain('executors 1 jobs 2 tasks 7 ');

  const closing = ctx.close();
  await expect.poll(async () => (await client.frame()).isOver, PATIENCE).toBe(true);
  await closing;
  await expect(fetch(client.origin)).rejects.toThrow();
  expect(JSON.stringify([live, page, links, readFileSync(eventLog, 'utf8')])).not.toContain(SECRET);

  const log = readEventLog(eventLog);
  const replay = new Replay(log);
  const between = log.events.find(({ type }) => type === 'jobEnded').time;
  expect([Infinity, between, 0, Infinity].map(time => replay.snapshotAt(time).run.tasks)).toEqual([7, 3, 0, 7]);
});

test('a busy port and an unwritable log are errors of input', async () => {
  await using dashboard = await watched();
  const port = Number(new URL(dashboard.client.origin).port);
  await expect(createContext({ ui: { port } })).rejects.toThrow(`cannot serve the dashboard on port ${port}`);
  await expect(createContext({ ui: { port: 70_000 } })).rejects.toThrow('up to 65535');
  await expect(createContext({ eventLog: temporaryFolder() })).rejects.toThrow('cannot write the event log');
});

test('--ui leaves the JSON alone and ends with the job, and replay serves its log until Ctrl-C', async () => {
  const { folder, jobs } = sampleJobs();
  const log = join(folder, 'run.jsonl');
  const { json, stderr } = await arcflow([...jobs.maxflow, '--ui', '--json', '--event-log', log]);
  expect(stderr).toMatch(/^dashboard: http:\/\/127\.0\.0\.1:\d+\/#ticket=\w+\n$/);

  const { child, exit, nextLine } = startNode([CLI, 'replay', log], {}, 'stderr');
  const { heading, panels } = await clientOf((await nextLine()).replace('dashboard: ', '')).frame();
  expect(textOf(heading)).toContain('maxflow · graph.csv replay');
  expect(textOf(panels[0])).toContain(`tasks ${json.stats.executors[0].tasks} supersteps ${json.stats.supersteps} `);
  child.kill('SIGINT');
  expect((await exit)[0]).toBe(0);
});

test('without their flags, no part of the dashboard or the reports is loaded', async () => {
  // V8's coverage files name every script, however it was loaded.
  const folder = temporaryFolder();
  await arcflow(sampleJobs().jobs.maxflow, { env: { ...process.env, NODE_V8_COVERAGE: folder } });
  const scripts = readdirSync(folder).flatMap(name => JSON.parse(readFileSync(join(folder, name), 'utf8')).result);
  const files = scripts.filter(({ url }) => url.includes('/dist/')).map(({ url }) => new URL(url));
  const loaded = files.flatMap(file => readFileSync(file, 'utf8').match(/^\/\/ src\/.*/gm) ?? []).join('\n');
  expect(loaded).toContain('src/cli/job.ts');
  expect(loaded).not.toMatch(/src\/ui\/|page-server|report-file/);
});

test.each([
  ['', ':1: this is not an event log'],
  ['src,dst\n1,2\n', ':1: this is not an event log'],
  [HEADER.replace('1', '2'), ':1: this release reads version 1 of event logs, and not 2'],
  [`${HEADER}${JOINED}{"type":\n${JOINED}`, ':3: this line is not a JSON object'],
  [HEADER + JOINED.replace('"time":0', '"time":1e999'), ':2: "time" of executorJoined must be a number'],
  [HEADER + JOINED.replace('"e"', '7'), ':2: "executor" of executorJoined must be text'],
])('a bad log is refused with its line: %j', (content, fault) => {
  const path = temporaryFile('run.jsonl', content);
  expect(() => readEventLog(path)).toThrow(path + fault);
});

test('a log may be gzipped, have events of a later release, and end in the middle of a line', () => {
  const path = temporaryFile('run.gz', gzipSync(`${HEADER}{"type":"new"}\r\n${JOINED}{"type":"jobSt`));
  const { events, warnings } = readEventLog(path);
  expect(events).toEqual([JSON.parse(JOINED)]);
  expect(warnings).toEqual([`${path}:4: the last line is cut short, and is left out`]);
});

test('a replay tells that a job went on from a checkpoint', () => {
  const path = temporaryFile('run.jsonl', `${HEADER}${JOINED}{"type":"resumed","operator":"pregel","time":1}\n`);
  const { incidents } = new Replay(readEventLog(path)).snapshotAt(Infinity).run;
  expect(incidents.latest.map(({ what }) => what)).toEqual(['pregel went on from a checkpoint']);
});
