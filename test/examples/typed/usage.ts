// Never run: types.test.ts compiles it.
import { MultiDirectedGraph } from 'graphology';
import { expectTypeOf } from 'vitest';
import { fromGraphology, Graph, kCore, toGraphology } from '../../../src/index.js';
import type { Context, RDD, VertexId, VertexRDD } from '../../../src/index.js';

declare const ctx: Context;
declare function recordOf<T>(dataset: RDD<T>): T;
declare function attrOf<V, E>(graph: Graph<V, E>): V;
const numbers = ctx.range(0, 3);

// Promises are unwrapped, and tuples kept.
expectTypeOf(recordOf(numbers.map(async x => x + 1))).toEqualTypeOf<number>();
expectTypeOf(recordOf(numbers.map(async x => [x, 'a']))).toEqualTypeOf<[number, string]>();
expectTypeOf(recordOf(numbers.map(x => [x, x], { concurrency: 2 }))).toEqualTypeOf<[number, number]>();
expectTypeOf(recordOf(numbers.map(x => (x > 1 ? Promise.resolve('a') : String(x))))).toEqualTypeOf<string>();
expectTypeOf(recordOf(numbers.flatMap(async x => [x, x]))).toEqualTypeOf<number>();
expectTypeOf(recordOf(numbers.flatMap(x => [[x, 'a']]))).toEqualTypeOf<[number, string]>();
expectTypeOf(recordOf(numbers.flatMap(x => String(x).split('')))).toEqualTypeOf<string>();
const grouped = numbers.mapPartitions(rows => [...rows].map(x => [x, 'a'])).groupByKey();
expectTypeOf(recordOf(grouped)).toEqualTypeOf<[number, string[]]>();
const yielded = numbers.mapPartitionsWithIndex(function* (index, rows) {
  for (const x of rows) yield [index, String(x)];
});
expectTypeOf(recordOf(yielded)).toEqualTypeOf<[number, string]>();

// String ids stay strings. Others may be of any kind.
const named = Graph.fromEdges(ctx.parallelize([{ src: 'a', dst: 'b', attr: 1 }]), 0);
const numbered = Graph.fromEdges(ctx.parallelize([{ src: 1, dst: 2, attr: 1 }]), 0);
expectTypeOf(named).toEqualTypeOf<Graph<number, number, string>>();
expectTypeOf(numbered).toEqualTypeOf<Graph<number, number>>();
expectTypeOf(recordOf(kCore(named.reverse(), 2).vertices)).toEqualTypeOf<[string, number]>();
expectTypeOf(attrOf(named.connectedComponents())).toEqualTypeOf<string>();
expectTypeOf(recordOf(named.edges).src).toEqualTypeOf<string>();
named.subgraph({ vertex: id => id.startsWith('a'), edge: edge => edge.dst.length });
named.aggregateMessages<string>(edge => edge.sendToDst(edge.src), String).map(([id]) => id.toUpperCase());
expectTypeOf(named).toExtend<Graph<number, number>>();
const parsed = ctx.textFile('edges').map(line => JSON.parse(line));
expectTypeOf(recordOf(Graph.fromEdges(parsed, 0).vertices)[0]).toEqualTypeOf<VertexId>();
Graph.fromEdges(ctx.parallelize([{ src: 1, dst: 'b', attr: 1 }]), 0) satisfies Graph<number, number>;

// Edges need no attribute.
const bare = ctx.parallelize([{ src: 1, dst: 2 }]);
expectTypeOf(Graph.fromEdges(bare, 0)).toEqualTypeOf<Graph<number, undefined>>();
expectTypeOf(Graph.from(ctx.parallelize([[1, 'a']]), bare, '')).toEqualTypeOf<Graph<string, undefined>>();

// A pair is a tuple, and a path that has only begun is a list.
expectTypeOf(attrOf(named.mapVertices(id => [0, id]))).toEqualTypeOf<[number, string]>();
expectTypeOf(attrOf(named.mapVertices(id => (id === 'a' ? [id.toUpperCase()] : [])))).toEqualTypeOf<string[]>();
expectTypeOf(attrOf(named.mapVertices(id => id.length))).toEqualTypeOf<number>();
expectTypeOf(named.vertices.filter(([, attr]) => attr > 0)).toEqualTypeOf<VertexRDD<number, string>>();
expectTypeOf(named.vertices.filter(async ([, attr]) => attr > 0)).toEqualTypeOf<RDD<[string, number]>>();

named.pregel<number>({
  aggregators: { most: { zero: 0, merge: Math.max } },
  vertexProgram: (id, attr, message, round) => (round.aggregate('most', id.length), message),
  sendMessage: edge => edge.sendToDst(1),
  mergeMessages: Math.max,
});

let ranked = named.pageRank();
expectTypeOf((await ranked.outcome()).converged).toEqualTypeOf<boolean>();
ranked = ranked.mapVertices((id, rank) => rank);
await ranked.size();
// @ts-expect-error -- no algorithm made this graph
await named.outcome();

const exported = MultiDirectedGraph.from(await toGraphology(named));
expectTypeOf(recordOf(fromGraphology(ctx, exported.export()).vertices)[0]).toEqualTypeOf<string>();
