import { createContext } from 'arcflow';
const ctx = await createContext();
const words = ctx.parallelize(['a rose is a rose']).flatMap(line => line.split(' '));
console.log(
  await words
    .map(word => [word, 1])
    .reduceByKey((a, b) => a + b)
    .collect(),
);
await ctx.close();
