// What users can see of compiled loops, columns and fusion. Work is counted in tasks and bytes, and is not timed.
import { expect, test } from 'vitest';
import { gridGraph } from '../../../src/index.js';
import { recorded, sharedContext } from '../../shared-context.js';

const ctx = await sharedContext({ threads: 2 });
const grid = gridGraph(ctx, { rows: 60, columns: 60, partitions: 2 });
const add = (a, b) => a + b;
const bytesOf = events => events.reduce((sum, { bytes }) => sum + bytes, 0);

test('explain() shows the stages, the path of each function and what stood in the way', () => {
  const DAMPING = 0.85;
  const damped = rank => DAMPING * rank;
  const sums = grid.aggregateMessages(edge => edge.sendToDst(damped(edge.srcAttr)), add);
  const graph = grid.joinVertices(sums, (id, old, sum) => {
    try {
      return sum;
    } finally {
      add(old, id);
    }
  });
  const lines = graph.explain().split('\n');
  expect(lines).toContainEqual(expect.stringMatching(/^stage \d+: 2 tasks, stored$/));
  expect(lines).toContainEqual(expect.stringMatching(/^ {2}aggregateMessages at .*operators\.test\.ts:\d+/));
  expect(lines).toContainEqual(expect.stringMatching(/^ {4}send `.*sendToDst.*`: compiled$/));
  expect(lines).toContainEqual(expect.stringMatching(/^ {4}merge `\(a, b\) => a \+ b`: compiled$/));
  expect(lines).toContainEqual(expect.stringMatching(/^ {4}function `.*`: general; it has a try statement$/));
});

test('an error in a compiled loop has the stack of the function that threw it', async () => {
  const checked = id => {
    if (id === 3000) throw new RangeError(`no room for ${id}`);
    return id;
  };
  const sums = grid.aggregateMessages(edge => edge.sendToDst(checked(edge.src)), add);
  expect(sums.explain()).not.toMatch(/send .*general/);
  const { message, cause } = await sums.count().catch(error => error);
  expect(message).toContain('no room for 3000');
  expect(cause.stack.split('\n')[1]).toMatch(/at checked /);
});

test('a function that changes its argument changes no graph', async () => {
  class Account {
    opened = new Date(5);
    history = Float64Array.of(1, 2);
    owner = { name: 'A', verified: false };
  }
  const accounts = grid.mapVertices(() => new Account());
  const spoil = account => {
    account.opened.setTime(6);
    account.history[0]++;
    account.owner.verified = true;
    return account;
  };
  const spoilt = accounts.mapVertices((id, account) => spoil(account));
  await accounts.aggregateMessages(edge => edge.sendToDst(spoil(edge.srcAttr).history[0]), add).count();
  const distinct = async graph => new Set((await graph.vertices.values().collect()).map(each => JSON.stringify(each)));
  expect(await distinct(spoilt)).toEqual(new Set([JSON.stringify(spoil(new Account()))]));
  expect(await distinct(accounts)).toEqual(new Set([JSON.stringify(new Account())]));
  expect((await spoilt.vertices.first())[1]).toBeInstanceOf(Account);
});

test('fields that send does not read are not shipped', async () => {
  const scattered = grid.partitionBy('RandomVertexCut');
  const shipped = async attrOf => {
    const graph = scattered.mapVertices(attrOf);
    await graph.vertices.count();
    const sums = graph.aggregateMessages(edge => edge.sendToDst(edge.srcAttr.rank), add);
    return bytesOf((await recorded(ctx, () => sums.count())).of('taskEnded'));
  };
  const bare = await shipped(id => ({ rank: id / 2 }));
  const laden = await shipped(id => ({ rank: id / 2, name: `${id}`.padEnd(100), place: [id / 3, id / 5] }));
  expect(bare).toBeGreaterThan(10_000);
  expect(laden).toBeLessThan(1.1 * bare);
});

test.each([
  [1, 1],
  [2, 6],
])('in %i partitions a round of messages and a join is at most %i tasks', async (partitions, most) => {
  const ROUNDS = 10;
  let graph = gridGraph(ctx, { rows: 9, columns: 9, twoWay: true, partitions });
  await graph.vertices.count();
  for (let round = 0; round < ROUNDS; round++) {
    const sums = graph.aggregateMessages(edge => edge.sendToDst(edge.srcAttr), add);
    graph = graph.joinVertices(sums, (id, old, sum) => sum / 4);
  }
  const { of } = await recorded(ctx, () => graph.vertices.count());
  expect(of('taskEnded').length).toBeLessThanOrEqual(most * (ROUNDS + 2));
});
