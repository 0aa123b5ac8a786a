import { closeSync, openSync, writeSync } from 'node:fs';

/** Degrees follow a power law of exponent 1 + DEGREE_TAIL, and community sizes likewise. */
const DEGREE_TAIL = 1.5;
const MOST_POPULARITY = 2500;
const SIZE_TAIL = 1.5;
const SMALLEST_COMMUNITY = 16;
const LARGEST_COMMUNITY = 1000;
const HIGHEST_DENSITY = 0.92;
const SHARE_IN_COMMUNITIES = 0.6;
const HEADER_BYTES = 40;

interface Community {
  members: Int32Array;
  density: number;
}

function randomNumbers(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return (((mixed ^ (mixed >>> 16)) >>> 0) + 0.5) / 2 ** 32;
  };
}

/** Writes edges as DIMACS lines, a few megabytes at a time. */
class DimacsWriter {
  edges = 0;
  private readonly file: number;
  private readonly buffer = Buffer.alloc(1 << 22, ' ');
  private length = HEADER_BYTES;

  constructor(path: string) {
    this.file = openSync(path, 'w');
  }

  add(src: number, dst: number): void {
    this.buffer[this.length++] = 101;
    this.number(src);
    this.number(dst);
    this.buffer[this.length++] = 10;
    this.edges++;
    if (this.length > this.buffer.length - 32) this.flush();
  }

  close(vertices: number): void {
    this.flush();
    writeSync(this.file, `${`p edge ${vertices} ${this.edges}`.padEnd(HEADER_BYTES - 1)}\n`, 0);
    closeSync(this.file);
  }

  private number(value: number): void {
    this.buffer[this.length++] = 32;
    for (let rest = value; rest > 0; rest = (rest / 10) | 0) this.length++;
    for (let rest = value, at = this.length; rest > 0; rest = (rest / 10) | 0) this.buffer[--at] = 48 + (rest % 10);
  }

  private flush(): void {
    writeSync(this.file, this.buffer, 0, this.length);
    this.length = 0;
  }
}

/**
 * A simple graph of slightly more than `edges` edges, like a social network: overlapping random communities, of which
 * the small ones are dense, over random links in proportion to popularity. No clique is planted, and ids say nothing.
 */
export function writeSocialGraph(path: string, vertices: number, edges: number): void {
  const random = randomNumbers(1);
  const pareto = (tail: number, most: number): number => Math.min(most, random() ** (-1 / tail));
  // Each vertex has as many tickets as it is popular.
  const popularity = Int32Array.from({ length: vertices }, () => Math.round(pareto(DEGREE_TAIL, MOST_POPULARITY)));
  const tickets = new Int32Array(popularity.reduce((sum, count) => sum + count));
  popularity.reduce((start, count, vertex) => (tickets.fill(vertex, start, start + count), start + count), 0);
  const popular = (): number => tickets[Math.floor(random() * tickets.length)];

  const communitiesOf = Array.from({ length: vertices }, (): Community[] => []);
  for (let expected = 0; expected < SHARE_IN_COMMUNITIES * edges;) {
    const size = Math.round(SMALLEST_COMMUNITY * pareto(SIZE_TAIL, LARGEST_COMMUNITY / SMALLEST_COMMUNITY));
    const density = Math.min(HIGHEST_DENSITY, (1 + 5 * random() ** 3) * size ** -0.4);
    const drawn = Array.from({ length: size }, () => (random() < 0.25 ? popular() : Math.floor(random() * vertices)));
    const community = { members: Int32Array.from(new Set(drawn)).sort(), density };
    for (const member of community.members) communitiesOf[member].push(community);
    expected += (density * size * (size - 1)) / 2;
  }

  const writer = new DimacsWriter(path);
  const lastLinkedFrom = new Int32Array(vertices).fill(-1);
  const link = (vertex: number, other: number): void => {
    if (other <= vertex || lastLinkedFrom[other] === vertex) return;
    lastLinkedFrom[other] = vertex;
    writer.add(vertex + 1, other + 1);
  };
  // Half of the draws are of a lower vertex and are dropped, and a few repeat an edge.
  const drawsATicket = (2.04 * (1 - SHARE_IN_COMMUNITIES) * edges) / tickets.length;
  for (let vertex = 0; vertex < vertices; vertex++) {
    for (const { members, density } of communitiesOf[vertex]) {
      for (let at = members.length - 1; members[at] > vertex; at--) if (random() < density) link(vertex, members[at]);
    }
    for (let draws = popularity[vertex] * drawsATicket + random(); draws >= 1; draws--) link(vertex, popular());
  }
  writer.close(vertices);
}
