import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { createContext, gridGraph } from '../../src/index.js';
import { startNode } from '../fleet/processes.js';
import { CLI, temporaryFolder } from '../run-command.js';
import { launchChromium, openPage } from './chromium.js';

const SECRET = 'a secret of this test';

const browser = await launchChromium();
afterAll(() => browser.close());

const panel = (page, name) => page.getByRole('region', { name, exact: true });
const figures = async page => (await page.locator('.tiles').innerText()).replace(/\s+/g, ' ');

test('the dashboard follows a run through a failure to its end, and the replay goes back before it', async () => {
  const links = [];
  const eventLog = join(temporaryFolder(), 'run.jsonl');
  await using ctx = await createContext({ executors: 2, eventLog, ui: { onLink: link => links.push(link) } });
  const { page, errors, requests } = await openPage(browser, links[0]);
  await page.getByText('idle', { exact: true }).waitFor();
  expect(page.url()).not.toContain('ticket');

  const stop = new AbortController();
  const endless = ctx
    .range(0, 1, { partitions: 1 })
    .foreach(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0), stop);
  await page.getByText('running', { exact: true }).waitFor();
  await panel(page, 'Jobs').getByText('Under way: foreach (0 of 1)').waitFor();
  stop.abort();
  await expect(endless).rejects.toThrow();

  const squares = ctx
    .range(0, 1000, { partitions: 6 })
    .map(x => x * x)
    .cache();
  let holder;
  ctx.onEvent(event => (holder = event.type === 'taskEnded' && event.goal === 'store' ? event.executor : holder));
  await squares.count();
  process.kill(ctx.executors().find(({ id }) => id === holder).pid, 'SIGKILL');
  await squares.count();
  await panel(page, 'Failures')
    .getByText(/map: \d partitions?/)
    .waitFor();
  await panel(page, 'Lineage').getByText('cached').waitFor();

  const spread = { sendMessage: edge => edge.sendToDst(1), vertexProgram: () => 1, mergeMessages: Math.max };
  const grid = gridGraph(ctx, { rows: 8, columns: 8, partitions: 2 });
  await grid.pregel({ ...spread, initiallyActive: id => id === 0, activeDirection: 'out' }).outcome();
  for (const name of ['Active vertices', 'Bytes sent', 'Memory of all executors']) await panel(page, name).waitFor();

  await ctx.close();
  await page.getByText('finished', { exact: true }).waitFor();
  expect(errors).toEqual([]);
  expect(new Set(requests.map(url => new URL(url).origin)).size).toBe(1);

  const { nextLine } = startNode([CLI, 'replay', eventLog], {}, 'stderr');
  const replay = (await openPage(browser, (await nextLine()).replace('dashboard: ', ''))).page;
  expect(await figures(replay)).toBe(await figures(page));
  await replay.getByRole('slider').press('Home');
  await replay.getByText('No job has run yet.').first().waitFor();
  await replay.getByRole('combobox').selectOption('100');
  await replay.getByRole('button', { name: 'Play' }).click();
  await panel(replay, 'Failures').waitFor();
});

test('a used link shows nothing, but a new link or the secret opens the page', async () => {
  const links = [];
  await using ctx = await createContext({
    token: SECRET,
    name: 'private <i>work',
    ui: { onLink: link => links.push(link) },
  });
  await ctx.range(0, 9).count();
  const first = (await openPage(browser, links[0])).page;
  await first.getByText('private <i>work').waitFor();
  await first.reload();
  await first.getByText('private <i>work').waitFor();

  const second = (await openPage(browser, links[0])).page;
  await second.getByRole('button', { name: 'Print a new link' }).click();
  await second.getByText('A link has been printed').waitFor();
  expect(await second.content()).not.toContain('private');
  await second.goto(links[1]);
  await second.getByText('private <i>work').waitFor();

  const third = (await openPage(browser, links[1])).page;
  for (const [secret, answer] of [
    ['a guess', 'That is not the secret.'],
    [SECRET, 'private <i>work'],
  ]) {
    await third.getByLabel('Secret').fill(secret);
    await third.getByLabel('Secret').press('Enter');
    await third.getByText(answer).waitFor();
  }
  expect(await third.content()).not.toContain(SECRET);
});
