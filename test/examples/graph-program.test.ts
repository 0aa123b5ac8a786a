// The code of docs/graph-programs.md, as it stands there, against a direct solution of its equations.
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { DenseMatrix, Random } from '../../src/index.js';
import { run, temporaryFolder } from '../run-command.js';

const ROOT = fileURLToPath(new URL('../../', import.meta.url));
const page = readFileSync(`${ROOT}docs/graph-programs.md`, 'utf8');
const codeIn = language =>
  Array.from(page.matchAll(new RegExp(`^\`\`\`${language}\\b.*\\n([^]*?)^\`\`\``, 'gm')), ([, code]) => code).join('');

const [VERTICES, ALPHA, LEFT_OUT] = [30, 0.05, 7];
const random = new Random(1);
const vertex = () => random.below(VERTICES);
const edges = Array.from({ length: 120 }, () => ({ src: vertex(), dst: vertex(), attr: 1 }));

/** Solves (I - alpha A') x = 1. */
function exactScores() {
  const rows = Array.from({ length: VERTICES }, (_, v) => Array.from({ length: VERTICES }, (_, u) => Number(u === v)));
  for (const { src, dst } of edges) if (src !== LEFT_OUT && dst !== LEFT_OUT) rows[dst][src] -= ALPHA;
  return DenseMatrix.fromRows(rows).solve(new Float64Array(VERTICES).fill(1));
}

const TRIALS = `
  import { simulate } from 'arcflow/testing';
  const results = [];
  const scoresIn = (ctx, State, strategy, partitions) => {
    const graph = Graph.fromEdges(ctx.parallelize(${JSON.stringify(edges)}), 0).partitionBy(strategy, partitions);
    return katz(graph.subgraph({ vertex: id => id !== ${LEFT_OUT} }), ${ALPHA}, 30, State).vertices.collect();
  };
  const fleet = await createContext({ threads: 2 });
  for (const State of [Katz, WasmKatz]) {
    results.push(await scoresIn(fleet, State, 'locality', 1), await scoresIn(fleet, State, 'locality', 3));
    results.push(await scoresIn(fleet, State, 'EdgePartition2D', 4));
  }
  await fleet.close();
  for (const seed of [1, 2, 3]) {
    results.push((await simulate(ctx => scoresIn(ctx, WasmKatz, 'RandomVertexCut', 3), { seed })).value);
  }
  console.log(JSON.stringify(results));`;

test('the page has under 60 lines of code', () => {
  expect((codeIn('js') + codeIn('assemblyscript')).trim().split('\n').length).toBeLessThan(60);
});

test('its program gives Katz centrality, with and without the kernel, however the graph is cut', async () => {
  const cwd = temporaryFolder();
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(ROOT, join(cwd, 'node_modules/arcflow'));
  writeFileSync(join(cwd, 'sums.ts'), codeIn('assemblyscript'));
  const flags = /`npx asc (.*?)`/.exec(page)[1].split(' ');
  const compiled = await run(process.execPath, [`${ROOT}node_modules/assemblyscript/bin/asc.js`, ...flags], { cwd });
  expect(compiled.code, compiled.stderr).toBe(0);

  writeFileSync(join(cwd, 'katz.mjs'), codeIn('js') + TRIALS);
  const { code, stdout, stderr } = await run(process.execPath, ['katz.mjs'], { cwd });
  expect(code, stderr).toBe(0);
  for (const pair of ["'a', 1 ", "'b', 1.5 ", "'c', 2.25 "]) expect(stdout).toContain(pair);

  const exact = exactScores();
  const results = JSON.parse(stdout.trim().split('\n').at(-1));
  expect(results).toHaveLength(9);
  for (const scores of results) {
    expect(scores).toHaveLength(VERTICES - 1);
    for (const [id, score] of scores) expect(score).toBeCloseTo(exact[id], 10);
  }
});
