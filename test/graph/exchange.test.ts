import { expect, test } from 'vitest';
import { buildFragment } from '../../src/graph/assembly/build-fragment.js';
import { Exchange } from '../../src/graph/exchange/exchange.js';
import { borderOf, ownersOf } from '../../src/graph/exchange/slots.js';
import { packColumn } from '../../src/graph/storage/column.js';

// Partition p owns the ids from 10p to 10p + 2. Vertex 1 has two mirrors, and partition 1 mirrors nothing of 2.
const MIRRORS = [
  [[], [10, 12], [21]],
  [[1], [], []],
  [[0, 1], [12], []],
];
const layouts = MIRRORS.map(
  (mirrors, partition) =>
    buildFragment({
      partition,
      edges: [],
      vertices: [{ ids: [0, 1, 2].map(row => 10 * partition + row), attr: packColumn([0, 0, 0]) }],
      mirrors,
      mirrored: MIRRORS.map(byOwner => byOwner[partition]),
      defaultAttr: 0,
    }).layout,
);

/** Two supersteps. Returns the partitions' inboxes. */
function run(send, receive = (..._) => {}) {
  const inboxes = layouts.map(() => []);
  const exchanges = layouts.map(layout => new Exchange(layout));
  const stepOf = from => ({
    partition: from,
    partitions: 3,
    inbox: inboxes[from],
    send: (to, message) => inboxes[to].push({ from, message }),
  });
  exchanges.forEach((exchange, partition) => send(exchange, stepOf(partition), partition));
  exchanges.forEach((exchange, partition) => receive(exchange, stepOf(partition), partition));
  return inboxes;
}

const ownedOnly = (valueOf, blank) =>
  layouts.map(({ ids, owned }) => Array.from(ids, (id, vertex) => (vertex < owned ? valueOf(id) : blank)));

test.each([
  ['bytes', Number, values => Uint8Array.from(values)],
  ['doubles', Number, values => Float64Array.from(values)],
  ['bigints', BigInt, values => BigInt64Array.from(values)],
  ['plain bigints', BigInt, values => values],
])('%s are summed at their owners, and the totals reach the mirrors', (_, number, arrayOf) => {
  const values = layouts.map(({ ids }) => arrayOf(Array.from(ids, () => number(1))));
  run(
    (exchange, step, at) => exchange.toOwners(step, values[at]),
    (exchange, step, at) => exchange.receive(step, values[at], 'sum'),
  );
  run(
    (exchange, step, at) => exchange.toMirrors(step, values[at]),
    (exchange, step, at) => exchange.receive(step, values[at]),
  );
  const copies = id => 1 + MIRRORS.flat(2).filter(mirror => mirror === id).length;
  expect(values.map(array => [...array])).toEqual(layouts.map(({ ids }) => Array.from(ids, id => number(copies(id)))));
});

test.each([
  ['min', [10, 10, 10]],
  [Math.min, [10, 10, 10]],
  ['max', [12, 12, 10]],
])('the merge %s sees only the two values', (merge, expected) => {
  const values = layouts.map(({ ids }, at) => new Float64Array(ids.length).fill(10 + at));
  run(
    (exchange, step, at) => exchange.toOwners(step, values[at]),
    (exchange, step, at) => exchange.receive(step, values[at], merge),
  );
  expect([...values[0].subarray(0, 3)]).toEqual(expected);
});

test('contributions are merged in the order of their senders, as they were when sent', () => {
  const values = layouts.map(({ ids, partition }) => Array.from(ids, () => `${partition}`));
  run(
    (exchange, step, at) => (exchange.toOwners(step, values[at]), values[at].fill('', 3)),
    (exchange, step, at) => exchange.receive(step, values[at], (current, arrived) => current + arrived),
  );
  expect(values[0].slice(0, 3)).toEqual(['02', '012', '0']);
});

test('a sparse exchange carries only the listed vertices, in every column, and sends nothing empty', () => {
  const columns = layouts.map(({ ids, partition }) => [Int32Array.from(ids).fill(partition), Array.from(ids, String)]);
  const arrivals = [];
  const inboxes = run(
    (exchange, step, at) => {
      const only = at === 0 ? [4, 1, 2] : [];
      expect(exchange.toOwners(step, { columns: columns[at] }, { only })).toBe(at === 0);
      expect(exchange.toMirrors(step, { columns: columns[at] }, { only })).toBe(at === 0);
    },
    (exchange, step, at) =>
      exchange.receive(step, { columns: columns[at] }, (_, arrived, vertex) =>
        arrivals.push(`${layouts[at].ids[vertex]} at ${at}: ${arrived}`),
      ),
  );
  expect(inboxes.map(inbox => inbox.length)).toEqual([0, 2, 1]);
  expect(arrivals).toEqual(['12 at 1: 0', '12 at 1: 12', '1 at 1: 0', '1 at 1: 1', '1 at 2: 0', '1 at 2: 1']);
});

test('a column of attributes reaches the mirrors', () => {
  const values = ownedOnly(id => ({ id }), undefined);
  run(
    (exchange, step, at) => exchange.toMirrors(step, packColumn(values[at].slice(0, 3))),
    (exchange, step, at) => exchange.receive(step, values[at]),
  );
  expect(values).toEqual(layouts.map(({ ids }) => Array.from(ids, id => ({ id }))));
});

test('receive says what is wrong with a missing merge, a foreign message and too few arrays', () => {
  const values = new Float64Array(6);
  const receive = (exchange, step) => exchange.receive(step, values);
  expect(() => run((exchange, step) => exchange.toOwners(step, values), receive)).toThrow(/needs a merge/);
  expect(() => run((_, step) => step.send(0, null), receive)).toThrow(/from step\.send/);
  const columns = [values, values];
  expect(() => run((exchange, step) => exchange.toMirrors(step, { columns }), receive)).toThrow(/2 were sent/);
});

test('a partition knows the owners of its vertices, and which are on its border', () => {
  expect([...ownersOf(layouts[2])]).toEqual([2, 2, 2, 0, 0, 1]);
  expect([...borderOf(layouts[2])]).toEqual([0, 1, 0, 1, 1, 1]);
});
