import { createContext } from 'arcflow';
const ctx = await createContext();
const counts = ctx
  .textFile('books/*.txt')
  .flatMap(line => line.split(' '))
  .map(word => [word, 1])
  .reduceByKey((a, b) => a + b);
console.log(await counts.top(10, ([, count]) => count));
await counts.saveAsCsvFile('counts', { columns: ['word', 'count'] });
await ctx.close();
