import { gather, ownersOf, mirrorRange, sharedWith, type Layout } from '../../../advanced.js';
import { joined } from '../../arrays.js';
import type { Capacities, CapacityGraph, ResidualNetwork } from './residual-network.js';

/** The edges that one region has into another, as the other is told of them. */
export interface Crossings extends Capacities {
  /** For each tail, the number of its edges. The edges follow in that order. */
  degrees: number[];
  /** Each edge's head, as a slot among the vertices that the receiver shares. */
  heads: Int32Array;
}

/** Flow that has come over the border: a port of the receiver, then an amount, in turn. */
export type Transfers = Float64Array;

/** All that a region shares with one neighbour. Both keep their lists in matching order. */
interface Neighbour {
  /** Own vertices that the neighbour has a ghost of, and the ghosts here of its vertices. */
  shared: Int32Array;
  ghosts: Int32Array;
  /** The rows of the own edges that lead to it, then of its edges that lead here. */
  outgoing: number[];
  incoming: [first: number, count: number];
  /** The arc that leaves the region along each of those edges, and its residual as both sides last knew it. */
  ports: Int32Array;
  agreed: Float64Array;
}

/**
 * Joins a region to its neighbours. An edge between two regions has its arcs in both, with a ghost standing in for
 * the far end. Flow pushed into a ghost is sent on, and becomes excess at the real vertex.
 */
export class Border {
  readonly neighbours: Neighbour[];

  constructor(private readonly layout: Layout) {
    const none = new Int32Array(0);
    this.neighbours = Array.from({ length: layout.partitions }, (_, partition) => {
      const shared = sharedWith(layout, partition);
      return { shared, ghosts: none, outgoing: [], incoming: [0, 0], ports: none, agreed: new Float64Array(0) };
    });
  }

  /** What to tell each neighbour of the edges that lead to it. */
  describe({ offsets, targets, forward, backward }: CapacityGraph): Crossings[] {
    const { owned } = this.layout;
    const owners = ownersOf(this.layout);
    const tails = this.neighbours.map((): number[] => []);
    const degrees = this.neighbours.map((): number[] => []);
    for (let tail = 0; tail < owned; tail++) {
      for (let edge = offsets[tail]; edge < offsets[tail + 1]; edge++) {
        if (targets[edge] < owned || forward[edge] + backward[edge] === 0) continue;
        const owner = owners[targets[edge]];
        if (tails[owner][tails[owner].length - 1] !== tail) degrees[owner][tails[owner].push(tail) - 1] = 0;
        degrees[owner][degrees[owner].length - 1]++;
        this.neighbours[owner].outgoing.push(edge);
      }
    }
    return this.neighbours.map((neighbour, owner) => {
      const { outgoing, shared } = neighbour;
      neighbour.shared = joined(Int32Array, [shared, tails[owner]]);
      const [firstMirror] = mirrorRange(this.layout, owner);
      const heads = gather(targets, outgoing).map(mirror => mirror - firstMirror);
      const capacities = { forward: gather(forward, outgoing), backward: gather(backward, outgoing) };
      return { degrees: degrees[owner], heads, ...capacities };
    });
  }

  /** The region's edges followed by its neighbours' edges into it, whose tails become new ghosts. */
  extend(own: CapacityGraph, incoming: Crossings[]): CapacityGraph {
    const ends: number[] = [];
    let edges = own.targets.length;
    incoming.forEach(({ degrees, heads }, from) => {
      const [firstMirror, end] = mirrorRange(this.layout, from);
      const mirrors = end - firstMirror;
      const firstTail = this.layout.ids.length + ends.length;
      const neighbour = this.neighbours[from];
      neighbour.incoming = [edges, heads.length];
      neighbour.ghosts = new Int32Array(mirrors + degrees.length).map((_, index) =>
        index < mirrors ? firstMirror + index : firstTail + index - mirrors,
      );
      for (const degree of degrees) ends.push((edges += degree));
      gather(sharedWith(this.layout, from), heads, heads);
    });
    return {
      offsets: joined(Int32Array, [own.offsets, ends]),
      targets: joined(Int32Array, [own.targets, ...incoming.map(({ heads }) => heads)]),
      forward: joined(Float64Array, [own.forward, ...incoming.map(({ forward }) => forward)]),
      backward: joined(Float64Array, [own.backward, ...incoming.map(({ backward }) => backward)]),
    };
  }

  openPorts({ arcOfEdge, mate, residual }: ResidualNetwork): void {
    for (const neighbour of this.neighbours) {
      const { outgoing, incoming } = neighbour;
      const ports = new Int32Array(outgoing.length + incoming[1]);
      const agreed = new Float64Array(ports.length);
      for (let port = 0; port < ports.length; port++) {
        ports[port] =
          port < outgoing.length ? arcOfEdge[outgoing[port]] : mate[arcOfEdge[incoming[0] + port - outgoing.length]];
        agreed[port] = residual[ports[port]];
      }
      Object.assign(neighbour, { ports, agreed, outgoing: [] });
    }
  }

  /** What has been pushed towards a neighbour since it was last told. */
  collect({ residual }: ResidualNetwork, to: number): Transfers {
    const { ports, agreed, incoming } = this.neighbours[to];
    const outgoing = ports.length - incoming[1];
    const transfers: number[] = [];
    for (let port = 0; port < ports.length; port++) {
      const amount = agreed[port] - residual[ports[port]];
      if (amount === 0) continue;
      agreed[port] -= amount;
      // Each side lists its own edges first.
      transfers.push(port < outgoing ? port + incoming[1] : port - outgoing, amount);
    }
    return Float64Array.from(transfers);
  }

  receive({ arcHead, mate, residual, excess }: ResidualNetwork, from: number, transfers: Transfers): void {
    const { ports, agreed } = this.neighbours[from];
    for (let at = 0; at < transfers.length; at += 2) {
      const port = transfers[at];
      const amount = transfers[at + 1];
      const inward = mate[ports[port]];
      residual[inward] -= amount;
      residual[ports[port]] += amount;
      agreed[port] += amount;
      excess[arcHead[inward]] += amount;
    }
  }
}
