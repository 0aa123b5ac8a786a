import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { createContext, type Context } from 'arcflow';
import { simulate } from 'arcflow/testing';
import { Decimal } from 'decimal.js';
import { z } from 'zod';

class Box {
  #n: number;
  constructor(n: number) {
    this.#n = n;
  }
  get n(): number {
    return this.#n;
  }
}

function fail(): never {
  throw new Error('on purpose');
}

let ctx: Context;
beforeAll(async () => void (ctx = await createContext({ threads: 1 })));
afterAll(() => ctx.close());

test('constants, classes, and the modules of Node', async () => {
  const factor = 3;
  const rows = ctx.range(0, 2).map(x => [join('a', `${new Box(x).n * factor}`), createHash('md5').digest().length]);
  expect(await rows.collect()).toEqual([
    ['a/0', 16],
    ['a/3', 16],
  ]);
});

test('packages, also through import()', async () => {
  const numbers = ctx.parallelize(['7'], 1).map(text => new Decimal(z.coerce.number().parse(text)));
  expect((await numbers.collect())[0]).toBeInstanceOf(Decimal);
  expect(await numbers.mapPartitions(async () => [(await import('zod')).z.string().parse('a')]).collect()).toEqual([
    'a',
  ]);
});

test('files, with a dependency that has no CommonJS, and the simulation', async () => {
  await ctx.range(0, 3).saveAsTextFile(join(__dirname, 'saved'));
  expect(await ctx.textFile(join(__dirname, 'saved')).count()).toBe(3);
  const observed = await createContext({ threads: 1, eventLog: join(__dirname, 'events.jsonl') });
  await observed.close();
  expect((await simulate(fleet => fleet.range(0, 5).sum())).value).toBe(10);
});

test('a stack names the line of the TypeScript', async () => {
  const failing = ctx.range(0, 1).map(() => fail());
  const error = await failing.collect().catch(thrown => thrown);
  expect(error.stack).toMatch(/at fail \(.*jobs\.spec\.ts:19:9\)/);
});
