// Graphs like gene co-expression networks: heavy-tailed degrees, modules of very different sizes, skewed weights.
import { closeSync, openSync, renameSync, writeSync } from 'node:fs';
import { RandomStream } from '../src/apps/sparsify/core/random.js';

const MODULES = 60;
/** How much likelier an edge is inside a module, and how much heavier. */
const COHESION = 25;
const INNER_WEIGHT = 4;
/** Every sixth module is all but cut off from the rest, which degrees do not show. */
const SECLUSION = 1e-3;

/** Writes an edge list of a degree-corrected block model with about `edges` edges. */
export function writeGeneNetwork(path: string, vertices: number, edges: number): void {
  const random = new RandomStream(vertices);
  const normal = (): number =>
    Math.sqrt(-2 * Math.log(1 - random.uniform())) * Math.cos(2 * Math.PI * random.uniform());
  const activity = Float64Array.from({ length: vertices }, () => Math.exp(1.1 * normal()));
  const modules = Int32Array.from(activity, () => MODULES * random.uniform() ** 2.5);
  const openness = activity.map((level, vertex) => (modules[vertex] % 6 === 5 ? SECLUSION : 1) * level);
  const affinity = (a: number, b: number): number =>
    modules[a] === modules[b] ? COHESION * activity[a] * activity[b] : openness[a] * openness[b];

  const anyVertex = (): number => Math.floor(random.uniform() * vertices);
  const sampled = Float64Array.from({ length: 4e6 }, () => affinity(anyVertex(), anyVertex()));
  const density = edges / ((vertices * (vertices - 1)) / 2);
  let scale = density;
  for (let round = 0; round < 20; round++) {
    scale *= (density * sampled.length) / sampled.reduce((sum, value) => sum + Math.min(1, scale * value), 0);
  }

  const file = openSync(`${path}.part`, 'w');
  for (let a = 1; a < vertices; a++) {
    let lines = '';
    for (let b = 0; b < a; b++) {
      if (random.uniform() >= scale * affinity(a, b)) continue;
      const weight = 0.02 * Math.exp(0.8 * normal()) * (modules[a] === modules[b] ? INNER_WEIGHT : 1);
      lines += `${a} ${b} ${Math.ceil(weight * 1e6) / 1e6}\n`;
    }
    writeSync(file, lines);
  }
  closeSync(file);
  renameSync(`${path}.part`, path);
}
