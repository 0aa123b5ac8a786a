// Seeded inputs with many ties, and with weights whose sums depend on their order. The large ones are read in splits.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { dimacsOf, randomModel, randomNumbers } from '../apps/clique/graphs.js';
import { asScript, randomGrid } from '../apps/powerflow/grids.js';

const table = (header, rows) => `${header}\n${rows.join('\n')}\n`;

/** A few hubs and no locality, in 3 MB. */
function skewed(nameOf) {
  const random = randomNumbers(1);
  const end = power => nameOf(Math.floor(random() ** power * 3000));
  const rows = Array.from({ length: 120_000 }, () => `${end(1)},${end(3)},${1 + random()}`);
  return table('src,dst,weight', rows);
}

/** A grid of two-way streets whose ids say nothing of their place, so that regions are grown. 3 MB. */
function streets(side) {
  const random = randomNumbers(2);
  const idOf = (x, y) => ((x * side + y) * 7919) % side ** 2;
  const edges = [];
  const vertices = [];
  for (let x = 0; x < side; x++) {
    for (let y = 0; y < side; y++) {
      vertices.push(`${idOf(x, y)},${x},${y}`);
      const neighbours = [x + 1 < side && idOf(x + 1, y), y + 1 < side && idOf(x, y + 1)].filter(id => id !== false);
      for (const other of neighbours) {
        edges.push(`${idOf(x, y)},${other},${1 + random()}`, `${other},${idOf(x, y)},${1 + random()}`);
      }
    }
  }
  return { edges: table('src,dst,weight', edges), vertices: table('id,x,y', vertices) };
}

/** Equal rewards, and conflicts that no reduction resolves. */
function hotspots() {
  const { weights, edges } = randomModel(220, 0.25, 3, () => 1);
  const members = weights.map(() => []);
  edges.forEach((ends, edge) => ends.forEach(end => members[end].push(edge)));
  const rows = members.map((own, hotspot) => `h${hotspot},1,${own.join(' ')}`);
  return table('id,reward,members', rows);
}

export function writeInputs(folder) {
  const { edges, vertices } = streets(170);
  const files = {
    'skewed.csv': skewed(vertex => vertex),
    'named.csv': skewed(vertex => `v${vertex}`),
    'streets.csv': edges,
    'crossings.csv': vertices,
    'dense.clq': dimacsOf(randomModel(700, 0.4, 1, () => 1)),
    'conflicts.clq': dimacsOf(randomModel(260, 0.3, 2, () => 1)),
    'small.clq': dimacsOf(randomModel(150, 0.05, 3, () => 1)),
    'hotspots.csv': hotspots(),
    'grid.m': asScript(randomGrid(60, 1)),
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
}
