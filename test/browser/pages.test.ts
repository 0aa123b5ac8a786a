import { statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { afterAll, expect, test } from 'vitest';
import { arcflow, run, temporaryFile, temporaryFolder } from '../run-command.js';
import { MARKUP, sampleJobs } from '../ui/samples.js';
import { launchChromium, openPage } from './chromium.js';

const browser = await launchChromium();
afterAll(() => browser.close());

async function report(args) {
  const path = join(temporaryFolder(), 'report.html');
  const { code, stderr } = await arcflow([...args, '--report', path]);
  expect(code, stderr).toBe(0);
  return { path, ...(await openPage(browser, pathToFileURL(path).href, { offline: true })) };
}

async function stepper(lesson) {
  const path = join(temporaryFolder(), 'steps.html');
  await run(process.execPath, [
    fileURLToPath(new URL(`../../examples/${lesson}/main.js`, import.meta.url)),
    '--steps',
    path,
  ]);
  const opened = await openPage(browser, pathToFileURL(path).href, { offline: true });
  const step = opened.page.locator('.step:visible');
  const rows = async () => (await step.locator('tbody tr').allInnerTexts()).map(row => row.replace(/\s+/g, ' ').trim());
  return { ...opened, step, rows };
}

test.each(['maxflow', 'sensors', 'clique', 'islands', 'sparsify', 'pagerank', 'powerflow', 'contingency'])(
  'the report of %s needs no other file, fits a phone, and shows ids as text',
  async name => {
    const { page, errors, requests } = await report(sampleJobs().jobs[name]);
    expect(await page.locator('h1').innerText()).toContain(name);
    expect(await page.locator('img').count()).toBe(0);
    if (!/sparsify|powerflow|contingency/.test(name)) expect(await page.locator('main').innerText()).toContain(MARKUP);
    await page.setViewportSize({ width: 400, height: 800 });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(400);
    expect([errors, requests.length]).toEqual([[], 1]);
    await page.close();
  },
);

test('a map of 80,000 segments stays small, and can be dragged and zoomed with a true scale', async () => {
  // A square of 200 by 200 junctions, 10 apart.
  const junctions = Array.from({ length: 200 * 200 }, (_, id) => ({ id, x: id % 200, y: Math.floor(id / 200) }));
  const streets = junctions.flatMap(({ id, x, y }) => [
    x < 199 ? `${id},${id + 1}\n` : '',
    y < 199 ? `${id},${id + 200}\n` : '',
  ]);
  const roads = temporaryFile('roads.csv', `src,dst\n${streets.join('')}`);
  const places = temporaryFile(
    'places.csv',
    `id,x,y\n${junctions.map(({ id, x, y }) => `${id},${10 * x},${10 * y}\n`).join('')}`,
  );
  const ring = ['--centre', '1000,1000', '--inner', 25, '--outer', 900];
  const { path, page, errors } = await report(['sensors', roads, '--vertices', places, '--undirected', ...ring]);
  expect(statSync(path).size).toBeLessThan(2e6);
  // Five rows and five columns cross the area, and each has two ends.
  expect(await page.locator('.sensor').count()).toBe(20);

  const zone = () =>
    page.locator('.zone').evaluate(path => {
      const [{ x, width }, { a, e }] = [path.getBBox(), path.getScreenCTM()];
      return { x: a * x + e, width: a * width };
    });
  const groundOfZone = async () => {
    const scale = page.locator('.scale');
    return ((await zone()).width / (await scale.boundingBox()).width) * Number(await scale.innerText());
  };
  await page.locator('.scale', { hasText: /\d/ }).waitFor();
  const before = await zone();
  expect(await groundOfZone()).toBeCloseTo(50, 0);
  await page.mouse.move(600, 500);
  await page.mouse.down();
  await page.mouse.move(680, 500, { steps: 4 });
  await page.mouse.up();
  expect((await zone()).x - before.x).toBeCloseTo(80, 0);
  await page.getByRole('button', { name: 'All' }).click();
  expect((await zone()).width).toBeLessThan(before.width / 10);
  expect(await groundOfZone()).toBeCloseTo(50, 0);
  expect(errors).toEqual([]);
});

test('stepping through Pregel shows offers travel and distances fall', async () => {
  const { page, step, rows, errors } = await stepper('shortest-paths');
  expect((await rows()).slice(0, 3)).toEqual(['A 0', 'B ∞', 'C ∞']);
  expect((await step.locator('.message').allTextContents()).map(Number)).toEqual([7, 2]);
  await page.getByRole('button', { name: 'Next' }).click();
  expect((await rows()).slice(0, 3)).toEqual(['A 0', 'B 7', 'C 2']);

  const travelled = await step
    .locator('.message')
    .first()
    .evaluate(message => {
      // Putting it back starts its journey again.
      message.parentNode.append(message);
      const [start, [animation]] = [message.getBoundingClientRect(), message.getAnimations()];
      animation.finish();
      const end = message.getBoundingClientRect();
      return Math.hypot(end.x - start.x, end.y - start.y);
    });
  expect(travelled).toBeGreaterThan(30);

  await page.keyboard.press('ArrowRight');
  await page.keyboard.press('ArrowRight');
  expect(await step.locator('mark').allInnerTexts()).toEqual(['5', '9', '16', '13']);
  await page.getByRole('button', { name: 'Play' }).click();
  await page.getByText(/^[6-8] of 8$/).waitFor();
  expect(errors).toEqual([]);
});

test('stepping through push-relabel ends with all the excess at the terminals', async () => {
  const { page, step, rows } = await stepper('push-relabel');
  expect(await rows()).toEqual(['s 6 0', 'a 0 6', 'b 0 4', 'c 0 0', 'd 0 0', 't 0 0']);
  await page.getByRole('slider').press('End');
  // The edges a-c and b-d are a cut of 3 + 3, so 4 of the 10 go back.
  expect((await rows()).map(row => Number(row.split(' ')[2]))).toEqual([4, 0, 0, 0, 0, 6]);
  expect(await step.locator('p').innerText()).toContain('the flow of 6 is a maximum');
});
