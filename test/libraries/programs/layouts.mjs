// Uses the packages that layouts.test.ts writes, and prints what each job gave.
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Meter, tick } from '@acme/meters';
import { price, setRate } from '@acme/prices';
import addon from 'addon';
import counter, { Tally, mark } from 'counter';
import * as whole from 'counter';
import { copiedAt } from 'counter/extra';
import old from 'old';
import { fromCommonJs } from './layouts.cjs';
import { lookUp } from './own/table.mjs';
import { start } from './start.mjs';

const ctx = await start();
const here = fileURLToPath(import.meta.url);
const [computedFile, computedPackage] = ['./own/secret.mjs', 'late'];
setRate(3);

const one = () => ctx.parallelize([1], 1);
const inTask = async fn => (await one().mapPartitions(fn).collect())[0];
const copies = () => ctx.range(0, 8, { partitions: 8 }).map(() => copiedAt());
const jobs = {
  seesProject: () => inTask(() => [existsSync(here)]),
  versions: () => inTask(() => [[counter().base, old.base()]]),
  namespace: () => inTask(() => [Object.keys(whole).sort()]),
  symbol: async () => (await inTask(() => [mark])) === mark,
  instance: async () => (await inTask(() => [new Tally(2)])) instanceof Tally,
  hiddenState: () => inTask(() => [counter()].map(made => new Meter(made.base))),
  workspaceState: () => inTask(() => [price(2)]),
  workspaceByName: () => inTask(() => [[tick() > 0, new Meter(4).reading]]),
  byReference: () => inTask(() => [lookUp('a')]),
  importFile: () => inTask(async () => [(await import('./own/answer.mjs')).answer]),
  importPackage: async () => (await inTask(async () => [new (await import(computedPackage)).Late()])).name(),
  importComputedFile: () => inTask(async () => [(await import(computedFile)).secret]),
  commonJs: () => inTask(fromCommonJs),
  addon: () => inTask(() => [addon.fast()]),
  optionalAddon: () => inTask(() => [addon.either()]),
  copies: async () => new Set([...(await copies().collect()), ...(await copies().collect())]).size,
};
const results = {};
for (const [name, job] of Object.entries(jobs)) results[name] = await job().catch(error => error.message);
await ctx.close();
console.log(JSON.stringify(results));
