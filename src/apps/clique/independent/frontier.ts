// Dynamic programming for long, narrow pieces, which is what overlapping regions of a map give. Vertices are decided
// in an order that keeps the frontier short: the undecided vertices next to decided ones. Of all the ways to decide
// so far that block the same part of the frontier, only the heaviest matters.
import type { Piece, Solution } from './piece.js';

const WIDEST_FRONTIER = 64;
const MOST_STATES = 1 << 17;

/** A set of vertices as a list that shares its tail with others. */
interface Choice {
  exact: bigint;
  vertex: number;
  earlier?: Choice;
}

/** Always decides next the vertex that adds least to the frontier. Undefined if that still grows too wide. */
function narrowOrder({ rows }: Piece, start: number): { order: number[]; cost: number } | undefined {
  const isReached = new Uint8Array(rows.length);
  const unreachedAround = Int32Array.from(rows, row => row.length);
  const frontier: number[] = [];
  const reach = (vertex: number): void => {
    isReached[vertex] = 1;
    frontier.push(vertex);
    for (const neighbour of rows[vertex]) unreachedAround[neighbour]--;
  };
  const order: number[] = [];
  let cost = 0;
  for (reach(start); frontier.length > 0; cost += 1.4 ** frontier.length) {
    if (frontier.length > WIDEST_FRONTIER) return undefined;
    const next = frontier.reduce((best, vertex) => (unreachedAround[vertex] < unreachedAround[best] ? vertex : best));
    order.push(...frontier.splice(frontier.indexOf(next), 1));
    for (const neighbour of rows[next]) if (!isReached[neighbour]) reach(neighbour);
  }
  return { order, cost };
}

/** The cheapest-looking order from a few starts. */
function chooseOrder(piece: Piece): number[] | undefined {
  const size = piece.rows.length;
  const starts = Math.min(size, Math.max(2, Math.floor(30_000 / size)));
  const tries = Array.from({ length: starts }, (_, index) =>
    narrowOrder(piece, size - 1 - Math.floor((index * size) / starts)),
  );
  return tries.filter(attempt => attempt !== undefined).sort((a, b) => a.cost - b.cost)[0]?.order;
}

/** The optimum of a connected piece, unless it proves too wide or the search is due. */
export function solveByFrontier(piece: Piece, isDue: () => boolean): Solution | undefined {
  const { rows, weights } = piece;
  const order = chooseOrder(piece);
  if (!order) return undefined;

  // A vertex holds a bit while it is on the frontier, and 0 once it is decided.
  const spareBits = Array.from({ length: WIDEST_FRONTIER + 1 }, (_, bit) => 1n << BigInt(WIDEST_FRONTIER - bit));
  const bits = new Array<bigint | undefined>(rows.length);
  let states = new Map<bigint, Choice>([[0n, { exact: 0n, vertex: -1 }]]);
  for (const vertex of order) {
    if (states.size > MOST_STATES || isDue()) return undefined;
    const own = bits[vertex] ?? 0n;
    bits[vertex] = 0n;
    if (own > 0n) spareBits.push(own);
    const blocks = rows[vertex].reduce((mask, neighbour) => mask | (bits[neighbour] ??= spareBits.pop()!), 0n);

    const next = new Map<bigint, Choice>();
    const isBest = (blocked: bigint, exact: bigint): boolean => exact > (next.get(blocked)?.exact ?? -1n);
    for (const [blocked, choice] of states) {
      const rest = blocked & ~own;
      if (isBest(rest, choice.exact)) next.set(rest, choice);
      if (rest !== blocked) continue;
      const exact = choice.exact + weights[vertex];
      if (isBest(rest | blocks, exact)) next.set(rest | blocks, { exact, vertex, earlier: choice });
    }
    states = next;
  }

  const best = states.get(0n)!;
  const vertices: number[] = [];
  for (let choice = best; choice.earlier; choice = choice.earlier) vertices.push(choice.vertex);
  return { vertices, exact: best.exact };
}
