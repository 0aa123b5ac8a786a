// The dashboard's routes, the events, and the logs that releases wrote.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../run-command.js';
import { SUITE, today } from './package.js';
import { runProgram } from './programs.js';
import { RELEASES } from './releases.js';
import { eventShapes, jsonLines, shapeOf } from './shapes.js';

const SECRET = 'a secret for the tests of the release';
const FRAME = { heading: 'string', panels: 'array', 'panels[]': 'string', isOver: 'boolean' };

function routesOf(link) {
  const { origin, hash } = new URL(link);
  return {
    ticket: hash.replace('#ticket=', ''),
    get: (path, key) => fetch(origin + path, { headers: key ? { authorization: `Bearer ${key}` } : {} }),
    post: (path, body) => fetch(origin + path, { method: 'POST', body }),
  };
}

test('the live dashboard has its routes', async () => {
  const links = [];
  const ui = { onLink: link => links.push(link) };
  const ctx = await today.load('arcflow').createContext({ ui, token: SECRET, name: 'A live run', threads: 1 });
  onTestFinished(() => ctx.close());
  await ctx.range(0, 10).count();
  expect(links).toEqual([expect.stringMatching(/^http:\/\/127\.0\.0\.1:\d+\/#ticket=\w+$/)]);
  const { ticket, get, post } = routesOf(links[0]);

  const page = await get('/');
  expect([page.status, page.headers.get('content-type')]).toEqual([200, expect.stringContaining('text/html')]);
  expect((await get('/data')).status).toBe(401);
  expect((await get('/no-such-route')).status).toBe(404);
  expect((await post('/enter', 'a wrong secret')).status).toBe(401);

  for (const proof of [ticket, SECRET]) {
    const key = await (await post('/enter', proof)).text();
    const frame = await (await get('/data', key)).json();
    expect(shapeOf(frame)).toMatchObject(FRAME);
    expect(frame.heading).toContain('A live run');
  }
  expect((await post('/enter', ticket)).status).toBe(401);
  expect((await post('/invite')).status).toBe(204);
  expect((await post('/enter', routesOf(links[1]).ticket)).status).toBe(200);
});

describe.each(RELEASES)('of $version', release => {
  const [header, ...events] = jsonLines(release.text('events.jsonl'));

  test('the event log replays, to its end and at an earlier moment', async () => {
    const replay = today.start(['replay', release.path('events.jsonl'), '--ui-port', '0'], {
      env: { ARCFLOW_TOKEN: SECRET },
    });
    onTestFinished(() => void replay.child.kill('SIGKILL'));
    const { get, post } = routesOf(await replay.says(/http:\S+(?=\s)/));
    const key = await (await post('/enter', SECRET)).text();

    const last = await (await get('/data', key)).json();
    expect(shapeOf(last)).toMatchObject(FRAME);
    expect(last).toMatchObject({ isOver: true, length: Math.max(...events.map(event => event.time)) });
    expect(last.heading).toContain(header.title);

    const failure = events.find(event => event.type === 'taskFailed');
    const earlier = await (await get(`/data?at=${failure.time / 2}`, key)).json();
    expect(last.panels.join()).toContain('this task fails on purpose');
    expect(earlier.panels.join()).not.toContain('this task fails on purpose');
    for (const { operator } of events.filter(event => event.type === 'jobStarted')) {
      expect(last.panels.join()).toContain(operator);
    }

    await replay.says(/Ctrl-C/);
    replay.child.kill('SIGINT');
    expect(await replay.ended).toMatchObject({ code: 0, stderr: expect.not.stringContaining('warning') });
  });

  // The types hold the kinds of event that this run does not have.
  test('the same run has the same kinds of event, with the same fields', async () => {
    const folder = temporaryFolder();
    const program = readFileSync(join(SUITE, 'fixtures/eventful.js'));
    const { code, stderr } = await runProgram(today, program, folder, ['run.jsonl']);
    expect(code, stderr).toBe(0);
    const [newHeader, ...newEvents] = jsonLines(readFileSync(join(folder, 'run.jsonl'), 'utf8'));
    expect(shapeOf(newHeader)).toMatchObject(shapeOf(header));
    expect(newHeader.format).toBe(header.format);

    const shapes = eventShapes(newEvents);
    // Whether there are any of these depends on the timing.
    const isOwed = ({ type }) => type in shapes || !['memory', 'taskCancelled'].includes(type);
    expect(shapes).toMatchObject(eventShapes(events.filter(isOwed)));
  });
});
