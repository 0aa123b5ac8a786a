// Word count, and what its shuffle carries: node examples/word-count/main.js
import { createContext } from 'arcflow';
import { watching } from '../flags.js';

const VERSE = [
  'the river runs to the sea',
  'the rain runs to the river',
  'the sea gives the rain to the hills',
  'and the hills give it back',
];

const ctx = await createContext({ executors: 2, ...watching });
let shuffled = 0;
ctx.onEvent(event => {
  if (event.type === 'taskEnded' && event.goal === 'shuffle') shuffled += event.bytes;
});

// Nothing runs yet. These lines only say how each dataset is made from the one before.
const lines = ctx.range(0, 40_000, { partitions: 4 }).map(number => VERSE[number % VERSE.length]);
const ones = lines.flatMap(line => line.split(' ')).map(word => [word, 1]);
const summedFirst = ones.reduceByKey((a, b) => a + b);
const groupedFirst = ones.groupByKey().mapValues(counts => counts.length);

for (const [name, counts] of Object.entries({ reduceByKey: summedFirst, groupByKey: groupedFirst })) {
  shuffled = 0;
  const top = await counts.top(3, ([wordA, a], [wordB, b]) => a - b || wordB.localeCompare(wordA));
  console.log(`${name}: ${top.map(pair => pair.join(' ')).join(', ')}; the shuffle carried ${shuffled} bytes`);
}
await ctx.close();
