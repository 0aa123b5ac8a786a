// Shortest paths in Pregel: node examples/shortest-paths/main.js --steps paths.html
import { createContext, Graph, writeStepper } from 'arcflow';
import { stepsFile, watching } from '../flags.js';
import { stepperOf } from './steps.js';

const SOURCE = 'A';
const ROADS = 'AB7 AC2 CD1 DB2 BE1 CF9 DF7 EF1 EG8 FH2 HG1';
const edges = ROADS.split(' ').map(([src, dst, length]) => ({ src, dst, attr: Number(length) }));

const ctx = await createContext({ executors: 2, ...watching });
// The algorithm does not need this. It lets the lesson show every message afterwards.
const offers = ctx.accumulator([], (a, b) => [...a, ...b]);

const start = Graph.fromEdges(ctx.parallelize(edges, 2), Infinity).mapVertices(id => (id === SOURCE ? 0 : Infinity));
const paths = start.pregel({
  initiallyActive: id => id === SOURCE,
  activeDirection: 'out',
  sendMessage(edge, { iteration }) {
    const distance = edge.srcAttr + edge.attr;
    if (distance >= edge.dstAttr) return;
    edge.sendToDst(distance);
    offers.add([{ iteration, src: edge.src, dst: edge.dst, distance }]);
  },
  mergeMessages: Math.min,
  vertexProgram: (id, distance, offer) => Math.min(distance, offer),
});

const distances = await paths.vertices.sortByKey().collect();
const { iterations } = await paths.outcome();
for (let round = 0; round < iterations; round++) {
  const sent = offers.value.filter(offer => offer.iteration === round);
  console.log(`round ${round}: ${sent.map(({ src, dst, distance }) => `${src} offers ${dst} ${distance}`).join(', ')}`);
}
console.log(`distances: ${distances.map(pair => pair.join(' ')).join(', ')}`);

if (stepsFile) await writeStepper(stepsFile, stepperOf(edges, SOURCE, offers.value, iterations));
await ctx.close();
