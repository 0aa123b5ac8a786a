import { createContext, Graph } from 'arcflow';
import { simulate } from 'arcflow/testing';
import { Decimal } from 'decimal.js';
import _ from 'lodash';
import { z } from 'zod';

let ctx;
beforeAll(async () => (ctx = await createContext({ threads: 1 })));
afterAll(() => ctx.close());

test('constants, collections and globals', async () => {
  const [factor, names] = [3, new Map([[1, { name: 'one' }]])];
  const rows = ctx.range(0, 2).map(x => {
    if (x < 0) console.log(process.pid, Buffer.from('x'), new URL('a:b'), new Uint8Array(1), Symbol.iterator);
    return { scaled: x * factor, name: names.get(x)?.name };
  });
  expect(await rows.collect()).toStrictEqual([
    { scaled: 0, name: undefined },
    { scaled: 3, name: 'one' },
  ]);
});

test('packages, as CommonJS and as ESM', async () => {
  const [value] = await ctx
    .parallelize(['7'])
    .map(text => new Decimal(_.sum([z.coerce.number().parse(text), 1])))
    .collect();
  expect(value).toBeInstanceOf(Decimal);
  expect(value.toString()).toBe('8');
});

test('a graph, and the simulation', async () => {
  const graph = Graph.fromEdges(ctx.parallelize([{ src: 1, dst: 2, attr: 5 }]), 0);
  const sums = graph.aggregateMessages(
    edge => edge.sendToDst(edge.attr),
    (a, b) => a + b,
  );
  expect(await sums.collect()).toEqual([[2, 5]]);
  expect((await simulate(fleet => fleet.range(0, 5).sum())).value).toBe(10);
});
