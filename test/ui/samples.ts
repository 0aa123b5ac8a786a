import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryFolder } from '../run-command.js';

/** An id that would run, or end the drawing that it is in, if it were taken for markup. */
export const MARKUP = '</title></svg><img/src=x/onerror=alert(1)>&amp';

const FOUR_BUSES = `function mpc = four
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
1 3 0 0 0 0 1 1 0 110 1 1.1 0.9;
2 1 60 10 0 0 1 1 0 110 1 1.1 0.9;
3 1 50 10 0 0 1 1 0 110 1 1.1 0.9;
4 1 7 1 0 0 1 1 0 110 1 1.1 0.9;
];
mpc.gen = [1 0 0 300 -300 1 100 1 300 0];
mpc.branch = [
1 2 0.01 0.1 0 90 0 0 0 0 1;
1 3 0.01 0.1 0 90 0 0 0 0 1;
2 3 0.01 0.1 0 90 0 0 0 0 1;
3 4 0.01 0.1 0 90 0 0 0 0 1;
];
`;

/** Small inputs in a folder of the test's own, and the command lines that report on them. */
export function sampleJobs() {
  const folder = temporaryFolder();
  const file = (name, content) => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
  // A triangle, whose corner `MARKUP` is the only way on to c and d.
  const edges = [
    ['a', 'b', 4],
    ['a', MARKUP, 5],
    ['b', MARKUP, 4],
    [MARKUP, 'c', 3],
    ['c', 'd', 9],
  ];
  const graph = file('graph.csv', `src,dst,weight,name\n${edges.map(edge => `${edge},${MARKUP} Road`).join('\n')}\n`);
  const places = file('places.csv', `id,x,y\na,900,0\nb,700,800\n${MARKUP},500,0\nc,50,0\nd,0,50\n`);
  const grid = file('four.m', FOUR_BUSES);
  return {
    folder,
    jobs: {
      maxflow: ['maxflow', graph, '--source', 'a', '--sink', 'd'],
      sensors: ['sensors', graph, '--vertices', places, '--centre', '0,0', '--inner', 100, '--outer', 800],
      clique: ['clique', graph],
      islands: ['islands', graph, '--outage', 'c-d'],
      sparsify: ['sparsify', graph, '--keep', 0.8, '--out', join(folder, 'sparse.csv')],
      pagerank: ['pagerank', graph],
      powerflow: ['powerflow', grid],
      contingency: ['contingency', grid],
    },
  };
}
