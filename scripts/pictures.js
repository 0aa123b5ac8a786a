// Takes the pictures in docs/images, from generated data: npx tsx scripts/pictures.js
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execFileSync } from 'node:child_process';
import { createContext, gridGraph, writeTable } from 'arcflow';
import { buildCity } from '../examples/city.js';
import { launchChromium, openPage } from '../test/browser/chromium.ts';

/** The page from its top down to the last element that `selector` matches. */
async function photograph(page, selector, name) {
  const { y, height } = await page.locator(selector).last().boundingBox();
  const clip = { x: 0, y: 0, width: page.viewportSize().width, height: y + height + 14 };
  await page.screenshot({ path: `docs/images/${name}.png`, fullPage: true, clip });
}

async function sensors(browser, folder) {
  const [roads, places, report] = ['city.csv', 'places.csv', 'city.html'].map(name => join(folder, name));
  const ctx = await createContext();
  const city = buildCity(ctx, { side: 121, partitions: 2 });
  await writeTable(
    roads,
    ['src', 'dst', 'name'],
    city.edges.map(({ src, dst, attr }) => [src, dst, attr.name]),
  );
  await writeTable(
    places,
    ['id', 'x', 'y'],
    city.vertices.map(([id, { x, y }]) => [id, x, y]),
  );
  await ctx.close();
  const ring = ['--centre', '0,0', '--inner', '1500', '--outer', '5000'];
  execFileSync(process.execPath, [
    'dist/cli/main.js',
    'sensors',
    roads,
    '--vertices',
    places,
    ...ring,
    '--report',
    report,
  ]);
  const { page } = await openPage(browser, pathToFileURL(report).href);
  await photograph(page, '[aria-label="Map"]', 'sensors');
}

async function dashboard(browser) {
  let link;
  const ui = { onLink: text => (link = text), keepOpen: true };
  const ctx = await createContext({
    executors: 3,
    snapshotInterval: 100,
    name: 'Shortest paths on a grid of roads',
    ui,
  });
  ctx.onEvent(event => {
    const isDue = event.type === 'superstep' && event.step === 330 && ctx.executors()[1].id === 'executor-2';
    if (isDue) process.kill(ctx.executors()[1].pid, 'SIGKILL');
  });
  const shape = { rows: 200, columns: 200, twoWay: true, weights: { min: 5, max: 9 }, partitions: 3 };
  const start = gridGraph(ctx, shape).mapVertices(id => (id === 20_030 ? 0 : Infinity));
  const distances = start.pregel({
    initiallyActive: (id, distance) => distance === 0,
    activeDirection: 'out',
    sendMessage: edge => edge.srcAttr + edge.attr < edge.dstAttr && edge.sendToDst(edge.srcAttr + edge.attr),
    mergeMessages: Math.min,
    vertexProgram: (id, distance, offer) => offer,
  });
  await distances.vertices.values().max();
  await ctx.close();
  const { page } = await openPage(browser, link);
  await photograph(page, '.third', 'dashboard');
}

const folder = mkdtempSync(join(tmpdir(), 'arcflow-pictures-'));
const browser = await launchChromium();
try {
  mkdirSync('docs/images', { recursive: true });
  await sensors(browser, folder);
  await dashboard(browser);
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
// The dashboard has been kept open.
process.exit();
