// Where must sensors go so that no vehicle reaches the city centre unseen? Run it with `npm start`.
import { createContext, placeSensors, ringCordon } from 'arcflow';
import { beyondRiver, buildCity } from './city.js';

const [INNER, OUTER] = [1500, 5000];

const ctx = await createContext({ executors: 2 });
const city = buildCity(ctx, { side: 121, partitions: 4 });
const cordon = ringCordon({ centre: [0, 0], inner: INNER, outer: OUTER });
const { count, segments, share, sensors } = await placeSensors(city, cordon);
const { vertices } = await city.size();
const processes = ctx.executors().map(({ pid }) => pid);
await ctx.close();

console.log(`A generated city: ${vertices} junctions and ${segments} directed road segments.`);
console.log(`Solved in 4 partitions on ${processes.length} executor processes (${processes.join(' and ')}).\n`);
console.log(drawMap(sensors));
console.log('  # protected centre   . outside   ~ river   O sensor\n');
console.log(`${count} sensors (${(100 * share).toFixed(2)}% of the segments) see every route into the centre.`);
console.log('That is the minimum cut: with fewer, some route gets through. The first five:');
for (const { attr, srcAttr, dstAttr } of sensors.slice(0, 5)) {
  console.log(`  ${attr.name}, from (${srcAttr.x}, ${srcAttr.y}) to (${dstAttr.x}, ${dstAttr.y})`);
}

function drawMap(placed) {
  const [width, height] = [200, 400];
  const rows = [];
  for (let y = 5200; y >= -5200; y -= height) {
    let row = '  ';
    for (let x = -6000; x <= 6000; x += width) {
      const isHere = ({ srcAttr }) =>
        Math.round(srcAttr.x / width) * width === x && Math.round(srcAttr.y / height) * height === y;
      if (placed.some(isHere)) row += 'O';
      else if (Math.hypot(x, y) <= INNER) row += '#';
      else if (beyondRiver(x, y + height / 2) !== beyondRiver(x, y - height / 2)) row += '~';
      else row += Math.hypot(x, y) >= OUTER ? '.' : ' ';
    }
    rows.push(row);
  }
  return rows.join('\n');
}
