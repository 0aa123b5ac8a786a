// Command lines whose exit codes, JSON and tables are recorded from a release, and compared with today's.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SUITE } from './package.js';
import { shapeOf } from './shapes.js';

/** Each line with the fields that have only one right value. Lines may be added, and none may be changed. */
export const RUNS = {
  'info roads.csv --format csv --source-column 1 --target-column target --weight-column length --header --delimiter , --decimal point --encoding windows-1250 --out out.csv':
    'format vertices edges directed',
  'info friends.txt --no-header --undirected --unit --vertices weights.csv --id-column id --vertex-weight-column weight':
    'format vertices edges directed',
  'maxflow roads.csv --source 1 --sink 10 --out out.csv --report report.html --event-log run.jsonl': 'value verified',
  'maxflow roads.csv --source 1,2 --sink 9,10 --algorithm edmonds-karp --partitions 2 --executors 2 --threads 1 --memory 64M --wait-for 2 --executor-wait 300 --heartbeat-timeout 300 --no-speculation --no-tls --checkpoint-dir . --checkpoint-every 1':
    'value verified',
  'maxflow roads.csv --source 1 --sink 10 --algorithm push-relabel --unit --through-zones': 'value',
  'maxflow unbounded.csv --source a --sink c --algorithm pseudoflow': 'value unbounded',
  'sensors city.osm --centre 10,50 --inner 200 --outer 500 --coordinates degrees --geojson out.geojson --out out.csv':
    'count share verified',
  'sensors roads.csv --source 1 --sink 10 --cost-column length': 'count cost',
  'clique friends.txt --weights weights.csv --time-limit 300 --seed 1 --strategy degree --out out.csv':
    'weight optimal',
  'clique friends.txt --weights mod200 --independent-set': 'weight optimal',
  'clique friends.txt --weights unit --strategy 3': 'weight optimal',
  'clique friends.txt --heuristic': '',
  'hotspots hotspots.csv --overlap 0.4 --measure jaccard --out out.csv': 'weight optimal hotspots',
  'powerflow grid.m --flat-start --q-limits --tolerance 1e-9 --out out.csv --out-branches branches.csv --out-generators generators.csv':
    'converged lossMw',
  'powerflow grid.m --solver svd': 'converged lossMw',
  'powerflow grid.m --dc': 'converged',
  'powerflow grid.m --max-iterations 1 --no-recover': 'converged',
  'islands grid.m --outage 7-8 --outage 5-8 --method matrix --out out.csv': 'islands',
  'contingency grid.m --top 3 --out out.csv': '',
  'contingency grid.m --outage 8-9 --outage 1-3,1-3': '',
  'contingency grid.m --islands-only --out out.csv': '',
  'sparsify friends.txt --epsilon 0.9 --seed 1 --out out.csv --out-vertices vertices.csv': 'edgesBefore method',
  'sparsify friends.txt --keep 90% --method spielman-teng --p 0.1 --out out.csv': 'edgesBefore method',
  'pagerank links.csv --damping 0.85 --top 3 --out out.csv': 'converged top',
  'pagerank links.csv --source home,about --iterations 2 --tolerance 1e-12': 'converged',
  'components roads.csv --strong --out out.csv': 'count',
  'shortest-paths roads.csv --source 1 --weight-column length --out out.csv': 'reached farthest',
  'shortest-paths roads.csv --landmarks 9,10 --unit --out out.csv': 'landmarks',
  'triangles friends.txt --out out.csv': 'count',
  'triangles friends.txt --undirected --clustering': 'meanClustering',
  'communities friends.txt --iterations 50 --out out.csv': '',
  'communities friends.txt --method cores': 'degeneracy innermost',
  'generate lognormal --vertices 50 --mu 1 --sigma 0.5 --seed 1 --out out.csv': 'vertices edges',
  'generate rmat --scale 5 --edges 100 --a 0.5 --b 0.2 --c 0.2 --no-scramble --seed 1 --out out.csv': 'vertices edges',
  'generate grid --rows 3 --columns 4 --two-way --keep 1 --weights 1,9 --out out.csv': 'vertices edges',
  'generate rmf --side 3 --frames 3 --capacities 1,9 --out out.max': 'vertices edges source sink',
};

export function copyInputs(folder) {
  cpSync(join(SUITE, 'fixtures/inputs'), folder, { recursive: true });
  return folder;
}

/** What a script that runs `line` in an empty folder can rely on. */
export async function outcomeOf(build, line, folder) {
  const words = line.split(' ');
  const { code, stdout, stderr } = await build.run([...words, '--json'], { cwd: copyInputs(folder) });
  if (!stdout) throw new Error(`arcflow ${line} ended with ${code}, and printed no JSON:\n${stderr}`);
  const { stats, ...json } = JSON.parse(stdout);
  const values = Object.fromEntries(
    RUNS[line]
      .split(' ')
      .filter(Boolean)
      .map(name => [name, json[name]]),
  );

  const columns = {};
  const written = words.filter((_, index) => /^--(out(-\w+)?|report|geojson|event-log)$/.test(words[index - 1]));
  for (const name of written) {
    const text = readFileSync(join(folder, name), 'utf8');
    if (name.endsWith('.csv')) columns[name] = text.slice(0, text.indexOf('\n'));
    if (name.endsWith('.geojson')) json[name] = JSON.parse(text);
  }
  return { code, values, columns, fields: shapeOf(json), stats: shapeOf(stats) };
}
