/**
 * A connected network without loops or parallel edges, with vertices from 0, whose source is the first vertex and
 * whose sink is the last. The default size is the one at which GraphX gives up on styles A and B.
 */
export function randomNetwork({ vertices = 100, edges = 261, seed = 1 } = {}) {
  let state = seed;
  const below = bound => (state = (state * 48271) % 2147483647) % bound;
  const chosen = new Map();
  const add = (src, dst, attr) => src !== dst && chosen.set(`${src} ${dst}`, { src, dst, attr });
  // The source can send far more than arrives, and the surplus takes most of the rounds to find its way back.
  for (let dst = 1; dst < vertices; dst++) add(Math.max(0, dst - 1 - below(5)), dst, dst < 5 ? 100 : 1 + below(20));
  while (chosen.size < edges) add(1 + below(vertices - 2), 1 + below(vertices - 1), 1 + below(20));
  return { edges: [...chosen.values()], vertices, source: 0, sink: vertices - 1 };
}
