import { createContext } from 'arcflow';
import { Reader, type Row } from './helpers.js';

const ctx = await createContext({ threads: 1, maxAttempts: 1 });
const visitor = {
  visit(row: Row): string {
    return new Reader().read(row);
  },
};
const cities = ctx.parallelize<Row>([{}]).map(row => visitor.visit(row));
const error = (await cities.collect().catch(thrown => thrown)) as Error;
await ctx.close();
console.log(JSON.stringify([error.stack, (error.cause as Error).stack]));
