import { expect, test } from 'vitest';
import { findIslands, Graph, withoutConnections } from '../../../src/index.js';
import { simulate } from '../../../src/testing/index.js';
import { random } from '../../linalg/matrices.js';
import { sharedContext } from '../../shared-context.js';
import { flooded } from '../powerflow/grids.js';

const ctx = await sharedContext();

function graphOf(context, ids, pairs) {
  const edges = context.parallelize(
    pairs.map(([src, dst]) => ({ src, dst, attr: 1 })),
    3,
  );
  return Graph.from(
    context.parallelize(
      ids.map(id => [id, 0]),
      3,
    ),
    edges,
    0,
  );
}

function randomGraph(seed) {
  const next = random(seed);
  const ids = Array.from({ length: 12 * seed }, (_, place) => 7 * place + 3);
  const some = () => ids[Math.floor(next() * ids.length)];
  return { ids, pairs: Array.from({ length: ids.length * (0.3 + next()) }, () => [some(), some()]) };
}

test.each([0, 1, 2, 3, 5, 8, 13])('both methods agree with flooding on random graph %i', async seed => {
  const { ids, pairs } = randomGraph(seed);
  for (const method of ['graph', 'matrix']) {
    expect(await findIslands(graphOf(ctx, ids, pairs), { method, blockSize: 37 })).toEqual(flooded(ids, pairs));
  }
});

test('squaring goes on until a long path has closed', async () => {
  const ids = [...Array(1100).keys()];
  const path = ids.slice(1, -1).map(id => [id - 1, id]);
  expect(await findIslands(graphOf(ctx, ids, path), { method: 'matrix' })).toEqual([ids.slice(0, -1), [1099]]);
});

test('squaring survives faults', async () => {
  const { ids, pairs } = randomGraph(4);
  const job = context => findIslands(graphOf(context, ids, pairs), { method: 'matrix', blockSize: 16 });
  for (const seed of [1, 2]) expect((await simulate(job, { seed, executors: 3 })).value).toEqual(flooded(ids, pairs));
});

test('an outage takes out one of parallel edges, and ids may hold dashes', async () => {
  const graph = graphOf(
    ctx,
    [],
    [
      ['a-1', 'b'],
      ['b', 'a-1'],
      ['b', -2],
    ],
  );
  const after = async (...outages) => findIslands(await withoutConnections(graph, outages));
  expect(await after('a-1-b')).toEqual([[-2, 'a-1', 'b']]);
  expect(await after('a-1-b', 'a-1-b')).toEqual([[-2, 'b'], ['a-1']]);
  expect(await after('-2-b')).toEqual([['a-1', 'b'], [-2]]);
  await expect(after('b-c')).rejects.toThrow('there is no edge b-c');
  await expect(after('b--2', 'b--2')).rejects.toThrow('out already');
});
