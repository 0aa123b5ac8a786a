// Uses widely installed libraries inside functions. Prints, by name, how each use differs from the same on the driver.
import { inspect } from 'node:util';
import { faker } from '@faker-js/faker/locale/en';
import Ajv from 'ajv';
import Big from 'big.js';
import chalk from 'chalk';
import { addDays } from 'date-fns/addDays';
import dayjs from 'dayjs';
import { Decimal } from 'decimal.js';
import Graphology from 'graphology';
import { List, Map as ImmutableMap } from 'immutable';
import _ from 'lodash';
import chunk from 'lodash-es/chunk.js';
import kebabCase from 'lodash/kebabCase.js';
import { DateTime } from 'luxon';
import moment from 'moment';
import ms from 'ms';
import { nanoid } from 'nanoid';
import Papa from 'papaparse';
import pino from 'pino';
import * as R from 'ramda';
import semver from 'semver';
import { v4, v5 } from 'uuid';
import validator from 'validator';
import YAML from 'yaml';
import { z } from 'zod';
import { named } from './set-up.mjs';
import { start } from './start.mjs';

const ctx = await start();
const numbers = ctx.parallelize([1, 2, 3, 4], 2);
const outcomes = {};

async function check(name, actual, expected) {
  try {
    const [got, wanted] = [await actual(), await expected()].map(value => inspect(value, { depth: null }));
    outcomes[name] = got === wanted ? 'same' : `${got} instead of ${wanted}`;
  } catch (error) {
    outcomes[name] = error.message;
  }
}

Decimal.set({ precision: 40 });
Big.DP = 3;
const schema = z.object({ n: z.number().min(2), tag: z.string().default('none') });
const number = z.number();
const validate = new Ajv().compile({ type: 'number', minimum: 2 });
const pipeline = R.pipe(R.add(1), R.multiply(2));
const logger = pino({ level: 'silent' });
const third = new Decimal(1).div(3);
const table = ImmutableMap(_.range(40).map(n => [n, n * n]));
const slowSquare = _.memoize(n => n * n);

const uses = {
  lodash: x => _.sum([x, _([x]).map(_.identity).first()]),
  'lodash, a subpath': x => kebabCase(`Row ${x}`),
  'lodash, a function itself': _.toString,
  'lodash, a captured memo': x => slowSquare(x),
  'lodash-es': x => chunk([x, x, x], 2),
  zod: x => z.coerce.string().parse(x) + z.number().max(2).safeParse(x).error?.issues[0].message,
  'zod, a captured schema': x => schema.safeParse({ n: x }).data,
  'zod, a captured number': x => number.parse(x),
  'zod, pino and dayjs by reference': x => [named.schema.safeParse({ n: x }).data, named.logger.level, named.day(x)],
  'decimal.js, with its settings': x => new Decimal(x).div(7).toString(),
  'decimal.js, a captured instance': x => third.times(x).toString(),
  'big.js, with its settings': x => Big(x).div(7).toString(),
  graphology: x => new Graphology().addNode(x),
  pino: x => pino({ level: 'silent' }).child({ x }).level,
  'pino, a captured logger': x => logger.child({ x }).level,
  uuid: x => v5(String(x), v5.URL),
  'date-fns': x => addDays(new Date(0), x),
  dayjs: x => dayjs(0).add(x, 'day').toISOString(),
  luxon: x => DateTime.utc(2020, x).toISODate(),
  moment: x => moment.utc(0).add(x, 'days').format(),
  semver: x => semver.inc(`${x}.0.0`, 'minor'),
  chalk: x => chalk.red(x),
  ms: x => ms(`${x}h`),
  yaml: x => YAML.parse(`a: [${x}]`),
  ramda: x => R.sum(R.range(0, x)),
  'ramda, a captured pipeline': x => pipeline(x),
  immutable: x => List([x]).push(1).toArray(),
  'immutable, a captured map': x => [table.get(x), table.remove(x).size],
  ajv: x => new Ajv().validate({ type: 'number', minimum: 2 }, x),
  'ajv, a captured validator': x => validate(x),
  papaparse: x => Papa.parse(`a,b\n${x},2`, { header: true }).data,
  validator: x => validator.isEmail(`a${x}@example.org`),
  faker: x => (faker.seed(x), faker.person.firstName()),
};
for (const [name, use] of Object.entries(uses)) {
  await check(
    name,
    () => numbers.map(use).collect(),
    () => [1, 2, 3, 4].map(x => use(x)),
  );
}

// Instances are made in tasks, merged after a shuffle, and used on the driver.
const records = {
  'decimal.js': [x => new Decimal(x), (a, b) => a.plus(b), sum => [sum instanceof Decimal, sum.div(3).toString()]],
  'big.js': [x => Big(x), (a, b) => a.plus(b), sum => [sum instanceof Big, sum.toFixed(1)]],
  dayjs: [x => dayjs(x), (a, b) => (a.isAfter(b) ? a : b), last => [last instanceof dayjs, last.toISOString()]],
  luxon: [x => DateTime.utc(2020, x), (a, b) => DateTime.max(a, b), last => [last instanceof DateTime, last.toISO()]],
  moment: [x => moment.utc(x), (a, b) => moment.max(a, b), last => [moment.isMoment(last), last.format('LL SSS')]],
  semver: [x => semver.parse(`${x}.0.0`), (a, b) => (a.compare(b) > 0 ? a : b), top => top instanceof semver.SemVer],
  immutable: [x => ImmutableMap(_.times(9, n => [9 * x + n, x])), (a, b) => a.merge(b), all => all.remove(9).size],
};
for (const [name, [make, merge, show]] of Object.entries(records)) {
  const merged = () => numbers.map(x => ['all', make(x)]).reduceByKey(merge);
  await check(
    `${name}, as records`,
    async () => show((await merged().collect())[0][1]),
    () => show([1, 2, 3, 4].map(make).reduce((a, b) => merge(a, b))),
  );
}

const draws = {
  uuid: () => v4(),
  nanoid: () => nanoid(),
  faker: () => faker.string.alpha(12),
  'import()': async () => [(await import('uuid')).v4()],
};
for (const [name, draw] of Object.entries(draws)) {
  const ids = name === 'import()' ? numbers.mapPartitions(draw) : numbers.map(draw);
  await check(
    `${name}, for every consumer`,
    async () => [await ids.count(), await ids.collect()],
    async () => [new Set(await ids.collect()).size, await ids.map(id => id).collect()],
  );
}

await ctx.close();
console.log(JSON.stringify(outcomes));
