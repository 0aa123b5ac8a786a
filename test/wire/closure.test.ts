import { createHash } from 'node:crypto';
import { Socket } from 'node:net';
import * as path from 'node:path';
import { transformSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { compareIds, JobError, ShippingError } from '../../src/index.js';
import { run } from '../run-command.js';
import { sharedContext } from '../shared-context.js';
import { circumference, Shape, Square } from './shapes.js';

const ctx = await sharedContext();
const numbers = () => ctx.parallelize([1, 2, 3], 2);

async function expectSameAsHere(fn) {
  expect(await numbers().map(fn).collect()).toEqual([1, 2, 3].map(x => fn(x)));
}

describe('a shipped function behaves as it does here', () => {
  const isEven = n => (n === 0 ? true : isOdd(n - 1));
  const isOdd = n => (n === 0 ? false : isEven(n - 1));
  const table = new Map([[2, { names: new Set(['two']), big: 2n ** 70n }]]);
  const scaler = {
    factor: 3,
    scale(x) {
      return x * this.factor;
    },
    get twice() {
      return 2 * this.factor;
    },
  };
  const bound = scaler.scale.bind({ factor: 7 });
  const adder = a => b => a + b;
  const [addOne, addTen] = [adder(1), adder(10)];
  const { max } = Math;
  function* upTo(n) {
    for (let i = 0; i < n; i++) yield i;
  }
  function Counter(start) {
    this.count = start;
  }
  Counter.prototype.next = function () {
    return ++this.count;
  };
  class Vault {
    #secret;
    static #opened = 40;
    constructor(secret) {
      this.#secret = secret;
    }
    open() {
      return this.#secret + Vault.#opened;
    }
  }
  const square = new Square(5);

  test.each([
    ['helpers that call each other', x => isEven(x)],
    ['a Map of Sets and bigints', x => table.get(x)],
    ['methods and getters', x => scaler.scale(x) + scaler.twice],
    ['a bound function', x => bound(x)],
    ['two closures of one text', x => [addOne(x), addTen(x)]],
    ['a built-in under another name', x => max(x, 2)],
    ['a built-in itself', Math.sqrt],
    ['a generator', x => [...upTo(x)]],
    ['a constructor function', x => new Counter(x).next()],
    ['a class with private fields', x => new Vault(x).open()],
    ['an import, from a module that also exports a socket', x => circumference(x)],
    ['an imported class with a parent and statics', x => `${new Square(x).doubled().describe()} ${Shape.made}`],
    ['an instance', x => square.doubled().area + x + Number(square instanceof Shape)],
    ["Node's modules", x => path.posix.join('a', createHash('md5').update(String(x)).digest('hex'))],
    ["Arcflow's own exports", x => compareIds(x, 2)],
  ])('with %s', (_, fn) => expectSameAsHere(fn));
});

test('values are captured when the operator is declared', async () => {
  let offset = 10;
  const limits = [0];
  const shifted = numbers().map(x => x + offset + limits[0]);
  offset = 20;
  limits[0] = 5;
  expect(await shifted.collect()).toEqual([11, 12, 13]);
});

describe.each([
  ['es2021', false],
  ['es2015', true],
])('#private members that are compiled to weak collections for %s', (target, minify) => {
  const source = `class Box {
    #n; static #scale = 10;
    constructor(n) { this.#n = n; }
    #scaled() { return this.#n * Box.#scale; }
    get n() { return this.#scaled(); }
  }`;
  const Box = new Function(`${transformSync(source, { target, minify }).code}; return Box;`)();

  test('work in instances that a task makes', () => expectSameAsHere(x => new Box(x).n));

  test('keep an instance from travelling without them', () => {
    const box = new Box(1);
    expect(() => numbers().map(() => box.n)).toThrow(/captured "box" is a \w+, whose #private fields/);
  });
});

test('a class and a helper share their WeakMap in every job, and its other keys are refused', async () => {
  const secrets = new WeakMap();
  class Safe {
    constructor(secret) {
      secrets.set(this, secret);
    }
  }
  const peek = safe => secrets.get(safe);
  await expectSameAsHere(x => new Safe(x) instanceof Safe);
  await expectSameAsHere(x => [new Safe(x)].map(peek));
  const stranger = {};
  secrets.set(stranger, 1);
  expect(() => numbers().map(x => [new Safe(x), peek(stranger)])).toThrow(/"stranger" is a key of a WeakMap/);
});

test('instances keep their class through a shuffle and on the way back', async () => {
  const [[, largest]] = await numbers()
    .map(x => ['all', new Square(x)])
    .reduceByKey((a, b) => (a instanceof Square && a.area > b.area ? a : b))
    .collect();
  expect(largest).toBeInstanceOf(Square);
  expect(largest.describe()).toBe('Square of 9');
});

test('what one task does to a captured object no other task sees', async () => {
  const seen = [];
  const counts = ctx.range(0, 8, { partitions: 8 }).map(x => seen.push(x));
  expect(await counts.collect()).toEqual(Array(8).fill(1));
});

describe('what cannot be shipped fails at once, with its path and a remedy', () => {
  const db = { name: 'roads', socket: new Socket() };
  const query = () => db;
  const pending = { results: [Promise.resolve()] };
  const other = numbers();
  const timer = setTimeout(() => {}, 0);
  const hidden = new (class Hidden {
    #value = 1;
    value = () => this.#value;
  })();
  let total = 0;
  class Job {
    factor = 2;
    scaler = x => x * this.factor;
  }

  test.each([
    [() => db.name, /^map\(\): captured "db.socket" is a Socket.*create it inside the function/],
    [() => query(), /captured "db.socket" \(through query\) is a Socket/],
    [() => pending, /captured "pending.results\[0\]" is a Promise/],
    [() => timer, /captured "timer" is a Timeout/],
    [() => other.count(), /captured "other" is an RDD.*join/],
    [() => ctx, /captured "ctx" is the context/],
    [() => hidden, /captured "hidden" is a Hidden, whose #private fields/],
    [x => (total += x), /assigns to the captured variable "total".*accumulator/],
    [new Job().scaler, /uses the `this` of its surroundings; copy/],
  ])('%s', (fn, message) => {
    expect(() => numbers().map(fn)).toThrow(ShippingError);
    expect(() => numbers().map(fn)).toThrow(message);
  });
});

test("a task's error has its message, the user's stack, and the place of the operator that threw", async () => {
  function checkPositive(x) {
    if (x < 2) throw Object.assign(new RangeError(`${x} is too small`), { code: 'SMALL' });
    return x;
  }
  const line = Number(/closure\.test\.ts:(\d+)/.exec(new Error().stack)[1]) + 1;
  const checked = numbers().filter(x => checkPositive(x));
  const error = await checked
    .map(x => x + 1)
    .collect()
    .catch(thrown => thrown);
  expect(error).toBeInstanceOf(JobError);
  expect(error.message).toMatch(/^filter\(\) failed on partition 0 after 3 attempts: 1 is too small/);
  expect(error.message).toContain(`closure.test.ts:${line}:`);
  expect(error.stack).toMatch(new RegExp(`at checkPositive \\(.*closure\\.test\\.ts:${line - 4}:`));
  expect(error.cause).toBeInstanceOf(RangeError);
  expect(error.cause.code).toBe('SMALL');
});

test.each([
  ['node', ['test/wire/job.js']],
  ['tsx', ['--import', 'tsx', 'test/wire/job.ts']],
])('closures ship to executor processes under %s', async (_, args) => {
  expect((await run(process.execPath, args)).json).toEqual(['Square of 4 b', 'Square of 16 b']);
});
