import { basename } from 'node:path';
import { createContext } from '../../dist/index.js';
import { Square } from './shapes.js';

enum Size {
  Double = 2,
}

const ctx = await createContext({ executors: 1 });
const labels = ctx.parallelize([1, 2]).map(side => {
  const label = (square: Square): string => `${square.describe()} ${basename('a/b')}`;
  return label(new Square(side * Size.Double));
});
console.log(JSON.stringify(await labels.collect()));
await ctx.close();
