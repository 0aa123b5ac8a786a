import path from 'node:path';
import { createContext } from 'arcflow';

class Square {
  constructor(side) {
    this.area = side ** 2;
  }
}
globalThis.factor = 2;
const label = square => `${square.constructor.name} of ${square.area} ${path.basename('a/b')}`;

const ctx = await createContext({ executors: 1 });
const labels = ctx.parallelize([1, 2]).map(side => label(new Square(side * factor)));
console.log(JSON.stringify(await labels.collect()));
await ctx.close();
